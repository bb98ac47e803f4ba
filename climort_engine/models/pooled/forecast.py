"""The pooled model's forecast of weeks with known weather."""

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.progress import Progress
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import WEEK, years_between
from climort_engine.data.dataset import Dataset
from climort_engine.models.forecast import PROBABILITIES, Forecast, count_quantiles, variance_along
from climort_engine.models.pooled.estimate import Estimate


def forecast_pooled(training: Dataset, weeks: Array, settings: Settings, progress: Progress) -> Forecast:
    found = Estimate(training, settings, progress)
    shocks, last, exposure = found.shocks, training.weeks[-1], training.exposure_in(weeks)
    scale, fading = shocks.seasonal_scale(weeks), shocks.persistence ** ((weeks - last) / WEEK)
    logs = np.log(exposure)
    ahead, variances = years_between(last, weeks), found.prior.variances
    doubts = np.zeros_like(logs) + variances["level"].sum() * ahead + variances["bend"].sum() * ahead**3 / 3
    for r, region in enumerate(found.regions):
        matrix, carried = found.columns.matrix(r, training.climate[r], weeks), np.outer(found.loadings, scale * fading)
        logs[r] += region.levels[:, None] + region.by_age(region.coefficients) @ matrix.T
        logs[r] += carried * region.lasting_factor[-1]
        unknown = shocks.size**2 * (1 - fading**2) + region.smoother.lasting_variance[-1] * fading**2
        doubts[r] += np.outer(found.loadings**2, scale**2 * unknown + shocks.passing_size**2)
        covariance, response = found.covariance(region), region.last_factor_response
        for a, nodes in enumerate(region.ages):
            doubts[r, a] += variance_along(np.kron(nodes, matrix) - np.outer(carried[a], response), covariance)
    means = np.exp(logs + doubts / 2)
    dispersion = np.array([region.dispersion for region in found.regions])[..., None]
    quantiles = count_quantiles(means, dispersion * means + means**2 * np.expm1(doubts)) / exposure[..., None]
    # The point is the median, as it is for the models of log rates.
    middle = len(PROBABILITIES) // 2
    return Forecast(quantiles[..., middle - 1 : middle + 1].mean(axis=-1), quantiles)
