"""The shapes that the pooled model expects of heat and cold, as covariances of the cross-basis coefficients."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from climort_engine.basis.design import Design
from climort_engine.common.arrays import Array
from climort_engine.models.pooled.columns import PERCENTILES

_TYPICAL_RANGE = 3.5
"""Distances from mild weather are measured as if every region's range were 35 degrees, in tens of degrees."""


class _Rise(NamedTuple):
    """How risk grows away from mild weather."""

    slope: float
    bend: float
    starts: tuple[int, ...]
    """Percentiles. The safest day is rare in a cool climate and ordinary in a hot one, so no one start will do."""


_HEAT, _COLD = _Rise(0.2, 0.5, (30, 60, 85)), _Rise(0.06, 0.15, (45, 65, 85))
# Weekly sums say little about long lags, where a loose prior lets noise cancel a small, sharp effect. Mild heat
# acts on the day, and severe heat lingers. These go from a cool summer to a hot one, by the 99th percentile in °C.
_SUMMERS, _HEAT_DAYS, _HEAT_FREEDOM = (20, 28), (0.3, 4.0), (0.15, 1.0)
_COLD_DAYS, _COLD_FREEDOM = 3.5, 0.6


def bending(distances: Array) -> Array:
    """The covariance of a curve that starts flat at 0, and whose slope is a random walk."""
    near, far = np.minimum.outer(distances, distances), np.maximum.outer(distances, distances)
    return near**2 * (far - near / 3) / 2


def climate_kernels(designs: Sequence[Design]) -> tuple[Array, Array]:
    """Heat and cold each rise smoothly away from mild weather. Heat acts within days, and cold over weeks."""
    nodes = np.mean([design.cross.exposure_knots for design in designs], axis=0)
    nodes = nodes / np.ptp(nodes) * _TYPICAL_RANGE
    cross = designs[0].cross
    lags, to_nodes = np.arange(cross.max_lag + 1.0), np.linalg.pinv(cross.lag_basis)
    against_first = np.eye(len(nodes))[1:] - np.eye(len(nodes))[0]

    def kernel(over_exposure: Array, over_lags: Array) -> Array:
        return np.kron(against_first @ over_exposure @ against_first.T, to_nodes @ over_lags @ to_nodes.T)

    summers = np.array([np.percentile(design.exposures, 99) for design in designs])
    heat_lags = [
        _over_lags(np.exp(-lags / days), days, freedom)
        for days, freedom in zip(*(np.interp(summers, _SUMMERS, x) for x in (_HEAT_DAYS, _HEAT_FREEDOM)), strict=True)
    ]
    heat = kernel(_over_exposure(nodes, _HEAT, 1), np.mean(heat_lags, axis=0))
    delayed = (lags + 0.5) * np.exp(-lags / _COLD_DAYS)
    return heat, kernel(_over_exposure(nodes, _COLD, -1), _over_lags(delayed, _COLD_DAYS, _COLD_FREEDOM))


def _over_exposure(nodes: Array, rise: _Rise, sign: int) -> Array:
    distances = [(sign * (nodes - start)).clip(0) for start in np.interp(rise.starts, PERCENTILES, nodes)]
    return np.mean([rise.slope**2 * np.outer(each, each) + rise.bend**2 * bending(each) for each in distances], axis=0)


def _over_lags(shape: Array, days: float, freedom: float) -> Array:
    """The usual shape, which fades in about so many days, and a smooth departure from it."""
    lags = np.arange(len(shape))
    reach = np.exp(-lags / (3 * days))
    wiggle = np.outer(reach, reach) * np.exp(-np.abs(lags[:, None] - lags) / 4)
    return np.outer(shape, shape) / shape.sum() ** 2 + freedom**2 * wiggle / wiggle.sum()
