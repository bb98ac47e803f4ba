"""The mapping screen: the file as it is, the file as understood, and the choices that lead from one to the other."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QTabWidget, QWidget

from climort_engine.common.settings import without_flags
from climort_engine.exhibits.of_files import account_table, account_text, as_understood, reading_chart, reading_sentence
from climort_engine.files.choices import Answer, Choices, Question
from climort_engine.files.preview import Preview, preview
from climort_engine.files.reading import Reading
from climort_engine.files.source import Source
from climort_gui.importing.choices_form import ChoicesForm
from climort_gui.importing.question_card import QuestionCard
from climort_gui.importing.sheet_view import SheetView
from climort_gui.jobs import Job
from climort_gui.session import Session
from climort_gui.widgets.basics import add, button, clear, column, holding, label, row, scrolling, selectable
from climort_gui.widgets.chart_view import ChartView
from climort_gui.widgets.notice_bar import NoticeBar
from climort_gui.widgets.table_view import Grid

_JOB = "mapping"
_CHART_HEIGHT = 215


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
        self.notices, self.question = NoticeBar(session, shows_notes=True), QuestionCard()
        self.question.answered.connect(self._answer)
        self.form, self.sheet = ChoicesForm(kind), SheetView(kind)
        self.form.changed.connect(self.choose)
        self.sheet.role_chosen.connect(lambda column, role: self._answer(Answer("", "columns", role, f"#{column + 1}")))
        self._account, self._understood, self._chart = column(margins=(0, 8, 0, 0)), column(), column()
        self.chart: ChartView | None = None
        self.problems = QPlainTextEdit(readOnly=True)
        self.problems.setAccessibleName("Problems")
        self.tabs = QTabWidget(documentMode=True)
        pages = (self.sheet, holding(self._account), holding(self._understood), self.problems)
        for page, title in zip(pages, ("The file", "What was used", "The result", "Problems"), strict=True):
            self.tabs.addTab(page, title)
        self.tabs.setCurrentIndex(int(reading is not None))
        self._empty = label("The values will show here once the file can be read.", "lead")
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.summary = selectable(label())
        self.use_button = button("Use this reading", self._use, "primary")
        self.options_button = button("More options", self._show_options, "link")
        self._side = scrolling(column(self.form, None), 350)
        self._side.hide()
        for control in (self.use_button, self.options_button):
            control.setVisible(source is not None)
        leave = button("Cancel" if source else "Close", self.reject)
        body = row(self._side, (column((self.tabs, 1), (self._empty, 1), self._chart), 1), spacing=12)
        footer = row((self.summary, 1), self.options_button, leave, self.use_button)
        self.setLayout(column(self.question, self.notices, (body, 1), footer, margins=(14, 12, 14, 12)))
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

    def _show_options(self) -> None:
        self._side.show()
        self.options_button.hide()

    def _show(self, shown: Preview) -> None:
        self.preview, reading, error = shown, shown.reading, shown.error
        question = error if isinstance(error, Question) else None
        self.notices.show_notices(reading.notices if reading else (), None if question else error)
        self.question.ask(question)
        if error and (not question or question.choice in ("regions", "points")):
            self._show_options()
        self.form.show_choices(self.choices, shown)
        self.sheet.show_sheet(shown)
        self._show_reading(reading)
        self.problems.setPlainText(without_flags("\n".join(error.problems)) if error else "")
        contents = (shown.cells, reading and reading.account is not None, reading, error and error.problems)
        for tab, content in enumerate(contents):
            self.tabs.setTabVisible(tab, bool(content))
        if question and shown.cells:
            self.tabs.setCurrentIndex(0)
        self.tabs.setVisible(any(map(bool, contents)))
        self._empty.setVisible(self.tabs.isHidden())
        self.summary.setText(reading_sentence(reading) if reading else "")
        self.use_button.setEnabled(reading is not None)

    def _show_reading(self, reading: Reading | None) -> None:
        for part in (self._account, self._understood, self._chart):
            clear(part)
        self.chart = ChartView(self._session, reading_chart(reading), reading.synthetic) if reading else None
        if reading and self.chart:
            self.chart.setFixedHeight(_CHART_HEIGHT)
            add(self._chart, self.chart)
            add(self._understood, label(reading.detected, "hint"), (Grid(as_understood(reading), fills=True), 1))
        if reading and reading.account is not None:
            add(self._account, label(account_text(reading)), (Grid(account_table(reading), fills=True), 1))

    def _answer(self, answer: Answer) -> None:
        self.choose({answer.choice: getattr(self.choices.answered(answer), answer.choice)})

    def _use(self) -> None:
        self.used.emit(self.preview.reading)
        self.accept()
