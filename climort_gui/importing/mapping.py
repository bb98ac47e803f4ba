"""The mapping screen: the file as it is, the file as understood, and the choices that lead from one to the other."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QTabWidget, QWidget

from climort_engine.common.messages import InputError
from climort_engine.common.settings import without_flags
from climort_engine.exhibits.of_files import as_understood, reading_sentence
from climort_engine.files.choices import Choices, Question
from climort_engine.files.preview import Preview, preview
from climort_engine.files.reading import Reading
from climort_engine.files.source import Source
from climort_gui.importing.choices_form import ChoicesForm
from climort_gui.importing.sheet_view import SheetView
from climort_gui.jobs import Job
from climort_gui.session import Session
from climort_gui.widgets.basics import Choice, add, button, clear, column, holding, label, row, scrolling, selectable
from climort_gui.widgets.notice_bar import NoticeBar
from climort_gui.widgets.table_view import Grid

_JOB = "mapping"
_FILE, _UNDERSTOOD, _PROBLEMS = range(3)


class MappingDialog(QDialog):
    used = Signal(object)

    def __init__(
        self, parent: QWidget, session: Session, kind: str, source: Source | None, reading: Reading | None
    ) -> None:
        """Without a source, the reading can be looked at but not changed."""
        super().__init__(parent)
        self._session, self._kind, self._source = session, kind, source
        self.choices = reading.choices if reading else Choices()
        self.preview = Preview(reading)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(f"Reading {(source or reading).name} as {kind}")  # type: ignore[union-attr]
        self.notices = NoticeBar(session)
        self.answer = Choice("Your answer")
        self.answer.activated.connect(self._answer)
        self._answer_row = holding(row(label("Your answer", "heading", wrap=False), (self.answer, 1), None))
        self.form, self.sheet = ChoicesForm(kind), SheetView(kind)
        self.form.changed.connect(self.choose)
        self.sheet.role_chosen.connect(self._set_role)
        self._understood = column()
        self.problems = QPlainTextEdit(readOnly=True)
        self.problems.setAccessibleName("Problems")
        self.tabs = QTabWidget(documentMode=True)
        for page, title in (
            (self.sheet, "The file"),
            (holding(self._understood), "As understood"),
            (self.problems, "Problems"),
        ):
            self.tabs.addTab(page, title)
        self._empty = label("The values will show here once the file can be read.", "lead")
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.summary = selectable(label())
        self.use_button = button("Use this reading", self._use, "primary")
        self.use_button.setVisible(source is not None)
        side = scrolling(column(self.form, None), 330)
        side.setVisible(source is not None)
        footer = row((self.summary, 1), button("Cancel" if source else "Close", self.reject), self.use_button)
        self.setLayout(
            column(
                self.notices,
                self._answer_row,
                (row(side, (self.tabs, 1), (self._empty, 1), spacing=12), 1),
                footer,
                margins=(14, 12, 14, 12),
            )
        )
        self.resize(parent.size() * 0.92)
        self._show(self.preview)
        if source:
            self.choose({})

    def choose(self, changes: dict[str, Any]) -> None:
        assert self._source
        if changes.keys() & {"sheets", "header_row"}:
            changes = {"columns": (), "picks": ()} | changes
        self.choices = replace(self.choices, **changes)
        self.use_button.setEnabled(False)
        self.summary.setText("Reading…")
        task = partial(preview, self._source, self._kind, self.choices)
        self._session.jobs.start(Job(_JOB, task, self._show, lambda error: self._show(Preview(error=error))))

    def done(self, result: int) -> None:
        self._session.jobs.cancel(_JOB)
        super().done(result)

    def _show(self, shown: Preview) -> None:
        self.preview, reading, error = shown, shown.reading, shown.error
        question = error if isinstance(error, Question) else None
        self.notices.show_notices(reading.notices if reading else (), InputError(question.text) if question else error)
        listed = question is not None and bool(question.answers) and question.choice != "regions"
        self._answer_row.setVisible(listed)
        self.answer.offer({"": "Choose…"} | (question.answers if question and listed else {}))
        self.form.show_choices(self.choices, shown)
        self.sheet.show_sheet(shown)
        clear(self._understood)
        if reading:
            add(self._understood, label(reading.detected, "hint"), (Grid(as_understood(reading), fills=True), 1))
        self.problems.setPlainText(without_flags("\n".join(error.problems)) if error else "")
        for tab, has_content in enumerate((shown.cells, reading, error and error.problems)):
            self.tabs.setTabVisible(tab, bool(has_content))
        self.tabs.setVisible(bool(shown.cells or reading or (error and error.problems)))
        self._empty.setVisible(self.tabs.isHidden())
        self.summary.setText(reading_sentence(reading) if reading else "")
        self.use_button.setEnabled(reading is not None)

    def _answer(self) -> None:
        question, value = self.preview.error, self.answer.currentData()
        if not (isinstance(question, Question) and value):
            return
        if question.choice in ("picks", "columns"):
            pair = (question.column, value) if question.column else tuple(value.rsplit("=", 1))
            value = (*getattr(self.choices, question.choice), pair)
        self.choose({question.choice: (value,) if question.choice == "sheets" else value})

    def _set_role(self, column: int, role: str) -> None:
        reference = f"#{column + 1}"
        self.choose({"columns": (*(each for each in self.choices.columns if each[0] != reference), (reference, role))})

    def _use(self) -> None:
        self.used.emit(self.preview.reading)
        self.accept()
