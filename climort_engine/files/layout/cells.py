"""The value cells of a grid, and their coordinates as arrays that broadcast against them."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError
from climort_engine.files.grid import Grid
from climort_engine.files.layout.layout import Layout
from climort_engine.files.layout.rows import Rows, split_label
from climort_engine.files.observations import MOST_PROBLEMS, refusal
from climort_engine.files.providers import Provider
from climort_engine.files.spelling.age_labels import age_of
from climort_engine.files.spelling.count_headings import sex_and_age_of
from climort_engine.files.spelling.dates import in_full, last_day_in, written_out
from climort_engine.files.spelling.numbers import as_whole
from climort_engine.files.spelling.words import sex_of


class Cells:
    def __init__(self, grid: Grid, layout: Layout, provider: Provider, rows: Rows, kind: str) -> None:
        self.grid, self.layout, self.provider, self.rows, self.kind = grid, layout, provider, rows, kind
        # A list of deaths needs no column of values: each row counts as one.
        self.columns = list(layout.values) or [0]
        self._main: Array = np.zeros((1, 1), bool)
        self._by_count = self.has_short_years = False
        self.codes = grid.codes[rows.index[:, None], self.columns]
        self.values = np.zeros(self.codes.shape)
        self.kept = np.ones(self.codes.shape, bool)
        self._problems: list[tuple[int, str]] = []
        self._problem_count = 0
        self._labels: dict[str, tuple[list[str], Array]] = {}

    def labels(self, role: str) -> tuple[list[str], Array]:
        """The role's distinct texts, and which one each row or column has."""
        if role not in self._labels:
            if role in self.layout.keys:
                codes, places = np.unique(self.grid.codes[self.rows.index, self.layout.keys[role]], return_inverse=True)
                texts, places = self.grid.texts(codes), places[:, None]
            else:
                default = self.layout.constants.get(role, "")
                texts = [each.get(role, default) for each in self.layout.values.values()] or [default]
                texts, places = (
                    (texts, np.arange(len(texts))[None]) if len(set(texts)) > 1 else (texts[:1], np.zeros((1, 1), int))
                )
            if self.provider.label and role not in ("date", "hour"):
                known: Callable[[str], object] = age_of if role == "age" else sex_of
                pairs = (split_label(text, self.provider) for text in texts)
                texts = [label if label and role in ("sex", "age") and known(label) else code for code, label in pairs]
            if role in ("month", "day", "day_of_year", "hour", "age_span", "age_end"):
                texts = list(map(as_whole, texts))
            if role in ("sex", "age") and self.layout.keys.get("sex", -1) == self.layout.keys.get("age"):
                texts = [(sex_and_age_of(text) or (text, text))[role == "age"] for text in texts]
            if role == "year" and texts and all(re.fullmatch(r"\d\d", text) for text in texts):
                self.has_short_years = True
                texts = [str(in_full(text)) for text in texts]
            if role == "date":
                texts = [written_out(text) or text for text in texts]
            if role == "week_end":
                texts = [last_day_in(text) or text for text in texts]
            self._labels[role] = texts, places
        return self._labels[role]

    def parsed(self, role: str, parse: Callable[[str], Any]) -> Array:
        """As whole numbers, with -1 where `parse` gives None."""
        texts, places = self.labels(role)
        return np.array([-1 if (value := parse(text)) is None else value for text in texts], np.int64)[places]

    def open_account(self, main: Array, by_count: bool) -> None:
        """From here on, whatever is left out of the `main` values is entered in the ledger."""
        self._main, self._by_count = main, by_count
        self.layout.ledger.found = self._amount(main)

    def set_aside(self, where: Array, why: str) -> float:
        """Returns the amount that was set aside."""
        if not where.any():
            return 0.0
        self.layout.ledger.leave_out(amount := self._amount(where), why)
        self.kept &= ~where
        return amount

    def empty(self, where: Array, why: str) -> None:
        """The values become missing, and keep their places."""
        self.layout.ledger.leave_out(self._amount(where), why)
        self.values[where] = np.nan

    def _amount(self, where: Array) -> float:
        known = self.kept & self._main & where & ~np.isnan(self.values)
        return float(known.sum() if self._by_count else self.values.sum(where=known))

    def reject(self, where: Array, role: str, cure: str) -> None:
        """Note a problem for each of these cells that holds something. With no role, the fault is the value's."""
        if not where.any():
            return
        faulty: Any = where & self.kept & ~np.isnan(self.values)
        # A fault in a key is one problem, however many values depend on it.
        if role and where.shape[1] == 1:
            faulty = faulty.any(axis=1, keepdims=True)
        elif role and where.shape[0] == 1:
            faulty = faulty.any(axis=0, keepdims=True)
        places = np.argwhere(faulty)
        self._problem_count += len(places)
        self._problems += [self._describe(int(row), int(column), role, cure) for row, column in places[:MOST_PROBLEMS]]
        self.kept &= ~where

    def _describe(self, row: int, column: int, role: str, cure: str) -> tuple[int, str]:
        layout, at, source = self.layout, self.rows.index[row], self.columns[column]
        if not role or role in layout.keys:
            source = layout.keys.get(role, source)
            text = self.grid.texts(self.grid.codes[at, source : source + 1])[0]
            shown = f"“{text[:60]}”" if text else "empty"
            return int(self.grid.row_numbers[at]), f"{layout.column_name(source)} is {shown}. {cure}"
        text = layout.values.get(source, {}).get(role) or layout.constants.get(role, "")
        return int(
            self.grid.row_numbers[max(layout.header, 0)]
        ), f"the heading of column {source + 1} is “{text[:60]}”. {cure}"

    def refusal(self) -> InputError | None:
        return refusal(self.grid.place, self._problems, self._problem_count) if self._problems else None

    def flat(self, coordinate: Array, dtype: Any) -> Array:
        return np.broadcast_to(coordinate.astype(dtype, copy=False), self.kept.shape)[self.kept]
