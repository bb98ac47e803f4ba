"""An analysis: the user's inputs, the results so far, and which of them still follow from the inputs.

The window opens before pandas and SciPy are loaded, so each stage imports its code when it first runs.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from climort_engine import __version__
from climort_engine.common.progress import Progress
from climort_engine.common.settings import RECOMMENDABLE, Settings

if TYPE_CHECKING:
    from climort_engine.data.inputs import Scenario
    from climort_engine.files.reading import Reading

PREVIOUS_STAGE = {
    "advice": None,
    "data": None,
    "fit": "data",
    "answer": "fit",
    "validation": "data",
    "waves": "data",
    "projection": "fit",
}
"""In the order in which they run."""
_ANSWER_SETTINGS = ("answer_years", "bias_correction", "adaptation", "seed", "scenario_of")


@dataclass(frozen=True, eq=False)
class Result:
    value: Any
    inputs: tuple[Any, ...]
    version: str = __version__
    """Of the Climort that computed it."""


@dataclass(frozen=True, eq=False)
class Analysis:
    readings: tuple[Reading, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    settings: Settings = field(default_factory=Settings)
    results: Mapping[str, Result] = field(default_factory=dict)
    following: frozenset[str] = frozenset()
    """The settings that take whatever is recommended for the data."""

    @classmethod
    def example(cls) -> Analysis:
        from climort_engine.data.example import example_readings, example_scenarios

        return cls(example_readings(), example_scenarios(), Settings(initial_weeks=208, step_weeks=14))

    @property
    def synthetic(self) -> bool:
        return any(each.synthetic for each in self.readings)

    def has(self, kind: str) -> bool:
        return any(each.kind == kind for each in self.readings)

    def has_more_than(self, other: Analysis) -> bool:
        """Whether going back to the other would lose an input, or a result that takes a click to get."""
        same_inputs = (self.readings, self.scenarios, self.settings) == (
            other.readings,
            other.scenarios,
            other.settings,
        )
        return not same_inputs or any(
            self.current(each) and not other.current(each) for each in self.results.keys() - {"data", "advice"}
        )

    def inputs_of(self, stage: str) -> tuple[Any, ...]:
        """Everything that the stage's result depends on."""
        previous = PREVIOUS_STAGE[stage]
        if stage == "advice":
            values = self.settings.of_stage("data") | {"scenario_of": self.settings.scenario_of}
            own = {name: value for name, value in values.items() if name not in self.following}
            return (self.readings, self.scenarios, own)
        if stage == "answer":
            values = {name: getattr(self.settings, name) for name in _ANSWER_SETTINGS}
            return (self.inputs_of("fit"), self.scenarios, values)
        if stage in ("validation", "waves"):
            # Adopting the winner must not put the comparison out of date.
            ignored = ("centre", "model" if stage == "validation" else "compare")
            values = self.settings.of_stage("fit") | self.settings.of_stage("validation")
            return (self.inputs_of("data"), {name: value for name, value in values.items() if name not in ignored})
        files = {"data": self.readings, "projection": self.scenarios}.get(stage, ())
        return (self.inputs_of(previous) if previous else (), files, self.settings.of_stage(stage))

    def current(self, stage: str) -> Any:
        """The stage's result, or None when there is none or it is out of date."""
        result = self.results.get(stage)
        return result.value if result and result.inputs == self.inputs_of(stage) else None

    def latest(self, stage: str) -> Any:
        return self.results[stage].value if stage in self.results else None

    def with_result(self, stage: str, result: Result) -> Analysis:
        analysis = replace(self, results={**self.results, stage: result})
        return analysis.follow(self.following) if stage == "advice" else analysis

    def choose(self, values: Mapping[str, Any]) -> Analysis:
        """These settings are the user's from now on."""
        return replace(self, settings=self.settings.changed(values), following=self.following.difference(values))

    def follow(self, names: Iterable[str]) -> Analysis:
        """These settings take the recommended values, or their defaults, now and whenever the data changes."""
        names, advice = set(names), self.latest("advice")
        values = {name: advice.value_of(name) if advice else getattr(Settings(), name) for name in names}
        return replace(self, settings=self.settings.changed(values), following=self.following | names & RECOMMENDABLE)

    def advised(self, progress: Progress) -> Analysis:
        """With the settings that follow the data up to date. One that was changed in any way is left alone."""
        analysis = self
        if advice := self.latest("advice"):
            kept = frozenset(name for name in self.following if getattr(self.settings, name) == advice.value_of(name))
            analysis = replace(self, following=kept)
        return analysis.up_to("advice", progress) if analysis.following else analysis

    def up_to(self, stage: str, progress: Progress) -> Analysis:
        """With this stage up to date, and those that it rests on."""
        if self.current(stage) is not None:
            return self
        previous = PREVIOUS_STAGE[stage]
        ready = self.up_to(previous, progress) if previous else self
        return ready.with_result(stage, ready.compute(stage, progress))

    def compute(self, stage: str, progress: Progress) -> Result:
        """The previous stage's result must be current."""
        return Result(self._compute(stage, progress), self.inputs_of(stage))

    def _compute(self, stage: str, progress: Progress) -> Any:
        if stage == "advice":
            from climort_engine.project.recommend import advise

            return advise(self.readings, self.scenarios, self.settings, self.following)
        if stage == "answer":
            from climort_engine.answer.estimate import answer_of

            sex = next(each.sex for each in self.readings if each.kind == "deaths")
            return answer_of(self.current("fit"), self.scenarios, self.settings, progress, sex)
        if stage == "data":
            from climort_engine.data.assemble import assemble

            return assemble(self.readings, self.settings)
        if stage == "fit":
            from climort_engine.effects.review import reviewed
            from climort_engine.models.catalogue import fit_model

            return reviewed(fit_model(self.current("data"), self.settings, progress))
        if stage in ("validation", "waves"):
            from climort_engine.validation.run import compare_waves, validate

            return (compare_waves if stage == "waves" else validate)(self.current("data"), self.settings, progress)
        from climort_engine.projection.simulate import project

        return project(self.current("fit"), self.scenarios, self.settings, progress)
