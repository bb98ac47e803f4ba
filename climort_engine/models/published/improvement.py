"""The trend that the published models lack: a line plus a random walk, fitted to climate-free log rates."""

from typing import NamedTuple

import numpy as np

from climort_engine.basis.spline import harmonics
from climort_engine.common.arrays import Array, known_mean
from climort_engine.common.progress import Progress
from climort_engine.common.weeks import time_of_year, years_between
from climort_engine.models.background import Background, Trend
from climort_engine.models.factors.dynamics import choose_dynamics
from climort_engine.models.factors.lee_carter import decompose_weeks, groups_of
from climort_engine.models.published.result import PublishedFit
from climort_engine.models.regression import least_squares

_QUARTER = 13
_SLOPE_PRIOR = 0.025
"""Weak: it matters only with a year or two of data, where a free slope would be absurd."""
_USUAL_WALK, _WALK_DOUBT = 0.012, 0.5
"""A few years cannot show the size of the walk, so it has a log-normal prior."""
_WALKS = _USUAL_WALK * np.exp(_WALK_DOUBT * np.linspace(-3, 4, 22))
_NOISES = np.geomspace(0.001, 1, 50)


class _Course(NamedTuple):
    path: Array
    slope: float
    covariance: Array
    walk: float


def published_background(fit: PublishedFit, with_trend: bool, progress: Progress) -> Background:
    if not with_trend:
        return Background(
            Trend.certain(fit.decomposition.levels), fit.decomposition.factors, fit.dynamics, fit.noise_size
        )
    together = fit.decomposition.factors[0].region is None
    free = fit.dataset.log_rates - fit.climate_component
    cells = free.shape[:2]
    paths, slope, covariance, walk = np.empty_like(free), np.empty(cells), np.empty((*cells, 2, 2)), np.empty(cells)
    for group in groups_of(len(free), together):
        progress.check()
        for a, series in enumerate(free[group].mean(axis=0)):
            paths[group, a], slope[group, a], covariance[group, a], walk[group, a] = _course(fit.dataset.weeks, series)
    rest = decompose_weeks(free - paths, fit.used, together)
    noise = np.sqrt(known_mean((free - paths - rest.log_rates()) ** 2, axis=2))
    trend = Trend(rest.levels + paths[..., -1], slope, covariance, walk, together)
    return Background(trend, rest.factors, choose_dynamics(rest.factors, fit.settings, progress), noise)


def _course(weeks: Array, series: Array) -> _Course:
    """The Gaussian posterior of the trend's path, and of its last level and its slope."""
    elapsed = years_between(weeks[-1], weeks)
    times, values = _quarters(weeks, elapsed, series)
    walk, noise = _sizes(times, values)

    def prior(one: Array, other: Array) -> Array:
        return 1 + _SLOPE_PRIOR**2 * np.outer(one, other) + walk**2 * np.minimum.outer(-one, -other)

    precision = np.linalg.inv(prior(times, times) + noise**2 * np.eye(len(times)))
    weights = precision @ values
    with_data = np.stack([np.ones(len(times)), _SLOPE_PRIOR**2 * times])
    covariance = np.diag([1, _SLOPE_PRIOR**2]) - with_data @ precision @ with_data.T
    return _Course(prior(elapsed, times) @ weights, float(with_data[1] @ weights), covariance, walk)


def _quarters(weeks: Array, elapsed: Array, series: Array) -> tuple[Array, Array]:
    """Means of 13 weeks, which are nearly independent, once any season that is left has been taken out."""
    known = np.flatnonzero(np.isfinite(series))
    columns = np.column_stack([harmonics(time_of_year(weeks[known]), 2), np.ones(len(known)), elapsed[known]])
    values = series[known] - columns[:, :-2] @ least_squares(columns, series[None, known])[0, :-2]
    quarter = (known[-1] - known) // _QUARTER
    counts = np.bincount(quarter)
    kept = counts > counts.max() / 2
    times, means = (np.bincount(quarter, each)[kept] / counts[kept] for each in (elapsed[known], values))
    return times, means - means.mean()


def _sizes(times: Array, values: Array) -> tuple[float, float]:
    """The posterior root mean square of the yearly step and of a quarter's noise."""
    spectrum, axes = np.linalg.eigh(np.minimum.outer(-times, -times))
    variances = _WALKS[:, None, None] ** 2 * spectrum.clip(0) + _NOISES[:, None] ** 2
    columns = axes.T @ np.column_stack([np.ones(len(times)), _SLOPE_PRIOR * times, values])
    products = (columns.T / variances[..., None, :]) @ columns + np.diag([1, 1, 0])
    line = np.linalg.det(products[..., :2, :2])
    unexplained = np.linalg.det(products) / line
    doubt = (np.log(_WALKS / _USUAL_WALK) / _WALK_DOUBT)[:, None] ** 2
    deviance = np.log(variances).sum(axis=2) + np.log(line) + unexplained + doubt
    chance = np.exp((deviance.min() - deviance) / 2)
    chance /= chance.sum()
    return float(np.sqrt(chance.sum(axis=1) @ _WALKS**2)), float(np.sqrt(chance.sum(axis=0) @ _NOISES**2))
