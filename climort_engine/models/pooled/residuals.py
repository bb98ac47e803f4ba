"""The errors that the pooled model takes to be independent."""

import numpy as np

from climort_engine.basis.spline import harmonics
from climort_engine.common.arrays import Array, known_mean
from climort_engine.common.weeks import WEEKS_PER_YEAR, time_of_year
from climort_engine.fitted.fit import Fit
from climort_engine.models.background import Background


def one_week_ahead(fit: Fit, background: Background, dispersion: Array, region: int) -> Array:
    """The Kalman filter's standardised errors, which are independent if the time factor is the AR(1) assumed.

    The residuals after the fitted factor are not: it has seen both neighbours of each week, and sets them at odds.
    """
    data, used = fit.dataset, fit.used[region]
    factor, dynamics = background.factors[region], background.dynamics[region]
    expected = np.exp(fit.fitted_log_rates[region]) * data.exposure_of(region, data.weeks)
    departures = data.deaths[region] / expected - 1 + np.outer(factor.loadings, factor.values)
    noise = dispersion[:, None] / expected
    # The background's noise is that of counting, and the factor's one-week part.
    counting = np.log1p(dispersion / known_mean(expected[:, used][:, -WEEKS_PER_YEAR:], axis=1))
    passing = max((background.noise_size[region] ** 2 - counting).sum() / (factor.loadings**2).sum(), 0)
    swing = background.season.factor_swing if background.season else np.zeros(4)
    scale = np.exp(harmonics(time_of_year(data.weeks), len(swing) // 2) @ swing)
    precisions = factor.loadings**2 @ (1 / noise)
    views = factor.loadings @ (departures / noise) / precisions
    means, variances = _filtered(
        views / scale, (passing + 1 / precisions) / scale**2, dynamics.coefficients[0], dynamics.variance
    )
    doubt = np.outer(factor.loadings**2, scale**2 * variances + passing) + noise
    return (departures - np.outer(factor.loadings, scale * means)) / np.sqrt(doubt)


def _filtered(views: Array, noise: Array, persistence: float, step: float) -> Array:
    """The mean and variance [2, week] of an AR(1), each from noisy views of the weeks before. NaN is no view."""
    mean, variance, foreseen = 0.0, step / (1 - persistence**2), []
    for view, doubt in zip(views.tolist(), noise.tolist(), strict=True):
        foreseen.append((mean, variance))
        if np.isfinite(view):
            gain = variance / (variance + doubt)
            mean, variance = mean + gain * (view - mean), variance * (1 - gain)
        mean, variance = persistence * mean, persistence**2 * variance + step
    return np.transpose(foreseen)
