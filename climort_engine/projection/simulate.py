"""Simulate mortality under each scenario, one cell and one year at a time."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from climort_engine.arrays import Array
from climort_engine.basis.design import climate_days
from climort_engine.data.inputs import Scenario
from climort_engine.messages import Notice, listed
from climort_engine.models.clock import factor_steps
from climort_engine.models.fitted import Fit
from climort_engine.parallel import core_count, single_threaded_blas
from climort_engine.progress import SILENT, Progress
from climort_engine.projection.result import FEWEST_WEEKS_IN_YEAR, Projection, blank_summaries, summarise
from climort_engine.projection.scenarios import ScenarioClimate, prepare, weeks_after
from climort_engine.randomness import Purpose, stream
from climort_engine.settings import Settings
from climort_engine.weeks import WEEKS_PER_YEAR, iso_numbers, iso_years


@dataclass(frozen=True, eq=False)
class _Region:
    """What the cells of one region share."""

    index: int
    covered: Array
    """[scenario, week]"""
    columns: Array
    """[scenario, week, column]"""
    coefficient_draws: Array
    factor_paths: list[tuple[Array, Array]]
    """Loadings by age, and paths [step, path]."""
    noise_size: Array


@single_threaded_blas()
def project(fit: Fit, scenarios: Sequence[Scenario], settings: Settings, progress: Progress = SILENT) -> Projection:
    progress.step(0, "Preparing the scenarios")
    climates, notices = prepare(fit, scenarios)
    weeks = weeks_after(fit, max(region.days[-1] for each in climates for region in each.regions))
    covered = np.array(
        [[region.covers(weeks, climate_days(fit.settings)) for region in each.regions] for each in climates]
    )
    first = int(covered.any(axis=(0, 1)).argmax())
    weeks, covered = weeks[first:], covered[..., first:]
    years = np.unique(iso_years(weeks))
    regions, ages = fit.dataset.regions, fit.dataset.ages
    shape = (len(climates), len(regions), len(ages))
    result = Projection(
        fit.dataset,
        settings,
        tuple(each.name for each in climates),
        weeks,
        years,
        weekly=blank_summaries(*shape, len(weeks)),
        climate_component=np.full((*shape, len(weeks)), np.nan),
        annual=blank_summaries(*shape, len(years)),
        difference=blank_summaries(*shape, len(years)),
        notices=(*notices, *_coverage_notices(fit, weeks, covered)),
    )
    steps = factor_steps(fit.dataset.weeks[-1], weeks)
    common = _factor_paths(fit, None, steps, settings)
    with ThreadPoolExecutor(min(core_count(), 8)) as pool:
        for r, name in enumerate(regions):
            progress.step(r / len(regions), f"Simulating {name}")
            region = _region(
                fit, r, climates, weeks, covered[:, r], common + _factor_paths(fit, r, steps, settings), settings
            )
            cells = pool.map(partial(_simulate_cell, fit, result, region, steps, progress), range(len(ages)))
            for done, _ in enumerate(cells, 1):
                progress.step((r + done / len(ages)) / len(regions), f"Simulating {name}")
    return result


def _factor_paths(fit: Fit, region: int | None, steps: Array, settings: Settings) -> list[tuple[Array, Array]]:
    return [
        (factor.loadings, sarima.simulate(steps[-1] + 1, settings.paths, stream(settings.seed, Purpose.FACTOR, index)))
        for index, (factor, sarima) in enumerate(zip(fit.decomposition.factors, fit.dynamics, strict=True))
        if factor.region == region
    ]


def _region(
    fit: Fit,
    index: int,
    climates: Sequence[ScenarioClimate],
    weeks: Array,
    covered: Array,
    factor_paths: list[tuple[Array, Array]],
    settings: Settings,
) -> _Region:
    columns, draws = np.zeros((len(climates), len(weeks), 0)), np.zeros((len(fit.dataset.ages), 0, settings.paths))
    if fit.effects:
        effect = fit.effects[index]
        columns = np.array([effect.design.matrix(each.regions[index], weeks) for each in climates])
        draws = effect.draws(settings.paths, stream(settings.seed, Purpose.COEFFICIENTS, index))
    return _Region(index, covered, columns, draws.astype(np.float32), factor_paths, fit.noise_size[index])


def _simulate_cell(fit: Fit, result: Projection, region: _Region, steps: Array, progress: Progress, age: int) -> None:
    r, settings = region.index, result.settings
    estimates = fit.effects[r].coefficients[age] if fit.effects else np.zeros(0)
    result.climate_component[:, r, age] = np.where(region.covered, region.columns @ estimates, np.nan)
    week_years, week_numbers = iso_years(result.weeks), iso_numbers(result.weeks)
    for y, year in enumerate(result.years):
        progress.check()
        in_year = np.flatnonzero(week_years == year)
        # Noise is keyed by the calendar, so that adding a scenario leaves the others' numbers as they were.
        rng = stream(settings.seed, Purpose.NOISE, r, age, int(year))
        shared = rng.standard_normal((week_numbers[in_year[-1]], settings.paths), dtype=np.float32)[-len(in_year) :]
        shared *= np.float32(region.noise_size[age])
        shared += np.float32(fit.decomposition.levels[r, age])
        for loadings, paths in region.factor_paths:
            shared += np.float32(loadings[age]) * paths[steps[in_year]]
        base = None
        for s, covered in enumerate(region.covered[:, in_year]):
            rates = region.columns[s, in_year[covered]].astype(np.float32) @ region.coefficient_draws[age]
            rates += shared if covered.all() else shared[covered]
            np.exp(rates, out=rates)
            if len(rates) >= FEWEST_WEEKS_IN_YEAR:
                annual = rates.mean(axis=0)
                if s == 0:
                    base = annual.copy()
                # Over different weeks, the difference would be one of seasons and not of scenarios.
                if base is not None and np.array_equal(covered, region.covered[0, in_year]):
                    result.difference[s, r, age, y] = summarise(annual - base)
                result.annual[s, r, age, y] = summarise(annual)
            result.weekly[s, r, age, in_year[covered]] = summarise(rates)


def _coverage_notices(fit: Fit, weeks: Array, covered: Array) -> list[Notice]:
    week_years = iso_years(weeks)
    counts = {year: covered[..., week_years == year].sum(axis=-1) for year in np.unique(week_years).tolist()}
    short = [year for year, n in counts.items() if ((n >= FEWEST_WEEKS_IN_YEAR) & (n < WEEKS_PER_YEAR)).any()]
    notices = []
    if short:
        notices.append(Notice(f"Annual values for {listed(short)} lack a few weeks, whose climate is not fully given."))
    if all(n.max() < FEWEST_WEEKS_IN_YEAR for n in counts.values()):
        notices.append(
            Notice(f"No year has {FEWEST_WEEKS_IN_YEAR} projected weeks, so there are no annual values.", True)
        )
    if not fit.effects:
        notices.append(Notice("This model has no climate component, so every scenario gives the same mortality.", True))
    return notices
