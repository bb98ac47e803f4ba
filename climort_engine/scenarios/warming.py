"""A future climate made from the observed years, plus a steady warming."""

from collections.abc import Callable, Hashable, Sequence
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


class Shift(Hashable, Protocol):
    """How far a scenario warms the observed weather, in °C."""

    @property
    def members(self) -> int:
        """How many climates stand for its doubt."""

    def by_week(self, region: int, years: Array, draws: int) -> Array:
        """[year, week of the year, draw], with a single draw if it is certain. Draw 0 is their mean."""

    def usual(self, region: int, days: Array) -> Array:
        """The mean over climates and replayed years."""

    def added(self, region: int, member: int, days: Array, replayed: Array) -> Array:
        """To the replayed days, for them to stand for the future ones."""


@dataclass(frozen=True, eq=False)
class PathShift:
    last_week: np.datetime64
    path: Scenario
    members = 1

    def by_week(self, region: int, years: Array, draws: int) -> Array:
        return self.usual(region, weeks_of_years(years))[..., None]

    def usual(self, region: int, days: Array) -> Array:
        return warming_on(days, self.last_week, self.path)

    def added(self, region: int, member: int, days: Array, replayed: Array) -> Array:
        return self.usual(region, days)


@dataclass(frozen=True, eq=False)
class _WarmedRun(Sequence[DailyClimate]):
    """Each region's days are made when they are asked for: for a continent they would not fit in memory."""

    member: int
    replays: Sequence[Replay]
    record_of: Callable[[Replay], DailyClimate]
    days: Array
    shift: Shift

    def __len__(self) -> int:
        return len(self.replays)

    def __getitem__(self, region: Any) -> Any:
        replay = self.replays[region]
        record, ahead = self.record_of(replay), (self.days - replay.last_day) // DAY
        turn = np.ceil(ahead / DAYS_PER_YEAR).astype(int)
        back = np.rint((turn + replay.years[(self.member + turn) % len(replay.years)]) * DAYS_PER_YEAR).astype(int)
        at = np.minimum(ahead - back, 0) - 1
        warming = self.shift.added(region, self.member, self.days, replay.last_day + (at + 1) * DAY)
        return DailyClimate(self.days[0], *(each[at] + warming for each in (record.mean, record.low, record.high)))


def warmed(dataset: Dataset, scenario: Scenario, shift: Shift | None = None) -> tuple[Sequence[DailyClimate], ...]:
    """[member][region]. Each member starts in another observed year and goes round them in order.

    So every future year meets every observed year's weather, and the fan includes the weather's own variation.
    """
    last, last_year, shift = dataset.weeks[-1], scenario.last_year, shift or PathShift(dataset.weeks[-1], scenario)
    weeks = np.arange(last, max(np.datetime64(f"{last_year + 1}-01-10"), last + DAY), WEEK)
    days = np.arange(last - _LEAD_IN * DAY, weeks[iso_years(weeks) <= last_year].max(initial=last) + DAY)
    # A path whose target has passed is refused here, and not in the middle of the work.
    shift.usual(0, days[:1])
    replays, record_of = replays_of(dataset), lru_cache(16)(Replay.record)
    members = max(shift.members, *(len(each.years) for each in replays))
    return tuple(_WarmedRun(member, replays, record_of, days, shift) for member in range(members))
