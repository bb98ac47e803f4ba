"""The user's own life table and portfolio, and the factors as a workbook."""

from functools import partial
from pathlib import Path

from climort_engine.common.messages import InputError
from climort_engine.export.factor_workbook import write_factor_workbook
from climort_engine.files.life_table import read_life_table
from climort_engine.files.portfolio import read_portfolio
from climort_engine.files.reading import Reading
from climort_engine.files.source import Source
from climort_engine.project.stages import FACTORS
from climort_gui.jobs import Job
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, ShortenedLabel, add, button, clear, column, label, row
from climort_gui.widgets.file_dialogs import ask_to_open, save_as
from climort_gui.widgets.settings_form import Field

_KINDS = {
    "life_table": ("Your life table", "Columns age and qx. Without one, the population's is used.", read_life_table),
    "portfolio": ("Your portfolio", "Columns age, amount and kind (annuity or assurance).", read_portfolio),
}


class BookCard(Card):
    def __init__(self, session: Session) -> None:
        super().__init__(label("For your valuation", "heading"), spacing=6)
        self._session = session
        self.error: InputError | None = None
        self._shown: object = None
        self._lists = {kind: column(spacing=0) for kind in _KINDS}
        self.add_buttons = {}
        for kind, (title, *_) in _KINDS.items():
            self.add_buttons[kind] = button("Add…", partial(self._ask, kind), "link", f"Add {title.lower()}")
            add(self.body, column(row((label(title), 1), self.add_buttons[kind]), self._lists[kind], spacing=0))
        self.fields = {name: Field(session, name, stacked=True) for name in ("factor_causes", "interest")}
        self.save_button = button("Save the factors as Excel…", self._save)
        add(self.body, *self.fields.values(), self.save_button)

    def add_file(self, kind: str, path: Path) -> None:
        self._session.jobs.start(
            Job(f"read {path}", partial(_KINDS[kind][2], Source([path])), self._take, self._refuse)
        )

    def refresh(self) -> None:
        project = self._session.project
        for field in self.fields.values():
            field.refresh()
        self.save_button.setEnabled(bool((factors := project.current(FACTORS)) and factors.scenarios))
        if project.book == self._shown:
            return
        self._shown = project.book
        for kind, listed in self._lists.items():
            clear(listed)
            for reading in (files := [each for each in project.book if each.kind == kind]):
                remove = button("×", partial(self._put, reading, None), "link", f"Remove {reading.name}")
                add(listed, row((ShortenedLabel(reading.name), 1), remove), label(reading.detected, "hint"))
            add(listed, *[label(_KINDS[kind][1], "hint")] * (not files))

    def _ask(self, kind: str) -> None:
        for path in ask_to_open(self, _KINDS[kind][0]):
            self.add_file(kind, path)

    def _take(self, reading: Reading) -> None:
        self._put(next((each for each in self._session.project.book if each.name == reading.name), None), reading)

    def _put(self, old: Reading | None, new: Reading | None) -> None:
        self.error = None
        self._session.edit(
            book=(*(each for each in self._session.project.book if each is not old), *filter(None, [new]))
        )

    def _refuse(self, error: InputError) -> None:
        self.error = error

    def _save(self) -> None:
        if factors := self._session.project.current(FACTORS):
            save_as(self, self._session, "Mortality factors", "xlsx", partial(write_factor_workbook, factors))
