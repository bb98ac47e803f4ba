"""The paper's four models: Lee-Carter and Li-Lee, each with and without the climate component."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from climort_engine.basis.design import Design, climate_days, design_for, threshold_advice
from climort_engine.common.arrays import Array, spread
from climort_engine.common.messages import InputError, Notice, counted, listed
from climort_engine.common.progress import Progress
from climort_engine.common.settings import Settings
from climort_engine.data.checks import FEWEST_WEEKS
from climort_engine.data.dataset import ZERO_STAND_IN, Dataset
from climort_engine.fitted.fit import Change, ClimateEffect, Fit, merge_changes
from climort_engine.models.backfit import backfit
from climort_engine.models.dynamics import choose_dynamics
from climort_engine.models.lee_carter import Decomposition, lee_carter, li_lee
from climort_engine.models.regression import (
    classical_covariance,
    joint_covariance,
    newey_west_covariance,
    require_estimable,
)

_FEWEST_FITTED_WEEKS = FEWEST_WEEKS - 8


def usable_weeks(dataset: Dataset, days_of_climate: int, together: bool) -> Array:
    """[region, week]. Regions that are fitted together can use only the weeks that they all have."""
    used = dataset.counting(days_of_climate)
    if together:
        used = np.broadcast_to(used.all(axis=0), used.shape)
    for region, weeks in zip(dataset.regions, used.sum(axis=1), strict=True):
        if weeks < _FEWEST_FITTED_WEEKS:
            raise InputError(
                f"The regions have only {counted(weeks, 'usable week')} in common, and Li-Lee needs about a year. "
                "Leave out the regions with short records, or choose Lee-Carter."
                if together
                else f"{region} has only {counted(weeks, 'usable week')}, and about a year is needed. "
                "Add data, exclude fewer weeks, or shorten the longest lag."
            )
    return used


def decompose_weeks(log_rates: Array, used: Array, together: bool) -> Decomposition:
    """Lee-Carter or Li-Lee on the weeks that count, with the factors on the whole time axis."""
    parts = [_decomposer(together)(log_rates[group][..., used[group[0]]]) for group in groups_of(len(used), together)]
    return _combine(parts, used, together)


def fit_published(
    dataset: Dataset, settings: Settings, progress: Progress, *, model: str, together: bool, with_climate: bool
) -> Fit:
    used = usable_weeks(dataset, climate_days(settings) if with_climate else 0, together)
    log_rates = dataset.log_rates
    notices = mask_notices(dataset, used, climate_days(settings) if with_climate else 0) + _zero_notices(dataset, used)
    plain = decomposition = decompose_weeks(log_rates, used, together)
    component = np.where(used[:, None], np.zeros_like(log_rates), np.nan)
    effects: list[ClimateEffect] = []
    trace: list[Change] = []
    if with_climate:
        parts = []
        notices += threshold_advice(dataset, settings)
        for group in groups_of(len(used), together):
            counts = used[group[0]]
            weeks = dataset.weeks[counts]
            designs, matrices = [], []
            for region in group:
                design, more = design_for(dataset.regions[region], dataset.climate[region], weeks, settings)
                designs.append(design)
                matrices.append(design.matrix(dataset.climate[region], weeks))
                require_estimable(matrices[-1], dataset.regions[region])
                notices += more
            result = backfit(log_rates[group][..., counts], matrices, _decomposer(together), settings, progress)
            parts.append(result.decomposition)
            trace += result.trace
            for i, region in enumerate(group):
                component[region][:, counts] = result.coefficients[i] @ matrices[i].T
                centred = log_rates[region][:, counts] - result.decomposition.levels[i, :, None]
                effects.append(_effect(designs[i], matrices[i], result.coefficients[i], centred, counts, settings))
        decomposition = _combine(parts, used, together)
        trace = merge_changes(trace)
        notices += convergence_notices(trace, settings)
    fitted = decomposition.log_rates() + component
    dynamics = choose_dynamics(decomposition.factors, settings, progress.part(0.2, 1))
    for factor, sarima in zip(decomposition.factors, dynamics, strict=True):
        if sarima.fallback:
            notices.append(Notice(f"The {factor.name(dataset.regions)} time factor {sarima.fallback}."))
    distinct = tuple(dict.fromkeys(notices))
    return Fit(
        model,
        dataset,
        settings,
        used,
        decomposition,
        tuple(effects),
        component,
        fitted,
        plain.factors,
        tuple(trace),
        distinct,
        dynamics,
    )


def _decomposer(together: bool) -> Callable[[Array], Decomposition]:
    return li_lee if together else lee_carter


def groups_of(regions: int, together: bool) -> list[list[int]]:
    return [list(range(regions))] if together else [[region] for region in range(regions)]


def _combine(parts: Sequence[Decomposition], used: Array, together: bool) -> Decomposition:
    factors = [
        replace(factor, region=factor.region if together else index, values=spread(factor.values, used[index]))
        for index, part in enumerate(parts)
        for factor in part.factors
    ]
    return Decomposition(np.concatenate([part.levels for part in parts]), tuple(factors))


def _effect(
    design: Design, columns: Array, coefficients: Array, centred: Array, used: Array, settings: Settings
) -> ClimateEffect:
    """With the covariance of the single equivalent regression, whose errors still hold the time factors."""
    predicted = coefficients @ columns.T
    if settings.family == "gaussian":
        weights, pearson = np.ones_like(centred), centred - predicted
    else:
        weights = np.exp(predicted)
        weights *= np.exp(centred).sum(axis=1, keepdims=True) / weights.sum(axis=1, keepdims=True)
        pearson = (np.exp(centred) - weights) / np.sqrt(weights)
    if settings.intervals == "newey-west":
        by_age = newey_west_covariance(columns, pearson, weights, used)
    else:
        by_age = classical_covariance(columns, pearson, weights)
    return ClimateEffect(design, coefficients, joint_covariance(by_age, pearson), len(columns) - columns.shape[1])


def mask_notices(dataset: Dataset, used: Array, days_of_climate: int) -> list[Notice]:
    with_climate = dataset.counting(days_of_climate)
    reasons = {
        f"Weeks without climate data for all of their last {days_of_climate} days are left out": dataset.counting()
        & ~with_climate,
        "Li-Lee also leaves out the weeks that another region lacks": with_climate & ~used,
    }
    notices = []
    for reason, lost in reasons.items():
        counts = lost.sum(axis=1)
        places = [f"{counted(n, 'week')} in {region}" for region, n in zip(dataset.regions, counts, strict=True) if n]
        if len(places) == len(counts) > 1 and not np.ptp(counts):
            places = [f"{counted(counts[0], 'week')} in every region"]
        if places:
            notices.append(Notice(f"{reason}: {listed(places)}.", warning=bool(counts.max() > len(dataset.weeks) / 4)))
    return notices


def _zero_notices(dataset: Dataset, used: Array) -> list[Notice]:
    zeros = int(((dataset.deaths == 0) & used[:, None]).sum())
    text = f"Zero has no logarithm, so {ZERO_STAND_IN} deaths stand in for {counted(zeros, 'zero count')}."
    return [Notice(text)] if zeros else []


def convergence_notices(trace: Sequence[Change], settings: Settings) -> list[Notice]:
    last = max((change.size for change in trace if change.iteration == settings.max_iterations), default=0.0)
    if last < settings.tolerance:
        return []
    text = (
        f"The fit stopped after {counted(settings.max_iterations, 'pass', 'passes')} with a change of {last:.2g}, "
        f"above the tolerance of {settings.tolerance:g}. Allow more passes (max_iterations)."
    )
    return [Notice(text, warning=True)]
