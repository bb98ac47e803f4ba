"""The open analysis, shared by every pane, and the jobs that work on it."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from climort_engine.analysis import PREVIOUS_STAGE, Analysis, Result
from climort_engine.common.messages import InputError
from climort_engine.common.settings import RECOMMENDABLE
from climort_gui.jobs import Job, Jobs


class Session(QObject):
    changed = Signal()
    replaced = Signal()
    """Another analysis was opened."""
    picked = Signal()
    period_marked = Signal(str)
    warming_wanted = Signal()
    restyled = Signal()
    announced = Signal(str, bool)
    """A short message for the foot of the window, and whether it reports a failure."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.analysis = self._saved = Analysis().follow(RECOMMENDABLE)
        self.path: Path | None = None
        self.reported: Analysis | None = None
        """As it was when a report was last saved."""
        self.jobs = Jobs(self)
        self.jobs.changed.connect(self.changed)
        self.region = self.age = ""
        self._running_on: dict[str, tuple[Any, ...]] = {}
        self._failures: dict[str, Result] = {}
        self._wanted: list[str] = []

    @property
    def name(self) -> str:
        return self.path.stem if self.path else "Synthetic example" if self.analysis.synthetic else "Untitled"

    @property
    def modified(self) -> bool:
        return self.analysis.has_more_than(self._saved)

    def mark_saved(self, analysis: Analysis, path: Path) -> None:
        self._saved, self.path = analysis, path
        self.changed.emit()

    def open(self, analysis: Analysis, path: Path | None = None, saved: bool = True) -> None:
        for name in self.jobs.names:
            # Left to end, so that the next copy cannot overtake it.
            if name != "autosave":
                self.jobs.cancel(name)
        self._saved, self.path = analysis if saved else Analysis(), path
        self._failures.clear()
        self._wanted.clear()
        self.analysis = analysis
        self.region = self.age = ""
        self.replaced.emit()
        self.edit()

    def edit(self, **changes: Any) -> None:
        self.analysis = replace(self.analysis, **changes)
        for stage, inputs in self._running_on.items():
            if self.jobs.get(stage) and inputs != self.analysis.inputs_of(stage):
                self._wanted *= stage in ("advice", "data")
                self.jobs.cancel(stage)
        self._start_what_is_ready()
        self.changed.emit()

    def set(self, **values: Any) -> None:
        """Raises InputError for a value that a setting cannot take."""
        self._adopt(self.analysis.choose(values))

    def follow(self, names: Iterable[str]) -> None:
        self._adopt(self.analysis.follow(names))

    def _adopt(self, analysis: Analysis) -> None:
        if (analysis.settings, analysis.following) != (self.analysis.settings, self.analysis.following):
            self.edit(settings=analysis.settings, following=analysis.following)

    def complain(self, error: InputError) -> None:
        self.announced.emit(str(error), True)

    def pick(self, region: str, age: str) -> None:
        self.region, self.age = region, age
        self.picked.emit()

    def can_run(self, stage: str) -> bool:
        if previous := PREVIOUS_STAGE[stage]:
            return self.analysis.current(previous) is not None
        return self.analysis.has("deaths") and self.analysis.has("climate")

    def is_working_on(self, stage: str) -> bool:
        return stage in self._wanted or self.jobs.get(stage) is not None

    def run(self, *stages: str) -> None:
        """One after the other, and once the settings have caught up with the data."""
        self._wanted += [stage for stage in stages if not self.is_working_on(stage)]
        self._start_what_is_ready()

    def cancel(self, name: str) -> None:
        self._wanted.clear()
        self.jobs.cancel(name)
        self.changed.emit()

    def _start_what_is_ready(self) -> None:
        for stage in ("advice", "data"):
            if not (self.analysis.current(stage) or self.failure(stage) or self.jobs.get(stage)):
                self._start(stage)
            if self.jobs.get(stage):
                return
        while self._wanted and not any(map(self.jobs.get, ("fit", "answer"))):
            self._start(self._wanted.pop(0))

    def _start(self, stage: str) -> None:
        if not self.can_run(stage):
            return
        inputs = self._running_on[stage] = self.analysis.inputs_of(stage)
        self._failures.pop(stage, None)

        def on_done(result: Result) -> None:
            self.analysis = self.analysis.with_result(stage, result)
            if stage == "advice" and not self._saved.has_more_than(before) and not before.has_more_than(self._saved):
                self._saved = self.analysis
            self.edit()

        def on_failed(error: InputError) -> None:
            self._failures[stage] = Result(error, inputs)
            self._wanted.clear()
            self.edit()

        before = self.analysis
        self.jobs.start(Job(stage, partial(self.analysis.compute, stage), on_done, on_failed))

    def failure(self, stage: str) -> InputError | None:
        """Why the stage failed on the present inputs, if it did."""
        failure = self._failures.get(stage)
        return failure.value if failure and failure.inputs == self.analysis.inputs_of(stage) else None
