"""Which stages of which runs are wanted, and the jobs that compute them."""

from functools import partial
from typing import Any, NamedTuple

from climort_engine.common.messages import InputError
from climort_engine.project.history import History
from climort_engine.project.inputs import Key
from climort_engine.project.project import Project
from climort_engine.project.run import Result
from climort_engine.project.stages import ANSWER, AUTOMATIC, FACTORS, FIT, Stage
from climort_gui.jobs import Job, Jobs

_FIRST = (*AUTOMATIC, FIT, ANSWER, FACTORS)
"""Nothing else starts while one of these runs, so that the answer comes soonest."""


class _Wish(NamedTuple):
    run: object
    stage: Stage[Any]


class Schedule:
    """Without a project as an argument, a method is about the current run."""

    def __init__(self, jobs: Jobs, history: History) -> None:
        self._jobs, self._history = jobs, history
        self._wishes: list[_Wish] = []
        self._running_on: dict[Stage[Any], Key] = {}
        self._failures: list[tuple[Stage[Any], Key, InputError]] = []

    @property
    def busy(self) -> bool:
        return bool(self._wishes)

    @property
    def leading_job(self) -> Job | None:
        return next(filter(None, (self._jobs.get(stage.name) for stage in self._running_on)), None)

    def job(self, stage: Stage[Any], project: Project | None = None) -> Job | None:
        is_ours = self._running_on.get(stage) == (project or self._history.project).key(stage)
        return self._jobs.get(stage.name) if is_ours else None

    def is_working_on(self, stage: Stage[Any], project: Project | None = None) -> bool:
        project = project or self._history.project
        return _Wish(project.run.identity, stage) in self._wishes or self.job(stage, project) is not None

    def failure(self, stage: Stage[Any], project: Project | None = None) -> InputError | None:
        """Why the stage, or one that it rests on, failed on the present inputs."""
        project = project or self._history.project
        own = (error for failed, key, error in self._failures if failed is stage and key == project.key(stage))
        return next(own, None) or (self.failure(stage.rests_on, project) if stage.rests_on else None)

    def run(self, *stages: Stage[Any], project: Project | None = None) -> None:
        """One after the other, with whatever they rest on."""
        project = project or self._history.project
        errors = [self.failure(stage, project) for stage in stages]
        self._failures = [failure for failure in self._failures if failure[2] not in errors]
        self._wishes += [wish for stage in stages if (wish := _Wish(project.run.identity, stage)) not in self._wishes]
        self._advance()
        self._jobs.changed.emit()

    def cancel(self) -> None:
        self._wishes = []
        for stage in self._running_on.keys() - set(AUTOMATIC):
            self._jobs.cancel(stage.name)
        self._jobs.changed.emit()

    def follow_edit(self) -> None:
        """Work on inputs that no run has any longer is dropped, with whatever was waiting for it."""
        runs = list(self._history.project.by_run())
        for stage, key in list(self._running_on.items()):
            if self._jobs.get(stage.name) and all(seen.key(stage) != key for seen in runs):
                if stage not in AUTOMATIC:
                    self._wishes = []
                self._jobs.cancel(stage.name)
        self._advance()

    def _advance(self) -> None:
        project = self._history.project
        runs = {seen.run.identity: seen for seen in project.by_run()}
        self._wishes = [wish for wish in self._wishes if wish.run in runs and self._step(runs[wish.run], wish.stage)]
        wanted = [(project, AUTOMATIC[-1]), *((runs[wish.run], wish.stage) for wish in self._wishes)]
        for place, (seen, stage) in enumerate(wanted):
            waits = any(self._jobs.get(first.name) for first in (_FIRST if place else AUTOMATIC))
            if not waits and (step := self._step(seen, stage)) and not self._jobs.get(step.name):
                self._start(seen, step)

    def _step(self, project: Project, stage: Stage[Any]) -> Stage[Any] | None:
        """What to compute next on the way to this stage. The settings must first have caught up with the data."""
        for first in AUTOMATIC:
            if project.can_have(first) and not (project.result(first) or self.failure(first, project)):
                return first
        if project.result(stage) or self.failure(stage, project):
            return None
        if stage.rests_on and not project.result(stage.rests_on):
            return self._step(project, stage.rests_on)
        return stage if project.can_have(stage) else None

    def _start(self, project: Project, stage: Stage[Any]) -> None:
        key = self._running_on[stage] = project.key(stage)

        def on_done(result: Result[Any]) -> None:
            self._history.change_to(self._history.project.with_results([result]))
            self.follow_edit()

        def on_failed(error: InputError) -> None:
            self._failures = [*self._failures[-20:], (stage, key, error)]
            self._advance()

        self._jobs.start(Job(stage.name, partial(project.compute, stage), on_done, on_failed))
