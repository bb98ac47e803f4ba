"""Scenarios as daily climate for each fitted region, corrected for bias as the settings ask."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from climort_engine.arrays import Array
from climort_engine.basis.design import climate_days
from climort_engine.data.climate import DailyClimate
from climort_engine.data.exposure import MEASURE_NAMES, regional_climate
from climort_engine.data.inputs import Scenario
from climort_engine.data.regions import Regions
from climort_engine.files.reading import Reading, file_names
from climort_engine.messages import Fix, InputError, Notice, counted, listed
from climort_engine.models.fitted import Fit
from climort_engine.progress import Progress
from climort_engine.projection import bias
from climort_engine.projection.members import members_of
from climort_engine.projection.warming import warmed
from climort_engine.settings import Settings
from climort_engine.weeks import DAY, DAYS_PER_YEAR, WEEK, week_label

ANCHOR = Fix("Anchor to observed", (("bias_correction", "anchor"),))
_FEW_YEARS_OF_OVERLAP = 4.5

Runs = tuple[tuple[DailyClimate, ...], ...]
"""[member][region]"""


@dataclass(frozen=True, eq=False)
class ScenarioClimate:
    source: Scenario
    given: Runs
    used: Runs
    correction: str = "none"

    @property
    def name(self) -> str:
        return self.source.name

    def in_region(self, region: int) -> list[DailyClimate]:
        return [member[region] for member in self.used]


def prepare(
    fit: Fit, scenarios: Sequence[Scenario], settings: Settings, progress: Progress
) -> tuple[list[ScenarioClimate], list[Notice]]:
    if not scenarios:
        raise InputError("There is no scenario yet. Add a climate file or a warming path.")
    names = [each.name for each in scenarios]
    if len(set(names)) < len(names):
        raise InputError(f"Two scenarios are both called {max(names, key=names.count)}. Give each its own name.")
    climates, notices = [], []
    for done, scenario in enumerate(scenarios):
        progress.step(done / len(scenarios), "Preparing the scenarios")
        runs, more = (warmed(fit.dataset, scenario), []) if scenario.warming else _read(fit, scenario, settings)
        climate = ScenarioClimate(scenario, runs, runs)
        if not scenario.warming and settings.bias_correction in ("auto", "quantile"):
            climate, also = _quantile_mapped(fit, climate, settings.bias_correction == "quantile", progress)
            more += also
        climates.append(climate)
        notices += more
    if settings.bias_correction == "anchor":
        climates = _anchored(fit, climates)
    if len({each.correction for each in climates if not each.source.warming}) > 1:
        text = (
            f"Only {listed(each.name for each in climates if each.correction != 'none')} could be corrected for bias, "
            "so differences from the others include the climate model's bias. Give all of them their past years."
        )
        notices.append(Notice(text, True, ANCHOR))
    return climates, notices


def weeks_after(fit: Fit, last_day: np.datetime64) -> Array:
    return np.arange(fit.dataset.weeks[-1] + WEEK, last_day + DAY, WEEK)


def observed_monthly(fit: Fit, region: int) -> Array:
    climate = fit.dataset.climate[region]
    return bias.monthly_means(climate, climate.during(fit.dataset.weeks[fit.used[region]]))


def _read(fit: Fit, scenario: Scenario, settings: Settings) -> tuple[Runs, list[Notice]]:
    data = fit.dataset
    other_names = data.other_names or [()] * len(data.regions)
    regions = Regions(dict(zip(data.regions, other_names, strict=True)), Settings())
    matched, notices = regions.tables(scenario.readings, settings.scenario_of, "scenario_of")
    notices += [notice for each in scenario.readings for notice in each.notices]
    members, runs = members_of(matched), []
    for readings in members:
        climates, more = regional_climate(readings, data.regions, _measure(fit, readings), observed=data.climate)
        for region, climate in enumerate(climates):
            _require_usable(fit, region, climate, file_names(readings))
        runs.append(climates)
        notices += more
    if len(members) > 1:
        names = "; ".join(member[0].model or file_names(member) for member in members)
        notices.append(Notice(f"{scenario.name} pools {len(members)} climate runs with equal weight: {names}."))
    return tuple(runs), notices


def _measure(fit: Fit, readings: Sequence[Reading]) -> str:
    """How to read these files so that they measure what the observed climate does."""
    observed, said = fit.dataset.measure, {each.measure for each in readings}
    given = {name for each in readings for name in each.table.columns[2:] if each.table[name].notna().any()}
    if observed == "utci" and "utci" not in said and given & {"humidity", "dew_point"} and given & {"wind", "wind_u"}:
        return "computed"
    other = {"utci": "air", "air": "utci"}.get(observed)
    if other in said and fit.settings.measure == "auto":
        raise InputError(
            f"{file_names(readings)} holds {MEASURE_NAMES[other]}, and the model was fitted on "
            f"{MEASURE_NAMES[observed]}. Use a scenario of the same kind"
            + (", or add humidity and wind so that UTCI can be computed." if other == "air" else ".")
            + " If the label is wrong, say on import what the climate is (the measure setting)."
        )
    return observed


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


def _quantile_mapped(
    fit: Fit, climate: ScenarioClimate, insist: bool, progress: Progress
) -> tuple[ScenarioClimate, list[Notice]]:
    observed = fit.dataset.climate
    days = min(bias.overlap(*pair).sum() for member in climate.given for pair in zip(member, observed, strict=True))
    if not days and insist:
        raise InputError(
            "Quantile mapping needs at least one year that was also observed, and "
            f"{file_names(climate.source.readings)}"
            " has none for some region or run. Add the climate model's past years to the scenario, or anchor it "
            "(bias_correction=anchor).",
            fix=ANCHOR,
        )
    if not days:
        return climate, []
    used = []
    for member in climate.given:
        progress.check()
        used.append(tuple(map(bias.quantile_mapped, member, observed)))
    years = days / DAYS_PER_YEAR
    text = (
        f"{climate.name} is corrected for bias on only {counted(round(years), 'observed year')}, whose own weather "
        "passes for bias. Ten years or more are advisable."
    )
    notices = [Notice(text, True)] if years < _FEW_YEARS_OF_OVERLAP else []
    return replace(climate, used=tuple(used), correction="quantile"), notices


def _anchored(fit: Fit, climates: list[ScenarioClimate]) -> list[ScenarioClimate]:
    modelled = [each for each in climates if not each.source.warming]
    if not modelled:
        return climates
    shifts = [
        bias.anchor_shifts([each.in_region(r) for each in modelled], observed_monthly(fit, r), fit.dataset.weeks[-1])
        for r in range(len(fit.dataset.regions))
    ]
    return [
        replace(each, used=tuple(tuple(map(bias.anchored, run, shifts)) for run in each.given), correction="anchor")
        if each in modelled
        else each
        for each in climates
    ]
