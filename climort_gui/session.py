"""The open analysis, shared by every pane, and the jobs that work on it."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from climort_engine.analysis import PREVIOUS_STAGE, Analysis, Result
from climort_engine.messages import InputError
from climort_gui.jobs import Job, Jobs


class Session(QObject):
    changed = Signal()
    replaced = Signal()
    """Another analysis was opened."""
    picked = Signal()
    period_marked = Signal(str)
    restyled = Signal()
    announced = Signal(str, bool)
    """A short message for the foot of the window, and whether it reports a failure."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.analysis = self._saved = Analysis()
        self.path: Path | None = None
        self.reported: Analysis | None = None
        """As it was when a report was last saved."""
        self.jobs = Jobs(self)
        self.jobs.changed.connect(self.changed)
        self.region = self.age = ""
        self._running_on: dict[str, tuple[Any, ...]] = {}
        self._failures: dict[str, Result] = {}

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
        self.analysis = analysis
        self.region = self.age = ""
        self.replaced.emit()
        self.edit()

    def edit(self, **changes: Any) -> None:
        self.analysis = replace(self.analysis, **changes)
        for stage, inputs in self._running_on.items():
            if inputs != self.analysis.inputs_of(stage):
                self.jobs.cancel(stage)
        if not (self.analysis.current("data") or self.failure("data") or self.jobs.get("data")):
            self.run("data")
        self.changed.emit()

    def set(self, **values: Any) -> None:
        """Raises InputError for a value that a setting cannot take."""
        settings = self.analysis.settings.changed(values)
        if settings != self.analysis.settings:
            self.edit(settings=settings)

    def complain(self, error: InputError) -> None:
        self.announced.emit(str(error), True)

    def pick(self, region: str, age: str) -> None:
        self.region, self.age = region, age
        self.picked.emit()

    def can_run(self, stage: str) -> bool:
        if previous := PREVIOUS_STAGE[stage]:
            return self.analysis.current(previous) is not None
        return self.analysis.has("deaths") and self.analysis.has("climate")

    def run(self, stage: str) -> None:
        if not self.can_run(stage):
            return
        inputs = self._running_on[stage] = self.analysis.inputs_of(stage)
        self._failures.pop(stage, None)

        def on_done(result: Result) -> None:
            self.analysis = self.analysis.with_result(stage, result)

        def on_failed(error: InputError) -> None:
            self._failures[stage] = Result(error, inputs)

        self.jobs.start(Job(stage, partial(self.analysis.compute, stage), on_done, on_failed))

    def failure(self, stage: str) -> InputError | None:
        """Why the stage failed on the present inputs, if it did."""
        failure = self._failures.get(stage)
        return failure.value if failure and failure.inputs == self.analysis.inputs_of(stage) else None
