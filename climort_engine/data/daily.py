"""Deaths day by day, for the regions whose files give them so."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import DAY, within
from climort_engine.data.age_groups import by_region_and_age, sum_to
from climort_engine.files.reading import Reading, join_daily


@dataclass(frozen=True, eq=False)
class DailyDeaths:
    start: np.datetime64
    deaths: Array
    """[age, day], NaN where unknown."""

    @property
    def days(self) -> Array:
        return self.start + np.arange(self.deaths.shape[1]) * DAY


def _week_ends(days: Array, weeks: Array) -> Array:
    """The last day of each day's week, where weeks end as these do."""
    return days + (weeks[0] - days) // DAY % 7 * DAY


def daily_deaths(
    readings: Sequence[Reading],
    names: Sequence[str],
    ages: Sequence[str],
    weeks: Array,
    weekly: Array,
    settings: Settings,
) -> tuple[DailyDeaths | None, ...]:
    """By region, or empty if none has any. A region whose weeks come partly from weekly files stays weekly."""
    if (table := join_daily(readings)) is None:
        return ()
    by_region = by_region_and_age(table, "date", "deaths")
    regions: list[DailyDeaths | None] = []
    for name, of_weeks in zip(names, weekly, strict=True):
        if (wide := by_region.get(name)) is None:
            regions.append(None)
            continue
        days = wide.periods.astype("datetime64[D]")
        counts = np.array([sum_to(wide, age) for age in ages])
        kept = np.isfinite(counts).all(axis=0) & within(
            _week_ends(days, weeks), settings.first_week, settings.last_week
        )
        days, ends = days[kept], _week_ends(days[kept], weeks)
        if not np.isin(weeks[np.isfinite(of_weeks).all(axis=0)], ends).all() or not kept.any():
            regions.append(None)
            continue
        deaths = np.full((len(ages), (days[-1] - days[0]) // DAY + 1), np.nan)
        deaths[:, (days - days[0]) // DAY] = counts[:, kept]
        regions.append(DailyDeaths(days[0], deaths))
    return tuple(regions) if any(regions) else ()
