"""Mortality as the time factors carry it forward."""

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.models.factors.lee_carter import Decomposition
from climort_engine.timeseries.sarima import Sarima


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
