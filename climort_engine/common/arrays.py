"""The array type, and small array helpers that several stages share."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

Z_95 = 1.959963984540054


def runs(flags: Array) -> list[tuple[int, int]]:
    """The start and stop of every stretch of true values."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))


def spread(values: Array, present: Array) -> Array:
    """Put the last axis back at the places marked present, with NaN between."""
    whole = np.full((*values.shape[:-1], len(present)), np.nan)
    whole[..., present] = values
    return whole


def matrix_root(covariance: Array) -> Array:
    """The symmetric square root, which unlike Cholesky's also exists for a singular covariance."""
    variances, axes = np.linalg.eigh(covariance)
    return (axes * np.sqrt(variances.clip(0))[..., None, :]) @ axes.swapaxes(-1, -2)


def known_mean(values: Array, axis: int | tuple[int, ...] | None = None) -> Array:
    """The mean of the values that are not NaN; NaN, and no warning, where there is none."""
    with np.errstate(invalid="ignore"):
        return np.nansum(values, axis=axis) / np.sum(~np.isnan(values), axis=axis)


def count_distinct(numbers: Array) -> int:
    """By sorting, which on millions of numbers is many times quicker than np.unique's hashing."""
    ordered = np.sort(numbers)
    return len(ordered) - int(np.count_nonzero(ordered[1:] == ordered[:-1]))
