"""Quasi-Poisson regression in which a count's mean is the sum of its days' means."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import cho_factor, cho_solve, cho_solve_banded, cholesky_banded
from scipy.special import xlogy

from climort_engine.common.arrays import Array
from climort_engine.models.two_stage.series import Series

TOLERANCE = 1e-6
"""Of the largest change in a day's log risk from the weather."""
_MOST_PASSES, _MOST_HALVINGS = 100, 20
_RIDGE = 1e-6
"""On the time spline alone. It keeps a season without deaths finite, and moves nothing else by 1e-8."""
_LARGEST_LOG = 30


class FirstStage(NamedTuple):
    coefficients: Array
    covariance: Array
    """Both of the cross-basis alone."""
    dispersion: float
    degrees_of_freedom: int
    expected: Array
    """[day]"""


def first_stage(
    series: Series, deaths: Array, on_pass: Callable[[int, float, float], None], with_weather: bool = True
) -> FirstStage | None:
    """None when the deaths cannot support it. `on_pass` hears how far the weather's part, and time's, have moved."""
    fits = [fit for time in series.times if (fit := _regression(series, time, deaths, on_pass, with_weather))]
    if len(fits) < len(series.times):
        return None
    coefficients, covariance, dispersion, freedom, expected = (
        np.mean(part, axis=0) for part in zip(*fits, strict=True)
    )
    return FirstStage(coefficients, covariance, float(dispersion), int(freedom), expected)


def _regression(
    series: Series,
    time: sparse.csr_array,
    deaths: Array,
    on_pass: Callable[[int, float, float], None],
    with_weather: bool,
) -> FirstStage | None:
    size = series.design.cross.size * with_weather
    columns = series.columns[:, series.design.cross.size - size :]
    columns = columns - columns.mean(axis=0)
    level = np.log(max(deaths.sum(), 0.5) / len(series.days))
    freedom = len(deaths) - columns.shape[1] - time.shape[1]
    if with_weather and freedom < columns.shape[1]:
        return None

    def evaluate(dense: Array, smooth: Array) -> tuple[Array, float]:
        expected = np.exp((level + columns @ dense + time @ smooth).clip(-_LARGEST_LOG, _LARGEST_LOG))
        means = expected.reshape(len(deaths), -1).sum(axis=1)
        return expected, float((means - xlogy(deaths, means)).sum() + _RIDGE * smooth @ smooth / 2)

    dense, smooth = np.zeros(columns.shape[1]), np.zeros(time.shape[1])
    expected, loss = evaluate(dense, smooth)
    for number in range(1, _MOST_PASSES + 1):
        try:
            dense_step, smooth_step, inverse = _scoring_step(columns, time, deaths, expected, smooth)
        except (np.linalg.LinAlgError, ValueError):
            return None
        for _ in range(_MOST_HALVINGS):
            trial, trial_loss = evaluate(dense + dense_step, smooth + smooth_step)
            if trial_loss <= loss + 1e-12 * abs(loss):
                break
            dense_step, smooth_step = dense_step / 2, smooth_step / 2
        dense, smooth, expected, loss = dense + dense_step, smooth + smooth_step, trial, trial_loss
        of_weather = np.abs(columns[:, :size] @ dense_step[:size]).max()
        of_time = np.abs(time @ smooth_step * expected).max() / expected.mean()
        on_pass(number, float(of_weather), float(of_time))
        if max(of_weather, of_time) < TOLERANCE:
            means = expected.reshape(len(deaths), -1).sum(axis=1)
            dispersion = float(((deaths - means) ** 2 / means).sum() / max(freedom, 1))
            return FirstStage(dense[:size], dispersion * inverse[:size, :size], dispersion, freedom, expected)
    return None


def _scoring_step(
    columns: Array, time: sparse.csr_array, deaths: Array, expected: Array, smooth: Array
) -> tuple[Array, Array, Array]:
    """Fisher's, with the banded time spline eliminated first. Also the inverse information of the other columns."""
    by_count = expected.reshape(len(deaths), -1)
    means = by_count.sum(axis=1)
    # Each count's row is its days' rows, weighted by their means and scaled to unit variance.
    weights = (by_count / np.sqrt(means)[:, None]).ravel()
    summing = sparse.csr_array((weights, np.arange(len(weights)), np.arange(0, len(weights) + 1, by_count.shape[1])))
    rows, time_rows, residuals = summing @ columns, summing @ time, (deaths - means) / np.sqrt(means)
    gram = (time_rows.T @ time_rows).tocoo()
    upper = gram.col >= gram.row
    band = np.zeros(((gram.col - gram.row).max() + 1, gram.shape[0]))
    band[(gram.row - gram.col - 1)[upper], gram.col[upper]] = gram.data[upper]
    band[-1] += _RIDGE
    coupling = np.column_stack([time_rows.T @ rows, time_rows.T @ residuals - _RIDGE * smooth])
    solved = cho_solve_banded((cholesky_banded(band), False), coupling)
    if not rows.shape[1]:
        return np.zeros(0), solved[:, -1], np.zeros((0, 0))
    inverse = cho_solve(cho_factor(rows.T @ rows - coupling[:, :-1].T @ solved[:, :-1]), np.eye(rows.shape[1]))
    step = inverse @ (rows.T @ residuals - coupling[:, :-1].T @ solved[:, -1])
    return step, solved[:, -1] - solved[:, :-1] @ step, inverse
