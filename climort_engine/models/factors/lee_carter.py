"""The Lee-Carter and Li-Lee decompositions of log rates [region, age, week]."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from climort_engine.common.arrays import Array, spread


@dataclass(frozen=True, eq=False)
class Factor:
    region: int | None
    """None for the factor that all regions share."""
    loadings: Array
    values: Array

    def name(self, regions: tuple[str, ...]) -> str:
        return "common" if self.region is None else regions[self.region]

    def moves(self, region: int) -> bool:
        return self.region in (None, region)


@dataclass(frozen=True, eq=False)
class Decomposition:
    levels: Array
    factors: tuple[Factor, ...]

    def log_rates(self) -> Array:
        total = np.repeat(self.levels[..., None], len(self.factors[0].values), axis=2)
        for factor in self.factors:
            total[slice(None) if factor.region is None else factor.region] += np.outer(factor.loadings, factor.values)
        return total


def _first_component(centred: Array) -> tuple[Array, Array]:
    """Loadings of unit norm and positive sum, and the factor that goes with them."""
    loadings = np.linalg.eigh(centred @ centred.T)[1][:, -1]
    if loadings.sum() < 0:
        loadings = -loadings
    return loadings, loadings @ centred


def lee_carter(log_rates: Array) -> Decomposition:
    levels = log_rates.mean(axis=2)
    factors = []
    for region, centred in enumerate(log_rates - levels[..., None]):
        loadings, values = _first_component(centred)
        # Loadings that cancel cannot be scaled to sum to 1; their product with the factor is the same either way.
        scale = loadings.sum() if loadings.sum() > 1e-6 else 1.0
        factors.append(Factor(region, loadings / scale, values * scale))
    return Decomposition(levels, tuple(factors))


def li_lee(log_rates: Array) -> Decomposition:
    """By the product-ratio method."""
    levels = log_rates.mean(axis=2)
    centred = log_rates - levels[..., None]
    product = centred.mean(axis=0)
    regional = (Factor(region, *_first_component(ratio)) for region, ratio in enumerate(centred - product))
    return Decomposition(levels, (Factor(None, *_first_component(product)), *regional))


def decompose_weeks(log_rates: Array, used: Array, together: bool) -> Decomposition:
    """Lee-Carter or Li-Lee on the weeks that count, with the factors on the whole time axis."""
    parts = [decomposer(together)(log_rates[group][..., used[group[0]]]) for group in groups_of(len(used), together)]
    return combined(parts, used, together)


def decomposer(together: bool) -> Callable[[Array], Decomposition]:
    return li_lee if together else lee_carter


def groups_of(regions: int, together: bool) -> list[list[int]]:
    return [list(range(regions))] if together else [[region] for region in range(regions)]


def combined(parts: Sequence[Decomposition], used: Array, together: bool) -> Decomposition:
    factors = [
        replace(factor, region=factor.region if together else index, values=spread(factor.values, used[index]))
        for index, part in enumerate(parts)
        for factor in part.factors
    ]
    return Decomposition(np.concatenate([part.levels for part in parts]), tuple(factors))
