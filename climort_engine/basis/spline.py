"""Smooth bases. A spline's columns are 1 at their own knot and 0 at the others."""

from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicSpline, PPoly

from climort_engine.common.arrays import Array


@lru_cache(maxsize=64)
def _natural_spline(knots: tuple[float, ...]) -> PPoly:
    """With one straight piece added at each end, which carries on for ever."""
    curve = CubicSpline(knots, np.eye(len(knots)), bc_type="natural")
    below, above = np.zeros((2, 4, 1, len(knots)))
    below[2], above[2] = curve([knots[0], knots[-1]], 1)
    below[3], above[3] = curve(knots[0]) - below[2], curve(knots[-1])
    return PPoly(np.concatenate([below, curve.c, above], axis=1), [knots[0] - 1, *knots, knots[-1] + 1])


def natural_basis(x: Array, knots: Array) -> Array:
    """One column per knot, on a new last axis. Straight lines beyond the outer knots."""
    if len(knots) == 1:
        return np.ones((*np.shape(x), 1))
    return _natural_spline(tuple(knots))(x)


def cyclic_basis(x: Array, size: int) -> Array:
    """With period 1 and evenly spaced knots."""
    return CubicSpline(np.linspace(0, 1, size + 1), np.eye(size)[np.arange(size + 1) % size], bc_type="periodic")(x)


def harmonics(x: Array, count: int) -> Array:
    """The sine and cosine of each of the first harmonics of period 1."""
    angles = 2 * np.pi * np.outer(x, np.arange(1, count + 1))
    return np.stack([np.sin(angles), np.cos(angles)], axis=2).reshape(len(x), 2 * count)
