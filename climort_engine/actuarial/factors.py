"""Factors that multiply the force of mortality, by single age and calendar year, against the observed climate."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from climort_engine.answer.deaths import Today
from climort_engine.answer.response import Response
from climort_engine.answer.weather import Period, luck_of
from climort_engine.common.arrays import Array
from climort_engine.common.messages import Notice
from climort_engine.data.dataset import Dataset
from climort_engine.effects.single_ages import membership, spreading
from climort_engine.fitted.fit import Fit

CAUSES = {"both": ["heat", "cold"], "heat": ["heat"], "cold": ["cold"]}
_REACH = 20
"""Years on each side that smooth a climate model's weather away."""
_LOWEST_FACTOR = 0.05


@dataclass(frozen=True, eq=False)
class Factors:
    dataset: Dataset
    changes: xr.DataArray
    """The share by which deaths change, by scenario, region, cause, age_group, year and draw.

    Draw 0 is the estimate. Only some years are held, and each scenario has its `first_year` and `last_year`.
    """
    hot_years: xr.Dataset
    worst_summers: xr.Dataset
    causes: str
    notices: tuple[Notice, ...]

    @property
    def scenarios(self) -> tuple[str, ...]:
        return tuple(self.changes["scenario"].values.tolist())

    @cached_property
    def outside_data(self) -> Array:
        """[age]"""
        return membership(self.dataset.ages).sum(axis=0) == 0

    def years_of(self, scenario: str) -> Array:
        own = self.changes.sel(scenario=scenario)
        return np.arange(int(own["first_year"]), int(own["last_year"]) + 1)

    def at_held_years(self, scenario: str, region: int, causes: str = "", draws: slice = slice(None)) -> Array:
        """[age, held year, draw]"""
        own = self.changes.isel(region=region, draw=draws)
        changes = own.sel(scenario=scenario, cause=CAUSES[causes or self.causes]).values.sum(axis=0)
        return (1 + np.tensordot(self._spreading, changes, 1)).clip(_LOWEST_FACTOR)

    def between(self, years: Array) -> Array:
        """[year, held year]: the weights that join the held years by straight lines."""
        held = self.changes["year"].values
        return np.column_stack([np.interp(years, held, unit) for unit in np.eye(len(held))])

    def grid(self, scenario: str, region: int, causes: str = "") -> Array:
        """The estimate, [age, year]."""
        estimate = self.at_held_years(scenario, region, causes, slice(1))[..., 0]
        return estimate @ self.between(self.years_of(scenario)).T

    def limits(self, scenario: str, region: int) -> Array:
        """[lower and upper, age, year]"""
        ends = np.percentile(self.at_held_years(scenario, region)[..., 1:], [2.5, 97.5], axis=-1)
        return ends @ self.between(self.years_of(scenario)).T

    @cached_property
    def _spreading(self) -> Array:
        return spreading(self.dataset.ages)


def held_years(periods: list[Period]) -> Array:
    """Every fifth or tenth year, and each one in which a scenario starts, turns or ends."""
    ends = [year for period in periods for year in period.years[[0, -1]].tolist()]
    turns = [year for period in periods for _, year in period.scenario.source.warming]
    step = 5 if max(ends) - min(ends) <= 45 else 10
    return np.unique([*ends, *turns, *(year for year in range(min(ends), max(ends)) if year % step == 0)])


def region_changes(fit: Fit, region: int, today: Today, periods: list[Period], held: Array) -> Array:
    """[scenario, cause, age, held year, draw]"""
    changes = []
    observed, response = today.deaths([today.observed]), Response(today)
    for period in periods:
        years = held.clip(period.years[0], period.years[-1])
        if shift := period.scenario.shift:
            left = np.interp(years, period.years, period.heat_left)
            degrees = shift.by_week(region, years, today.draws)
            deaths = np.stack(
                [response.deaths(*pair, period.heat_left[-1]) for pair in zip(degrees, left, strict=True)], 2
            )
        else:
            deaths = _smoothed(today, period, fit, region, years)
        changes.append((deaths - observed[:, :, None]) / today.all_deaths.clip(1e-9)[:, None, None, None])
    return np.array(changes, np.float32).swapaxes(1, 2)


def _smoothed(today: Today, period: Period, fit: Fit, region: int, at: Array) -> Array:
    """[age, cause, year, draw] along a local straight line, with the doubt that the years' scatter leaves in it."""
    weights, own = _local_line(period.years, at), _local_line(period.years, period.years)
    luck = luck_of(tuple(period.years.tolist()), today.seed) * len(period.years) - 1
    runs = list(period.weather(fit, region, today.observed))
    smooth = np.zeros((len(today.all_deaths), 2, len(at), today.draws + 1))
    for run in runs:
        yearly = today.by_year(run)
        scatter = yearly[..., :1] - own @ yearly[..., :1]
        drawn = weights @ (yearly + scatter * luck[:, run.draws])
        drawn[..., 0] /= len(runs)
        smooth[..., run.draws] += drawn
    return smooth


def _local_line(years: Array, at: Array) -> Array:
    """[at, year]. Under ten years cannot show a slope."""
    apart = years - at[:, None]
    near = (1 - (np.abs(apart) / (_REACH + 1)).clip(max=1) ** 3) ** 3 + 1e-12
    near /= near.sum(axis=1, keepdims=True)
    if len(years) < 10:
        return near
    centre = (near * apart).sum(axis=1, keepdims=True)
    return near * (1 - centre * (apart - centre) / (near * (apart - centre) ** 2).sum(axis=1, keepdims=True))
