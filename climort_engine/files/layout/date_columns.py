"""What the dates in a column show, before it has a role."""

from itertools import product

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.weeks import DAY, calendar_years
from climort_engine.files.grid import Grid, Word, text_of
from climort_engine.files.layout.layout import Layout
from climort_engine.files.layout.sample import SAMPLE_ROWS
from climort_engine.files.observations import real_days
from climort_engine.files.spelling.dates import last_day_in, stamp_of


def days_in(grid: Grid, cells: Array, month_first: bool) -> Array:
    """NaT where a cell holds no date."""

    def number(word: Word) -> int:
        if not (stamp := stamp_of(last_day_in(text := text_of(word)) or text)):
            return 0
        month, day = (stamp.day, stamp.month) if stamp.unordered and month_first else (stamp.month, stamp.day)
        return stamp.year * 10_000 + month * 100 + day

    return real_days(grid.lookup(cells, number, np.int64))


def assign_last_day(layout: Layout, grid: Grid, skip: set[int]) -> None:
    """Of two columns of dates that lie six days apart."""
    own, top = layout.keys["date"], grid.codes[layout.first : layout.first + 20]
    beside = [c for c in layout.spare if abs(c - own) < 3 and not skip & {c, own}]
    for other, month_first in product(beside, (False, True)):
        earlier, later = (days_in(grid, top[:, c], month_first) for c in sorted((own, other)))
        if (later - earlier == 6 * DAY).sum() > 0.8 * (~np.isnat(later)).sum() > 0:
            del layout.keys["date"]
            layout.keys["week_start"], layout.keys["week_end"] = sorted((own, other))
            return


def dates_serve_every_year(layout: Layout, grid: Grid) -> bool:
    """Beside a column for each year, the dates of one year only say which day or numbered week a row is."""
    if not (dated := [c for role, c in layout.keys.items() if role in ("date", "week_end", "week_start")]):
        return False
    cells = grid.codes[layout.first :, dated[0]]
    for month_first in (False, True):
        days = days_in(grid, cells[:: 1 + len(cells) // (20 * SAMPLE_ROWS)], month_first)
        days = np.unique(days[~np.isnat(days)])
        is_daily = len(days) > 6 and (np.diff(days) == DAY).mean() > 0.9
        years = calendar_years(days)
        if (is_daily and not np.ptp(years)) or ("week" in layout.keys and len(days) and np.ptp(days) < 366 * DAY):
            return True
    return False
