"""The assumptions behind a projection, in words."""

from collections.abc import Sequence

import numpy as np

from climort_engine.common.arrays import Z_95
from climort_engine.common.messages import Fix, Notice, counted, listed
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import WEEKS_PER_YEAR, iso_years, week_label
from climort_engine.data.dataset import Dataset
from climort_engine.data.exposure import MEASURE_NAMES
from climort_engine.data.inputs import SSPS
from climort_engine.effects.life_table import objection
from climort_engine.fitted.fit import Fit
from climort_engine.models.background import CONVERGENCE, Trend
from climort_engine.models.catalogue import MODELS
from climort_engine.projection.horizon import Horizon
from climort_engine.projection.trend import LONG_TERM_DOUBT
from climort_engine.scenarios.prepare import ScenarioClimate

_CORRECTIONS = {
    "none": "taken at face value",
    "quantile": "corrected by quantile mapping on the observed years",
    "anchor": "shifted so that the first five years match the observed climate, which assumes no warming until then",
}
_FEW_YEARS_FOR_A_TREND = 9.5


def assumptions_of(
    fit: Fit, climates: Sequence[ScenarioClimate], trend: Trend, horizon: Horizon, settings: Settings
) -> tuple[tuple[str, str], ...]:
    weeks = fit.dataset.weeks[fit.used.any(axis=0)]
    without = f", without {listed(each.replace(':', ' to ') for each in settings.exclude)}" * bool(settings.exclude)
    adaptation = f"The heat effect falls by {100 * settings.adaptation:g} % by {horizon.last_year}."
    return (
        ("Model", f"{MODELS[fit.model].label}, fitted on {week_label(weeks[0])} to {week_label(weeks[-1])}{without}."),
        ("Improvement", _improvement(fit, trend, settings)),
        *((each.name, _climate(fit.dataset, each)) for each in climates),
        ("Adaptation", adaptation if settings.adaptation else "None: people respond to heat and cold as they did."),
        ("Population", _population(fit.dataset)),
        *[("Life table", "By single age, with each age group's rate kept.")] * (not objection(fit.dataset)),
        ("Simulation", f"{settings.paths:,} paths from seed {settings.seed}, shared by the scenarios."),
    )


def _improvement(fit: Fit, trend: Trend, settings: Settings) -> str:
    if settings.improvement == "none":
        return "None: rates have no trend."
    if not isinstance(settings.improvement, str):
        return f"{settings.improvement:g} % a year, your own figure, taken as certain.".replace("-", "−")
    falls = -100 * np.expm1(trend.slope)
    span = " to ".join(dict.fromkeys(f"{round(each, 1) + 0:.1f}" for each in (falls.min(), falls.max())))
    margin = 100 * Z_95 * np.median(trend.slope_error)
    pace = MODELS[fit.model].trend_pace
    later = (
        "It goes on for ever."
        if trend.long_term is None
        else (
            f"Over {CONVERGENCE} years it comes to {settings.long_term_improvement:g} %, with a standard error of "
            f"{100 * LONG_TERM_DOUBT:g} points, which tapers from age 85 to nothing at 110."
        )
    )
    now = f"{span} % a year by age and region, give or take about {margin:.1f} points".replace("-", "−")
    return f"{now}: {pace}. {later}"


def _climate(dataset: Dataset, climate: ScenarioClimate) -> str:
    runs = len(climate.used)
    if ssp := climate.source.ssp:
        return (
            f"The IPCC's scenario of {SSPS[ssp][1]}: observed weather, warmed month by month as in 35 climate models."
        )
    if climate.source.warming:
        change = f"{MEASURE_NAMES[dataset.measure]} moving steadily to {climate.source.warming_text}"
        warms = any(degrees for degrees, _ in climate.source.warming)
        return (
            f"The weather of the last {counted(runs, 'observed year')} replayed, with "
            f"{change if warms else 'no warming'}."
        )
    return f"{counted(runs, 'climate run')}, {_CORRECTIONS[climate.correction]}."


def _population(dataset: Dataset) -> str:
    last = iso_years(dataset.weeks[-1:])[0]
    if dataset.population is None:
        return "Not given, so the number of deaths is projected as it is."
    if dataset.population.last_year > last:
        return f"From your file up to {dataset.population.last_year}, and constant after that."
    return "Constant at its last known size and age structure."


def trend_notices(fit: Fit, trend: Trend, horizon: Horizon, settings: Settings) -> list[Notice]:
    if settings.improvement != "estimated":
        return []
    data, notices = fit.dataset, []
    years, ahead = fit.used.sum(axis=1).min() / WEEKS_PER_YEAR, horizon.last_year - iso_years(data.weeks[-1:])[0]
    if years < _FEW_YEARS_FOR_A_TREND and ahead > years:
        text = (
            f"Improvement is estimated from {counted(round(years), 'year')} of data, and projected {ahead} "
            f"years ahead. "
            "The level of mortality is far less certain than the differences between scenarios."
        )
        notices.append(Notice(text))
    if not data.population_changes:
        text = (
            "Without a population that changes over time, the estimated trend includes its growth and ageing. "
            "Add yearly populations, or give your own figure (the improvement setting)."
        )
        notices.append(Notice(text, True, Fix("Assume no trend", (("improvement", 0.0),))))
    elif rising := [data.ages[a] for a in np.flatnonzero((trend.slope > 0.002).any(axis=0))]:
        text = (
            f"Rates rose over the data's years at ages {listed(rising)} in at least one region, and are projected to "
            "go on rising at first. If that is not your view, give your own figure (the improvement setting)."
        )
        notices.append(Notice(text, True))
    return notices
