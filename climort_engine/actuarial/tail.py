"""How bad one year in so many is, from a few years, by the generalised extreme-value distribution."""

from collections.abc import Sequence

import numpy as np

from climort_engine.common.arrays import Array

_USUAL_SHAPE, _SHAPE_DOUBT = -0.03, 0.12
"""A year's heat deaths are skewed much as Gumbel's law is, and a few decades cannot show how much more or less."""
_SHAPES = _USUAL_SHAPE + _SHAPE_DOUBT * np.linspace(-2.5, 2.5, 9)
_STEPS = np.linspace(-1, 1, 25)


def return_levels(years: Array, periods: Sequence[int], rng: np.random.Generator) -> Array:
    """From [year, draw] to [period, draw]. Draw 0 is the estimate: the others also hold the doubt in the tail."""
    own, count = years[:, 0], years.shape[1] - 1
    if own.std() < 1e-9:
        return np.tile(years.mean(axis=0), (len(periods), 1))
    scores = (own - own.mean()) / own.std()
    levels = _posterior_levels(scores, np.array(periods), 4 * count, rng)
    # A draw of the risk curve moves all years along nearly one line.
    return years.mean(axis=0) + np.abs(scores @ years) / len(own) * np.c_[np.median(levels, axis=1), levels[:, :count]]


def _posterior_levels(scores: Array, periods: Array, count: int, rng: np.random.Generator) -> Array:
    reach = min(4.5 / np.sqrt(len(scores)), 1.8)
    grids = np.meshgrid(-0.45 + (reach + 0.15) * _STEPS, -0.15 + (reach + 0.2) * _STEPS, _SHAPES)
    centre, log_scale, shape = (grid.ravel() for grid in grids)
    inner = 1 + shape * (scores[:, None] - centre) / np.exp(log_scale)
    reduced = (np.log(inner.clip(1e-9)) / shape).clip(-30)
    log_chance = np.where(inner > 0, -log_scale - (1 + shape) * reduced - np.exp(-reduced), -1e9).sum(axis=0)
    log_chance -= ((shape - _USUAL_SHAPE) / _SHAPE_DOUBT) ** 2 / 2
    chance = np.exp(log_chance - log_chance.max())
    at = rng.choice(len(chance), count, p=chance / chance.sum())
    rarity = -np.log(-np.log1p(-1 / periods))[:, None]
    return centre[at] + np.exp(log_scale[at]) * np.expm1(shape[at] * rarity) / shape[at]
