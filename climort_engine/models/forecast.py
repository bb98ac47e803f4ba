"""What every model says about weeks that it has not seen: a point and a distribution."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from climort_engine.common.arrays import Array

PROBABILITIES = (np.arange(100) + 0.5) / 100
LOWER_95, UPPER_95 = 2, 97
_NORMAL = ndtri(PROBABILITIES)


@dataclass(frozen=True, eq=False)
class Forecast:
    point: Array
    """Rates [region, age, week]."""
    quantiles: Array
    """The same, at PROBABILITIES on a last axis."""

    @classmethod
    def of_log_rates(cls, mean: Array, variance: Array) -> "Forecast":
        logs = mean[..., None] + np.sqrt(variance)[..., None] * _NORMAL
        return cls(np.exp(mean.clip(max=50)), np.exp(logs.clip(max=50)))

    @classmethod
    def of_counts(cls, mean: Array, variance: Array, exposure: Array) -> "Forecast":
        return cls(mean / exposure, count_quantiles(mean, variance) / exposure[..., None])


def count_quantiles(mean: Array, variance: Array) -> Array:
    """A smooth stand-in for the negative binomial: the power of the count that has no skew is taken as normal.

    The power is 2/3 for Poisson counts and 1/3 in the gamma limit (Wilson and Hilferty). Zero has its share.
    """
    mean, variance = np.maximum(mean, 1e-9)[..., None], np.maximum(variance, 1e-18)[..., None]
    relative, power = variance / mean**2, (1 + np.minimum(mean / variance, 1)) / 3
    transformed = 1 + power * (power - 1) * relative / 2 + power * np.sqrt(relative) * _NORMAL
    return mean * transformed.clip(0) ** (1 / power)


def variance_along(columns: Array, covariance: Array) -> Array:
    """Of each row of the columns times uncertain coefficients. The covariance may have leading axes."""
    return ((columns @ covariance) * columns).sum(axis=-1).clip(0)
