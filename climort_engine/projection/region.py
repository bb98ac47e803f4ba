"""Project one region, holding the paths of only a few years at a time."""

from collections import defaultdict
from dataclasses import dataclass
from functools import partial

import numpy as np
import xarray as xr

from climort_engine.common.arrays import Array
from climort_engine.common.parallel import in_threads
from climort_engine.common.progress import Progress
from climort_engine.common.weeks import DAY, WEEKS_PER_YEAR, months, year_weights
from climort_engine.data.dataset import Dataset
from climort_engine.effects import life_table
from climort_engine.effects.single_ages import SingleAges
from climort_engine.projection import summary
from climort_engine.projection.horizon import Horizon
from climort_engine.projection.interest import INTEREST_NODES
from climort_engine.projection.paths import RegionPaths
from climort_engine.projection.result import PARTS
from climort_engine.projection.tally import Tally
from climort_engine.projection.weather import Columns, RegionWeather
from climort_engine.projection.weekly import WeeklyRates

_LIFE_PATHS = 2000
"""A life table has twenty times the ages, so it takes every so many paths."""
_Paths = dict[str, Array]
"""One scenario's year: each variable of an Outcome, with paths on the last axis."""


@dataclass(frozen=True, eq=False)
class RegionProjection:
    dataset: Dataset
    region: int
    horizon: Horizon
    summer: Array
    """[month]"""
    weather: RegionWeather | None
    weekly: WeeklyRates
    paths: RegionPaths
    table: SingleAges | None

    def add_to(self, tally: Tally, progress: Progress) -> None:
        horizon, r, closing = self.horizon, self.region, self.horizon.closing
        compared = [horizon.comparable[s][:, years].all() for s, years in enumerate(closing)]
        levels: list[_Paths] = [{} for _ in closing]
        differences: list[_Paths] = [{} for _ in closing]
        for y, paths in enumerate(in_threads(partial(self._year, tally, progress), range(len(horizon.years)))):
            progress.step((y + 1) / len(horizon.years), f"Simulating {self.dataset.regions[r]}")
            for s in np.flatnonzero(closing[:, y]).tolist():
                _accumulate(levels[s], paths[s], closing[s].sum())
                if compared[s]:
                    _accumulate(differences[s], _minus(paths[s], paths[0]), closing[s].sum())
        for s, (level, difference) in enumerate(zip(levels, differences, strict=True)):
            _record(tally.closing.level, (s, r), level)
            _record(tally.closing.difference, (s, r), difference)

    def _year(self, tally: Tally, progress: Progress, y: int) -> dict[int, _Paths]:
        """Fills in the year and its weeks, and returns the paths of the scenarios that cover it."""
        horizon, r, in_year = self.horizon, self.region, self.horizon.weeks_of(y)
        columns: dict[int, list[Columns]] = {}
        for s, covered in enumerate(horizon.covered[:, r, in_year]):
            progress.check()
            if len(at := in_year[covered]):
                by_age = self.weather.columns(s, at) if self.weather else []
                weekly_rates, component = self.weekly.summaries(at, by_age)
                tally.weekly.variables["rate"].data[s, r][:, at] = weekly_rates
                tally.weekly.variables["climate_component"].data[s, r][:, at] = component
                if horizon.whole[s, r, y]:
                    columns[s] = by_age
        people = self._people(in_year)
        paths = {s: self._outcomes(rates, people) for s, rates in self._rates(columns, in_year, progress).items()}
        for s, own in paths.items():
            progress.check()
            _record_year(tally.annual.level, (s, r, y), own, people)
            if horizon.comparable[s, r, y] and s:
                _record_year(tally.annual.difference, (s, r, y), _minus(own, paths[0]), people)
            elif horizon.comparable[s, r, y]:
                for name in own:
                    tally.annual.difference.variables[name].data[s, r, y] = 0
        return paths

    def _rates(self, columns: dict[int, list[Columns]], in_year: Array, progress: Progress) -> dict[int, Array]:
        """Each of these scenarios' annual rates [age, part, path]."""
        alike: dict[bytes, list[int]] = defaultdict(list)
        for s in columns:
            alike[self.horizon.covered[s, self.region, in_year].tobytes()].append(s)
        covers = [self.horizon.covered[scenarios[0], self.region, in_year] for scenarios in alike.values()]
        weights = [self._half_year_weights(self.horizon.weeks[in_year[covered]]) for covered in covers]
        rates = {s: np.empty((len(self.dataset.ages), len(PARTS), self.paths.count), np.float32) for s in columns}
        for age, in_all_weeks in enumerate(self.paths.without_weather(in_year) if columns else ()):
            for scenarios, covered, halves in zip(alike.values(), covers, weights, strict=True):
                progress.check()
                base = in_all_weeks if covered.all() else in_all_weeks[covered]
                weather = [columns[s][age] if columns[s] else None for s in scenarios]
                for s, own in zip(scenarios, self.paths.annual_rates(age, weather, base, halves), strict=True):
                    rates[s][age] = own
        return rates

    def _half_year_weights(self, weeks: Array) -> Array:
        """[winter and summer, week]"""
        in_summer = self.summer[months(weeks - 3 * DAY) - 1]
        # A year that lacks its first weeks must not pass for one with less winter.
        weights = year_weights(weeks) / WEEKS_PER_YEAR if len(weeks) < WEEKS_PER_YEAR else 1 / len(weeks)
        return (np.array([~in_summer, in_summer]) * weights).astype(np.float32)

    def _people(self, in_year: Array) -> Array:
        """[age, 1]: the year's mean, taken so that a constant population gains no rounding error."""
        weekly = WEEKS_PER_YEAR * self.dataset.exposure_of(self.region, self.horizon.weeks[in_year])
        return weekly[:, :1] + (weekly - weekly[:, :1]).mean(axis=1, keepdims=True)

    def _outcomes(self, rates: Array, people: Array) -> _Paths:
        data, rate = self.dataset, rates[:, PARTS.index("all")]
        deaths = rates * people[..., None].astype(np.float32)
        paths = {"rate": rate, "deaths": deaths, "total_deaths": deaths.sum(axis=0)}
        if self.table:
            *expectancies, annuity = life_table.measures_for(data)
            some = rate[:, :: max(rate.shape[1] // _LIFE_PATHS, 1)]
            value_from = partial(life_table.annuity_factor, self.table.following(some))
            paths["annuity_factor"] = value_from(annuity.age, INTEREST_NODES / 100)
            # The last life expectancy is that annuity at the first node, which is no interest.
            younger = [value_from(measure.age, np.zeros(1)) for measure in expectancies[:-1]]
            paths["life_expectancy"] = np.vstack([*younger, paths["annuity_factor"][:1]])
        return paths


def _minus(paths: _Paths, others: _Paths) -> _Paths:
    return {name: paths[name] - others[name] for name in paths}


def _accumulate(means: _Paths, year: _Paths, years: int) -> None:
    for name, paths in year.items():
        if name not in means:
            means[name] = np.zeros(paths.shape)
        means[name] += paths / np.float32(years)


def _record(summaries: xr.Dataset, place: tuple[int, ...], outcomes: _Paths) -> None:
    for name, paths in outcomes.items():
        summaries.variables[name].data[place] = summary.of_paths(paths)


def _record_year(summaries: xr.Dataset, place: tuple[int, ...], outcomes: _Paths, people: Array) -> None:
    """In one year, rates are deaths over a fixed number, and need no sorting of their own."""
    _record(summaries, place, {name: paths for name, paths in outcomes.items() if name != "rate"})
    deaths = summaries.variables["deaths"].data[place][:, PARTS.index("all")]
    summaries.variables["rate"].data[place] = deaths / people
