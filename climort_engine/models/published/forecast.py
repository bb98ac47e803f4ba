"""The published models' forecast of weeks with known weather."""

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.models.clock import factor_steps
from climort_engine.models.factors.forecast import forecast_factors
from climort_engine.models.forecast import Forecast, variance_along
from climort_engine.models.published.result import PublishedFit


def forecast_published(fit: PublishedFit, weeks: Array) -> Forecast:
    mean, variance = forecast_factors(fit.decomposition, fit.dynamics, factor_steps(fit.dataset.weeks[-1], weeks))
    for r, effect in enumerate(fit.effects):
        columns = effect.design.matrix(fit.dataset.climate[r], weeks)
        mean[r] += effect.coefficients @ columns.T
        variance[r] += variance_along(columns, np.einsum("aiaj->aij", effect.covariance))
    return Forecast.of_log_rates(mean, variance + fit.noise_size[..., None] ** 2)
