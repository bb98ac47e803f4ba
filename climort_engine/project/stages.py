"""The stages of a run: what each rests on, and how it is computed.

The window opens before pandas and SciPy are loaded, so each stage imports its code when it first runs.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Protocol, TypeVar

from climort_engine.common.messages import Fix, Notice
from climort_engine.common.progress import Progress
from climort_engine.common.settings import Settings

if TYPE_CHECKING:
    from climort_engine.actuarial.factors import Factors
    from climort_engine.actuarial.valuation import Valuation
    from climort_engine.answer.result import Answer
    from climort_engine.data.dataset import Dataset
    from climort_engine.data.inputs import Scenario
    from climort_engine.files.reading import Reading
    from climort_engine.fitted.fit import Fit
    from climort_engine.project.project import Project
    from climort_engine.project.recommend import Advice
    from climort_engine.projection.result import Projection
    from climort_engine.validation.result import Validation


class HasNotices(Protocol):
    @property
    def notices(self) -> tuple[Notice, ...]: ...


Outcome = TypeVar("Outcome", bound=HasNotices)


class Task(NamedTuple):
    """What a stage is computed from. Regions and scenarios go by their placeholders."""

    readings: tuple[Reading, ...]
    scenarios: tuple[Scenario, ...]
    settings: Settings
    following: frozenset[str]
    progress: Progress
    book: tuple[Reading, ...] = ()
    earlier: tuple[Any, ...] = ()
    """The outcome that the stage's foundation rests on, if there is one."""

    @property
    def sex(self) -> str:
        as_read = next(reading.sex for reading in self.readings if reading.kind == "deaths")
        return as_read if self.settings.sex == "both" else self.settings.sex


@dataclass(frozen=True, eq=False)
class Stage(Generic[Outcome]):
    name: str
    compute: Callable[[Any, Task], Outcome]
    """From the outcome of the stage that it rests on."""
    rests_on: Stage[Any] | None
    settings: tuple[str, ...]
    """Those that it depends on, beyond its foundation's."""
    uses_scenarios: bool = False
    uses_book: bool = False
    is_possible: Callable[[Any, Project], bool] = lambda foundation, project: True
    adjusts_for: tuple[str, ...] = ()
    """Settings that need no computing."""
    adjust: Callable[[Outcome, Settings], Outcome | None] = lambda outcome, settings: outcome
    """Applies those. None if this outcome cannot serve them."""


def _advise(_: None, task: Task) -> Advice:
    from climort_engine.project.recommend import advise

    return advise(task.readings, task.scenarios, task.settings, task.following)


def _assemble(_: None, task: Task) -> Dataset:
    from climort_engine.data.assemble import assemble
    from climort_engine.project.names import region_placeholder

    return assemble(task.readings, task.settings, region_placeholder)


def _fit(dataset: Dataset, task: Task) -> Fit:
    from climort_engine.effects.review import reviewed
    from climort_engine.models.catalogue import fit_model

    return reviewed(fit_model(dataset, task.settings, task.progress))


def _answer(fit: Fit, task: Task) -> Answer:
    from climort_engine.answer.estimate import answer_of

    return answer_of(fit, task.scenarios, task.settings, task.progress, task.sex)


def _factors(fit: Fit, task: Task) -> Factors:
    from climort_engine.actuarial.estimate import factors_of

    return factors_of(fit, task.scenarios, task.settings, task.progress)


def _value(factors: Factors, task: Task) -> Valuation:
    from climort_engine.actuarial.valuation import value

    return value(task.earlier[0], factors, task.book, task.settings, task.sex, task.progress)


def _can_value(factors: Factors, project: Project) -> bool:
    from climort_engine.effects.life_table import objection

    has_table = any(each.kind == "life_table" for each in project.book) or not objection(factors.dataset)
    return bool(factors.scenarios) and has_table


def _validate(dataset: Dataset, task: Task) -> Validation:
    from climort_engine.validation.run import validate

    return validate(dataset, task.settings, task.progress)


def _compare_waves(dataset: Dataset, task: Task) -> Validation:
    from climort_engine.validation.run import compare_waves

    return compare_waves(dataset, task.settings, task.progress)


def _project(fit: Fit, task: Task) -> Projection:
    from climort_engine.projection.simulate import project

    return project(fit, task.scenarios, task.settings, task.progress)


def no_forecast(fit: Fit) -> Notice | None:
    """Why there are no fans, for a model that has none."""
    from climort_engine.models.catalogue import MODELS

    text = (
        f"The {MODELS[fit.model].label.lower()} model has no forecast of mortality, so it gives the answer and no fans "
        "or life tables. The pooled model gives both."
    )
    return None if MODELS[fit.model].projector else Notice(text, fix=Fix("Use Pooled", (("model", "pooled"),)))


def _declared(*steps: str, but: tuple[str, ...] = ()) -> tuple[str, ...]:
    return tuple(name for step in steps for name in Settings().of_stage(step) if name not in but)


ADVICE: Stage[Advice] = Stage("advice", _advise, None, (*_declared("data"), "scenario_of"), uses_scenarios=True)
DATA: Stage[Dataset] = Stage("data", _assemble, None, _declared("data"))
FIT: Stage[Fit] = Stage("fit", _fit, DATA, _declared("fit"))
ANSWER: Stage[Answer] = Stage(
    "answer",
    _answer,
    FIT,
    ("answer_years", "bias_correction", "adaptation", "seed", "scenario_of", "where"),
    uses_scenarios=True,
    is_possible=lambda fit, project: bool(fit.effects),
)
FACTORS: Stage[Factors] = Stage(
    "factors",
    _factors,
    FIT,
    ANSWER.settings,
    uses_scenarios=True,
    is_possible=ANSWER.is_possible,
    adjusts_for=("factor_causes",),
    adjust=lambda factors, settings: replace(factors, causes=settings.factor_causes),
)
VALUATION: Stage[Valuation] = Stage(
    "valuation",
    _value,
    FACTORS,
    ("factor_causes", "interest", "improvement", "long_term_improvement"),
    uses_book=True,
    is_possible=_can_value,
)
# Adopting the winner must not put the comparison out of date.
VALIDATION: Stage[Validation] = Stage(
    "validation", _validate, DATA, _declared("fit", "validation", but=("centre", "model"))
)
WAVES: Stage[Validation] = Stage(
    "waves", _compare_waves, DATA, _declared("fit", "validation", but=("centre", "compare"))
)
PROJECTION: Stage[Projection] = Stage(
    "projection",
    _project,
    FIT,
    _declared("projection", but=("interest",)),
    uses_scenarios=True,
    is_possible=lambda fit, project: bool(project.scenarios) and no_forecast(fit) is None,
    adjusts_for=("interest",),
    adjust=lambda projection, settings: projection.at_interest(settings.interest),
)
STAGES: tuple[Stage[Any], ...] = (ADVICE, DATA, FIT, ANSWER, FACTORS, VALUATION, VALIDATION, WAVES, PROJECTION)
"""In the order in which they run."""
AUTOMATIC: tuple[Stage[Any], ...] = (ADVICE, DATA)
"""Those that the window keeps up to date unasked."""
