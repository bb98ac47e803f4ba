"""The regressions behind the climate component."""

import numpy as np

from climort_engine.common.arrays import Array, matrix_root
from climort_engine.common.messages import InputError

_MOST_STEPS = 50


def least_squares(columns: Array, responses: Array) -> Array:
    """Coefficients [response, column] for responses [response, week]."""
    return np.linalg.lstsq(columns, responses.T, rcond=None)[0].T


def quasi_poisson(columns: Array, responses: Array, offsets: Array | float = 0.0) -> Array:
    """Log-link coefficients [response, column], by iteratively reweighted least squares."""
    means = (responses + responses.mean(axis=1, keepdims=True)) / 2 + 1e-6
    coefficients = np.zeros((len(responses), columns.shape[1]))
    for _ in range(_MOST_STEPS):
        working = np.log(means) - offsets + responses / means - 1
        weighted = columns.T * means[:, None]
        previous = coefficients
        coefficients = (np.linalg.pinv(weighted @ columns, hermitian=True) @ (weighted @ working[..., None]))[..., 0]
        means = np.exp(np.clip(coefficients @ columns.T + offsets, -30, 30))
        if np.abs(coefficients - previous).max() < 1e-9:
            break
    return coefficients


def classical_covariance(columns: Array, pearson: Array, weights: Array) -> Array:
    """[response, column, column], from Pearson residuals and the weights of the last step."""
    dispersion = (pearson**2).sum(axis=1) / (columns.shape[0] - columns.shape[1])
    return dispersion[:, None, None] * np.linalg.pinv((columns.T * weights[:, None]) @ columns, hermitian=True)


def newey_west_covariance(columns: Array, pearson: Array, weights: Array, present: Array) -> Array:
    """The same, robust to autocorrelation. `present` places the rows in time, so that gaps stay gaps."""
    weeks, size = columns.shape
    lags = int(4 * (weeks / 100) ** (2 / 9))
    scores = np.zeros((len(pearson), size, len(present)))
    scores[..., present] = columns.T * (pearson * np.sqrt(weights))[:, None]
    middle = scores @ scores.swapaxes(1, 2)
    for lag in range(1, lags + 1):
        product = scores[..., lag:] @ scores[..., :-lag].swapaxes(1, 2)
        middle += (1 - lag / (lags + 1)) * (product + product.swapaxes(1, 2))
    outer = np.linalg.pinv((columns.T * weights[:, None]) @ columns, hermitian=True)
    return outer @ middle @ outer * weeks / (weeks - size)


def joint_covariance(by_age: Array, residuals: Array) -> Array:
    """[age, column, age, column]. Age groups share their bad weeks, so their estimates err together."""
    unit = residuals / np.maximum(np.linalg.norm(residuals, axis=1, keepdims=True), 1e-300)
    correlation = unit @ unit.T
    np.fill_diagonal(correlation, 1)
    roots = matrix_root(by_age)
    return np.einsum("ab,aik,bjk->aibj", correlation, roots, roots, optimize=True)


def require_estimable(columns: Array, region: str) -> None:
    weeks, size = columns.shape
    if weeks < 2 * size or np.linalg.matrix_rank(columns / np.linalg.norm(columns, axis=0), tol=1e-6) < size:
        raise InputError(
            f"The {weeks} usable weeks of {region} cannot tell {size} climate terms apart. "
            "Lower the exposure or lag flexibility (exposure_df, lag_df), or add more weeks."
        )
