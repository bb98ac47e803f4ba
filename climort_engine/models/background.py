"""Mortality apart from the weather, in the form in which any model hands it to a projection."""

from dataclasses import dataclass

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.models.factors.lee_carter import Factor
from climort_engine.timeseries.sarima import Sarima

CONVERGENCE = 20


@dataclass(frozen=True, eq=False)
class Trend:
    """Of log rates, in years from the last week of the data. Arrays start with [region, age]."""

    level: Array
    slope: Array
    covariance: Array
    """Of the level and the slope."""
    walk: Array
    """The standard deviation of a year's lasting step."""
    shared: bool = False
    """Whether all regions follow one path."""
    long_term: Array | None = None
    """[age]: the slope that it comes to, in a straight line over CONVERGENCE years."""
    long_term_error: Array | None = None

    def courses(self, elapsed: Array) -> tuple[Array, Array]:
        """Of the years elapsed, those that count at today's slope, and those at the long-term one."""
        if self.long_term is None:
            return elapsed, np.zeros_like(elapsed)
        early = np.minimum(elapsed, CONVERGENCE)
        at_todays = early - early**2 / (2 * CONVERGENCE)
        return at_todays, elapsed - at_todays

    @classmethod
    def certain(cls, level: Array, slope: float = 0.0) -> "Trend":
        return cls(level, np.full_like(level, slope), np.zeros((*level.shape, 2, 2)), np.zeros_like(level))

    @property
    def slope_error(self) -> Array:
        return np.sqrt(self.covariance[..., 1, 1])


@dataclass(frozen=True, eq=False)
class Season:
    """The part of the yearly cycle that is not the weather's, in harmonics of the time of year."""

    coefficients: Array
    """[region, age, harmonic]"""
    response: tuple[Array, ...]
    """[region][age, harmonic, climate coefficient]. What the weather does not explain, the season does."""
    factor_swing: Array
    """Harmonics of the log size of the time factors."""


@dataclass(frozen=True, eq=False)
class Background:
    trend: Trend
    factors: tuple[Factor, ...]
    dynamics: tuple[Sarima, ...]
    noise_size: Array
    """[region, age]"""
    season: Season | None = None
