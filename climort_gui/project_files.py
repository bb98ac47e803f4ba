"""New, Open, Save and Save As, with the question that comes before losing work."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QMessageBox, QWidget

from climort_engine.common.messages import InputError
from climort_engine.common.settings import RECOMMENDABLE
from climort_engine.project.project import Project
from climort_gui import preferences
from climort_gui.jobs import Job
from climort_gui.session import Session
from climort_gui.widgets.basics import message_box
from climort_gui.widgets.file_dialogs import ask_to_open, ask_to_save

Answer = QMessageBox.StandardButton
_Then = Callable[[], object]


def read_project(path: Path) -> Project:
    from climort_engine.project_file.archive import open_project

    return open_project(path)


def write_project(project: Project, path: Path) -> None:
    from climort_engine.project_file.archive import save_project

    save_project(project, path)


def ask_about_changes(parent: QWidget, name: str) -> Answer:
    box = message_box(parent, QMessageBox.Icon.Warning, f"Save the changes to {name}?")
    box.setInformativeText("They will be lost if you do not.")
    box.setStandardButtons(Answer.Save | Answer.Discard | Answer.Cancel)
    box.setDefaultButton(Answer.Save)
    return Answer(box.exec())


def _example() -> Project:
    from climort_engine.data.inputs import USUAL_SSPS, Scenario

    return replace(Project.example(), scenarios=tuple(map(Scenario.of_ipcc, USUAL_SSPS)))


class ProjectFiles:
    def __init__(self, parent: QWidget, session: Session, show: Callable[[], object]) -> None:
        """`show` is called when another project has been opened."""
        self._parent, self._session, self._show = parent, session, show

    def new(self) -> None:
        self.if_nothing_is_lost(lambda: self._opened(Project().follow(RECOMMENDABLE), None))

    def open_example(self) -> None:
        self._load(_example, lambda project: self._opened(project.follow(RECOMMENDABLE), None))

    def start_from(self, readings: tuple[Any, ...], settings: Mapping[str, Any]) -> None:
        self._session.open(Project(readings).follow(RECOMMENDABLE).choose(settings), saved=False)
        self._show()

    def open(self, path: Path | None = None) -> None:
        kinds = "Climort projects (*.climort);;All files (*)"
        if chosen := path or next(iter(ask_to_open(self._parent, "Open a project", kinds, several=False)), None):
            self._load(lambda: read_project(chosen), lambda project: self._opened(project, chosen.absolute()))

    def recover(self, copy: Path, original: Path | None, then: _Then) -> None:
        def on_done(project: Project) -> None:
            self._session.open(project, original, saved=False)
            then()
            self._show()

        self._load(lambda: read_project(copy), on_done)

    def save(self, then: _Then = lambda: None, ask_where: bool = False) -> None:
        session = self._session
        session.flushing.emit()
        path = None if ask_where else session.path
        # Two saves at once could end in the wrong order.
        if session.jobs.get("save") or not (path := path or ask_to_save(self._parent, session.name, "climort")):
            return
        project, target = session.project, path

        def on_done(_: None) -> None:
            preferences.note_recent(target)
            session.mark_saved(project, target)
            session.announced.emit(f"Saved {target}", False)
            then()

        session.jobs.start(Job("save", lambda _: write_project(project, target), on_done, self._fail))

    def if_nothing_is_lost(self, then: _Then) -> None:
        if self._session.jobs.get("save"):
            self._session.announced.emit("The project is still being saved. Try again in a moment.", True)
            return
        self._session.flushing.emit()
        answer = ask_about_changes(self._parent, self._session.name) if self._session.modified else Answer.Discard
        if answer == Answer.Save:
            # The user can go on working while the file is written.
            self.save(lambda: self.if_nothing_is_lost(then))
        elif answer == Answer.Discard:
            then()

    def _load(self, read: Callable[[], Project], on_done: Callable[[Project], None]) -> None:
        self.if_nothing_is_lost(lambda: self._session.jobs.start(Job("open", lambda _: read(), on_done, self._fail)))

    def _opened(self, project: Project, path: Path | None) -> None:
        if path:
            preferences.note_recent(path)
        self._session.open(project, path)
        self._show()

    def _fail(self, error: InputError) -> None:
        """Not in the bar: someone who thinks that their work is saved must not be able to miss this."""
        self._session.complain(error)
        message_box(self._parent, QMessageBox.Icon.Critical, str(error)).open()
