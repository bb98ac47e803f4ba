"""What the dates in a column show, before it has a role."""

from itertools import pairwise, product

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array
from climort_engine.common.weeks import DAY, calendar_years
from climort_engine.files.grid import Grid, Word, text_of
from climort_engine.files.layout.layout import DATE_ROLES, Layout
from climort_engine.files.layout.sample import COLUMNS_GUESSED, SAMPLE_ROWS, Sample
from climort_engine.files.observations import real_days
from climort_engine.files.spelling.dates import last_day_in, stamp_of, week_of


def days_in(grid: Grid, cells: Array, month_first: bool) -> Array:
    """NaT where a cell holds no date."""

    def number(word: Word) -> int:
        if not (stamp := stamp_of(last_day_in(text := text_of(word)) or text)):
            return 0
        month, day = (stamp.day, stamp.month) if stamp.unordered and month_first else (stamp.month, stamp.day)
        return stamp.year * 10_000 + month * 100 + day

    return real_days(grid.lookup(cells, number, np.int64))


def assign_ends_of_weeks(layout: Layout, grid: Grid, sample: Sample) -> None:
    """Two columns of dates, side by side, that lie six days apart."""
    top = grid.codes[layout.first : layout.first + 20]
    free = sorted(
        {*layout.spare[:COLUMNS_GUESSED], *(c for role, c in layout.keys.items() if role == "date")} - layout.told
    )
    dated = [c for c in free if any(map(stamp_of, grid.texts(top[:3, c]))) and sample.mostly(c, stamp_of, 0.95)]
    for (first, last), month_first in product(pairwise(dated), (False, True)):
        earlier, later = (days_in(grid, top[:, c], month_first) for c in (first, last))
        if last - first < 3 and (later - earlier == 6 * DAY).sum() > 0.8 * (~np.isnat(later)).sum() > 0:
            layout.keys = {role: c for role, c in layout.keys.items() if c not in (first, last)}
            layout.keys |= {"week_start": first, "week_end": last}
            return


def dates_serve_every_year(layout: Layout, grid: Grid) -> bool:
    """Beside a column for each year, the dates of one year only say which day or numbered week a row is."""
    if not (dated := [c for role, c in layout.keys.items() if role in DATE_ROLES]):
        return False
    rows = grid.codes[layout.first :: 1 + len(grid.codes) // (20 * SAMPLE_ROWS)]
    for month_first in (False, True):
        given = days_in(grid, rows[:, dated[0]], month_first)
        days = np.unique(given[~np.isnat(given)])
        if len(days) > 6 and (np.diff(days) == DAY).mean() > 0.9 and not np.ptp(calendar_years(days)):
            return "week" not in layout.keys
        if "week" in layout.keys and len(days) and np.ptp(days) < 366 * DAY:
            numbers = grid.lookup(rows[:, layout.keys["week"]], _week_number, int)[~np.isnat(given)]
            # A Sunday may start its week.
            own = (pd.DatetimeIndex(given[~np.isnat(given)] + shift * DAY).isocalendar().week for shift in (0, 1))
            return any((each.to_numpy(int) == numbers).mean() > 0.9 for each in own)
    return False


def _week_number(word: Word) -> int:
    return (week_of(text_of(word), bare=True) or (0, 0))[1]
