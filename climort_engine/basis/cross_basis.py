"""The cross-basis: smooth in exposure and in lag, and frozen once its knots are placed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from climort_engine.basis.spline import natural_basis
from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError


@dataclass(frozen=True, eq=False)
class CrossBasis:
    exposure_knots: Array
    lag_knots: Array
    max_lag: int
    days_of_death: int = 1
    """How many of a week's days the lags count back from: its last, as published, or each of the seven."""

    @classmethod
    def for_training(cls, lag_matrix: Array, exposure_df: int, lag_df: int) -> "CrossBasis":
        max_lag = lag_matrix.shape[1] - 1
        if lag_df > max_lag + 1:
            raise InputError(
                f"A lag flexibility (lag_df) of {lag_df} needs a longest lag (max_lag) of at least {lag_df - 1} days. "
                "Lower the first or raise the second."
            )
        lag_knots = np.zeros(1)
        if lag_df > 1:
            inner = np.exp((1 + np.log(max_lag)) * np.arange(1, lag_df - 1) / (lag_df - 1) - 1)
            lag_knots = np.array([0, *inner, max_lag])
        return cls(np.linspace(lag_matrix.min(), lag_matrix.max(), exposure_df + 1), lag_knots, max_lag)

    @property
    def size(self) -> int:
        return (len(self.exposure_knots) - 1) * len(self.lag_knots)

    @cached_property
    def lag_basis(self) -> Array:
        return natural_basis(np.arange(self.max_lag + 1.0), self.lag_knots)

    @property
    def days(self) -> int:
        """How many days of weather, back from its last day, a week's columns depend on."""
        return self.max_lag + self.days_of_death

    def exposure_basis(self, exposure: Array) -> Array:
        # Without its first column the basis cannot make a constant, which the regression already has.
        return natural_basis(exposure, self.exposure_knots)[..., 1:]

    @cached_property
    def day_weights(self) -> Array:
        """[days back, lag column]"""
        lags = np.arange(self.days)[:, None] - np.arange(self.max_lag + 1)
        return ((lags >= 0) & (lags < self.days_of_death)) @ self.lag_basis / self.days_of_death

    def columns(self, lag_matrix: Array) -> Array:
        return (self.exposure_basis(lag_matrix).swapaxes(1, 2) @ self.day_weights).reshape(len(lag_matrix), self.size)

    def columns_beyond(self, centres: Array, lag_matrix: Array) -> Array:
        """[centre, above or below, week, column]: what the days on each side add to a week spent at the centre."""
        basis = np.ascontiguousarray(np.moveaxis(self.exposure_basis(lag_matrix), -1, 0))
        sides = np.empty((len(centres), 2, len(lag_matrix), len(basis), len(self.lag_knots)))
        weights = self.day_weights
        all_days = basis @ weights
        for centre, at_centre, of_centre in zip(centres, self.exposure_basis(centres), sides, strict=True):
            hot_days, at_centre = 1.0 * (lag_matrix > centre), at_centre[:, None, None]
            above = (basis * hot_days) @ weights - at_centre * (hot_days @ weights)
            below = all_days - at_centre * weights.sum(axis=0) - above
            of_centre[0], of_centre[1] = above.swapaxes(0, 1), below.swapaxes(0, 1)
        return sides.reshape(*sides.shape[:3], self.size)

    def summed_over_lags(self, coefficients: Array) -> Array:
        """From [..., column] to [..., exposure column]: the coefficients of the cumulative curve."""
        return coefficients.reshape(*coefficients.shape[:-1], -1, len(self.lag_knots)) @ self.lag_basis.sum(axis=0)

    def contrasts(self, exposures: Array, centre: float) -> Array:
        """[exposure, lag, column]: times the coefficients, the log relative risk against the centre."""
        difference = self.exposure_basis(exposures) - self.exposure_basis(np.array(centre))
        return np.kron(difference, self.lag_basis).reshape(len(exposures), self.max_lag + 1, self.size)
