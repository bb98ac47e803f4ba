"""A card that takes files of one kind, reads them in a worker, and lists them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from weakref import WeakKeyDictionary

from PySide6.QtCore import Signal

from climort_engine.common.messages import InputError
from climort_engine.common.progress import Progress
from climort_engine.exhibits.of_files import account_line
from climort_engine.files.choices import Choices, Question
from climort_engine.files.memory import Memory
from climort_engine.files.other_kinds import climate_beside_deaths, read_as_another_kind
from climort_engine.files.read import read, read_runs
from climort_engine.files.reading import Reading
from climort_engine.files.source import Source, runs_of
from climort_gui.importing.mapping import MappingDialog
from climort_gui.jobs import Job
from climort_gui.preferences import data_folder
from climort_gui.session import Session
from climort_gui.widgets.basics import ShortenedLabel, add, button, clear, column, label, row
from climort_gui.widgets.drop_card import DropCard
from climort_gui.widgets.file_dialogs import ask_to_open

_PATHS: WeakKeyDictionary[Reading, list[Path]] = WeakKeyDictionary()
"""Where readings came from. Kept apart from them, since a project file must not tell."""


@dataclass(eq=False)
class Waiting:
    """A file that is being read, or that could not be."""

    source: Source
    error: InputError | None = None

    @property
    def job_name(self) -> str:
        return f"read {id(self)}"


class FileCard(DropCard):
    read = Signal(object, object)
    """The new reading, and the one that it replaces, if any."""
    removed = Signal(object)

    def __init__(self, session: Session, kind: str, title: str, hint: str) -> None:
        """The kind may also be "scenario": climate in which one file can hold several models."""
        self._session, self._kind = session, "climate" if kind == "scenario" else kind
        self._is_scenario = kind == "scenario"
        self._memory = Memory(data_folder() / "answers.json")
        self.waiting: list[Waiting] = []
        self.dialog: MappingDialog | None = None
        self._list, self._hint = column(spacing=0), label(hint, "hint")
        self._listed: object = None
        self.add_button = button(
            "Add…", lambda: self.add_files(ask_to_open(self, f"Add files: {title}")), "link", f"Add files: {title}"
        )
        self.heading = row((label(title, "heading"), 1), self.add_button)
        super().__init__(self.heading, self._hint, self._list)
        self.dropped.connect(self.add_files)
        session.replaced.connect(self.forget)

    @property
    def errors(self) -> list[InputError]:
        return [each.error for each in self.waiting if each.error]

    def add_files(self, paths: list[Path]) -> None:
        for run in runs_of(paths):
            self.waiting = [each for each in self.waiting if not (each.error and each.source.paths == sorted(run))]
            self.waiting.append(Waiting(Source(run)))
        self._read_next()

    def show_files(self, readings: Sequence[Reading], hint: bool = True) -> None:
        listed = (tuple(readings), [(each, each.error) for each in self.waiting])
        self._hint.setVisible(hint and not readings and not self.waiting)
        if listed == self._listed:
            return
        self._listed = listed
        clear(self._list)
        for reading in readings:
            self._add_row(
                reading.name, "", "Review…", partial(self.review, reading), partial(self.removed.emit, reading)
            )
            if not self._is_scenario and (line := account_line(reading)):
                add(self._list, label(line, "hint"))
        for each in self.waiting:
            state = (
                "Reading…" if not each.error else "Needs an answer" if isinstance(each.error, Question) else "Not read"
            )
            self._add_row(
                each.source.name,
                state,
                "Fix…" * bool(each.error),
                partial(self._fix, each),
                partial(self._give_up, each),
            )

    def review(self, reading: Reading) -> None:
        paths = _PATHS.get(reading, [])
        source = Source(paths) if paths and all(path.exists() for path in paths) else None
        self._open_dialog(source, reading, lambda new: self._accept(new, paths, reading))

    def _add_row(
        self, name: str, state: str, action: str, act: Callable[[], object], remove: Callable[[], object]
    ) -> None:
        line = row((ShortenedLabel(name), 1), spacing=0)
        if action:
            add(line, button(action, act, "link", f"{action.rstrip('…')} {name}"))
        add(line, button("×", remove, "link", f"Remove {name}"))
        add(self._list, line, *([label(state, "problem" if action else "hint")] if state else []))

    def _read_next(self) -> None:
        """One at a time, so that files keep the order in which they were given."""
        unread = next((each for each in self.waiting if not each.error), None)
        if unread and not self._session.jobs.get(unread.job_name):
            task = partial(self._read, unread.source)
            self._session.jobs.start(
                Job(unread.job_name, task, lambda found: self._done(unread, *found), partial(self._failed, unread))
            )
        self._session.changed.emit()

    def _read(self, source: Source, progress: Progress) -> list[Reading]:
        def under(choices: Choices) -> list[Reading]:
            if self._is_scenario:
                return read_runs(source, choices, progress)
            return [read(source, self._kind, choices, progress)]

        try:
            readings = self._memory.read(source, self._kind, under, progress)
        except InputError:
            if self._is_scenario or not (reading := read_as_another_kind(source, self._kind, progress)):
                raise
            return [reading]
        if self._kind == "deaths" and not self._session.project.has("climate"):
            readings += filter(None, [climate_beside_deaths(source, progress)])
        return readings

    def _done(self, waiting: Waiting, *readings: Reading) -> None:
        self.waiting.remove(waiting)
        self._read_next()
        for reading in readings:
            self._accept(reading, waiting.source.paths, None)

    def _accept(self, reading: Reading, paths: list[Path], replaced: Reading | None) -> None:
        _PATHS[reading] = paths
        if reading.kind != self._kind:
            self._session.announced.emit(f"{reading.name} was moved to the {reading.kind.title()} card.", False)
        self.read.emit(reading, replaced)

    def _failed(self, waiting: Waiting, error: InputError) -> None:
        waiting.error = error
        self._read_next()
        if isinstance(error, Question) and self.isVisible() and not self.window().findChild(MappingDialog):
            self._open_dialog(waiting.source, None, partial(self._done, waiting))

    def _fix(self, waiting: Waiting) -> None:
        # Opened afresh, since the user may have corrected the file.
        waiting.source = Source(waiting.source.paths)
        self._open_dialog(waiting.source, None, partial(self._done, waiting))

    def _give_up(self, waiting: Waiting) -> None:
        self._session.jobs.cancel(waiting.job_name)
        self.waiting.remove(waiting)
        self._read_next()

    def forget(self) -> None:
        for each in self.waiting:
            self._session.jobs.cancel(each.job_name)
        self.waiting = []
        if self.dialog:
            self.dialog.reject()

    def _open_dialog(self, source: Source | None, reading: Reading | None, use: Callable[[Reading], None]) -> None:
        self.dialog = MappingDialog(self.window(), self._session, self._kind, source, reading)
        self.dialog.finished.connect(lambda: setattr(self, "dialog", None))
        if source:
            self.dialog.used.connect(partial(self._memory.remember, source))
        self.dialog.used.connect(use)
        self.dialog.open()
