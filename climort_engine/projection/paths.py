"""The simulated paths of one region's annual rates, made one year at a time.

Paths come in pairs. All but the weekly noise is normal on the log scale, so a pair's second path can be the mirror
image of its first about the expected log rate. It has the same distribution, and costs a division.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise, repeat

import numpy as np
from scipy.linalg import blas

from climort_engine.common.arrays import Array, matrix_root
from climort_engine.common.randomness import Purpose, stream
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import iso_numbers, iso_years, years_between
from climort_engine.effects.attribution import growth_per_log
from climort_engine.fitted.fit import ClimateEffect
from climort_engine.models.background import Background
from climort_engine.models.clock import factor_steps
from climort_engine.projection.result import PARTS
from climort_engine.projection.trend import trend_paths
from climort_engine.projection.weather import Columns, RegionWeather
from climort_engine.projection.weekly import factor_scale, season_columns

_LARGEST_LOG_RISK = 20
_NOISE_SHIFTS = 1024


def _pairs(settings: Settings) -> int:
    return (settings.paths + 1) // 2


def _coefficient_draws(effect: ClimateEffect, pairs: int, rng: np.random.Generator) -> Array:
    """The weather's risk is most of the work, so up to four pairs share a draw, and with it their weather.

    The draws are given exactly the right covariance, which makes up for most of what their fewer number loses.
    """
    count = next(pairs // share for share in (4, 2, 1) if share == 1 or (pairs % share == 0 and pairs >= 1000 * share))
    size = effect.coefficients.size
    normal = rng.standard_normal((size, count))
    if count > 2 * size:
        normal = np.linalg.solve(np.linalg.cholesky(normal @ normal.T / count), normal)
    errors = matrix_root(effect.covariance.reshape(size, size)) @ normal
    return effect.coefficients[..., None] + errors.reshape(*effect.coefficients.shape, count)


def _stretches(in_summer: Array) -> list[tuple[int, slice]]:
    """The unbroken stretches of winter (0) and summer (1). Slices of weeks need no copy of the paths."""
    edges = [0, *np.flatnonzero(np.diff(in_summer)) + 1, len(in_summer)]
    return [(int(in_summer[first]), slice(first, last)) for first, last in pairwise(edges)]


class FactorPaths:
    """Regions are summarised one by one, so the same shocks can drive the own factors of them all."""

    def __init__(self, background: Background, last_week: np.datetime64, weeks: Array, settings: Settings) -> None:
        self._background, self._seed, self._pairs = background, settings.seed, _pairs(settings)
        self._steps = factor_steps(last_week, weeks)[-1] + 1
        counts = Counter(factor.region for factor in background.factors if factor.region is not None)
        shape = self._steps + max((sarima.weeks_since for sarima in background.dynamics), default=0), self._pairs
        self._shocks = [
            stream(self._seed, Purpose.REGIONAL_SHOCKS, rank).standard_normal(shape, dtype=np.float32)
            for rank in range(max(counts.values(), default=0))
        ]
        self._common = self._simulated(None, repeat(None))

    def in_region(self, region: int) -> list[tuple[Array, Array]]:
        """Loadings by age, and paths [step, pair]."""
        return self._common + self._simulated(region, iter(self._shocks))

    def _simulated(self, region: int | None, shocks: Iterator[Array | None]) -> list[tuple[Array, Array]]:
        factors, dynamics, seed = self._background.factors, self._background.dynamics, self._seed
        return [
            (factor.loadings, sarima.simulate(self._steps, self._pairs, stream(seed, Purpose.FACTOR, at), next(shocks)))
            for at, (factor, sarima) in enumerate(zip(factors, dynamics, strict=True))
            if factor.region == region
        ]


class WeeklyNoise:
    """One year of it is drawn for each age, and every calendar year deals it out to the paths with its own shift.

    No path meets a number twice, so each has independent noise in every week, for a small share of the draws.
    """

    def __init__(self, sizes: Array, region: int, settings: Settings) -> None:
        self._paths = 2 * _pairs(settings)
        rng = stream(settings.seed, Purpose.NOISE, region)
        self._shifts = rng.permutation(_NOISE_SHIFTS)
        self._ratios = rng.standard_normal((len(sizes), 53, self._paths + _NOISE_SHIFTS), dtype=np.float32)
        self._ratios *= sizes.astype(np.float32)[:, None, None]
        np.exp(self._ratios, out=self._ratios)

    def ratios(self, age: int, weeks: Array) -> Array:
        """[week, both sides of the pairs], for weeks in a row in one year. They go by the calendar, not the horizon."""
        shift, first = self._shifts[iso_years(weeks[:1])[0] % _NOISE_SHIFTS], iso_numbers(weeks[:1])[0] - 1
        return self._ratios[age, first : first + len(weeks), shift : shift + self._paths]


class RegionPaths:
    """A path's rate is its rate at the minimum-mortality exposure, which scenarios share, times the weather's risk."""

    def __init__(
        self,
        background: Background,
        region: int,
        weather: RegionWeather | None,
        expected: Array,
        last_week: np.datetime64,
        weeks: Array,
        factors: FactorPaths,
        settings: Settings,
    ) -> None:
        """`expected` holds the mean log rates [age, week] without weather."""
        self.count, pairs, self._expected = settings.paths, _pairs(settings), expected
        self._weeks, self._factor_scale = weeks, factor_scale(background, weeks)
        self._steps, self._elapsed = factor_steps(last_week, weeks), years_between(last_week, weeks)
        self._noise = WeeklyNoise(background.noise_size[region], region, settings)
        self._factors = factors.in_region(region)
        self._trend = trend_paths(background.trend, region, int(self._elapsed[-1]) + 1, pairs, settings.seed)
        self._season = np.empty((len(self._trend), 0, pairs), np.float32)
        if weather:
            draws = _coefficient_draws(weather.effect, pairs, stream(settings.seed, Purpose.COEFFICIENTS, region))
            repeats = pairs // draws.shape[-1]
            self._trend += np.tile(weather.safest_rows[:, None] @ draws, repeats).astype(np.float32)
            self._estimates, self._draws = weather.effect.coefficients, draws.astype(np.float32)
            self._reach = np.abs(draws - self._estimates[..., None]).max(axis=2)
            if season := background.season:
                errors = (draws - weather.effect.coefficients[..., None]).reshape(-1, draws.shape[-1])
                cycles = season.coefficients[region, ..., None] + season.response[region] @ errors
                self._season = np.tile(cycles.astype(np.float32), repeats)

    def without_weather(self, in_year: Array) -> Iterator[Array]:
        """Each age's rates [week, side, pair] for the projected weeks of one year. The next age overwrites them."""
        weeks, elapsed = self._weeks[in_year], self._elapsed[in_year]
        near = np.arange(int(elapsed[0]), int(elapsed[-1]) + 2)
        slow = np.hstack([(1 - np.abs(elapsed[:, None] - near)).clip(0), season_columns(weeks, self._season.shape[1])])
        scale = self._factor_scale[in_year, None].astype(np.float32)
        moves = [(loadings, (paths[self._steps[in_year]] * scale).ravel()) for loadings, paths in self._factors]
        logs = np.empty((len(weeks), self._trend.shape[-1]), np.float32)
        rates = np.empty((len(weeks), 2, logs.shape[1]), np.float32)
        for age, (trend, season) in enumerate(zip(self._trend, self._season, strict=True)):
            np.matmul(slow.astype(np.float32), np.vstack([trend[near], season]), out=logs)
            for loadings, of_factor in moves:
                # In place, and in one pass.
                blas.saxpy(of_factor, logs.ravel(), a=loadings[age])
            first, noise = np.exp(logs, out=logs), self._noise.ratios(age, weeks).reshape(rates.shape)
            np.multiply(first, noise[:, 0], out=rates[:, 0])
            np.divide(np.exp(2 * self._expected[age, in_year, None]).astype(np.float32), first, out=first)
            np.multiply(first, noise[:, 1], out=rates[:, 1])
            yield rates

    def annual_rates(
        self, age: int, scenarios: Sequence[Columns | None], base: Array, halves: Array
    ) -> list[list[Array]]:
        """[scenario, part, path], from the rates without weather and the weeks' weights [winter and summer, week]."""
        # BLAS takes twice as long over one product with both halves.
        by_half = np.array([half @ base.reshape(len(base), -1) for half in halves]).reshape(2, 2, -1)
        rates, no_weather = [], (np.zeros_like(by_half), np.zeros_like(by_half[0]))
        for columns in scenarios:
            added, heat = self._added_by_weather(age, columns, base, halves) if columns else no_weather
            (winter, summer), total = by_half + added, added.sum(axis=0)
            parts = {"all": winter + summer, "winter": winter, "summer": summer}
            parts |= {"heat": heat, "cold": total - heat, "total": total}
            rates.append([parts[name].ravel()[: self.count] for name in PARTS])
        return rates

    def _added_by_weather(self, age: int, columns: Columns, base: Array, halves: Array) -> tuple[Array, Array]:
        """In each half of the year [half, side, pair], and by heat [side, pair]. Runs share the pairs equally."""
        draws, estimates = self._draws[age], self._estimates[age]
        edges = np.linspace(0, draws.shape[1], len(columns.weather) + 1).astype(int)

        def of_first_paths(by_run: Array) -> Array:
            products = np.empty((by_run.shape[1], draws.shape[1]), np.float32)
            for of_run, (first, last) in zip(by_run.astype(np.float32), pairwise(edges), strict=True):
                np.matmul(of_run, draws[:, first:last], out=products[:, first:last])
            return products

        def of_pairs(by_run: Array) -> Array:
            by_week = by_run.T.astype(np.float32)
            return by_week.repeat(np.diff(edges), axis=1) if len(by_run) > 1 else by_week

        with_heat = np.flatnonzero(columns.heat.any(axis=(0, 2)))
        hot = slice(with_heat.min(initial=len(base)), with_heat.max(initial=0) + 1)
        log_risk, heat = of_first_paths(columns.weather), of_first_paths(columns.heat[:, hot])
        furthest = np.abs(columns.weather @ estimates).max() + (np.abs(columns.weather) @ self._reach[age]).max()
        if furthest > _LARGEST_LOG_RISK:
            log_risk.clip(-_LARGEST_LOG_RISK, _LARGEST_LOG_RISK, out=log_risk)
        risk = np.exp(log_risk)
        pair_sum = 2 * (columns.weather @ estimates).clip(max=_LARGEST_LOG_RISK)
        mirror_risk = of_pairs(np.exp(pair_sum)) / risk
        mirror_log_risk = of_pairs(pair_sum[:, hot]) - log_risk[hot]
        mirror_heat = of_pairs(2 * columns.heat[:, hot] @ estimates) - heat
        sides = (risk, log_risk[hot], heat), (mirror_risk, mirror_log_risk, mirror_heat)
        by_half, by_heat = np.zeros((2, *base.shape[1:]), np.float32), []
        weights, stretches = halves.sum(axis=0)[:, None], _stretches(halves[1] > 0)
        for side, (added, hot_log_risk, from_heat) in enumerate(sides):
            added -= 1
            from_heat *= growth_per_log(hot_log_risk, added[hot])
            from_heat *= weights[hot]
            added *= weights
            sharing = base[:, side].reshape(len(base), -1, draws.shape[1])
            for half, weeks in stretches:
                by_half[half, side] += np.einsum("wsp,wp->sp", sharing[weeks], added[weeks]).ravel()
            by_heat.append(np.einsum("wsp,wp->sp", sharing[hot], from_heat).ravel())
        return by_half, np.array(by_heat)
