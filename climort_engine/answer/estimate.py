"""Compute the answer, and total it over ages and regions."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from climort_engine.answer.region import RegionDeaths, region_deaths
from climort_engine.answer.result import MEASURES, Answer
from climort_engine.answer.weather import draws_for, periods_of
from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, Notice, listed
from climort_engine.common.parallel import in_threads, single_threaded_blas
from climort_engine.common.progress import SILENT, Progress
from climort_engine.common.settings import Settings
from climort_engine.data.inputs import OBSERVED, Scenario
from climort_engine.effects.attribution import CAUSES, STATISTICS, with_statistics
from climort_engine.effects.review import without_minimum
from climort_engine.effects.today import level_years, unseen_seasons
from climort_engine.fitted.fit import Fit
from climort_engine.scenarios.check import check_climates
from climort_engine.scenarios.prepare import prepare
from climort_engine.scenarios.replay import replay_notices, replays_of
from climort_engine.scenarios.ssp import SspShift, local_warming

_STEP = "Working out the answer"


@single_threaded_blas()
def answer_of(
    fit: Fit, scenarios: Sequence[Scenario], settings: Settings, progress: Progress = SILENT, sex: str = "both"
) -> Answer:
    if not fit.effects:
        raise InputError("This model does not use the weather, so it has no deaths from heat or cold.")
    data, replays = fit.dataset, replays_of(fit.dataset)
    climates, notices = prepare(fit, scenarios, settings, progress.part(0, 0.1)) if scenarios else ([], [])
    checks, doubts = check_climates(fit, climates)
    notices += doubts
    periods, of_years = periods_of(fit, climates, settings)
    has_base = bool(periods) and periods[0].scenario is climates[0]
    comparable = np.array([False, *(has_base and np.array_equal(each.years, periods[0].years) for each in periods)])
    if apart := [each.scenario.name for each, same in zip(periods, comparable[1:], strict=True) if not same]:
        notices.append(
            Notice(f"The answer does not compare {listed(apart)} with {climates[0].name}: their years differ.")
        )

    def in_region(r: int) -> RegionDeaths:
        progress.check()
        return region_deaths(fit, r, replays[r], periods, settings.seed)

    by_cell, by_region, all_deaths, warming = [], [], [], []
    by_age = np.zeros((1 + len(periods), len(data.ages), 2, draws_for(fit) + 1))
    alone, climates_share = np.zeros_like(by_age), []
    for done, region in enumerate(in_threads(in_region, range(len(data.regions))), 1):
        progress.step(0.1 + 0.9 * done / len(data.regions), _STEP)
        by_cell.append(_summary(region.attributable, comparable))
        by_region.append(_summary(region.attributable.sum(axis=1), comparable))
        by_age += region.attributable
        alone += region.by_climate_alone
        climates_share.append(_share_of_doubt(region.by_climate_alone, region.attributable))
        all_deaths.append(region.all_deaths)
        warming.append(region.warming)

    replayed = np.unique(np.concatenate([each.calendar_years() for each in replays]))
    spans = np.array([replayed[[0, -1]], *(each.years[[0, -1]] for each in periods)])
    labels: dict[str, Any] = {
        "scenario": [OBSERVED, *(each.scenario.name for each in periods)],
        "first_year": ("scenario", spans[:, 0]),
        "last_year": ("scenario", spans[:, 1]),
        "cause": list(CAUSES),
        "statistic": list(STATISTICS),
    }
    places = {"region": list(data.regions), "age_group": list(data.ages)}
    everyone = xr.DataArray(np.array(all_deaths), places)
    degrees = xr.DataArray(np.array(warming), dims=("region", "scenario"))

    def labelled(summary: Array, *axes: str) -> xr.Dataset:
        dims = (*axes, "scenario", "cause", "statistic")
        measures = {name: (dims, summary[..., m, :, :, :]) for m, name in enumerate(MEASURES)}
        return xr.Dataset(measures, labels | {axis: places[axis] for axis in axes}).assign(
            all_deaths=everyone.sum([axis for axis in places if axis not in axes]),
            warming=degrees if "region" in axes else degrees.weighted(everyone.sum("age_group") + 1e-9).mean("region"),
        )

    notices += [*of_years, *replay_notices(data.regions, replays), *unseen_seasons(fit), *without_minimum(fit)]
    shifts = {each.name: each.shift for each in climates if isinstance(each.shift, SspShift)}
    of_ipcc = local_warming(shifts, data.regions) if shifts else None
    if of_ipcc is not None:
        at = [labels["scenario"].index(name) if name in labels["scenario"] else 0 for name in shifts]
        of_ipcc["climates_share"] = ("region", "scenario", "cause"), np.array(climates_share)[:, at]
        of_ipcc["climates_share_overall"] = ("scenario", "cause"), _share_of_doubt(alone, by_age)[at]
        of_ipcc = of_ipcc.assign_coords(cause=list(CAUSES))
    return Answer(
        data,
        labelled(np.array(by_cell), "region", "age_group"),
        labelled(np.array(by_region), "region"),
        labelled(_summary(by_age, comparable), "age_group"),
        labelled(_summary(by_age.sum(axis=1), comparable)),
        level_years(fit),
        sex,
        settings.adaptation,
        checks,
        tuple(dict.fromkeys(notices)),
        of_ipcc,
    )


def _share_of_doubt(by_climate_alone: Array, by_all: Array) -> Array:
    """[climate, cause]: of the variance in the change, at all ages."""
    changes = np.array([by_climate_alone, by_all - by_all[0]]).sum(axis=2)[..., 1:]
    part, whole = np.concatenate([changes, changes.sum(axis=2, keepdims=True)], axis=2).var(axis=-1)
    return (part / whole.clip(1e-12)).clip(max=1)


def _summary(heat_and_cold: Array, comparable: Array) -> Array:
    """From [climate, ..., heat or cold, draw] to [..., measure, climate, cause, statistic]."""
    deaths = np.concatenate([heat_and_cold, heat_and_cold.sum(axis=-2, keepdims=True)], axis=-2)
    measures = np.array([deaths, deaths - deaths[0], deaths - deaths[min(1, len(deaths) - 1)]])
    summary = with_statistics(measures[..., 0], measures[..., 1:])
    summary[MEASURES.index("difference"), ~comparable] = np.nan
    return np.moveaxis(summary, (0, 1), (-4, -3))
