"""Project mortality under each scenario, holding the paths of only a few years at a time."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.parallel import core_count, single_threaded_blas
from climort_engine.common.progress import SILENT, Progress
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import DAY, WEEKS_PER_YEAR, months, year_weights
from climort_engine.data.inputs import Scenario
from climort_engine.effects import life_table
from climort_engine.effects.review import without_minimum
from climort_engine.fitted.fit import Fit
from climort_engine.projection.assumptions import assumptions_of, trend_notices
from climort_engine.projection.horizon import Horizon, summer_months
from climort_engine.projection.paths import RegionPaths, factor_paths
from climort_engine.projection.result import PARTS, Outcome, Projection, blank_summaries, summarise
from climort_engine.projection.trend import background_for
from climort_engine.scenarios.check import ClimateCheck, check_notices
from climort_engine.scenarios.prepare import prepare
from climort_engine.scenarios.replay import replay_notices, replays_of

_YearPaths = tuple[Array, Array, Array]
"""Rates, deaths and life measures, each [scenario, ..., path]."""


@single_threaded_blas()
def project(fit: Fit, scenarios: Sequence[Scenario], settings: Settings, progress: Progress = SILENT) -> Projection:
    data = fit.dataset
    climates, notices = prepare(fit, scenarios, settings, progress.part(0, 0.05))
    horizon = Horizon.of(fit, climates)
    background = background_for(fit, settings, progress.part(0.05, 0.1))
    checks = tuple(tuple(ClimateCheck.of(fit, each, r) for r in range(len(data.regions))) for each in climates)
    for climate, of_scenario in zip(climates, checks, strict=True):
        notices += check_notices(fit, climate, of_scenario)
    notices += horizon.notices(fit, climates) + trend_notices(fit, background.trend, horizon, settings)
    notices += without_minimum(fit)
    if any(each.warming for each in scenarios):
        notices += replay_notices(data.regions, replays_of(data))
    measures, ages = life_table.measures_for(data), len(data.ages)
    places = (len(climates), len(data.regions))
    years = (*places, len(horizon.years) + 1)
    result = Projection(
        data,
        settings,
        tuple(each.name for each in climates),
        horizon.weeks,
        horizon.years,
        horizon.closing,
        summer_months(fit),
        weekly=blank_summaries(*places, ages, len(horizon.weeks)),
        climate_component=np.full((*places, ages, len(horizon.weeks)), np.nan),
        rates=Outcome.blank(*years, ages),
        deaths=Outcome.blank(*years, ages + 1, len(PARTS)),
        life=Outcome.blank(*years, len(measures)),
        life_measures=measures,
        trend=background.trend,
        checks=checks,
        with_climate=bool(fit.effects),
        assumptions=assumptions_of(fit, climates, background.trend, horizon, settings),
        notices=tuple(dict.fromkeys(notices)),
    )
    common = factor_paths(background, None, data.weeks[-1], horizon.weeks, settings)
    heat_left = 1 - settings.adaptation * horizon.share_elapsed(fit)
    for r in range(len(data.regions)):
        part = progress.part(0.1, 1).part(r / len(data.regions), (r + 1) / len(data.regions))
        part.step(0, f"Simulating {data.regions[r]}")
        paths = RegionPaths(fit, background, r, climates, horizon.weeks, heat_left, common, settings)
        _simulate_region(result, horizon, r, paths, part)
        del paths
    return result


def _simulate_region(result: Projection, horizon: Horizon, r: int, paths: RegionPaths, progress: Progress) -> None:
    outcomes = (result.rates, result.deaths, result.life)
    sums = [np.zeros((2, len(each.value), *each.value.shape[3:-1], result.settings.paths)) for each in outcomes]
    with ThreadPoolExecutor(min(core_count(), 8)) as pool:
        years = pool.map(partial(_simulate_year, result, horizon, r, paths, progress), range(len(horizon.years)))
        for y, year_paths in enumerate(years):
            progress.step((y + 1) / len(horizon.years), f"Simulating {result.dataset.regions[r]}")
            for s in np.flatnonzero(horizon.closing[:, y]):
                for total, values in zip(sums, year_paths, strict=True):
                    total[0, s] += values[s]
                    total[1, s] += values[s] - values[0]
    for s in np.flatnonzero(horizon.closing.any(axis=1)):
        for outcome, total in zip(outcomes, sums, strict=True):
            value, difference = summarise(total[:, s] / horizon.closing[s].sum())
            outcome.value[s, r, -1] = value
            if horizon.comparable[s][:, horizon.closing[s]].all():
                outcome.difference[s, r, -1] = difference


def _simulate_year(
    result: Projection, horizon: Horizon, r: int, paths: RegionPaths, progress: Progress, y: int
) -> _YearPaths:
    data, settings = result.dataset, result.settings
    in_year, scenarios = horizon.weeks_of(y), len(result.scenarios)
    rates = np.zeros((scenarios, len(data.ages), len(PARTS), settings.paths), np.float32)
    in_summer = result.summer[r, months(horizon.weeks - 3 * DAY) - 1]
    for age in range(len(data.ages)):
        base = paths.without_weather(age, in_year)
        for s, covered in enumerate(horizon.covered[:, r, in_year]):
            progress.check()
            if not len(at := in_year[covered]):
                continue
            own = base if covered.all() else base[covered]
            added, heat, result.climate_component[s, r, age, at] = paths.weather(s, age, at, own)
            weights = np.array([np.ones(len(at)), ~in_summer[at], in_summer[at]], np.float32)
            # A year that lacks its first weeks must not pass for one with less winter.
            weights *= year_weights(horizon.weeks[at]) / WEEKS_PER_YEAR if len(at) < WEEKS_PER_YEAR else 1 / len(at)
            total, hot = weights[0] @ added, weights[0] @ heat
            added += own
            rates[s, age] = np.vstack([weights @ added, hot, total - hot, total])
            result.weekly[s, r, age, at] = summarise(added)
    weekly = WEEKS_PER_YEAR * data.exposure_of(r, horizon.weeks[in_year])
    # The year's mean, taken so that a constant population gains no rounding error.
    people = weekly[:, :1] + (weekly - weekly[:, :1]).mean(axis=1, keepdims=True)
    deaths = rates * people[..., None].astype(np.float32)
    whole = horizon.whole[:, r, y]
    life = np.zeros((scenarios, len(result.life_measures), settings.paths))
    for s in np.flatnonzero(whole).tolist():
        life[s] = life_table.evaluate(result.life_measures, data.ages, rates[s, :, 0], settings.interest / 100)
    year_paths: _YearPaths = rates[:, :, 0], np.concatenate([deaths, deaths.sum(axis=1, keepdims=True)], axis=1), life
    for outcome, values in zip((result.rates, result.deaths, result.life), year_paths, strict=True):
        for s in np.flatnonzero(whole).tolist():
            outcome.value[s, r, y] = summarise(values[s].copy())
            if horizon.comparable[s, r, y]:
                outcome.difference[s, r, y] = summarise(values[s] - values[0]) if s else 0
    return year_paths
