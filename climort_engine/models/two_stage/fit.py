"""Fit the two-stage model."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from climort_engine.basis.design import Design
from climort_engine.common.arrays import Array, matrix_root
from climort_engine.common.messages import InputError, Notice, counted, listed
from climort_engine.common.parallel import in_threads
from climort_engine.common.progress import Progress
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import DAY
from climort_engine.data.dataset import Dataset
from climort_engine.fitted.fit import Change, ClimateEffect, merge_changes, mirrored
from climort_engine.fitted.labelled import CELL, Variables, labelled
from climort_engine.models.two_stage.first_stage import FirstStage, first_stage
from climort_engine.models.two_stage.meta_analysis import MetaAnalysis, is_unstructured
from climort_engine.models.two_stage.result import HETEROGENEITY, OWN, POOLED, TwoStageFit
from climort_engine.models.two_stage.second_stage import Curve, pooled
from climort_engine.models.two_stage.series import Series
from climort_engine.models.weeks import mask_notices, usable_weeks

_LARGEST_ERROR = 1.0
"""Of the log risk at the 1st or 99th percentile. Beyond it, a cell's own deaths say nothing of its curve."""
_FEWEST_DEATHS_A_TERM = 10


class _Region(NamedTuple):
    design: Design
    is_daily: bool
    days: int
    firsts: list[FirstStage | None]
    used: Array
    expected: Array
    """[age, week]"""
    agreement: Array
    """[age, age]: the correlation of the residuals."""
    trace: list[Change]


def fit_two_stage(dataset: Dataset, settings: Settings, progress: Progress) -> TwoStageFit:
    usable = usable_weeks(dataset, settings.max_lag + 7, together=False)
    regions: list[_Region] = []
    for region in in_threads(lambda r: _first_stages(dataset, r, usable[r], settings, progress), range(len(usable))):
        regions.append(region)
        progress.share(region.trace)
        progress.step(0.95 * len(regions) / len(usable), f"First stage: {dataset.regions[len(regions) - 1]}")
    crosses = [region.design.cross for region in regions]
    by_age, analyses = zip(
        *(pooled(crosses, [region.firsts[a] for region in regions]) for a in range(len(dataset.ages))), strict=True
    )
    used, component = np.array([region.used for region in regions]), np.full(dataset.deaths.shape, np.nan)
    effects, sources = [], []
    for r, region in enumerate(regions):
        curves = [of_age[r] for of_age in by_age]
        lenders = _lenders(dataset, r, curves)
        sources.append(
            [
                OWN if first else POOLED if lender == a else f"ages {dataset.ages[lender]}"
                for a, (first, lender) in enumerate(zip(region.firsts, lenders, strict=True))
            ]
        )
        rows = region.design.matrix(dataset.climate[r], dataset.weeks[region.used])
        effects.append(_effect(region, curves, lenders, rows[:, 1:].mean(axis=0)))
        component[r][:, region.used] = effects[-1].coefficients @ rows.T
    notices = mask_notices(dataset, usable, settings.max_lag + 7) + _notices(dataset, regions, sources, analyses)
    return TwoStageFit(
        "two-stage",
        dataset,
        settings,
        used,
        tuple(effects),
        component,
        np.log(np.array([region.expected for region in regions]) / dataset.exposure),
        tuple(sorted(merge_changes(change for region in regions for change in region.trace))),
        tuple(notices),
        labelled(_details(regions, sources, analyses), dataset.regions, dataset.ages, dataset.weeks),
    )


def _first_stages(dataset: Dataset, r: int, usable: Array, settings: Settings, progress: Progress) -> _Region:
    series = Series.of(dataset, r, usable, settings)
    trace: list[Change] = []
    firsts, expected = [], []
    for deaths in series.deaths:
        passes: list[Change] = []

        def on_pass(number: int, of_weather: float, of_time: float, passes: list[Change] = passes) -> None:
            progress.check()
            passes += [Change(number, "weather", of_weather), Change(number, "time", of_time)]

        enough = deaths.sum() >= _FEWEST_DEATHS_A_TERM * series.columns.shape[1]
        first = first_stage(series, deaths, on_pass) if enough else None
        first = first if first and _is_informative(series.design, first) else None
        firsts.append(first)
        trace += passes if first else []
        level = first or first_stage(series, deaths, lambda *_: progress.check(), with_weather=False)
        expected.append(
            level.expected if level else np.full(len(series.days), max(deaths.sum(), 0.5) / len(series.days))
        )
    means = np.reshape(expected, (*series.deaths.shape, -1)).sum(axis=2)
    residuals = (series.deaths - means) / np.sqrt(means)
    residuals /= np.linalg.norm(residuals, axis=1, keepdims=True).clip(1e-300)
    agreement = residuals @ residuals.T
    np.fill_diagonal(agreement, 1)
    week = ((series.days - dataset.weeks[0]) // DAY + 6) // 7
    inside = (week >= 0) & (week < len(usable))
    days, *weekly = (np.bincount(week[inside], of_days[inside], len(usable)) for of_days in (inside, *expected))
    used = usable & (days == 7)
    return _Region(
        series.design,
        series.days_per_count == 1,
        len(series.days),
        firsts,
        used,
        np.where(used, weekly, np.nan),
        agreement,
        trace,
    )


def _is_informative(design: Design, first: FirstStage) -> bool:
    coldest, usual, hottest = np.percentile(design.exposures, [1, 50, 99])
    contrasts = design.cross.contrasts(np.array([coldest, hottest]), usual).sum(axis=1)
    return (
        first.dispersion > 1e-9 and ((contrasts @ first.covariance) * contrasts).sum(axis=1).max() < _LARGEST_ERROR**2
    )


def _lenders(dataset: Dataset, r: int, curves: Sequence[Curve | None]) -> list[int]:
    """For each age group, the nearest that has a curve: itself, where it has one."""
    if not (known := [a for a, curve in enumerate(curves) if curve]):
        raise InputError(
            f"{dataset.regions[r]} has too few deaths, or too short a record, for the two-stage model. Merge age "
            "groups (the age_groups setting), leave the region out, or use the pooled model."
        )
    return [min(known, key=lambda other: abs(other - a)) for a in range(len(curves))]


def _effect(region: _Region, curves: Sequence[Curve | None], lenders: Sequence[int], average: Array) -> ClimateEffect:
    """With a constant that makes the effect nothing in average weather."""
    chosen = [curve for lender in lenders if (curve := curves[lender])]
    with_constant = np.vstack([-average, np.eye(len(average))])
    roots = np.array([with_constant @ matrix_root(curve.own) for curve in chosen])
    ages, terms = roots.shape[:2]
    by_lender = np.zeros((ages, terms, ages, chosen[0].shared.shape[1]))
    for a, (lender, curve) in enumerate(zip(lenders, chosen, strict=True)):
        by_lender[a, :, lender] = with_constant @ curve.shared
    shared = by_lender.reshape(ages, terms, -1)
    covariance = np.einsum(
        "ab,aibj->aibj", region.agreement[np.ix_(lenders, lenders)], np.tensordot(roots, roots, (2, 2))
    )
    return ClimateEffect(
        region.design,
        np.array([with_constant @ curve.coefficients for curve in chosen]),
        mirrored(covariance + np.tensordot(shared, shared, (2, 2))),
        max((first.degrees_of_freedom for first in region.firsts if first), default=0),
        shared,
    )


def _details(
    regions: Sequence[_Region], sources: list[list[str]], analyses: Sequence[MetaAnalysis | None]
) -> Variables:
    size = regions[0].design.cross.size
    unknown = FirstStage(np.full(size, np.nan), np.full((size, size), np.nan), np.nan, 0, np.empty(0))
    firsts = [[first or unknown for first in region.firsts] for region in regions]
    heterogeneity = [analysis.heterogeneity() if analysis else [np.nan] * len(HETEROGENEITY) for analysis in analyses]
    return {
        "first_coefficient": ((*CELL, "term"), [[first.coefficients for first in row] for row in firsts]),
        "first_covariance": ((*CELL, "term", "other_term"), [[first.covariance for first in row] for row in firsts]),
        "dispersion": (CELL, [[first.dispersion for first in row] for row in firsts]),
        "curve_from": (CELL, np.array(sources)),
        "is_daily": ("region", [region.is_daily for region in regions]),
        "days": ("region", [region.days for region in regions]),
        **{
            name: ("age_group", column) for name, column in zip(HETEROGENEITY, np.transpose(heterogeneity), strict=True)
        },
    }


def _notices(
    dataset: Dataset, regions: Sequence[_Region], sources: list[list[str]], analyses: Sequence[MetaAnalysis | None]
) -> list[Notice]:
    notices = []
    if weekly := [name for name, region in zip(dataset.regions, regions, strict=True) if not region.is_daily]:
        where = "" if len(weekly) == len(regions) else f" in {listed(weekly, 4)}"
        notices.append(
            Notice(f"Deaths are weekly{where}, so each week's mean is modelled as the sum of its seven days'.")
        )
    if few := [len(one.estimates) for one in analyses if one and not is_unstructured(*one.estimates.shape)]:
        text = (
            f"{counted(min(few), 'region')} are too few to show every way in which regions differ, so the covariance "
            "between them is simplified to a multiple of their typical error's."
        )
        notices.append(Notice(text))
    borrowed = [
        f"{dataset.regions[r]} {dataset.ages[a]} takes that of {source}"
        for r, row in enumerate(sources)
        for a, source in enumerate(row)
        if source != OWN
    ]
    text = f"Some cells have too few deaths for a curve of their own: {listed(borrowed, 6)}."
    return notices + [Notice(text, warning=any("ages" in source for row in sources for source in row))] * bool(borrowed)
