"""The pooled model's time factor: epidemics and other shocks that hit all ages in a region at once.

It is an AR(1) whose size follows the seasons, plus a part that lasts one week. Its precision is tridiagonal,
which is what makes the model's cost linear in weeks.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import minimize

from climort_engine.basis.spline import harmonics
from climort_engine.common.arrays import Array
from climort_engine.common.weeks import time_of_year

_USUAL = np.array([np.arctanh(0.7), np.log(0.035), np.log(0.015), 0, 0, 0, 0])
_DOUBT = np.array([0.35, 0.6, 0.6, 0.2, 0.2, 0.1, 0.1])
_WEEKS_AT_ONCE = 16_000


@dataclass(frozen=True, eq=False)
class Shocks:
    parameters: Array
    """Unbounded: the persistence, the size, the one-week part's size, and two harmonics of the log size."""

    @classmethod
    def usual(cls) -> "Shocks":
        return cls(_USUAL)

    @property
    def persistence(self) -> float:
        return float(np.tanh(self.parameters[0]))

    @property
    def size(self) -> float:
        return float(np.exp(self.parameters[1]))

    @property
    def passing_size(self) -> float:
        return float(np.exp(self.parameters[2]))

    @property
    def swing(self) -> Array:
        return self.parameters[3:]

    def seasonal_scale(self, weeks: Array) -> Array:
        return np.exp(harmonics(time_of_year(weeks), 2) @ self.swing)

    def revised(self, weeks: Array, precisions: Array, signals: Array) -> "Shocks":
        """The most probable parameters, given noisy views [draw, region, week] of the factor and their precisions."""
        season = harmonics(time_of_year(weeks), 2)
        scores = precisions * signals
        # In groups of regions that stay in the processor's cache.
        groups = np.array_split(np.arange(len(precisions)), min(1 + precisions.size // _WEEKS_AT_ONCE, len(precisions)))
        parts = [(precisions[group], scores[:, group].reshape(len(signals), -1).T.copy("F")) for group in groups]

        def deviance(steps: Array) -> float:
            shocks = Shocks(_USUAL + _DOUBT * steps)
            scale, total = np.exp(season @ shocks.swing), steps @ steps
            for of_group, views in parts:
                smoother = Smoother(shocks, scale, of_group)
                total += smoother.log_determinant - smoother.explained(views) / len(signals)
            return float(total / len(precisions))

        start = (self.parameters - _USUAL) / _DOUBT
        options = {"maxiter": 6, "eps": 1e-6}
        best = minimize(deviance, start, method="L-BFGS-B", bounds=[(-5, 5)] * len(start), options=options)
        return Shocks(_USUAL + _DOUBT * best.x)


class Smoother:
    """The factor's posterior, given how precisely each week [region, week] shows it. Regions lie end to end."""

    def __init__(self, shocks: Shocks, scale: Array, precisions: Array) -> None:
        rho, passing = shocks.persistence, shocks.passing_size**2
        step = shocks.size**2 * (1 - rho**2)
        diagonal, beside = np.full(precisions.shape, (1 + rho**2) / step), np.full(precisions.shape, -rho / step)
        diagonal[:, [0, -1]], beside[:, -1] = 1 / step, 0
        kept = 1 / (1 + passing * precisions)
        self._reach, self._passing = (scale * kept).reshape(-1, 1), (passing * kept).reshape(-1, 1)
        self._matrix = (diagonal + scale**2 * precisions * kept).ravel(), beside.ravel()[:-1]
        *self._factor, _ = lapack.dpttrf(*self._matrix)
        prior = precisions.size * np.log(step) - len(precisions) * np.log(1 - rho**2)
        self.log_determinant = np.log(self._factor[0]).sum() - np.log(kept).sum() + prior

    def lasting(self, scores: Array) -> Array:
        """The mean of the AR(1) before its seasonal scale, for each column of precision-weighted views."""
        return lapack.dpttrs(*self._factor, self._reach * scores, overwrite_b=True)[0]

    def total(self, scores: Array) -> Array:
        total = self.lasting(scores)
        total *= self._reach
        total += self._passing * scores
        return total

    def explained(self, scores: Array) -> float:
        """The sum of the scores times their `total`."""
        reached = self._reach * scores
        lasting = lapack.dpttrs(*self._factor, reached)[0]
        return float(np.vdot(reached.T, lasting.T) + np.vdot(scores.T, (self._passing * scores).T))

    @property
    def lasting_variance(self) -> Array:
        backwards = lapack.dpttrf(self._matrix[0][::-1], self._matrix[1][::-1])[0][::-1]
        return 1 / (self._factor[0] + backwards - self._matrix[0])

    @property
    def total_variance(self) -> Array:
        return self._reach[:, 0] ** 2 * self.lasting_variance + self._passing[:, 0]
