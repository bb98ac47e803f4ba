"""Fit a table's columns to the page, for the formats that do not do so themselves."""

import re
from collections.abc import Callable

import numpy as np

from climort_engine.report.document import Grid

_LONGEST_WORD = 26


def column_widths(grid: Grid, measure: Callable[[str], float], padding: float, room: float) -> list[float]:
    """Headings wrap first, then long cells, and words only when nothing else helps."""
    wishes = []
    for heading, *cells in zip(*grid.rows, strict=True):
        words = {word[:_LONGEST_WORD] for text in (heading, *cells) for word in re.split(r" |(?<=[A-Za-z]-)", text)}
        # Headings are bold.
        word = max(measure(each) * (1.15 if each in heading else 1) for each in words)
        cell = max([word, *map(measure, set(cells))])
        short = cell if max(map(len, cells), default=0) <= _LONGEST_WORD else word
        wishes.append([word, short, cell, max(cell, 1.15 * measure(heading))])
    steps = np.transpose(wishes) + padding
    totals = steps.sum(axis=1)
    if totals[0] > room:
        return list(steps[0] * room / totals[0])
    if totals[-1] < room:
        return list(steps[-1] + (room - totals[-1]) / len(wishes))
    return [float(np.interp(room, totals, widths)) for widths in steps.T]
