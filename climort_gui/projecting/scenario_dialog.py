"""Name a scenario, and give it its files or its warming path."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QWidget

from climort_engine.common.weeks import iso_years
from climort_engine.data.inputs import LAST_YEAR, MOST_WARMING, Scenario
from climort_engine.files.reading import Reading
from climort_engine.project.stages import DATA
from climort_gui.importing.file_card import FileCard
from climort_gui.session import Session
from climort_gui.widgets.basics import add, button, column, label, row
from climort_gui.widgets.notice_bar import error_text
from climort_gui.widgets.settings_form import Number

_FILES_HINT = (
    "Add the climate model's past years, for bias correction; other regions or variables; or other climate models, "
    "which are pooled into one fan."
)
_WARMING_HINT = (
    "The observed years' weather is replayed, and warms steadily from the end of your data to this much above them. "
    "This is local warming from today's climate, not global warming since pre-industrial times."
)


class ScenarioDialog(QDialog):
    used = Signal(object)

    def __init__(self, parent: QWidget, session: Session, scenario: Scenario, taken: set[str]) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Warming path" if scenario.warming else "Scenario")
        self._session, self._scenario, self._taken = session, scenario, taken
        self.name = QLineEdit(scenario.name if scenario.name != scenario.warming_text else "")
        self.name.setAccessibleName("Name")
        self.name.textChanged.connect(self._refresh)
        self.problem = label("", "problem")
        self.use_button = button("OK", self._use, "primary")
        self.use_button.setDefault(True)
        form = QFormLayout()
        form.addRow("&Name", self.name)
        body = column(form, spacing=10, margins=(16, 16, 16, 16))
        self.files: FileCard | None = None
        if scenario.warming:
            self._add_warming(form)
        else:
            self.files = FileCard(session, "scenario", "Climate files", "Drop files here.")
            self.files.read.connect(self._with_file)
            self.files.removed.connect(lambda reading: self._with_file(None, reading))
            add(body, self.files)
        hint = label(_WARMING_HINT if scenario.warming else _FILES_HINT, "hint")
        add(body, hint, self.problem, None, row(None, button("Cancel", self.reject), self.use_button))
        self.setLayout(body)
        self.setMinimumWidth(460)
        session.changed.connect(self._refresh)
        session.replaced.connect(self.reject)
        self._refresh()

    def done(self, result: int) -> None:
        if self.files:
            self.files.forget()
        super().done(result)

    def _add_warming(self, form: QFormLayout) -> None:
        data = self._session.project.latest(DATA)
        earlier = [year for _, year in self._scenario.warming[:-1]] or [iso_years(data.weeks[-1:])[0] if data else 2000]
        self.degrees = Number("Warming", (-MOST_WARMING, MOST_WARMING), 2, "°C")
        self.degrees.setSingleStep(0.5)
        self.year = Number("By the year", (earlier[-1] + 1, LAST_YEAR), 0)
        for field, value, text in zip(
            (self.degrees, self.year), self._scenario.warming[-1], ("&Warming", "By the &year"), strict=True
        ):
            field.setValue(value)
            field.valueChanged.connect(self._refresh)
            form.addRow(text, field)

    def _with_file(self, reading: Reading | None, replaced: Reading | None) -> None:
        kept = [
            each
            for each in self._scenario.readings
            if each is not replaced and not (reading and each.is_same_file(reading))
        ]
        self._scenario = replace(self._scenario, readings=(*kept, *filter(None, [reading])))
        self._refresh()

    def _edited(self) -> Scenario:
        scenario = self._scenario
        if scenario.warming:
            scenario = replace(
                scenario, warming=(*scenario.warming[:-1], (self.degrees.value(), int(self.year.value())))
            )
        return replace(scenario, name=self.name.text().strip() or scenario.warming_text)

    def _refresh(self) -> None:
        scenario = self._edited()
        self.name.setPlaceholderText(scenario.warming_text)
        problem = "Another scenario has this name." if scenario.name in self._taken else ""
        if self.files:
            self.files.show_files(scenario.readings)
            problem = next(map(error_text, self.files.errors), problem)
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))
        ready = scenario.name and (scenario.warming or scenario.readings) and not (self.files and self.files.waiting)
        self.use_button.setEnabled(bool(ready) and not problem)

    def _use(self) -> None:
        # A number still being typed is taken only once the focus leaves it.
        self.use_button.setFocus()
        if self.use_button.isEnabled():
            self.used.emit(self._edited())
            self.accept()
