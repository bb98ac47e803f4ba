"""Scenario files as daily climate for each fitted region."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from climort_engine.arrays import Array
from climort_engine.basis.design import climate_days
from climort_engine.data.climate import DailyClimate
from climort_engine.data.exposure import regional_climate
from climort_engine.data.inputs import Scenario
from climort_engine.files.reading import file_names
from climort_engine.messages import InputError, Notice
from climort_engine.models.fitted import Fit
from climort_engine.weeks import DAY, WEEK, week_label


@dataclass(frozen=True, eq=False)
class ScenarioClimate:
    name: str
    regions: tuple[DailyClimate, ...]


def prepare(fit: Fit, scenarios: Sequence[Scenario]) -> tuple[list[ScenarioClimate], list[Notice]]:
    if not scenarios:
        raise InputError("There is no scenario yet. Add one.")
    prepared, notices = [], []
    for scenario in scenarios:
        source = file_names(scenario.readings)
        regions, more = regional_climate(scenario.readings, fit.dataset.regions, fit.dataset.measure)
        for region in range(len(regions)):
            _require_usable(fit, region, regions[region], source)
        prepared.append(ScenarioClimate(scenario.name, regions))
        notices += [*(notice for each in scenario.readings for notice in each.notices), *more]
    return prepared, notices


def weeks_after(fit: Fit, last_day: np.datetime64) -> Array:
    return np.arange(fit.dataset.weeks[-1] + WEEK, last_day + DAY, WEEK)


def _require_usable(fit: Fit, region: int, climate: DailyClimate, source: str) -> None:
    name = fit.dataset.regions[region]
    if not climate.covers(weeks_after(fit, climate.days[-1]), climate_days(fit.settings)).any():
        raise InputError(
            f"{source}: the climate of {name} ({climate.days[0]} to {climate.days[-1]}) covers no week after the "
            f"deaths end in {week_label(fit.dataset.weeks[-1])}. A scenario needs daily values for later years."
        )
    design = fit.effects[region].design if fit.effects else None
    if design and design.wave_terms and not design.waves.on_daily_mean and not climate.has_extremes:
        raise InputError(
            f"{source} has no daily minimum and maximum for {name}, and the fitted wave terms need them. "
            "Add them, or fit again with no wave terms (waves=none)."
        )
