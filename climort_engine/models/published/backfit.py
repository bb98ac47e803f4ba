"""The paper's backfitting: alternate the Lee-Carter or Li-Lee step with the climate regressions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.progress import Progress
from climort_engine.common.settings import Settings
from climort_engine.fitted.fit import Change
from climort_engine.models.factors.lee_carter import Decomposition
from climort_engine.models.regression import least_squares, quasi_poisson


@dataclass(frozen=True, eq=False)
class Backfit:
    decomposition: Decomposition
    coefficients: list[Array]
    """For each region [age, column], summed over the passes."""
    trace: list[Change]


def backfit(
    log_rates: Array,
    designs: Sequence[Array],
    decompose: Callable[[Array], Decomposition],
    settings: Settings,
    progress: Progress,
) -> Backfit:
    remaining = log_rates.copy()
    coefficients = [np.zeros((log_rates.shape[1], columns.shape[1])) for columns in designs]
    current = decompose(remaining)
    trace: list[Change] = []
    for iteration in range(1, settings.max_iterations + 1):
        for region, columns in enumerate(designs):
            progress.check()
            step = _climate_step(columns, remaining[region] - current.levels[region, :, None], settings.family)
            coefficients[region] += step
            remaining[region] -= step @ columns.T
        previous, current = current, decompose(remaining)
        changes = [Change(iteration, name, size) for name, size in _largest_changes(previous, current).items()]
        trace += changes
        progress.share(changes)
        if max(change.size for change in changes) < settings.tolerance:
            break
    return Backfit(current, coefficients, trace)


def _climate_step(columns: Array, partial_residuals: Array, family: str) -> Array:
    if family == "gaussian":
        return least_squares(columns, partial_residuals)
    step = quasi_poisson(columns, np.exp(partial_residuals))
    # A log link adds half the residual variance to the constant on every pass, and a(x) would fall to match,
    # without end. Keeping the component at mean zero leaves the fitted rates unchanged and stops the drift.
    step[:, 0] -= step @ columns.mean(axis=0)
    return step


def _largest_changes(before: Decomposition, after: Decomposition) -> dict[str, float]:
    changes = {"a": float(np.abs(after.levels - before.levels).max())}
    for old, new in zip(before.factors, after.factors, strict=True):
        names = ("B", "K") if new.region is None else ("b", "kappa")
        for name, change in zip(names, (new.loadings - old.loadings, new.values - old.values), strict=True):
            changes[name] = max(changes.get(name, 0.0), float(np.abs(change).max()))
    return changes
