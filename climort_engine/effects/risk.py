"""Relative risk by exposure and lag, with delta-method errors."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from climort_engine.common.arrays import Z_95, Array, matrix_root
from climort_engine.common.randomness import Purpose, stream
from climort_engine.fitted.fit import ClimateEffect, Fit

_DRAWS = 2000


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
        return np.percentile(self.effect.design.exposures, [1, 99])

    @cached_property
    def safest(self) -> float:
        """The minimum-mortality exposure."""
        return float(self._lowest(self._coefficients[:, None])[0])

    @property
    def safest_is_at_edge(self) -> bool:
        return bool(np.abs(self.extremes - self.safest).min() <= 0.1)

    def safest_interval(self) -> tuple[float, float]:
        normal = stream(0, Purpose.CENTRE).standard_normal((len(self._coefficients), _DRAWS))
        lowest = self._lowest(self._coefficients[:, None] + matrix_root(self._covariance) @ normal)
        low, high = np.percentile(lowest, [2.5, 97.5])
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

    def _lowest(self, coefficients: Array) -> Array:
        low, high = self.extremes
        grid = np.arange(np.floor(low * 10 + 0.5), np.floor(high * 10 + 0.5) + 1) / 10
        curves = self.effect.design.cross.contrasts(grid, low).sum(axis=1) @ coefficients
        return grid[curves.argmin(axis=0)]
