"""Relative risk by exposure and lag, with delta-method errors."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from climort_engine.common.arrays import Z_95, Array, matrix_root
from climort_engine.common.randomness import Purpose, stream
from climort_engine.fitted.fit import ClimateEffect, Fit

_DRAWS = 2000
_MINIMA: WeakKeyDictionary[ClimateEffect, "_Minima"] = WeakKeyDictionary()


class _Minima(NamedTuple):
    """Where one region's curves are lowest, which nearly every result needs."""

    extremes: Array
    grid: Array
    basis: Array
    """[grid, exposure column]"""
    safest: Array
    """[age]"""

    @classmethod
    def of(cls, effect: ClimateEffect) -> "_Minima":
        if effect not in _MINIMA:
            design = effect.design
            low, high = extremes = np.percentile(design.exposures, [1, 99])
            grid = np.arange(np.floor(low * 10 + 0.5), np.floor(high * 10 + 0.5) + 1) / 10
            basis = design.cross.exposure_basis(grid)
            curves = design.cross.summed_over_lags(effect.coefficients[:, design.cross_columns]) @ basis.T
            _MINIMA[effect] = cls(extremes, grid, basis, grid[curves.argmin(axis=1)])
        return _MINIMA[effect]


def safest_by_age(effect: ClimateEffect) -> Array:
    """The minimum-mortality exposures."""
    return _Minima.of(effect).safest


@cache
def _normals(size: int) -> Array:
    return stream(0, Purpose.CENTRE).standard_normal((size, _DRAWS))


@dataclass(frozen=True, eq=False)
class LogRisk:
    estimate: Array
    std_error: Array

    @property
    def relative(self) -> tuple[Array, Array, Array]:
        """The relative risk, and the ends of its 95 % interval."""
        margin = Z_95 * self.std_error
        with np.errstate(over="ignore"):
            return np.exp(self.estimate), np.exp(self.estimate - margin), np.exp(self.estimate + margin)


@dataclass(frozen=True, eq=False)
class RiskCurve:
    """The response of one age group in one region."""

    effect: ClimateEffect
    age: int
    chosen_centre: str | float

    @classmethod
    def of(cls, fit: Fit, region: int, age: int) -> "RiskCurve":
        return cls(fit.effects[region], age, fit.settings.centre)

    @classmethod
    def for_lags(cls, fit: Fit, region: int, age: int) -> "RiskCurve":
        """From the region's own regression, and against the same centre."""
        return cls(fit.lag_effect(region), age, cls.of(fit, region, age).centre)

    @property
    def observed_range(self) -> tuple[float, float]:
        exposures = self.effect.design.exposures
        return float(exposures.min()), float(exposures.max())

    @property
    def whole_degrees(self) -> Array:
        low, high = self.observed_range
        return np.arange(np.ceil(low), np.floor(high) + 1) + 0.0

    @property
    def extremes(self) -> Array:
        """The 1st and 99th percentile of the daily means."""
        return _Minima.of(self.effect).extremes

    @property
    def safest(self) -> float:
        """The minimum-mortality exposure."""
        return float(safest_by_age(self.effect)[self.age])

    @property
    def safest_is_at_edge(self) -> bool:
        return bool(np.abs(self.extremes - self.safest).min() <= 0.1)

    def safest_interval(self) -> tuple[float, float]:
        minima, summed = _Minima.of(self.effect), self.effect.design.cross.summed_over_lags
        errors = _normals(len(self._coefficients)).T @ summed(matrix_root(self._covariance))
        curves = (summed(self._coefficients) + errors) @ minima.basis.T
        low, high = np.percentile(minima.grid[curves.argmin(axis=1)], [2.5, 97.5])
        return float(low), float(high)

    @property
    def centre(self) -> float:
        return self.safest if isinstance(self.chosen_centre, str) else self.chosen_centre

    def cumulative(self, exposures: Array) -> LogRisk:
        return self._along(self.effect.design.cross.contrasts(exposures, self.centre).sum(axis=1))

    def by_lag(self, exposures: Array) -> LogRisk:
        """[exposure, lag]"""
        return self._along(self.effect.design.cross.contrasts(exposures, self.centre))

    @property
    def _coefficients(self) -> Array:
        return self.effect.coefficients[self.age, self.effect.design.cross_columns]

    @property
    def _covariance(self) -> Array:
        columns = self.effect.design.cross_columns
        return self.effect.covariance_at(self.age)[columns, columns]

    def _along(self, contrasts: Array) -> LogRisk:
        variance = ((contrasts @ self._covariance) * contrasts).sum(axis=-1)
        return LogRisk(contrasts @ self._coefficients, np.sqrt(variance.clip(0)))


def all_ages_risk(fit: Fit, region: int, exposures: Array, deaths: Array) -> LogRisk:
    """The age groups' curves, each against its own lowest point, averaged with their deaths as weights."""
    effect, weights = fit.effects[region], deaths / max(deaths.sum(), 1e-9)
    columns, safest = effect.design.cross_columns, safest_by_age(effect)
    contrasts = np.array([effect.design.cross.contrasts(exposures, centre).sum(axis=1) for centre in safest])
    flat = (weights[:, None, None] * contrasts).transpose(1, 0, 2).reshape(len(exposures), -1)
    covariance = effect.covariance[:, columns][..., columns].reshape(flat.shape[1], -1)
    variance = ((flat @ covariance) * flat).sum(axis=-1)
    return LogRisk(flat @ effect.coefficients[:, columns].ravel(), np.sqrt(variance.clip(0)))
