"""What the pooled model expects before it sees the deaths, and how the data revises those expectations."""

from dataclasses import dataclass, replace

import numpy as np

from climort_engine.common.ages import OPEN, AgeGroup
from climort_engine.common.arrays import Array
from climort_engine.models.pooled.columns import HARMONICS, Columns
from climort_engine.models.pooled.kernels import bending, climate_kernels

# Standard deviations of each term's four parts: common to all; by age; by region; by region and age.
USUAL_SIZES = {
    "heat": (2.0, 0.3, 0.6, 0.2),
    "cold": (1.5, 0.2, 0.5, 0.15),
    "waves": (0.005, 0.001, 0.003, 0.001),
    "season": (0.07, 0.015, 0.03, 0.012),
    "slope": (0.012, 0.008, 0.005, 0.005),
    "bend": (0.003, 0.002, 0.001, 0.001),
    "level": (0.009, 0.006, 0.006, 0.007),
}
PARTS = ("all", "age", "region", "region and age")
_WEIGHT = 4.0
"""The usual sizes count for this many observed coefficients."""
_USUAL_SLOPE = -0.005
_MOST_AGE_NODES = 6


def usual_loadings(ages: tuple[str, ...]) -> Array:
    """Older people feel the weather, the seasons and epidemics more."""
    groups = [AgeGroup.from_label(age) for age in ages]
    typical = [max(first + 5, 80) if last == OPEN else first + 0.75 * (last - first) for first, last in groups]
    return np.interp(typical, [50, 70, 90], [0.45, 0.75, 1.3])


def age_basis(count: int) -> Array:
    """[age, node]. Many narrow groups share a few nodes, with straight lines between them."""
    nodes = np.linspace(0, count - 1, min(count, _MOST_AGE_NODES))
    return np.column_stack([np.interp(np.arange(count), nodes, unit) for unit in np.eye(len(nodes))])


@dataclass(frozen=True, eq=False)
class Prior:
    """A normal prior on coefficients [age node, column]: a part that regions share, plus each region's departure."""

    columns: Columns
    kernels: dict[str, tuple[slice, Array]]
    """Each term's columns, and their covariance at size 1."""
    variances: dict[str, Array]
    """Each term's four parts."""
    loadings: Array
    """[age node]"""
    usual_slope: float

    @classmethod
    def usual(cls, columns: Columns, loadings: Array, has_rates: bool) -> "Prior":
        heat, cold = climate_kernels(columns.designs)
        kernels = {
            "heat": (columns.cross, heat),
            "cold": (columns.cross, cold),
            "waves": (columns.waves, np.eye(2)),
            "season": (columns.SEASON, np.diag(np.repeat(1 / np.arange(1, HARMONICS + 1) ** 2, 2))),
            "slope": (slice(columns.SLOPE, columns.SLOPE + 1), np.ones((1, 1))),
            "bend": (columns.course, bending(columns.level_knots)),
            "level": (columns.course, np.minimum.outer(columns.level_knots, columns.level_knots)),
        }
        variances = {term: np.square(sizes) for term, sizes in USUAL_SIZES.items()}
        return cls(columns, kernels, variances, loadings, _USUAL_SLOPE * has_rates)

    @property
    def mean(self) -> Array:
        return np.tile(self.usual_slope * np.eye(self.columns.size)[self.columns.SLOPE], len(self.loadings))

    def over_ages(self, term: str) -> Array:
        """[part, age node, age node]"""
        scale = np.ones(len(self.loadings)) if term in ("slope", "level", "bend") else self.loadings
        return np.array([np.outer(scale, scale), np.eye(len(scale))] * 2)

    def covariances(self) -> Array:
        """Of the shared part, and of a region's departure."""
        nodes, size = len(self.loadings), self.columns.size
        total = np.zeros((2, nodes, size, nodes, size))
        total[1, :, self.columns.LEVEL, :, self.columns.LEVEL] = np.eye(nodes)
        for term, (at, kernel) in self.kernels.items():
            ages = (self.variances[term][:, None, None] * self.over_ages(term)).reshape(2, 2, nodes, nodes).sum(axis=1)
            total[:, :, at, :, at] += np.einsum("sab,ij->saibj", ages, kernel)
        return total.reshape(2, nodes * size, nodes * size)

    def revised(self, squares: Array, information: Array) -> "Prior":
        """One Fellner-Schall step up the marginal likelihood.

        Both arguments are [shared or regional, coefficient, coefficient]: the outer products of the likelihood's
        gradients in the prior mean, and their expected values.
        """
        shape = (2, *(len(self.loadings), self.columns.size) * 2)
        variances = {}
        for term, (at, kernel) in self.kernels.items():
            seen, expected = (
                np.einsum("saibj,ij->sab", each.reshape(shape)[:, :, at, :, at], kernel).repeat(2, axis=0)
                for each in (squares, information)
            )
            seen, expected = ((each * self.over_ages(term)).sum(axis=(1, 2)) for each in (seen, expected))
            now = self.variances[term]
            variances[term] = (now**2 * seen + _WEIGHT * np.square(USUAL_SIZES[term])) / (now * expected + _WEIGHT)
        return replace(self, variances=variances)
