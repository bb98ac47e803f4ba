"""Whether the errors that a fit's intervals take to be independent from week to week are so."""

import numpy as np

from climort_engine.basis.spline import harmonics
from climort_engine.common.arrays import Array, known_mean
from climort_engine.common.messages import Fix, Notice
from climort_engine.common.weeks import WEEKS_PER_YEAR, time_of_year
from climort_engine.effects.diagnostics import autocorrelation, ljung_box
from climort_engine.fitted.fit import Fit, Pooling

_CHANCE = 0.01
"""Of a false warning, from all series together."""
_LEAST_CORRELATION = 0.15
"""At one week. Less widens an interval by under a sixth, however surely a long series shows it."""


def interval_residuals(fit: Fit, region: int) -> Array:
    """[age, week], with NaN for the weeks that do not count."""
    if fit.pooling:
        return _one_week_ahead(fit, fit.pooling, region)
    if not fit.effects:
        return fit.residuals[region]
    # The single equivalent regression, whose errors still hold the time factors.
    component = fit.climate_component[region]
    centred = fit.dataset.only(region).log_rates[0] - fit.decomposition.levels[region, :, None]
    if fit.settings.family == "gaussian":
        return centred - component
    ratios, means, used = np.exp(centred), np.exp(component), fit.used[region]
    means *= (ratios[:, used].sum(axis=1) / means[:, used].sum(axis=1))[:, None]
    return (ratios - means) / np.sqrt(means)


def _one_week_ahead(fit: Fit, pooling: Pooling, region: int) -> Array:
    """The Kalman filter's standardised errors, which are independent if the time factor is the AR(1) assumed.

    The residuals after the fitted factor are not: it has seen both neighbours of each week, and sets them at odds.
    """
    data, used, background = fit.dataset, fit.used[region], pooling.background
    factor, dynamics, dispersion = background.factors[region], background.dynamics[region], pooling.dispersion[region]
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
    mean, variance, found = 0.0, step / (1 - persistence**2), []
    for view, doubt in zip(views.tolist(), noise.tolist(), strict=True):
        found.append((mean, variance))
        if np.isfinite(view):
            gain = variance / (variance + doubt)
            mean, variance = mean + gain * (view - mean), variance * (1 - gain)
        mean, variance = persistence * mean, persistence**2 * variance + step
    return np.transpose(found)


def autocorrelation_notices(fit: Fit) -> list[Notice]:
    if not fit.uses_classical_intervals:
        return []
    regions, cells = len(fit.dataset.regions), len(fit.dataset.regions) * len(fit.dataset.ages)
    related = sum(
        autocorrelation(series, 1)[0] > _LEAST_CORRELATION and ljung_box(series) < _CHANCE / cells
        for region in range(regions)
        for series in interval_residuals(fit, region)
    )
    where = f" in {related:,} of the {cells:,} series" if cells > 1 else ""
    text = (
        f"Errors clearly persist from week to week{where}, so the classical intervals are too narrow. "
        "Newey-West intervals are safer (intervals=newey-west)."
    )
    return [Notice(text, True, Fix("Use Newey-West", (("intervals", "newey-west"),)))] if related else []
