"""Everything that can be shown, under the questions that it answers."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from climort_engine.actuarial.factors import Factors
from climort_engine.actuarial.valuation import Valuation
from climort_engine.answer.result import Answer
from climort_engine.charts.exhibit import Topic
from climort_engine.data.dataset import Dataset
from climort_engine.exhibits import (
    of_actuarial,
    of_cross_check,
    of_data,
    of_diagnostics,
    of_fans,
    of_fit,
    of_future_impacts,
    of_impacts,
    of_outlook,
    of_projection,
    of_risk,
    of_runs,
    of_scenarios,
    of_settings,
    of_today,
    of_validation,
    of_warming,
)
from climort_engine.fitted.fit import Fit
from climort_engine.models.catalogue import MODELS
from climort_engine.project.comparison import Comparison
from climort_engine.project.cross_check import cross_check
from climort_engine.project.project import Project
from climort_engine.project.stages import STAGES
from climort_engine.projection.result import Projection
from climort_engine.validation.result import Validation


class Results(NamedTuple):
    """What topics are built from. A stage's outcome goes by the stage's name."""

    data: Dataset | None = None
    plan: of_settings.Plan | None = None
    fit: Fit | None = None
    answer: Answer | None = None
    factors: Factors | None = None
    valuation: Valuation | None = None
    projection: Projection | None = None
    validation: Validation | None = None
    waves: Validation | None = None
    methods: Comparison | None = None
    runs: Comparison | None = None

    @classmethod
    def of(cls, project: Project) -> "Results":
        """Those that are up to date."""
        outcomes = {stage.name: project.current(stage) for stage in STAGES if stage.name in cls._fields}
        plan = outcomes["data"] and of_settings.Plan(outcomes["data"], project.settings)
        return cls(**outcomes, plan=plan, methods=cross_check(project), runs=Comparison.of(project))

    def dataset_for(self, topic: Topic["Results"]) -> Dataset | None:
        part = getattr(self, topic.parts[0])
        dataset: Dataset | None = getattr(part, "dataset", part)
        return dataset


Questions = Mapping[str, tuple[Topic[Results], ...]]


def _of(parts: str, *topics: Topic[Any]) -> tuple[Topic[Results], ...]:
    """Topics that are built from these parts of the results, in this order."""
    first, *_ = names = tuple(parts.split())

    def lifted(topic: Topic[Any]) -> Topic[Results]:
        build: Any = topic.build
        return replace(
            topic,
            id=f"{first}.{topic.id}",
            parts=names,
            build=lambda results, cell: build(*(getattr(results, name) for name in names), cell),
            options=lambda results: topic.options(getattr(results, first)),
            applies=lambda results: getattr(results, first) is not None and topic.applies(getattr(results, first)),
        )

    return tuple(map(lifted, topics))


def _topic(id: str, title: str, build: Any, **more: Any) -> Topic[Any]:
    return Topic(id, title, build, **more)


def _pieces(section: str) -> tuple[Topic[Results], ...]:
    """What only some models have."""
    pieces = dict.fromkeys(piece for model in MODELS.values() for piece in model.pieces if piece.section == section)
    return tuple(
        _of("fit", replace(piece.topic, applies=lambda fit, own=piece: of_fit.has_piece(fit, own)))[0]  # type: ignore[misc]
        for piece in pieces
    )


def _with_climate(fit: Fit) -> bool:
    return bool(fit.effects)


def _compares(projection: Projection) -> bool:
    return projection.with_climate and bool(projection.compared())


def _scenario_options(answer: Answer) -> dict[str, list[str]]:
    return {"Scenario": names} if len(names := of_outlook.warmest_first(answer)) > 1 else {}


IMPORT: Questions = {
    "What came in?": _of(
        "data",
        _topic("overview", "Deaths and weather", of_data.overview, has_totals=True),
        _topic("mortality", "By age", of_data.mortality, by_age=False),
        _topic("climate", "Daily weather", of_data.climate, by_age=False),
        _topic("coverage", "Weeks with data", of_data.coverage, by_region=False, by_age=False),
    )
}
CONFIGURE: Questions = {
    "How many wave days?": _of("plan", _topic("wave_days", "Wave days", of_settings.wave_days, by_age=False)),
    "How may curves bend?": _of("plan", _topic("bases", "Bases", of_settings.bases, by_age=False)),
}
FIT: Questions = {
    "How many die?": (
        *_of(
            "answer fit",
            _topic(
                "today",
                "Overview",
                of_today.overview,
                has_totals=True,
                options=lambda _: {"Rank by": ["Rank by heat", "Rank by cold"]},
            ),
        ),
        *_of(
            "fit",
            _topic(
                "deaths",
                "Year by year",
                of_impacts.attributable,
                applies=_with_climate,
                slow="Counting each year's deaths",
            ),
        ),
    ),
    "How does risk vary?": _of(
        "fit",
        _topic("risk", "Risk curves", of_risk.risk_curves, applies=_with_climate),
        _topic("lags", "Delay (lags)", of_risk.lag_curves, applies=_with_climate),
        _topic("surface", "Surface", of_risk.surface, applies=_with_climate),
        _topic("waves", "Waves", of_risk.waves, by_age=False, applies=of_fit.has_waves),
        _topic("loadings", "Weather's share (loadings)", of_risk.loadings, applies=_with_climate),
    ),
    "Does the model fit?": (
        *_of(
            "fit",
            _topic("fitted", "Observed and fitted", of_fit.fitted),
            _topic("residuals", "Residuals", of_diagnostics.residuals),
            _topic(
                "seasons",
                "Missed seasons",
                of_diagnostics.seasonality,
                by_region=False,
                by_age=False,
                slow="Testing every series for a yearly pattern",
            ),
        ),
    ),
    "Is it robust?": (
        *_of(
            "fit",
            _topic(
                "sensitivity",
                "Other settings",
                of_diagnostics.sensitivity,
                applies=_with_climate,
                slow="Fitting the model again with other settings",
            ),
        ),
        *_pieces("risk"),
    ),
    "What is inside?": (*_pieces("model"), *_pieces("diagnostics")),
}
VALIDATE: Questions = {
    "Which model forecasts best?": _of("validation", *of_validation.VALIDATION_TOPICS),
    "Do the methods agree?": _of("methods", *of_cross_check.CROSS_CHECK_TOPICS),
    "Which waves forecast best?": _of("waves", *of_validation.VALIDATION_TOPICS),
}
PROJECT: Questions = {
    "What changes?": (
        *_of(
            "answer factors methods",
            _topic("change", "Overview", of_outlook.overview, has_totals=True, options=_scenario_options),
        ),
        *_of(
            "answer",
            _topic(
                "for_whom",
                "Regions and ages",
                of_outlook.for_whom,
                has_totals=True,
                options=_scenario_options,
                applies=lambda answer: (
                    bool(of_outlook.warmest_first(answer)) and answer.dataset.deaths[..., 0].size > 1
                ),
            ),
        ),
        *_of(
            "projection",
            _topic("deaths", "With future mortality", of_future_impacts.with_trend, by_age=False),
            _topic("seasons", "By season", of_future_impacts.seasons, applies=_compares),
        ),
    ),
    "Future death rates?": _of(
        "projection",
        _topic("annual", "Yearly fans", of_fans.annual),
        _topic("weekly", "Weekly", of_fans.weekly),
        _topic("difference", "Differences", of_fans.differences, applies=_compares),
        _topic("causes", "Heat and cold", of_future_impacts.heat_and_cold, applies=lambda each: each.with_climate),
        _topic("life", "Life expectancy", of_future_impacts.life, by_age=False),
        _topic(
            "trend",
            "Trend",
            of_projection.trend,
            by_age=False,
            applies=lambda projection: projection.settings.improvement == "estimated",
        ),
    ),
    "And annuities?": (
        *_of("valuation", _topic("liabilities", "Values", of_actuarial.liabilities, by_age=False)),
        *_of(
            "factors",
            _topic(
                "map",
                "Mortality factors",
                of_actuarial.factor_map,
                by_age=False,
                applies=lambda factors: bool(factors.scenarios),
                options=of_actuarial.factor_options,
            ),
        ),
    ),
    "How bad a hot year?": _of(
        "factors", _topic("hot_years", "Hot years", of_actuarial.hot_years, by_age=False, has_totals=True)
    ),
    "What is assumed?": (
        *_of(
            "answer",
            _topic("warming", "Warming", of_warming.warming, by_age=False, applies=lambda it: it.of_ipcc is not None),
        ),
        *_of(
            "projection",
            _topic("climate", "Against the observed climate", of_scenarios.climate, by_age=False),
            _topic("assumptions", "Assumptions", of_projection.assumptions, by_region=False, by_age=False),
        ),
    ),
}
COMPARE: Questions = dict(
    zip(
        ("Do the answers differ?", "Do the curves differ?"),
        (_of("runs", topic) for topic in of_runs.RUN_TOPICS),
        strict=True,
    )
)
STEPS = (IMPORT, CONFIGURE, FIT, VALIDATE, PROJECT, COMPARE)
TOPICS = {topic.id: topic for questions in STEPS for topics in questions.values() for topic in topics}
