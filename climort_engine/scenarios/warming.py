"""A future climate made from the observed years, plus a steady warming."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Protocol

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError
from climort_engine.common.weeks import DAY, DAYS_PER_YEAR, WEEK, iso_years, week_label, weeks_of_years
from climort_engine.data.climate import DailyClimate
from climort_engine.data.dataset import Dataset
from climort_engine.data.inputs import Scenario
from climort_engine.scenarios.replay import Replay, replays_of

_LEAD_IN = 90


def warming_on(days: Array, last: np.datetime64, scenario: Scenario) -> Array:
    """Degrees above the replayed years, in straight lines from the end of the data to each target's mid-year."""
    if scenario.warming[0][1] <= iso_years(np.array([last]))[0]:
        raise InputError(
            f"The warming path of {scenario.name} has a target in {scenario.warming[0][1]}, and the deaths run to "
            f"{week_label(last)}. Choose a later year."
        )
    targets = [int((np.datetime64(f"{year}-07-02") - last) // DAY) for _, year in scenario.warming]
    return np.interp((days - last) // DAY, [0, *targets], [0, *(degrees for degrees, _ in scenario.warming)])


class Shift(Protocol):
    """How far a scenario warms the observed weather."""

    def by_week(self, region: int, years: Array, draws: int) -> Array:
        """°C as [year, week of the year, draw], with a single draw if they are certain. Draw 0 is their mean."""


@dataclass(frozen=True, eq=False)
class PathShift:
    last_week: np.datetime64
    path: Scenario

    def by_week(self, region: int, years: Array, draws: int) -> Array:
        return warming_on(weeks_of_years(years), self.last_week, self.path)[..., None]


@dataclass(frozen=True, eq=False)
class _WarmedRun(Sequence[DailyClimate]):
    """Each region's days are made when they are asked for: for a continent they would not fit in memory."""

    member: int
    replays: Sequence[Replay]
    record_of: Callable[[Replay], DailyClimate]
    ahead: Array
    """Days after the end of the deaths."""
    warming: Array

    def __len__(self) -> int:
        return len(self.replays)

    def __getitem__(self, region: Any) -> Any:
        replay = self.replays[region]
        record, turn = self.record_of(replay), np.ceil(self.ahead / DAYS_PER_YEAR).astype(int)
        back = np.rint((turn + replay.years[(self.member + turn) % len(replay.years)]) * DAYS_PER_YEAR).astype(int)
        at = np.minimum(self.ahead - back, 0) - 1
        values = (each[at] + self.warming for each in (record.mean, record.low, record.high))
        return DailyClimate(replay.last_day + self.ahead[0] * DAY, *values)


def warmed(dataset: Dataset, scenario: Scenario) -> tuple[Sequence[DailyClimate], ...]:
    """[member][region]. Each member starts in another observed year and goes round them in order.

    So every future year meets every observed year's weather once, and the fan includes the weather's own variation.
    """
    last, last_year = dataset.weeks[-1], scenario.warming[-1][1]
    weeks = np.arange(last, max(np.datetime64(f"{last_year + 1}-01-10"), last + DAY), WEEK)
    days = np.arange(last - _LEAD_IN * DAY, weeks[iso_years(weeks) <= last_year].max(initial=last) + DAY)
    warming, replays, record_of = warming_on(days, last, scenario), replays_of(dataset), lru_cache(16)(Replay.record)
    members = max(len(each.years) for each in replays)
    return tuple(_WarmedRun(member, replays, record_of, (days - last) // DAY, warming) for member in range(members))
