"""Maximum likelihood for a batch of seasonal ARMA orders, by Levenberg-Marquardt in lockstep."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.progress import SILENT, Progress
from climort_engine.timeseries.likelihood import PERIOD, Sample, log_likelihood, scaled_errors

LARGEST_ORDER = 5
# Every parameter vector has the same slots, and an order uses some of them.
AR, MA = slice(0, LARGEST_ORDER), slice(LARGEST_ORDER, 2 * LARGEST_ORDER)
SEASONAL_AR, SEASONAL_MA = slice(MA.stop, MA.stop + 2), slice(MA.stop + 2, MA.stop + 4)
BLOCKS = (AR, MA, SEASONAL_AR, SEASONAL_MA)
SLOTS = SEASONAL_MA.stop

# Free parameters are artanh of partial autocorrelations; the bound keeps them off the unit circle.
_BOUND = 4.5
_DIFFERENCE_STEP = 1e-6
_LONGEST_MOVE = 0.8
_NUMBERS_PER_BATCH = 2_000_000


class Order(NamedTuple):
    ar: int = 0
    ma: int = 0
    seasonal_ar: int = 0
    seasonal_ma: int = 0

    @property
    def slots(self) -> Array:
        used = np.zeros(SLOTS, bool)
        for block, size in zip(BLOCKS, self, strict=True):
            used[block.start : block.start + size] = True
        return used


@dataclass(frozen=True)
class Candidate:
    order: Order
    free: Array
    aicc: float

    @property
    def coefficients(self) -> Array:
        return to_coefficients(self.free[None])[0]


def aicc(loglik: float, order: Order, size: int) -> float:
    parameters = sum(order) + 1
    spare = size - parameters - 1
    return -2 * loglik + 2 * parameters * size / spare if spare > 0 else np.inf


def to_coefficients(free: Array) -> Array:
    """Stationary AR and invertible MA coefficients (Durbin-Levinson), with MA terms signed as R signs them."""
    coefficients = np.tanh(free)
    in_use = np.count_nonzero(free, axis=0)
    for block in BLOCKS:
        part = coefficients[:, block]
        for k in range(1, part.shape[1]):
            if in_use[block.start + k]:
                part[:, :k] -= part[:, k, None] * part[:, k - 1 :: -1]
    coefficients[:, MA] *= -1
    coefficients[:, SEASONAL_MA] *= -1
    return coefficients


def _multiply(weekly: Array, yearly: Array) -> Array:
    p, seasons = (int(np.flatnonzero(part.any(axis=0)).max(initial=-1)) + 1 for part in (weekly, yearly))
    product = np.zeros((len(weekly), seasons * PERIOD + p + 1))
    product[:, 0] = 1
    product[:, 1 : p + 1] = weekly[:, :p]
    for season in range(1, seasons + 1):
        product[:, season * PERIOD : season * PERIOD + p + 1] = product[:, : p + 1] * yearly[:, season - 1, None]
    return product


def polynomials(coefficients: Array) -> tuple[Array, Array]:
    """The multiplied-out AR and MA polynomials of each row of coefficients."""
    return (
        _multiply(-coefficients[:, AR], -coefficients[:, SEASONAL_AR]),
        _multiply(coefficients[:, MA], coefficients[:, SEASONAL_MA]),
    )


def errors_at(sample: Sample, coefficients: Array, progress: Progress = SILENT) -> Array:
    ar, ma = polynomials(coefficients)
    numbers_each = sample.levels.shape[1] * (len(sample.levels) + max(ar.shape[1], ma.shape[1]))
    batch = max(1, _NUMBERS_PER_BATCH // numbers_each)
    parts = []
    for start in range(0, len(ar), batch):
        progress.check()
        parts.append(scaled_errors(sample, ar[start : start + batch], ma[start : start + batch]))
    return np.concatenate(parts)


def _linearise(sample: Sample, free: Array, slots: Array, progress: Progress) -> tuple[Array, Array, Array]:
    """The sum of squares, with half its gradient and half its Gauss-Newton curvature."""
    model, slot = np.nonzero(slots)
    nudged = free[model]
    nudged[np.arange(len(model)), slot] += _DIFFERENCE_STEP
    errors = errors_at(sample, to_coefficients(np.concatenate([free, nudged])), progress)
    centre = errors[: len(free)]
    jacobian = np.zeros((len(free), SLOTS, centre.shape[1]))
    jacobian[model, slot] = (errors[len(free) :] - centre[model]) / _DIFFERENCE_STEP
    gradient = (jacobian @ centre[..., None])[..., 0]
    squares = np.where(np.isfinite(gradient).all(axis=1), (centre**2).sum(axis=1), np.nan)
    return squares, gradient, jacobian @ jacobian.swapaxes(1, 2)


def maximise(
    sample: Sample,
    starts: Sequence[tuple[Order, Array]],
    tolerance: float,
    most_steps: int,
    progress: Progress = SILENT,
) -> list[Candidate]:
    """Climb from each start until a step gains less than `tolerance` in log-likelihood."""
    slots = np.array([order.slots for order, _ in starts])
    free = np.array([start for _, start in starts]) * slots
    squares, gradient, curvature = _linearise(sample, free, slots, progress)
    damping = np.full(len(free), 1e-3)
    climbing = np.flatnonzero(slots.any(axis=1) & (squares > 0))
    for _ in range(most_steps):
        if not len(climbing):
            break
        ridge = (damping * squares)[climbing, None, None] * np.eye(SLOTS)
        move = -np.linalg.solve(curvature[climbing] + ridge, gradient[climbing, :, None])[..., 0]
        move /= np.maximum(np.abs(move).max(axis=1, keepdims=True) / _LONGEST_MOVE, 1)
        trial = (free[climbing] + move).clip(-_BOUND, _BOUND)
        new_squares, new_gradient, new_curvature = _linearise(sample, trial, slots[climbing], progress)
        gain = sample.size / 2 * (1 - new_squares / squares[climbing])
        better = gain > 0
        moved = climbing[better]
        free[moved], squares[moved] = trial[better], new_squares[better]
        gradient[moved], curvature[moved] = new_gradient[better], new_curvature[better]
        damping[climbing] = np.where(better, np.maximum(damping[climbing] / 4, 1e-7), damping[climbing] * 8 + 1e-2)
        climbing = climbing[~(np.abs(gain) < tolerance) & (damping[climbing] < 1e3)]
    logliks = np.nan_to_num(log_likelihood(squares, sample.size), nan=-1e300)
    return [
        Candidate(order, found, aicc(float(loglik), order, sample.size))
        for (order, _), found, loglik in zip(starts, free, logliks, strict=True)
    ]
