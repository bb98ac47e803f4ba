"""The observed years whose weather stands for today's climate."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.messages import Notice, counted, listed
from climort_engine.common.weeks import DAY, DAYS_PER_YEAR, calendar_years, day_of_year, weeks_of_years
from climort_engine.data.climate import DailyClimate, along_season, typical_by_day_of_year
from climort_engine.data.dataset import Dataset

_MOST_YEARS, _FEWEST_WHOLE_YEARS = 20, 3
_SMALL_GAP, _LARGEST_GAP = 7, 54
"""Days missing in a year."""
_LEAD_IN = 100


@dataclass(frozen=True, eq=False)
class Replay:
    """One region's. Years are counted back from the end of the deaths, so 0 is the last."""

    climate: DailyClimate
    last_day: np.datetime64
    missing: Array
    """[year]: days without weather."""
    years: Array
    """Those that are replayed, oldest first."""

    @classmethod
    def of(cls, dataset: Dataset, region: int) -> "Replay":
        climate, last = dataset.climate[region], dataset.weeks[-1]
        ends = _ends(last, np.arange(max(round(len(dataset.weeks) * 7 / DAYS_PER_YEAR), 1)))
        missing = np.isnan(climate.window(climate.mean, ends, 365)).sum(axis=1)
        whole, usable = (np.flatnonzero(missing <= days) for days in (_SMALL_GAP, max(_LARGEST_GAP, missing.min())))
        # A filled gap has no heat wave and no cold spell, so such years serve only when there are too few others.
        return cls(climate, last, missing, (whole if len(whole) >= _FEWEST_WHOLE_YEARS else usable)[:_MOST_YEARS][::-1])

    def calendar_years(self, years: Array | None = None) -> Array:
        """Going by each year's middle."""
        return calendar_years(np.array([self.last_day - 182 * DAY])) - (self.years if years is None else years)

    @property
    def weeks(self) -> Array:
        """[replayed year, week of the year]"""
        ends = _ends(self.last_day, self.years)
        in_last, in_previous = (weeks_of_years(calendar_years(ends) - back) for back in (0, 1))
        return np.minimum(np.where(in_last <= ends[:, None] + 3 * DAY, in_last, in_previous), ends[:, None])

    def record(self) -> DailyClimate:
        """The replayed years without gaps. A missing minimum or maximum keeps its usual distance from the mean."""
        days = self.last_day - np.arange(round((self.years[0] + 1) * DAYS_PER_YEAR) + _LEAD_IN)[::-1] * DAY
        mean, low, high = (self.climate.window(each, days, 1)[:, 0] for each in self.climate.values)
        whole = _filled(days, mean)
        return DailyClimate(days[0], whole, whole + _filled(days, low - mean), whole + _filled(days, high - mean))


def replays_of(dataset: Dataset) -> list[Replay]:
    return [Replay.of(dataset, region) for region in range(len(dataset.regions))]


def replay_notices(regions: Sequence[str], replays: Sequence[Replay]) -> list[Notice]:
    skipped, filled, largest = [], [], 0
    for region, replay in zip(regions, replays, strict=True):
        with_some_weather = np.flatnonzero(replay.missing[: replay.years[0] + 1] < 365)
        if len(years := np.setdiff1d(with_some_weather, replay.years)):
            skipped.append(f"{listed(replay.calendar_years(years[::-1]), 4)} in {region}")
        days = replay.missing[replay.years]
        # A record that starts a few days into its first year has no gap worth a word.
        if days.max() > _SMALL_GAP or (days.any() and np.isnan(replay.climate.mean).any()):
            filled.append(f"{counted(days.sum(), 'day')} in {region}")
            largest = max(largest, days.max())
    notices = []
    if skipped:
        notices.append(Notice(f"Years with long gaps in their weather are not replayed: {listed(skipped, 4)}."))
    if filled:
        text = (
            f"Gaps in the observed weather are filled along its usual seasonal course ({listed(filled, 4)}), "
            "so any heat wave or cold spell in them is missed."
        )
        notices.append(Notice(text, warning=bool(largest > _SMALL_GAP)))
    if len({tuple(each.years[[0, -1]]) for each in replays}) > 1:
        notices.append(Notice("The regions' weather covers different years. Each one's warming counts from its own."))
    return notices


def _ends(last_day: np.datetime64, years: Array) -> Array:
    return last_day - np.rint(years * DAYS_PER_YEAR).astype(int) * DAY


def _filled(days: Array, values: Array) -> Array:
    if np.isnan(values).all() or not np.isnan(values).any():
        return values
    values = along_season(days, values)
    return np.where(np.isnan(values), typical_by_day_of_year(days, values)[day_of_year(days)], values)
