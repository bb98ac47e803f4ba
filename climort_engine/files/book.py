"""An actuary's own files: life tables and portfolios. What their readers share."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, listed
from climort_engine.common.progress import Progress
from climort_engine.files.grid import Grid, text_of
from climort_engine.files.observations import MOST_PROBLEMS, refusal
from climort_engine.files.source import Source
from climort_engine.files.spelling.numbers import decimal_evidence, is_number, number_of

KINDS = ("annuity", "assurance")
_ROWS_SEARCHED = 40


@dataclass(frozen=True, eq=False)
class Sheet:
    grid: Grid
    header: int
    rows: Array
    """The places of the rows that hold figures."""

    @property
    def headings(self) -> list[str]:
        return self.grid.row(self.header)

    @property
    def numbers(self) -> Array:
        return self.grid.row_numbers[self.rows]

    def parsed(self, column: int, parse: Callable[[str], Any], dtype: Any = object) -> Array:
        return self.grid.lookup(self.grid.codes[self.rows, column], lambda word: parse(text_of(word)), dtype)

    def figures(self, column: int, are_money: bool = False) -> Array:
        """NaN for an empty cell, and minus infinity for one that is no number."""
        grid, cells = self.grid, self.grid.codes[self.rows, column]
        proven, doubtful = decimal_evidence(grid.words[code] for code in grid.present(cells).tolist())
        usual = {";": "comma", ",": "point"}.get(grid.separator, "")
        if doubtful and are_money and usual != ("point" if "," in doubtful else "comma"):
            raise InputError(
                f"{grid.place}: the mark in amounts like {doubtful} could be for decimals or for thousands. "
                "Write them without separators, or with two decimals."
            )
        decimal = proven or usual or "point"
        return grid.lookup(cells, lambda word: number_of(word, decimal), float)

    def reject(self, wrong: Array, column: int, cure: str) -> None:
        if wrong.any():
            rows = self.rows[wrong][:MOST_PROBLEMS]
            cells = zip(
                self.grid.row_numbers[rows].tolist(), self.grid.texts(self.grid.codes[rows, column]), strict=True
            )
            name = self.headings[column] or f"column {column + 1}"
            problems = [(row, f"“{name}” is {f'“{text[:40]}”' if text else 'empty'}. {cure}") for row, text in cells]
            raise refusal(self.grid.place, problems, int(wrong.sum()))


def sheets_of(
    source: Source, roles_of: Callable[[list[str]], Collection[str]], needed: str, progress: Progress
) -> list[Sheet]:
    """Those with a row whose headings give every role in `needed`."""
    sheets, seen = [], []
    for member in source.members(progress):
        for grid in source.grids(member, "", progress) if member.format != "netcdf" else ():
            top = [grid.row(row) for row in range(min(len(grid.codes), _ROWS_SEARCHED))]
            header = next((at for at, row in enumerate(top) if set(needed.split(",")) <= set(roles_of(row))), None)
            seen += [f"“{text[:20]}”" for text in max(top[:5], key=lambda row: sum(map(bool, row))) if text]
            if header is not None:
                below = np.arange(header + 1, len(grid.codes))
                # A note under the table fills one cell, and a repeated header is the header.
                kept = (np.count_nonzero(grid.codes[below], axis=1) > 1) | grid.lookup(
                    grid.codes[below, 0], is_number, bool
                )
                kept &= (grid.codes[below] != grid.codes[header]).any(axis=1)
                sheets += [Sheet(grid, header, below[kept])] * bool(kept.any())
    if not sheets:
        raise InputError(
            f"{source.name}: no figures were found under the headings {listed(needed.split(','))}. "
            f"It has {listed(seen, 6) or 'no table'}. Give it a header such as “{needed}”, with a row under it "
            f"for each."
        )
    return sheets
