"""The exact Gaussian likelihood of many ARMA models at once, at a cost linear in the series' length.

After the AR filter an ARMA series has a banded covariance (Ansley, 1979). The bands of all the models
are stacked into one matrix, so that a single LAPACK call factors them. A missing value is an unknown
that is integrated out. Polynomials are rows that start with 1: ar(B) y = ma(B) e.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from climort_engine.common.arrays import Array

PERIOD = 52


@dataclass(frozen=True)
class Sample:
    """A series ready for the likelihood: itself with zeros in its gaps, then one indicator for each gap."""

    levels: Array
    differenced: bool

    @classmethod
    def of(cls, series: Array, differenced: bool) -> "Sample":
        gaps = np.flatnonzero(np.isnan(series))
        levels = np.zeros((1 + len(gaps), len(series)))
        levels[0] = np.nan_to_num(series)
        levels[1 + np.arange(len(gaps)), gaps] = 1
        return cls(levels, differenced)

    @property
    def stationary(self) -> Array:
        return self.levels[:, PERIOD:] - self.levels[:, :-PERIOD] if self.differenced else self.levels

    @property
    def size(self) -> int:
        """How many observations the likelihood counts."""
        return self.levels.shape[1] - PERIOD * self.differenced - (len(self.levels) - 1)


def _gather(rows: Array, index: Array) -> Array:
    """rows[:, index], with zero wherever the index is out of range."""
    padded = np.concatenate([rows, np.zeros((len(rows), 1))], axis=1)
    return padded[:, np.where((index >= 0) & (index < rows.shape[1]), index, -1)]


def covariance_bands(ar: Array, ma: Array, length: int) -> Array:
    """bands[model, t, k] is the covariance of the filtered series at t and t + k, for unit innovations."""
    p, q = ar.shape[1] - 1, ma.shape[1] - 1
    width = max(p - 1, q)
    lags, terms = np.arange(max(p, q) + 1), np.arange(q + 1)
    shifted_ma = _gather(ma, lags[:, None] + terms)
    bands = np.empty((len(ar), length, width + 1))
    bands[:] = (shifted_ma @ ma[..., None])[:, None, : width + 1, 0]
    if p:
        impulse = np.linalg.solve(_gather(ar, terms[:, None] - terms), ma[..., None])
        with_filtered = shifted_ma @ impulse
        row, column = lags[: p + 1, None], lags[: p + 1]
        yule_walker = _gather(ar, row - column) + _gather(ar, row + column) * (column > 0)
        own = np.linalg.solve(yule_walker, with_filtered[:, : p + 1])[..., 0]
        offsets = lags[: width + 1]
        unfiltered = lags[:p, None] + offsets < p
        bands[:, :p] = np.where(unfiltered, _gather(own, offsets)[:, None], with_filtered[:, None, : width + 1, 0])
    for offset in range(1, width + 1):
        bands[:, -offset:, offset] = 0
    return bands


def factor_bands(bands: Array) -> tuple[Array, Array]:
    """The Cholesky factors, in the same layout, and which models had one."""
    sound = np.ones(len(bands), bool)
    while True:
        factor, failed_row = lapack.dpbtrf(bands.reshape(-1, bands.shape[2]).T, lower=1)
        if failed_row == 0:
            return factor.T.reshape(bands.shape), sound
        failed = (failed_row - 1) // bands.shape[1]
        sound[failed] = False
        bands[failed] = np.eye(1, bands.shape[2])


def whiten(columns: Array, ar: Array, factor: Array) -> Array:
    """The standardised one-step errors of each column under each model, as [model, column, t]."""
    p, length = ar.shape[1] - 1, columns.shape[1]
    filtered = np.repeat(columns[:, None], len(ar), axis=1)
    for lag in np.flatnonzero(ar.any(axis=0))[1:]:
        filtered[..., p:] += ar[:, lag, None] * columns[:, None, p - lag : length - lag]
    stacked = factor.reshape(-1, factor.shape[2]).T
    solved, _ = lapack.dtbtrs(stacked, filtered.reshape(len(columns), -1).T, uplo="L", overwrite_b=1)
    return solved.T.reshape(filtered.shape).swapaxes(0, 1)


def fill_gaps(whitened: Array) -> tuple[Array, Array]:
    """The best estimates of the missing values, and their precision matrix, for each model."""
    gaps = whitened[:, 1:]
    precision = gaps @ gaps.swapaxes(1, 2)
    return -np.linalg.solve(precision, gaps @ whitened[:, 0, :, None])[..., 0], precision


def innovations(sample: Sample, ar: Array, ma: Array) -> tuple[Array, Array]:
    """Each model's standardised errors, and the log determinant that completes its likelihood."""
    columns = sample.stationary
    factor, sound = factor_bands(covariance_bands(ar, ma, columns.shape[1]))
    whitened = whiten(columns, ar, factor)
    errors, log_determinant = whitened[:, 0], 2 * np.log(factor[..., 0]).sum(axis=1)
    if len(columns) > 1:
        fills, precision = fill_gaps(whitened)
        errors = errors + (fills[:, None] @ whitened[:, 1:])[:, 0]
        log_determinant += np.linalg.slogdet(precision)[1]
    return errors, np.where(sound, log_determinant, np.nan)


def scaled_errors(sample: Sample, ar: Array, ma: Array) -> Array:
    """Errors whose sum of squares is least where the likelihood is greatest."""
    errors, log_determinant = innovations(sample, ar, ma)
    return errors * np.exp(log_determinant / (2 * sample.size))[:, None]


def log_likelihood(sum_of_squares: Array, size: int) -> Array:
    """From the sum of squares of `scaled_errors`, with the innovation variance at its best value."""
    return -size / 2 * (np.log(2 * np.pi * np.maximum(sum_of_squares, 1e-300) / size) + 1)
