"""The simulated paths of one region, made one year at a time."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from climort_engine.basis.spline import harmonics
from climort_engine.common.arrays import Array
from climort_engine.common.randomness import Purpose, stream
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import iso_numbers, iso_years, time_of_year, years_between
from climort_engine.effects.attribution import growth_per_log
from climort_engine.effects.risk import RiskCurve
from climort_engine.fitted.fit import Fit
from climort_engine.models.background import Background
from climort_engine.models.clock import factor_steps
from climort_engine.projection.trend import trend_paths
from climort_engine.scenarios.prepare import ScenarioClimate

FactorPaths = list[tuple[Array, Array]]
"""Loadings by age, and paths [step, path]."""
_LARGEST_LOG_RISK = 20


def factor_paths(
    background: Background, region: int | None, last_week: np.datetime64, weeks: Array, settings: Settings
) -> FactorPaths:
    steps = factor_steps(last_week, weeks)[-1] + 1
    return [
        (factor.loadings, sarima.simulate(steps, settings.paths, stream(settings.seed, Purpose.FACTOR, index)))
        for index, (factor, sarima) in enumerate(zip(background.factors, background.dynamics, strict=True))
        if factor.region == region
    ]


class RegionPaths:
    """A path's rate is its rate at the minimum-mortality exposure, which scenarios share, times the weather's risk."""

    def __init__(
        self,
        fit: Fit,
        background: Background,
        region: int,
        climates: Sequence[ScenarioClimate],
        weeks: Array,
        heat_left: Array,
        common: FactorPaths,
        settings: Settings,
    ) -> None:
        """`heat_left` is the share of the heat effect that adaptation leaves in each week."""
        last, ages = fit.dataset.weeks[-1], len(fit.dataset.ages)
        self._fit, self._region, self._settings = fit, region, settings
        self._weeks, self._heat_left = weeks, heat_left
        self._steps, self._elapsed = factor_steps(last, weeks), years_between(last, weeks)
        self._noise_size = background.noise_size[region]
        self._factors = common + factor_paths(background, region, last, weeks, settings)
        self._trend = trend_paths(background.trend, region, int(self._elapsed[-1]) + 1, settings)
        self._season: Array | None = None
        self._factor_scale = np.ones(len(weeks))
        if fit.effects:
            effect = fit.effects[region]
            self._centres = [RiskCurve.of(fit, region, age).safest for age in range(ages)]
            self._rows = np.array([effect.design.row_at(centre) for centre in self._centres])
            draws = effect.draws(settings.paths, stream(settings.seed, Purpose.COEFFICIENTS, region))
            self._trend += (self._rows[:, None] @ draws).astype(np.float32)
            self._draws = draws.astype(np.float32)
            if season := background.season:
                errors = (draws - effect.coefficients[..., None]).reshape(-1, settings.paths)
                self._season = (season.coefficients[region, ..., None] + season.response[region] @ errors).astype(
                    np.float32
                )
                self._factor_scale = np.exp(_harmonics(weeks, len(season.factor_swing)) @ season.factor_swing)
            self._weather = [
                np.array([effect.design.weather(run, weeks) for run in each.in_region(region)]) for each in climates
            ]

    def without_weather(self, age: int, in_year: Array) -> Array:
        """Rates [week, path] for the projected weeks of one year."""
        weeks, elapsed, settings = self._weeks[in_year], self._elapsed[in_year], self._settings
        # Noise is keyed by the calendar, so that adding a scenario leaves the others' numbers as they were.
        rng = stream(settings.seed, Purpose.NOISE, self._region, age, int(iso_years(weeks)[0]))
        logs = rng.standard_normal((iso_numbers(weeks)[-1], settings.paths), dtype=np.float32)[-len(weeks) :]
        logs *= np.float32(self._noise_size[age])
        near = np.arange(int(elapsed[0]), int(elapsed[-1]) + 2)
        logs += (1 - np.abs(elapsed[:, None] - near)).clip(0).astype(np.float32) @ self._trend[age, near]
        if self._season is not None:
            logs += _harmonics(weeks, self._season.shape[1]) @ self._season[age]
        for loadings, paths in self._factors:
            logs += (loadings[age] * self._factor_scale[in_year, None]).astype(np.float32) * paths[self._steps[in_year]]
        return np.exp(logs, out=logs)

    def weather(self, scenario: int, age: int, at: Array, base: Array) -> tuple[Array, Array, Array]:
        """What the weather adds to the base rates [week, path]; heat's part of that; and the climate component."""
        if not self._fit.effects:
            return np.zeros_like(base), np.zeros_like(base), np.zeros(len(at))
        effect, runs = self._fit.effects[self._region], self._weather[scenario][:, at]
        hot, cold = effect.design.split_at(self._centres[age], np.concatenate(runs)).reshape(2, *runs.shape[:2], -1)
        hot *= self._heat_left[at, None]
        log_risk, heat = np.empty_like(base), np.empty_like(base)
        edges = np.linspace(0, base.shape[1], len(runs) + 1).astype(int)
        for columns, out in ((hot + cold, log_risk), (hot, heat)):
            for of_run, (first, last) in zip(columns.astype(np.float32), pairwise(edges), strict=True):
                np.matmul(of_run, self._draws[age, :, first:last], out=out[:, first:last])
        added = np.exp(np.minimum(log_risk, _LARGEST_LOG_RISK, out=log_risk))
        added -= 1
        heat *= growth_per_log(log_risk, added)
        heat *= base
        added *= base
        return added, heat, (self._rows[age] + (hot + cold).mean(axis=0)) @ effect.coefficients[age]


def _harmonics(weeks: Array, columns: int) -> Array:
    return harmonics(time_of_year(weeks), columns // 2).astype(np.float32)
