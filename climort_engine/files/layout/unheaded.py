"""Headings for a table that has none, or one too few."""

from itertools import pairwise

import numpy as np

from climort_engine.files.grid import Grid
from climort_engine.files.observations import real_days
from climort_engine.files.spelling.dates import YEARS, stamp_of
from climort_engine.files.spelling.numbers import is_number

_ROWS_LOOKED_AT = 200
_ORDERS = (("Year", "Month", "Day"), ("Month", "Day", "Year"), ("Day", "Month", "Year"))


def comment_rows(grid: Grid) -> int:
    return next((at for at, row in enumerate(_top_rows(grid)) if not row[0].startswith(("#", "%", "*", "!"))), 0)


def invented_headings(grid: Grid, first: int = 0) -> tuple[str, ...]:
    """Empty unless the first row is one of dated figures."""
    if len(grid.codes) < first + 3 or not any(map(is_number, grid.row(first))):
        return ()
    rows = _top_rows(grid, first)
    width = max(c + 1 for row in rows for c, text in enumerate(row) if text) if first else len(rows[0])
    headings = [f"Column {c + 1}" for c in range(width)]
    for start in range(min(len(headings) - 3, 4)):
        for order in _ORDERS:
            if _run_day_by_day([dict(zip(order, row[start:], strict=False)) for row in rows]):
                return (*headings[:start], *order, *headings[start + 3 :])
    is_dated = any(all(stamp_of(row[c]) for row in rows) for c in range(min(len(headings), 4)))
    return tuple(headings) * is_dated


def _top_rows(grid: Grid, first: int = 0) -> list[list[str]]:
    return [grid.row(at) for at in range(first, min(len(grid.codes), first + _ROWS_LOOKED_AT))]


def _run_day_by_day(dates: list[dict[str, str]]) -> bool:
    if not all(part.isdecimal() and len(part) < 5 for date in dates for part in date.values()):
        return False
    parts = np.array([[int(date[name]) for name in _ORDERS[0]] for date in dates])
    if not (np.isin(parts[:, 0], YEARS).all() and (parts[:, 1:] >= 1).all() and (parts[:, 1:] <= [12, 31]).all()):
        return False
    steps = np.diff(real_days(parts @ [10_000, 100, 1])).astype(int)
    return bool((steps == 1).any() and np.isin(steps, (0, 1)).mean() > 0.9)


def lacks_first_heading(grid: Grid) -> bool:
    """R writes the rows' numbers, and no heading over them."""
    header = grid.row(0)
    if not (grid.separator and len(grid.codes) > 3 and all(header[:-1]) and not header[-1]):
        return False
    rows = _top_rows(grid, 1)
    numbers = [int(row[0]) if row[0].isdecimal() and len(row[0]) < 10 and row[-1] else 0 for row in rows]
    is_a_count = numbers[0] not in YEARS and all(0 < one < other for one, other in pairwise(numbers))
    return is_a_count and numbers[-1] < 10**6 and not any(map(is_number, header))
