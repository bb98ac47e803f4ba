"""A project: sources, scenarios and named runs. It is frozen, so every change gives a new one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING, Any

from climort_engine.common.messages import InputError
from climort_engine.common.progress import SILENT, Progress
from climort_engine.common.settings import OF_PROJECT, Settings
from climort_engine.project.additions import Additions
from climort_engine.project.inputs import Inputs, Key
from climort_engine.project.names import named
from climort_engine.project.run import Result, Run
from climort_engine.project.stages import ADVICE, AUTOMATIC, STAGES, Outcome, Stage

if TYPE_CHECKING:
    from climort_engine.data.inputs import Scenario
    from climort_engine.files.reading import Reading


@dataclass(frozen=True, eq=False)
class Project:
    """Settings and results are those of the current run. Runs with equal inputs share their results."""

    readings: tuple[Reading, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    runs: tuple[Run, ...] = field(default_factory=lambda: (Run(),))
    at: int = 0
    """The place of the current run."""
    book: tuple[Reading, ...] = ()
    """The user's life tables and portfolio."""
    additions: Additions = field(default_factory=Additions)

    @classmethod
    def example(cls) -> Project:
        from climort_engine.data.example import WHERE, example_readings, example_scenarios

        return cls(example_readings(), example_scenarios()).choose(
            {"initial_weeks": 208, "step_weeks": 14, "where": WHERE}
        )

    @property
    def run(self) -> Run:
        return self.runs[self.at]

    @property
    def settings(self) -> Settings:
        return self.run.settings

    @property
    def synthetic(self) -> bool:
        return any(reading.synthetic for reading in self.readings)

    def has(self, kind: str) -> bool:
        return any(reading.kind == kind for reading in self.readings)

    def choose(self, settings: Mapping[str, Any]) -> Project:
        """For the current run, or for all runs where a setting is about the files or the report."""
        common = {name: chosen for name, chosen in settings.items() if name in OF_PROJECT}
        project = replace(self, runs=tuple(run.choose(common) for run in self.runs)) if common else self
        return project._with_run(project.run.choose(settings))

    def follow(self, names: Iterable[str]) -> Project:
        return self._with_run(self.run.follow(names))

    # Runs

    def by_run(self) -> Iterator[Project]:
        """The project as seen from each of its runs."""
        return iter(self._by_run)

    def on(self, name: str) -> Project:
        """With this run current. A new name gets a copy of the present one."""
        known = next((project for project in self._by_run if project.run.name == name.strip()), None)
        copy = replace(self.run, name=name, identity=object())
        return known or replace(self, runs=(*self.runs, copy), at=len(self.runs)).run_renamed(name)

    @property
    def unused_run_name(self) -> str:
        taken = {run.name for run in self.runs}
        return next(name for number in count(len(self.runs) + 1) if (name := f"Run {number}") not in taken)

    def run_renamed(self, name: str) -> Project:
        if not (name := name.strip()):
            raise InputError("A run needs a name. Type one.")
        if any(run.name == name for run in self.runs if run is not self.run):
            raise InputError(f"There is already a run called {name}. Choose another name.")
        return self._with_run(replace(self.run, name=name))

    def without_run(self) -> Project:
        if len(self.runs) == 1:
            raise InputError("A project needs at least one run. Change this one's settings instead.")
        runs = self.with_results(self.results).runs
        return replace(self, runs=runs[: self.at] + runs[self.at + 1 :], at=max(self.at - 1, 0))

    # Results

    def key(self, stage: Stage[Any]) -> Key:
        return self._inputs.key(stage)

    @property
    def results(self) -> list[Result[Any]]:
        """Of every run, up to date or not."""
        return list(dict.fromkeys(result for run in self.runs for result in run.results.values()))

    def result(self, stage: Stage[Outcome]) -> Result[Outcome] | None:
        """The one that is up to date."""
        known = (run.results.get(stage) for run in (self.run, *self.runs))
        return next((result for result in known if result and self._is_served_by(result)), None)

    def current(self, stage: Stage[Outcome]) -> Outcome | None:
        """None when there is none, or it is out of date."""
        result = self.result(stage)
        return result.shown(self._inputs.names, self.settings) if result else None

    def latest(self, stage: Stage[Outcome]) -> Outcome | None:
        """Up to date or not. One that is not keeps the names that it was last shown with."""
        result = self.run.results.get(stage)
        return self.current(stage) or (result.last_shown(self._inputs.names) if result else None)

    def can_have(self, stage: Stage[Any]) -> bool:
        """Going by the latest result that it would rest on. A model without weather has no answer, for one."""
        if stage.rests_on is None:
            return self.has("deaths") and self.has("climate")
        foundation = self.latest(stage.rests_on)
        return foundation is not None and stage.is_possible(foundation, self)

    def with_results(self, results: Iterable[Result[Any]]) -> Project:
        """Every run takes those that it lacks and that follow from its inputs."""
        results, runs = sorted(results, key=lambda result: STAGES.index(result.stage)), []
        for project in self._by_run:
            for result in results:
                own = project.run.results.get(result.stage)
                if project._is_served_by(result) and not (own and project._is_served_by(own)):
                    project = project._with_run(project.run.with_result(result))
            runs.append(project.run)
        return self if tuple(runs) == self.runs else replace(self, runs=tuple(runs))

    def without_results(self, *stages: Stage[Any]) -> Project:
        """Of these stages, or of all."""
        kept = [stage for stage in STAGES if stages and stage not in stages]
        runs = (replace(run, results={at: run.results[at] for at in kept if at in run.results}) for run in self.runs)
        return replace(self, runs=tuple(runs))

    def advised(self, progress: Progress = SILENT) -> Project:
        """With the settings that follow the data up to date."""
        return self.up_to(ADVICE, progress) if self.run.following else self

    def up_to(self, stage: Stage[Any], progress: Progress = SILENT) -> Project:
        """With this stage up to date, and those that it rests on."""
        if result := self.result(stage):
            return self.with_results([result])
        ready = self.up_to(stage.rests_on, progress) if stage.rests_on else self
        return ready.with_results([*ready.results, ready.compute(stage, progress)])

    def compute(self, stage: Stage[Outcome], progress: Progress) -> Result[Outcome]:
        """The stage that it rests on must be up to date."""
        names, foundation = self._inputs.names, stage.rests_on and self.result(stage.rests_on)
        task = self._inputs.task(
            stage,
            Progress(
                lambda fraction, text: progress.on_step(fraction, named(text, names)),
                lambda unfinished: progress.on_share(named(unfinished, names)),
                progress.is_cancelled,
            ),
        )
        if stage.rests_on and (below := stage.rests_on.rests_on) and (result := self.result(below)):
            task = task._replace(earlier=(result.outcome,))
        try:
            outcome = stage.compute(foundation.outcome if foundation else None, task)
        except InputError as error:
            error.args, error.problems, error.fix = named((error.args, error.problems, error.fix), names)
            raise
        return Result(stage, outcome, self.key(stage), task.settings)

    # Comparing two projects

    def differs_from(self, other: Project) -> bool:
        """In anything that the user chose."""
        return self._choices != other._choices

    def has_more_than(self, other: Project) -> bool:
        """Whether going back to the other would lose a choice, or a result that takes a click to get."""
        return self.differs_from(other) or any(
            ours.result(stage) and not theirs.result(stage)
            for ours, theirs in zip(self._by_run, other._by_run, strict=True)
            for stage in STAGES
            if stage not in AUTOMATIC
        )

    @cached_property
    def _choices(self) -> tuple[Any, ...]:
        chosen = [
            (run.name, {name: chosen for name, chosen in vars(run.settings).items() if name not in run.following})
            for run in self.runs
        ]
        return self.readings, self.scenarios, self.book, self.additions, chosen

    @cached_property
    def _inputs(self) -> Inputs:
        return Inputs(self.readings, self.scenarios, self.settings, self.run.following, self.book)

    @property
    def _by_run(self) -> list[Project]:
        return [self if at == self.at else self._others[at] for at in range(len(self.runs))]

    @cached_property
    def _others(self) -> dict[int, Project]:
        return {at: replace(self, at=at) for at in range(len(self.runs)) if at != self.at}

    def _is_served_by(self, result: Result[Any]) -> bool:
        return result.key == self.key(result.stage) and result.shown(self._inputs.names, self.settings) is not None

    def _with_run(self, run: Run) -> Project:
        return replace(self, runs=(*self.runs[: self.at], run, *self.runs[self.at + 1 :]))
