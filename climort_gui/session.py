"""The open project, shared by every pane."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from climort_engine.common.messages import InputError
from climort_engine.common.settings import RECOMMENDABLE
from climort_engine.project.history import History
from climort_engine.project.project import Project
from climort_gui.jobs import Jobs
from climort_gui.schedule import Schedule


class Session(QObject):
    changed = Signal()
    replaced = Signal()
    """Another project was opened."""
    picked = Signal()
    period_marked = Signal(str)
    warming_wanted = Signal()
    restyled = Signal()
    flushing = Signal()
    """Text that is still being typed should go into the project now."""
    announced = Signal(str, bool)
    """A short message for the foot of the window, and whether it reports a failure."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._saved = Project().follow(RECOMMENDABLE)
        self.history = History(self._saved)
        self.path: Path | None = None
        self.reported: Project | None = None
        """As it was when a report was last saved."""
        self.jobs = Jobs(self)
        self.jobs.changed.connect(self.changed)
        self.work = Schedule(self.jobs, self.history)
        self.region = self.age = ""

    @property
    def project(self) -> Project:
        return self.history.project

    @property
    def name(self) -> str:
        return self.path.stem if self.path else "Synthetic example" if self.project.synthetic else "Untitled"

    @property
    def modified(self) -> bool:
        return self.project.has_more_than(self._saved)

    def mark_saved(self, project: Project, path: Path) -> None:
        self._saved, self.path = project, path
        self.changed.emit()

    def open(self, project: Project, path: Path | None = None, saved: bool = True) -> None:
        for name in self.jobs.names:
            # Left to end, so that the next copy cannot overtake it.
            if name != "autosave":
                self.jobs.cancel(name)
        self._saved, self.path, self.reported = project if saved else Project(), path, None
        self.history = History(project)
        self.work = Schedule(self.jobs, self.history)
        self.region = self.age = ""
        self.replaced.emit()
        self._moved_on()

    def change_to(self, project: Project) -> None:
        self.history.change_to(project)
        self._moved_on()

    def edit(self, **inputs: Any) -> None:
        self.change_to(replace(self.project, **inputs))

    def set(self, **settings: Any) -> None:
        """Raises InputError for a value that a setting cannot take."""
        if (project := self.project.choose(settings)).differs_from(self.project):
            self.change_to(project)

    def follow(self, names: Iterable[str]) -> None:
        self.change_to(self.project.follow(names))

    def undo(self) -> None:
        if change := self.history.undoes:
            self.history.undo()
            self.announced.emit(f"Undid {change}.", False)
            self._moved_on()

    def redo(self) -> None:
        if change := self.history.redoes:
            self.history.redo()
            self.announced.emit(f"Redid {change}.", False)
            self._moved_on()

    def complain(self, error: InputError) -> None:
        self.announced.emit(str(error), True)

    def pick(self, region: str, age: str) -> None:
        self.region, self.age = region, age
        self.picked.emit()

    def _moved_on(self) -> None:
        self.work.follow_edit()
        self.changed.emit()
