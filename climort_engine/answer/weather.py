"""The years of weather that the answer averages, under the observed climate and under each scenario."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from climort_engine.basis.design import climate_days
from climort_engine.common.arrays import Array
from climort_engine.common.messages import Fix, InputError, Notice, counted
from climort_engine.common.randomness import Purpose, stream
from climort_engine.common.settings import Settings, year_span
from climort_engine.common.weeks import (
    CLOSING_YEARS,
    FEWEST_WEEKS_IN_YEAR,
    calendar_years,
    iso_years,
    nearest_in_year,
    weeks_of_years,
    years_label,
)
from climort_engine.data.climate import DailyClimate
from climort_engine.effects.attribution import MANY_REGIONS
from climort_engine.fitted.fit import Fit
from climort_engine.scenarios.prepare import ScenarioClimate
from climort_engine.scenarios.replay import Replay
from climort_engine.scenarios.warming import warming_on

_DRAWS = 1000
_WIDEST_WARMING = 1.0
"""Years within this many degrees of each other take their mean warming, which moves heat deaths by under 0.5 %."""
_FEW_YEARS = 5
_LAST_YEARS = Fix("Use the last ten years", (("answer_years", ""),))


class Weather(NamedTuple):
    """One region's years under one climate run, or at one degree of warming."""

    climate: DailyClimate
    weeks: Array
    """[year, week of the year]"""
    years: Array
    heat_left: Array
    """[year]: the share of heat's effect that adaptation leaves."""
    draws: Array
    """The columns that it serves."""
    weight: float


@dataclass(frozen=True, eq=False)
class Period:
    """A scenario in the answer's years."""

    scenario: ScenarioClimate
    years: Array
    heat_left: Array

    def weather(self, fit: Fit, region: int, observed: Weather) -> Iterator[Weather]:
        if self.scenario.source.warming:
            return self._warmed(fit, observed)
        return self._modelled(fit, region, len(observed.draws) - 1)

    def _warmed(self, fit: Fit, observed: Weather) -> Iterator[Weather]:
        degrees = warming_on(weeks_of_years(self.years), fit.dataset.weeks[-1], self.scenario.source).mean(axis=1)
        groups = np.floor((degrees - degrees.min()) / _WIDEST_WARMING)
        for group in groups == np.unique(groups)[:, None]:
            warming, left = degrees[group].mean(), self.heat_left[group].mean()
            climate = observed.climate
            if warming:
                climate = DailyClimate(climate.start, *(climate.values + warming))
            yield observed._replace(climate=climate, heat_left=left * observed.heat_left, weight=group.mean())

    def _modelled(self, fit: Fit, region: int, draws: int) -> Iterator[Weather]:
        runs = self.scenario.in_region(region)
        edges = np.linspace(1, draws + 1, len(runs) + 1).astype(int)
        for run, (first, last) in zip(runs, pairwise(edges), strict=True):
            weeks = _known_weeks(run, self.years, climate_days(fit.settings))
            yield Weather(run, weeks, self.years, self.heat_left, np.r_[0, first:last], 1.0)


def draws_for(fit: Fit) -> int:
    """They are numbered from 1, since column 0 is the estimate."""
    return _DRAWS // 2 if len(fit.effects) > MANY_REGIONS else _DRAWS


def observed_weather(replay: Replay, draws: int) -> Weather:
    years = replay.calendar_years()
    return Weather(replay.record(), replay.weeks, years, np.ones(len(years)), np.arange(draws + 1), 1.0)


@lru_cache(maxsize=32)
def luck_of(years: tuple[int, ...], seed: int) -> Array:
    """[year, draw]: each year's weight in a Bayesian bootstrap, widened so that few years do not understate the luck.

    A calendar year has the same luck in every region and scenario, so identical scenarios differ by nothing.
    """
    count = len(years)
    weights = np.array([stream(seed, Purpose.WEATHER, year).exponential(size=_DRAWS) for year in years])
    departures = (weights / weights.sum(axis=0) - 1 / count) * np.sqrt((count + 1) / max(count - 1, 1))
    return 1 / count + np.column_stack([np.zeros(count), departures])


def whole_periods(fit: Fit, scenarios: Sequence[ScenarioClimate], settings: Settings) -> list[Period]:
    """Each scenario that has a whole year, over all its years."""
    whole = [_whole_years(fit, each) for each in scenarios]
    start = iso_years(fit.dataset.weeks[-1:])[0]
    end = max((years.max(initial=start + 1) for years in whole), default=start + 1)
    return [
        Period(scenario, years, 1 - settings.adaptation * (years - start) / (end - start))
        for scenario, years in zip(scenarios, whole, strict=True)
        if len(years)
    ]


def periods_of(fit: Fit, scenarios: Sequence[ScenarioClimate], settings: Settings) -> tuple[list[Period], list[Notice]]:
    """In the answer's years."""
    whole = {period.scenario: period for period in whole_periods(fit, scenarios, settings)}
    own_years = [whole[each].years if each in whole else np.zeros(0, int) for each in scenarios]
    periods, notices = [], []
    for scenario, own in zip(scenarios, own_years, strict=True):
        years, more = _chosen_years(scenario, own, own_years[0], settings)
        notices += more
        if len(years):
            periods.append(Period(scenario, years, whole[scenario].heat_left[np.isin(own, years)]))
    return periods, notices


def _chosen_years(
    scenario: ScenarioClimate, own: Array, of_first: Array, settings: Settings
) -> tuple[Array, list[Notice]]:
    name, notices = scenario.name, []
    if not len(own):
        return own, [Notice(f"{name} has no whole year after the deaths end, so it has no answer.", True)]
    if settings.answer_years:
        first, last = year_span(settings.answer_years)
        years, asked = own[(first <= own) & (own <= last)], years_label(first, last)
        if not len(years):
            raise InputError(
                f"The answer is asked for {asked}, and {name} covers {years_label(own[0], own[-1])}. "
                "Choose years within those (the answer_years setting).",
                fix=_LAST_YEARS,
            )
        if len(years) <= last - first:
            notices.append(Notice(f"{name} covers only {counted(len(years), 'year')} of {asked}.", True, _LAST_YEARS))
    else:
        shared = np.intersect1d(own, of_first)
        years = (shared if len(shared) else own)[-CLOSING_YEARS:]
    if not scenario.shift and len(years) * len(scenario.used) < _FEW_YEARS:
        text = (
            f"The answer under {name} rests on {counted(len(years), 'year')} of weather, too few for its interval "
            "to show the luck of the weather."
        )
        notices.append(Notice(text, True))
    return years, notices


def _whole_years(fit: Fit, scenario: ScenarioClimate) -> Array:
    """After the data's end, and known in every region and run."""
    first = iso_years(fit.dataset.weeks[-1:])[0] + 1
    if scenario.shift:
        return np.arange(first, scenario.source.last_year + 1)
    series = [climate for run in scenario.used for climate in run]
    years = np.arange(first, calendar_years(np.array([each.days[-1] for each in series])).min() + 1)
    weeks, days = weeks_of_years(years), climate_days(fit.settings)
    counts = [each.covers(weeks.ravel(), days).reshape(weeks.shape).sum(axis=1) for each in series]
    return years[np.min(counts, axis=0) >= FEWEST_WEEKS_IN_YEAR]


def _known_weeks(climate: DailyClimate, years: Array, days: int) -> Array:
    """A week without weather, such as a file's first, is taken from the nearest year, or else the nearest week."""
    weeks = weeks_of_years(years)
    known = climate.covers(weeks.ravel(), days).reshape(weeks.shape)
    apart = np.where(known, np.abs(years[:, None] - years)[..., None], np.inf)
    borrowed: Array = np.take_along_axis(weeks, apart.argmin(axis=1), axis=0)
    return borrowed[:, nearest_in_year(known.sum(axis=0) > 0)]
