"""Multivariate random-effects meta-analysis with an intercept only, by restricted maximum likelihood."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import minimize
from scipy.special import chdtrc

from climort_engine.common.arrays import Array


@dataclass(frozen=True, eq=False)
class MetaAnalysis:
    estimates: Array
    """[region, coefficient]"""
    covariances: Array
    between: Array
    """The covariance of the regions' true coefficients."""

    @classmethod
    def of(cls, estimates: Array, covariances: Array) -> "MetaAnalysis":
        # In units of the typical error, the search is the same for large regions and for small.
        typical = np.linalg.cholesky(np.linalg.inv(np.linalg.inv(covariances).mean(axis=0)))
        to_units, size = np.linalg.inv(typical), len(typical)
        scaled = estimates @ to_units.T, to_units @ covariances @ to_units.T
        shapes = np.eye(size * size)[np.tri(size, dtype=bool).ravel()].reshape(-1, size, size)
        if not is_unstructured(*estimates.shape):
            shapes = np.eye(size)[None]

        def deviance(parameters: Array) -> tuple[float, Array]:
            root = np.tensordot(parameters, shapes, 1)
            value, gradient = cls(*scaled, root @ root.T)._restricted_deviance()
            return value, np.tensordot(shapes, 2 * gradient @ root, 2)

        options = {"ftol": 1e-14, "gtol": 1e-8, "maxiter": 2000}
        start = (np.trace(shapes, axis1=1, axis2=2) > 0) * 1.0
        root = typical @ np.tensordot(
            minimize(deviance, start, jac=True, method="L-BFGS-B", options=options).x, shapes, 1
        )
        return cls(estimates, covariances, root @ root.T)

    @cached_property
    def _weights(self) -> Array:
        return np.linalg.inv(self.covariances + self.between)

    @cached_property
    def mean_covariance(self) -> Array:
        return np.linalg.inv(self._weights.sum(axis=0))

    @cached_property
    def mean(self) -> Array:
        return self.mean_covariance @ np.einsum("rij,rj->i", self._weights, self.estimates)

    def predicted(self, place: int | None) -> tuple[Array, Array]:
        """A region's best linear unbiased prediction, and its covariance apart from the mean's. None has no data."""
        if place is None:
            return self.mean, self.between
        gain = self.between @ self._weights[place]
        return self.mean + gain @ (self.estimates[place] - self.mean), self.between - gain @ self.between

    def heterogeneity(self) -> tuple[float, int, float, float]:
        """Cochran's Q, its degrees of freedom and p-value, and I²."""
        common = MetaAnalysis(self.estimates, self.covariances, 0 * self.between)
        departures = self.estimates - common.mean
        q, freedom = np.einsum("ri,rij,rj->", departures, common._weights, departures), departures[1:].size
        return float(q), freedom, float(chdtrc(freedom, q)), max(1 - freedom / max(q, 1e-300), 0.0)

    def _restricted_deviance(self) -> tuple[float, Array]:
        """With its gradient in `between`."""
        weights, departures = self._weights, self.estimates - self.mean
        scores = np.einsum("rij,rj->ri", weights, departures)
        determinants = np.linalg.slogdet(weights)[1].sum() + np.linalg.slogdet(self.mean_covariance)[1]
        gradient = (weights - weights @ self.mean_covariance @ weights).sum(axis=0) - scores.T @ scores
        return float((scores * departures).sum() - determinants), gradient


def is_unstructured(regions: int, coefficients: int) -> bool:
    """Fewer regions cannot show how they differ in every direction. The covariance then has the errors' shape."""
    return regions > coefficients + 1
