"""One region's daily climate, and the rules for its gaps."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array, runs
from climort_engine.common.messages import Notice, counted, listed
from climort_engine.common.weeks import DAY, day_of_year
from climort_engine.files.reading import days_of

LONGEST_SHORT_GAP = 3
_SEASON_WINDOW = 31
_LONGEST_FILLED_MEAN = 366


@dataclass(frozen=True, eq=False)
class DailyClimate:
    """Consecutive days from `start`, in °C, with NaN where nothing is known."""

    start: np.datetime64
    mean: Array
    low: Array
    high: Array
    radiant_excess: Array | None = None
    """Where UTCI was computed: how far radiant temperature usually is above the air's, by day of the year."""

    @property
    def days(self) -> Array:
        return self.start + np.arange(len(self.mean)) * DAY

    @property
    def has_extremes(self) -> bool:
        return bool(np.isfinite(self.low).any() and np.isfinite(self.high).any())

    @property
    def values(self) -> Array:
        """[3, day]: the mean, minimum and maximum."""
        return np.array([self.mean, self.low, self.high])

    def window(self, values: Array, weeks: Array, length: int) -> Array:
        """Row t holds `values` on the last day of week t and the days before it; NaN outside the record."""
        index = (weeks - self.start).astype(int)[:, None] - np.arange(length)
        return np.append(values, np.nan)[np.where((index >= 0) & (index < len(values)), index, -1)]

    def covers(self, weeks: Array, length: int) -> Array:
        return np.isfinite(self.window(self.mean, weeks, length).sum(axis=1))

    def during(self, weeks: Array) -> Array:
        """Which days belong to these weeks."""
        index, inside = (weeks - self.start).astype(int)[:, None] - np.arange(7), np.zeros(len(self.mean), bool)
        inside[index[(index >= 0) & (index < len(inside))]] = True
        return inside


def typical_by_day_of_year(days: Array, values: Array) -> Array:
    """The 31-day running mean of all years' values, for each of the 366 days."""
    known = np.isfinite(values)
    places = day_of_year(days[known])
    totals = [np.bincount(places, weights, 366) for weights in (values[known], None)]
    sums, counts = (
        np.convolve(np.pad(each, _SEASON_WINDOW // 2, "wrap"), np.ones(_SEASON_WINDOW), "valid") for each in totals
    )
    seen = np.flatnonzero(counts)
    return np.interp(np.arange(366), seen, sums[seen] / counts[seen], period=366)


def _interpolate(values: Array, longest: int) -> Array:
    known = np.isfinite(values)
    filled = values.copy()
    for start, stop in runs(~known):
        if start > 0 and stop < len(values) and stop - start <= longest:
            filled[start:stop] = np.linspace(values[start - 1], values[stop], stop - start + 2)[1:-1]
    return filled


def along_season(days: Array, values: Array) -> Array:
    """Gaps of up to a year follow the usual seasonal course, joined to the days on either side."""
    if not np.isnan(values).any():
        return values
    typical = typical_by_day_of_year(days, values)[day_of_year(days)]
    return np.where(np.isnan(values), typical + _interpolate(values - typical, _LONGEST_FILLED_MEAN), values)


def _count_new(before: list[Array], after: list[Array]) -> int:
    return int(np.any([np.isnan(old) & np.isfinite(new) for old, new in zip(before, after, strict=True)], axis=0).sum())


def daily_climate(rows: pd.DataFrame, fill_long_means: bool) -> tuple[DailyClimate, dict[str, int]]:
    """The region's rows with gaps filled, and how many days each rule filled."""
    dates = days_of(rows["date"])
    days = np.arange(dates.min(), dates.max() + DAY)
    given = np.full((3, len(days)), np.nan)
    given[:, (dates - days[0]).astype(int)] = rows[["mean", "min", "max"]].to_numpy(float).T
    mean, low, high = short = [_interpolate(values, LONGEST_SHORT_GAP) for values in given]
    if fill_long_means and np.isfinite(mean).any():
        mean = along_season(days, mean)
    low, high = (_from_mean(days, mean, extreme, given[0]) for extreme in (low, high))
    filled = {
        "short": _count_new(list(given), short),
        "mean": _count_new(short[:1], [mean]),
        "extremes": _count_new(short[1:], [low, high]),
    }
    return DailyClimate(days[0], mean, low, high), filled


def _from_mean(days: Array, mean: Array, extreme: Array, given_mean: Array) -> Array:
    distance = extreme - given_mean
    # A few stray values are no record of the daily range.
    if np.isfinite(distance).sum() < np.isfinite(given_mean).sum() / 2 or not np.isfinite(distance).any():
        return np.full_like(mean, np.nan)
    if not np.isnan(extreme).any():
        return extreme
    return np.where(np.isnan(extreme), mean + typical_by_day_of_year(days, distance)[day_of_year(days)], extreme)


def gap_notices(source: str, filled_by_region: dict[str, dict[str, int]]) -> list[Notice]:
    rules = {
        "short": f"gaps of up to {LONGEST_SHORT_GAP} days were bridged by straight lines",
        "mean": "longer gaps in the daily mean were filled along its usual seasonal course",
        "extremes": "longer gaps in the minimum or maximum were filled at their usual distance from the day's mean",
    }
    notices = []
    for rule, words in rules.items():
        places = [f"{counted(n[rule], 'day')} in {region}" for region, n in filled_by_region.items() if n[rule]]
        if places:
            notices.append(Notice(f"{source}: {words} ({listed(places)})."))
    return notices
