"""What is kept of a distribution: its mean and seven quantiles, on a last axis."""

import numpy as np
from scipy.special import ndtr, ndtri

from climort_engine.common.arrays import Array

QUANTILES = {"lower": 0.025, "p10": 0.1, "p25": 0.25, "p50": 0.5, "p75": 0.75, "p90": 0.9, "upper": 0.975}
STATISTICS = ("mean", *QUANTILES)
ENDS = ["mean", "lower", "upper"]
_LEVELS = np.array(list(QUANTILES.values()))
_MOST_STEPS = 60
_NEAR_ENOUGH = 5e-4
"""In probability, before a last step of Newton's method, which about squares it."""


def of_paths(paths: Array) -> Array:
    ordered = paths.astype(np.float32)
    ordered.sort(axis=-1)
    position = _LEVELS * (paths.shape[-1] - 1)
    below = position.astype(int)
    quantiles = ordered[..., below] + (ordered[..., below + 1] - ordered[..., below]) * (position - below)
    return np.concatenate([paths.mean(axis=-1, keepdims=True), quantiles], axis=-1)


def of_lognormal_mixture(log_means: Array, log_variances: Array) -> Array:
    """The first axis holds the components, which have equal weight."""
    means, variances = log_means.reshape(len(log_means), -1), log_variances.reshape(len(log_means), -1)
    sizes = np.sqrt(variances.clip(1e-18))
    logs = _mixture_quantiles(*(part.repeat(len(_LEVELS), axis=1) for part in (means, sizes)))
    summary = np.column_stack([np.exp(means + variances / 2).mean(axis=0), np.exp(logs).reshape(-1, len(_LEVELS))])
    return summary.reshape(*log_means.shape[1:], len(STATISTICS))


def _mixture_quantiles(means: Array, sizes: Array) -> Array:
    """Of normals [component, mixture], whose mixtures take the levels in turn.

    A quantile lies between the components' own, and a step of Newton's that would leave those bounds halves them.
    """
    scores, levels = (np.tile(of_levels, means.shape[1] // len(_LEVELS)) for of_levels in (ndtri(_LEVELS), _LEVELS))
    own = means + sizes * scores
    low, high = own.min(axis=0), own.max(axis=0)
    quantile = (means.mean(axis=0) + np.sqrt(means.var(axis=0) + (sizes**2).mean(axis=0)) * scores).clip(low, high)
    at = np.flatnonzero(low < high)
    for _ in range(_MOST_STEPS):
        if not len(at):
            break
        guess, size = quantile[at], sizes[:, at]
        scores = (guess - means[:, at]) / size
        excess = ndtr(scores).mean(axis=0) - levels[at]
        density = (np.exp(-(scores**2) / 2) / size).mean(axis=0) / np.sqrt(2 * np.pi)
        low[at], high[at] = np.where(excess < 0, guess, low[at]), np.where(excess > 0, guess, high[at])
        newton, near = guess - excess / density.clip(1e-100), np.abs(excess) < _NEAR_ENOUGH
        inside = (low[at] <= newton) & (newton <= high[at])
        quantile[at] = np.where(inside, newton, np.where(near, guess, (low[at] + high[at]) / 2))
        at = at[~near]
    return quantile
