"""A sample of a table's rows, and tests of what its cells may be."""

import re
from collections.abc import Callable

import numpy as np

from climort_engine.common.text import plain
from climort_engine.files.grid import Grid
from climort_engine.files.spelling import dates
from climort_engine.files.spelling.age_labels import age_of
from climort_engine.files.spelling.numbers import as_whole, is_missing, is_number
from climort_engine.files.spelling.words import sex_of

SAMPLE_ROWS = 150
COLUMNS_GUESSED = 20
FITS: dict[str, Callable[[str], object]] = {
    "date": lambda text: dates.stamp_of(text, serials=True),
    "written date": dates.stamp_of,
    "last day": dates.last_day_in,
    "week": lambda text: (week := dates.week_of(text, bare=True)) and week[1] <= 53,
    "labelled week": lambda text: dates.week_of(text),
    "year and week": lambda text: (
        len(text) == 6 and text.isdecimal() and (dates.week_of(text, bare=True) or (0, 54))[1] < 54
    ),
    "year": dates.year_of,
    "short year": re.compile(r"\d\d").fullmatch,
    "dated": lambda text: dates.year_within(text) and not is_number(text),
    "season": dates.season_of,
    "month": lambda text: 1 <= dates.month_number(plain(text)) <= 12,
    "day": lambda text: text.isdecimal() and len(text) <= 2,
    "day_month": dates.day_and_month_of,
    "day_of_year": lambda text: text.isdecimal() and len(text) <= 3,
    "hour": lambda text: dates.minute_of(text) is not None,
    "clock": lambda text: ":" in text and dates.minute_of(text) is not None,
    "age": lambda text: not is_number(text) and age_of(text),
    "sex": sex_of,
    "frequency": lambda text: frequency_of(text),
}


def frequency_of(text: str) -> str:
    match = re.fullmatch(r"(?:by )?(da|week|month|quarter|year|annual)(?:y|ily|ly)?", text.lower())
    return match[1] if match else ""


class Sample:
    """Rows from the top of the data and from all through it."""

    def __init__(self, grid: Grid, first: int) -> None:
        count = len(grid.codes)
        spread = np.linspace(first, count - 1, SAMPLE_ROWS).astype(int) if first < count else np.zeros(0, int)
        rows = np.union1d(np.arange(first, min(first + SAMPLE_ROWS, count)), spread)
        # A row with one cell is a note.
        is_row = np.count_nonzero(grid.codes[rows], axis=1) > 1
        self._grid, self._rows = grid, rows[is_row] if is_row.any() else rows

    def texts(self, column: int) -> list[str]:
        return [as_whole(text) for text in self._grid.texts(self._grid.codes[self._rows, column]) if text]

    def row(self, index: int) -> list[str]:
        return self._grid.row(index)

    def mostly(self, column: int, test: Callable[[str], object], share: float = 0.5) -> bool:
        texts = self.texts(column)
        passed = {text for text in set(texts) if test(text)}
        return bool(texts) and sum(text in passed for text in texts) >= share * len(texts)

    def may_be_figures(self, column: int) -> bool:
        texts = set(self.texts(column))
        return any(map(is_number, texts)) or not texts or any(map(is_missing, texts))
