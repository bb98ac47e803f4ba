"""Each cell's pooled curve, put back into its cross-basis so that every later step can use it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from climort_engine.basis.cross_basis import CrossBasis
from climort_engine.common.arrays import Array, matrix_root
from climort_engine.models.two_stage.bases import conventional_basis
from climort_engine.models.two_stage.first_stage import FirstStage
from climort_engine.models.two_stage.meta_analysis import MetaAnalysis

_USUAL_FADING = 5.0
"""In days. A borrowed curve has no lags of its own."""


class Curve(NamedTuple):
    """Cross-basis coefficients. Their covariance is `own` plus the outer product of `shared`."""

    coefficients: Array
    own: Array
    shared: Array
    """[coefficient, source]: from the doubt in the mean over regions."""


def reduction(cross: CrossBasis) -> Array:
    """[overall coefficient, cross-basis coefficient], in the basis that is pooled."""
    summed = np.kron(np.eye(len(cross.exposure_knots) - 1), cross.lag_basis.sum(axis=0))
    return np.linalg.solve(conventional_basis(cross.exposure_knots), summed)


def pooled(
    crosses: Sequence[CrossBasis], firsts: Sequence[FirstStage | None]
) -> tuple[list[Curve | None], MetaAnalysis | None]:
    """For one age group. With fewer than two estimates nothing is pooled, and a region without one gets None."""
    reductions, known = list(map(reduction, crosses)), {r: first for r, first in enumerate(firsts) if first}
    if len(known) < 2:
        unshared = np.zeros(reductions[0].T.shape)
        return [Curve(first.coefficients, first.covariance, unshared) if first else None for first in firsts], None
    analysis = MetaAnalysis.of(
        np.array([reductions[r] @ first.coefficients for r, first in known.items()]),
        np.array([reductions[r] @ first.covariance @ reductions[r].T for r, first in known.items()]),
    )
    places, shared = {r: place for place, r in enumerate(known)}, matrix_root(analysis.mean_covariance)
    curves: list[Curve | None] = []
    for r, (cross, reduce, first) in enumerate(zip(crosses, reductions, firsts, strict=True)):
        overall, doubt = analysis.predicted(places.get(r))
        coefficients, covariance = (first.coefficients, first.covariance) if first else _usual_lags(cross)
        # The lags move as they would on learning that the overall curve is the pooled one.
        gain = np.linalg.solve(reduce @ covariance @ reduce.T, reduce @ covariance).T
        own = covariance - gain @ reduce @ covariance + gain @ doubt @ gain.T
        curves.append(Curve(coefficients + gain @ (overall - reduce @ coefficients), own, gain @ shared))
    return curves, analysis


def _usual_lags(cross: CrossBasis) -> tuple[Array, Array]:
    shape = np.linalg.pinv(cross.lag_basis) @ np.exp(-np.arange(cross.max_lag + 1) / _USUAL_FADING)
    return np.zeros(cross.size), np.kron(np.eye(len(cross.exposure_knots) - 1), np.outer(shape, shape))
