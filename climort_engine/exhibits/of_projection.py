"""Projected mortality."""

import numpy as np
import pandas as pd

from climort_engine.arrays import Array
from climort_engine.exhibits import palette
from climort_engine.exhibits.chart import Band, Chart, Layer, Line
from climort_engine.exhibits.exhibit import Cell, Exhibit, Table, Topic
from climort_engine.exhibits.wording import (
    WEEK_AXIS,
    YEAR_AXIS,
    in_place,
    number,
    place,
    rate_axis,
    rate_scale,
    rate_unit,
)
from climort_engine.messages import listed
from climort_engine.projection.result import LOWER, MEAN, UPPER, Projection
from climort_engine.weeks import week_label


def fan(name: str, x: Array, summary: Array, colour: str, thin: bool = False) -> list[Layer]:
    """The 95, 80 and 50 % bands and the mean."""
    bands = [Band("", x, summary[:, LOWER + i], summary[:, UPPER - i], colour, 0.13) for i in range(3)]
    return [*bands, Line(name, x, summary[:, MEAN], colour, thin=thin, marked=len(x) < 3)]


def _fans(projection: Projection, x: Array, summaries: Array, thin: bool = False) -> tuple[Layer, ...]:
    return tuple(
        layer
        for s, name in enumerate(projection.scenarios)
        for layer in fan(name, x, summaries[s], palette.scenario_colour(s), thin)
    )


def annual(projection: Projection, cell: Cell) -> Exhibit:
    data = projection.dataset
    summaries = projection.rates.value[:, cell.region, :-1, cell.age] * rate_scale(data)
    endings, rows = [], []
    for name, summary in zip(projection.scenarios, summaries, strict=True):
        known = np.flatnonzero(np.isfinite(summary[:, MEAN]))
        rows += [(name, projection.years[y], *summary[y, [MEAN, LOWER, UPPER]]) for y in known]
        if len(known):
            mean, low, high = (number(value, ".4g") for value in summary[known[-1], [MEAN, LOWER, UPPER]])
            endings.append(f"{mean} ({low} to {high}) in {projection.years[known[-1]]} under {name}")
    if not rows:
        return Exhibit("No scenario covers a whole year.")
    table = pd.DataFrame(rows, columns=["Scenario", "Year", "Mean", "Lower 95 %", "Upper 95 %"])
    return Exhibit(
        f"{in_place(data, cell)}, {rate_unit(data)} are projected at {listed(endings)}.",
        (
            Chart(
                f"Annual mortality: {place(data, cell)}",
                YEAR_AXIS,
                rate_axis(data),
                _fans(projection, projection.years, summaries),
                wide=True,
            ),
            Table(f"Annual mortality ({rate_unit(data)}): {place(data, cell)}", table),
        ),
        "The line is the mean of the paths. The bands hold 50, 80 and 95 % of them.",
    )


def weekly(projection: Projection, cell: Cell) -> Exhibit:
    data = projection.dataset
    summaries = projection.weekly[:, cell.region, cell.age] * rate_scale(data)
    s, week = np.unravel_index(np.nanargmax(summaries[..., MEAN]), summaries.shape[:2])
    layers = _fans(projection, projection.weeks, summaries, thin=True)
    return Exhibit(
        f"{in_place(data, cell)}, the highest projected week is {week_label(projection.weeks[week])} under "
        f"{projection.scenarios[s]}, at {number(summaries[s, week, MEAN])} {rate_unit(data)}.",
        (Chart(f"Weekly mortality: {place(data, cell)}", WEEK_AXIS, rate_axis(data), layers, wide=True),),
        "The bands hold 50, 80 and 95 % of the paths. Single weeks are examples of weather, not forecasts.",
    )


PROJECTION_TOPICS: tuple[Topic[Projection], ...] = (Topic("Annual", annual), Topic("Weekly", weekly))
