"""One region's part in a pass of the pooled model: a weighted regression with the time factor integrated out."""

import numpy as np
from scipy.linalg import lapack

from climort_engine.common.arrays import Array
from climort_engine.models.pooled.shocks import Shocks, Smoother

_USUAL_DISPERSION, _DISPERSION_WEIGHT = 1.08, 120
_FITTED_TERMS = 4
"""About how many degrees of freedom an age group has to itself."""
_LARGEST_STEP = 4.0


def inverse_of(positive_definite: Array) -> Array:
    lower = lapack.dpotri(np.linalg.cholesky(positive_definite).T, overwrite_c=True)[0].T
    inverse: Array = lower + lower.T
    np.fill_diagonal(inverse, lower.diagonal())
    return inverse


class Region:
    """Arrays are [age, week], with zero weight in the weeks that do not count. Coefficients are [age node, column]."""

    def __init__(self, deaths: Array, exposure: Array, used: Array, matrix: Array, ages: Array) -> None:
        self.deaths, self.used, self.ages = np.where(used, deaths, 0), used, ages
        self.matrix = np.asfortranarray(np.where(used[:, None], matrix, 0))
        self._exposure = exposure
        self.levels = np.log(np.maximum(self.deaths.sum(axis=1), 0.5) / (exposure @ used))
        """The log rate that each age group's coefficients are measured from."""
        self.dispersion = np.full(len(deaths), _USUAL_DISPERSION)
        average = exposure * np.exp(self.levels)[:, None]
        self._predictor = np.log((self.deaths + average + 2) / (2 * average + 2)) * used
        self.coefficients = np.zeros(ages.shape[1] * matrix.shape[1])
        self.factor = np.zeros(len(used))

    @property
    def log_rates(self) -> Array:
        return self.levels[:, None] + self._predictor

    @property
    def expected(self) -> Array:
        return self._exposure * np.exp(self.log_rates)

    def by_age(self, coefficients: Array) -> Array:
        return self.ages @ coefficients.reshape(self.ages.shape[1], -1)

    def weigh(self, loadings: Array, shocks: Shocks, scale: Array, pull: Array) -> None:
        """Take the Poisson likelihood as normal around the present fit. `pull` is a departure's prior precision."""
        expected = self.expected
        self.weights = expected * self.used / self.dispersion[:, None]
        self.working = self._predictor + self.deaths / expected - 1
        self.precisions = loadings**2 @ self.weights
        self.smoother = Smoother(shocks, scale, self.precisions[None])
        self._on_factor = loadings[:, None] * self.weights
        nodes, size = self.ages.shape[1], self.matrix.shape[1]
        columns, coupling = self.matrix.T, self._coupling()
        smoothed = self.smoother.total(coupling.T)
        information = np.zeros((nodes, size, nodes, size))
        for node, shares in enumerate(self.ages.T):
            # It is symmetric, so only the blocks up to the diagonal are computed.
            row = -(coupling[node * size : (node + 1) * size] @ smoothed[:, : (node + 1) * size]).reshape(
                size, -1, size
            )
            for other in np.flatnonzero(shares @ self.ages[:, : node + 1]):
                rooted = columns * np.sqrt((shares * self.ages[:, other]) @ self.weights)
                row[:, other] += rooted @ rooted.T
            information[: node + 1, :, node] = row.transpose(1, 2, 0)
            information[node, :, : node + 1] = row
        score = (self.ages.T @ (self.weights * self.working) @ self.matrix).ravel()
        score -= (self._on_factor * self.working).sum(axis=0) @ smoothed
        self.own_covariance = inverse_of(information.reshape(pull.shape) + pull)
        self.own_part = self.own_covariance @ score
        """The coefficients' covariance and mean, were the shared part known to be 0."""

    def settle(self, loadings: Array, pull: Array, shared: Array) -> None:
        """Estimate the coefficients, the factor and the dispersion, given the shared part."""
        self.coefficients = self.own_part + self.own_covariance @ (pull @ shared)
        self.systematic = self.by_age(self.coefficients) @ self.matrix.T
        self._factor_scores = (self._on_factor * (self.working - self.systematic)).sum(axis=0)
        self.factor = self.smoother.total(self._factor_scores[:, None])[:, 0]
        step = self.systematic + np.outer(loadings, self.factor) - self._predictor
        self._predictor += step.clip(-_LARGEST_STEP, _LARGEST_STEP)
        if len(self.ages) > self.ages.shape[1]:
            # Levels differ between ages more freely than the nodes allow.
            self.levels += np.log(np.maximum(self.deaths.sum(axis=1), 0.1) / (self.expected @ self.used))
        pearson = ((self.deaths - self.expected) ** 2 / self.expected) @ self.used
        free = self.used.sum() - loadings**2 * (self.weights @ self.smoother.total_variance) - _FITTED_TERMS
        self.dispersion = (pearson + _DISPERSION_WEIGHT * _USUAL_DISPERSION) / (free.clip(1) + _DISPERSION_WEIGHT)

    def covariance(self, pulled_root: Array) -> Array:
        """The coefficients' posterior covariance, from `pull` times a root of the shared part's."""
        passed_on = self.own_covariance @ pulled_root
        return self.own_covariance + passed_on @ passed_on.T

    @property
    def view(self) -> Array:
        """What each week says of the factor."""
        return self._factor_scores / np.where(self.used, self.precisions, 1)

    def views(self, errors: Array) -> Array:
        """[draw, week]: the `view`, had the coefficients these errors [coefficient, draw]."""
        moved = [(self._on_factor * (self.by_age(error) @ self.matrix.T)).sum(axis=0) for error in errors.T]
        return self.view - np.array(moved) / np.where(self.used, self.precisions, 1)

    @property
    def lasting_factor(self) -> Array:
        return self.smoother.lasting(self._factor_scores[:, None])[:, 0]

    @property
    def last_factor_response(self) -> Array:
        """How the lasting factor's last value falls as each coefficient rises."""
        return self.smoother.lasting(self._coupling().T)[-1]

    def _coupling(self) -> Array:
        """[coefficient, week]"""
        return ((self.ages.T @ self._on_factor)[:, None] * self.matrix.T).reshape(-1, len(self.matrix))
