"""What every model says about weeks that it has not seen: a point and a distribution."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from climort_engine.common.arrays import Array
from climort_engine.fitted.fit import Fit
from climort_engine.models.clock import factor_steps
from climort_engine.models.lee_carter import Decomposition
from climort_engine.timeseries.sarima import Sarima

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


def forecast_factors(decomposition: Decomposition, dynamics: tuple[Sarima, ...], steps: Array) -> tuple[Array, Array]:
    """The mean and variance of the climate-free log rates."""
    mean = np.repeat(decomposition.levels[..., None], len(steps), axis=2)
    variance = np.zeros_like(mean)
    for factor, sarima in zip(decomposition.factors, dynamics, strict=True):
        values, errors = sarima.forecast(steps[-1] + 1)
        regions = slice(None) if factor.region is None else factor.region
        mean[regions] += np.outer(factor.loadings, values[steps])
        variance[regions] += np.outer(factor.loadings, errors[steps]) ** 2
    return mean, variance


def forecast_published(fit: Fit, weeks: Array) -> Forecast:
    mean, variance = forecast_factors(fit.decomposition, fit.dynamics, factor_steps(fit.dataset.weeks[-1], weeks))
    for r, effect in enumerate(fit.effects):
        columns = effect.design.matrix(fit.dataset.climate[r], weeks)
        mean[r] += effect.coefficients @ columns.T
        variance[r] += variance_along(columns, np.einsum("aiaj->aij", effect.covariance))
    return Forecast.of_log_rates(mean, variance + fit.noise_size[..., None] ** 2)
