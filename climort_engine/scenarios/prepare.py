"""Scenarios as daily climate for each fitted region, corrected for bias as the settings ask."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from climort_engine.basis.design import climate_days
from climort_engine.common.arrays import Array
from climort_engine.common.messages import Fix, InputError, Notice, counted, listed
from climort_engine.common.progress import Progress
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import DAY, DAYS_PER_YEAR, WEEK, week_label
from climort_engine.data.climate import DailyClimate
from climort_engine.data.dataset import Dataset
from climort_engine.data.exposure import MEASURE_NAMES, label_overruled, regional_climate, require_one_measure
from climort_engine.data.inputs import Scenario, unusable_name
from climort_engine.data.regions import Regions
from climort_engine.data.whereabouts import places_of
from climort_engine.files.reading import Reading, file_names
from climort_engine.fitted.fit import Fit
from climort_engine.scenarios import bias
from climort_engine.scenarios.members import members_of
from climort_engine.scenarios.replay import replays_of
from climort_engine.scenarios.ssp import SspShift
from climort_engine.scenarios.verdict import Yardstick, anchoring_mends
from climort_engine.scenarios.warming import PathShift, Shift, warmed

ANCHOR = Fix("Anchor to observed", (("bias_correction", "anchor"),))
WARMING_PATH = Fix("Use a warming path instead", ())
"""It changes no setting: the window opens its dialog."""
_FEW_YEARS_OF_OVERLAP = 4.5

Runs = tuple[Sequence[DailyClimate], ...]
"""[member][region]"""


@dataclass(frozen=True, eq=False)
class ScenarioClimate:
    source: Scenario
    given: Runs
    used: Runs
    correction: str = "none"
    anchored_with: tuple[Runs, ...] = ()
    """Every scenario from files, as given, since anchoring would shift them all alike."""
    shift: Shift | None = None
    """For a scenario that replays the observed weather."""

    @property
    def name(self) -> str:
        return self.source.name

    def in_region(self, region: int) -> list[DailyClimate]:
        return [member[region] for member in self.used]


def prepare(
    fit: Fit, scenarios: Sequence[Scenario], settings: Settings, progress: Progress
) -> tuple[list[ScenarioClimate], list[Notice]]:
    if not scenarios:
        raise InputError("There is no scenario yet. Choose one of the IPCC's, or add a climate file or a warming path.")
    if objection := unusable_name(scenarios):
        raise InputError(objection)
    if fit.dataset.measure == "unknown":
        require_one_measure([reading for each in scenarios for reading in each.readings])
    places, notices = places_of(fit.dataset, settings.where) if any(each.ssp for each in scenarios) else ([], [])
    climates, models = [], {}
    for done, scenario in enumerate(scenarios):
        progress.step(done / len(scenarios), "Preparing the scenarios")
        shift: Shift | None = PathShift(fit.dataset.weeks[-1], scenario) if scenario.warming else None
        if scenario.ssp:
            shift = SspShift(scenario.ssp, places, replays_of(fit.dataset), settings.seed)
        if shift:
            runs = warmed(fit.dataset, scenario, shift)
        else:
            as_fitted = replace(fit.settings, scenario_of=settings.scenario_of, rename=settings.rename)
            runs, members, more = read_scenario(fit.dataset, scenario, as_fitted, range(len(fit.dataset.regions)))
            _require_extremes(fit, runs, members)
            models[scenario.name] = [member[0].model for member in members]
            notices += more
        climates.append(ScenarioClimate(scenario, runs, runs, shift=shift))
    files = tuple(each.given for each in climates if not each.shift)
    for s, climate in enumerate(climates):
        if not climate.shift:
            climates[s] = replace(climate, anchored_with=files)
            if settings.bias_correction in ("auto", "quantile"):
                climates[s], more = _quantile_mapped(fit, climates[s], settings.bias_correction == "quantile", progress)
                notices += more
    if settings.bias_correction == "anchor":
        climates = _anchored(fit, climates)
    if len({each.correction for each in climates if not each.shift}) > 1:
        text = (
            f"Only {listed(each.name for each in climates if each.correction != 'none')} could be corrected for bias, "
            "so differences from the others include the climate model's bias. Give all of them their past years."
        )
        notices.append(Notice(text, True, ANCHOR if can_anchor(fit, files) else None))
    return climates, notices + _unlike_models(models)


def _unlike_models(models: dict[str, list[str]]) -> list[Notice]:
    names = list(models)
    # A run with no name may be any run.
    unlike = {
        name
        for one, other in combinations(names, 2)
        if len(models[one]) != len(models[other]) or (all(models[one] + models[other]) and models[one] != models[other])
        for name in (one, other)
    }
    if not unlike:
        return []
    text = (
        f"{listed(filter(unlike.__contains__, names), 4)} do not rest on the same climate runs, so their difference "
        "includes the difference between climate models. Give each scenario the same runs."
    )
    return [Notice(text, True)]


def weeks_after(fit: Fit, last_day: np.datetime64) -> Array:
    return np.arange(fit.dataset.weeks[-1] + WEEK, last_day + DAY, WEEK)


def yardstick(fit: Fit, region: int) -> Yardstick:
    climate, weeks = fit.dataset.climate[region], fit.dataset.weeks
    return Yardstick(climate, climate.during(weeks[fit.used[region]]), weeks[-1], len(fit.dataset.regions))


def observed_monthly(fit: Fit, region: int) -> Array:
    return yardstick(fit, region).monthly


def can_anchor(fit: Fit, scenarios: Sequence[Runs]) -> bool:
    """Whether anchoring leaves these scenarios believable in every region."""
    return all(
        anchoring_mends([[run[r] for run in runs] for runs in scenarios], yardstick(fit, r))
        for r in range(len(fit.dataset.regions))
    )


def read_scenario(
    data: Dataset, scenario: Scenario, settings: Settings, chosen: Sequence[int]
) -> tuple[Runs, list[list[Reading]], list[Notice]]:
    """The runs in the chosen regions, and the files of each."""
    if not scenario.readings:
        raise InputError(f"{scenario.name} has no files. Add some, or remove the scenario.")
    names, observed = tuple(data.regions[r] for r in chosen), [data.climate[r] for r in chosen]
    known_as = [data.other_names[r] if data.other_names else (data.regions[r],) for r in chosen]
    labels = {own[0]: name for own, name in zip(known_as, names, strict=True)}
    regions = Regions({own[0]: own for own in known_as}, Settings(rename=settings.rename), labels)
    readings = sorted(scenario.readings, key=lambda each: (each.model, each.name))
    matched, notices = regions.tables(readings, settings.scenario_of, "scenario_of")
    notices += [notice for each in readings for notice in each.notices]
    members, runs = members_of(matched), []
    for files in members:
        try:
            climates, more = regional_climate(files, names, _measure(data, files), observed=observed)
            for name, climate in zip(names, climates, strict=True):
                _require_future(data, settings, name, climate, file_names(files))
        except InputError as error:
            if len({member[0].model for member in members}) == 1:
                raise
            others = listed([member[0].model or file_names(member) for member in members if member is not files], 3)
            raise InputError(
                f"{error} Its run ({files[0].model or 'not named'}) is not joined with the others ({others}). "
                "Add what that run lacks, or remove its files."
            ) from None
        runs.append(climates)
        notices += more
    if len(members) > 1:
        which = "; ".join(member[0].model or file_names(member) for member in members)
        notices.append(Notice(f"{scenario.name} pools {len(members)} climate runs with equal weight: {which}."))
    return tuple(runs), members, notices


def _measure(data: Dataset, readings: Sequence[Reading]) -> str:
    """How to read these files so that they measure what the observed climate does."""
    require_one_measure(readings)
    observed, said = data.measure, {each.measure for each in readings}
    given = {name for each in readings for name in each.table.columns[2:] if each.table[name].notna().any()}
    if observed == "utci" and "utci" not in said and given & {"humidity", "dew_point"} and given & {"wind", "wind_u"}:
        return "computed"
    other = {"utci": "air", "air": "utci"}.get(observed)
    # A label that was overruled in the observed files means the same here.
    if other in said and not label_overruled(data.notices):
        raise InputError(
            f"{file_names(readings)} holds {MEASURE_NAMES[other]}, and the model was fitted on "
            f"{MEASURE_NAMES[observed]}. Use a scenario of the same kind"
            + (", or add humidity and wind so that UTCI can be computed." if other == "air" else ".")
            + " If the file's label is wrong, correct it there; if the model's is, change it on import."
        )
    return observed


def _require_future(data: Dataset, settings: Settings, region: str, climate: DailyClimate, source: str) -> None:
    if not climate.covers(np.arange(data.weeks[-1] + WEEK, climate.days[-1] + DAY, WEEK), climate_days(settings)).any():
        raise InputError(
            f"{source}: the climate of {region} ({climate.days[0]} to {climate.days[-1]}) covers no week after the "
            f"deaths end in {week_label(data.weeks[-1])}. A scenario needs daily values for later years."
        )


def _require_extremes(fit: Fit, runs: Runs, members: Sequence[Sequence[Reading]]) -> None:
    for run, files in zip(runs, members, strict=True):
        for region, climate, effect in zip(fit.dataset.regions, run, fit.effects, strict=False):
            if effect.design.wave_terms and not effect.design.waves.on_daily_mean and not climate.has_extremes:
                raise InputError(
                    f"{file_names(files)} has no daily minimum and maximum for {region}, and the fitted wave terms "
                    "need them. Add them, or fit again with no wave terms (waves=none)."
                )


def _quantile_mapped(
    fit: Fit, climate: ScenarioClimate, insist: bool, progress: Progress
) -> tuple[ScenarioClimate, list[Notice]]:
    observed = fit.dataset.climate
    days = min(bias.overlap(*pair).sum() for member in climate.given for pair in zip(member, observed, strict=True))
    if not days and insist:
        anchor = can_anchor(fit, climate.anchored_with)
        raise InputError(
            "Quantile mapping needs at least one year that was also observed, and "
            f"{file_names(climate.source.readings)} has none for some region or run. Add the climate model's past "
            f"years to the scenario, or {'anchor it (bias_correction=anchor)' if anchor else 'use a warming path'}.",
            fix=ANCHOR if anchor else WARMING_PATH,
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
    modelled = [each for each in climates if not each.shift]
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
