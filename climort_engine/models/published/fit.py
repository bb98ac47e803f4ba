"""Fit one of the paper's models."""

import numpy as np

from climort_engine.basis.design import Design, climate_days, design_for, threshold_advice
from climort_engine.common.arrays import Array
from climort_engine.common.messages import Notice, counted
from climort_engine.common.progress import Progress
from climort_engine.common.settings import Settings
from climort_engine.data.dataset import ZERO_STAND_IN, Dataset
from climort_engine.fitted.fit import Change, ClimateEffect, merge_changes, mirrored
from climort_engine.fitted.labelled import labelled
from climort_engine.models.convergence import convergence_notices
from climort_engine.models.factors.dynamics import choose_dynamics
from climort_engine.models.factors.lee_carter import combined, decompose_weeks, decomposer, groups_of
from climort_engine.models.factors.result import factor_details
from climort_engine.models.published.backfit import backfit
from climort_engine.models.published.result import PublishedFit
from climort_engine.models.regression import (
    classical_covariance,
    joint_covariance,
    newey_west_covariance,
    require_estimable,
)
from climort_engine.models.weeks import mask_notices, usable_weeks


def fit_published(
    dataset: Dataset, settings: Settings, progress: Progress, *, model: str, together: bool, with_climate: bool
) -> PublishedFit:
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
            result = backfit(log_rates[group][..., counts], matrices, decomposer(together), settings, progress)
            parts.append(result.decomposition)
            trace += result.trace
            for i, region in enumerate(group):
                component[region][:, counts] = result.coefficients[i] @ matrices[i].T
                centred = log_rates[region][:, counts] - result.decomposition.levels[i, :, None]
                effects.append(_effect(designs[i], matrices[i], result.coefficients[i], centred, counts, settings))
        decomposition = combined(parts, used, together)
        trace = merge_changes(trace)
        notices += convergence_notices(trace, settings)
    fitted = decomposition.log_rates() + component
    dynamics = choose_dynamics(decomposition.factors, settings, progress.part(0.2, 1))
    for factor, sarima in zip(decomposition.factors, dynamics, strict=True):
        if sarima.fallback:
            notices.append(Notice(f"The {factor.name(dataset.regions)} time factor {sarima.fallback}."))
    details = labelled(
        factor_details(decomposition, plain.factors, dynamics), dataset.regions, dataset.ages, dataset.weeks
    )
    distinct = tuple(dict.fromkeys(notices))
    return PublishedFit(
        model, dataset, settings, used, tuple(effects), component, fitted, tuple(trace), distinct, details
    )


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
    covariance = mirrored(joint_covariance(by_age, pearson))
    return ClimateEffect(design, coefficients, covariance, len(columns) - columns.shape[1])


def _zero_notices(dataset: Dataset, used: Array) -> list[Notice]:
    zeros = int(((dataset.deaths == 0) & used[:, None]).sum())
    text = f"Zero has no logarithm, so {ZERO_STAND_IN} deaths stand in for {counted(zeros, 'zero count')}."
    return [Notice(text)] if zeros else []
