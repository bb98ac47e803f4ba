"""Form fields made from the settings' declarations."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QDoubleSpinBox, QLineEdit, QWidget

from climort_engine.common.messages import InputError
from climort_engine.common.settings import DECLARED, Declaration
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, Choice, add, column, label, restyle, row

_OWN_NUMBER = "number"
_EDITOR_WIDTH = 180


class Number(QDoubleSpinBox):
    """Shows only the decimals that its value has, and lets the mouse wheel scroll past."""

    def __init__(self, name: str, limits: tuple[float, float], decimals: int, unit: str = "") -> None:
        super().__init__()
        self.setKeyboardTracking(False)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setDecimals(decimals)
        self.setRange(*limits)
        self.setSuffix(f" {unit}" if unit else "")
        if limits[1] <= 1:
            self.setStepType(QDoubleSpinBox.StepType.AdaptiveDecimalStepType)

    def textFromValue(self, value: float) -> str:
        text = f"{value:.{self.decimals()}f}"
        return (text.rstrip("0").rstrip(".") if "." in text else text).replace(".", self.locale().decimalPoint())

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Field(QWidget):
    def __init__(self, session: Session, name: str, stacked: bool) -> None:
        super().__init__()
        self._session, self.name = session, name
        self.declared: Declaration = DECLARED[name]
        self.choice: Choice | None = None
        self.number: Number | None = None
        self.text: QLineEdit | None = None
        self._shown: Any = None
        self._request = ""
        editors = self._make_editors()
        self.hint = label(self.declared.help, "hint")
        caption = label(self.declared.label)
        if stacked and editors == [self.number]:
            editors[0].setFixedWidth(104)
            self.setLayout(column(row((caption, 1), editors[0]), self.hint, spacing=1))
        elif stacked:
            self.setLayout(column(caption, row(*((each, 1) for each in editors), spacing=4), self.hint, spacing=3))
        else:
            for editor in editors:
                editor.setFixedWidth(_EDITOR_WIDTH)
            self.setLayout(
                row((column(caption, self.hint, None, spacing=1), 1), column(*editors, None, spacing=4), spacing=14)
            )
        for editor in editors:
            editor.setAccessibleDescription(self.declared.help)

    def _make_editors(self) -> list[QWidget]:
        declared = self.declared
        if declared.choices:
            self.choice = Choice(
                declared.label,
                dict(declared.choices) | ({_OWN_NUMBER: "This figure"} if declared.limits else {}),
            )
            self.choice.activated.connect(self._commit)
        if declared.limits:
            decimals = 0 if declared.kind is int else 10 if declared.limits[1] <= 1 else 2
            self.number = Number(declared.label, declared.limits, decimals, declared.unit)
            if declared.example:
                self.number.setValue(float(declared.example))
            self.number.valueChanged.connect(self._commit)
        if not (declared.choices or declared.limits):
            self.text = QLineEdit(placeholderText=f"e.g. {declared.example}")
            self.text.setAccessibleName(declared.label)
            self.text.editingFinished.connect(self._commit)
        return [editor for editor in (self.choice, self.number, self.text) if editor]

    def refresh(self) -> None:
        value = getattr(self._session.project.settings, self.name)
        # An unrelated change must not overwrite what the user is typing.
        if value == self._shown:
            return
        self._shown = value
        self._explain("")
        if self.choice:
            self.choice.choose(value if isinstance(value, str) else _OWN_NUMBER)
        if self.number:
            self.number.setHidden(isinstance(value, str))
            if not isinstance(value, str):
                self.number.blockSignals(True)
                self.number.setValue(value)
                self.number.blockSignals(False)
        if self.text:
            self.text.setText(", ".join(value) if isinstance(value, tuple) else value)

    def _commit(self) -> None:
        value: Any = self.text.text() if self.text else self.choice.currentData() if self.choice else _OWN_NUMBER
        if self.number and value == _OWN_NUMBER:
            value = self.number.value()
        try:
            self._session.set(**{self.name: value})
        except InputError:
            self._explain(f"Not applied. Use {self.declared.allowed}.")
        else:
            self._explain("")

    @property
    def shown_text(self) -> str:
        return (self.text.text() or self.text.placeholderText()) if self.text else ""

    def propose(self, text: str) -> None:
        """What stands until the user types something else."""
        if self.text:
            self.text.setPlaceholderText(text)

    def show_in_force(self, value: str, reason: str) -> None:
        """The data can overrule a choice. The list then shows what is used, and why."""
        if self.choice:
            self.choice.choose(value)
        self.ask(reason)

    def ask(self, request: str) -> None:
        """Draw the eye to a field that needs the user's word."""
        if request != self._request:
            self._request = request
            self._explain("")

    def _explain(self, problem: str) -> None:
        problem = problem or self._request
        self.hint.setText(problem or self.declared.help)
        restyle(self.hint, role="problem" if problem else "hint")


class SettingsCard(Card):
    def __init__(self, session: Session, title: str, names: Sequence[str], stacked: bool = False) -> None:
        super().__init__(label(title, "heading"), spacing=10)
        self.fields = {name: Field(session, name, stacked) for name in names}
        add(self.body, *self.fields.values())

    def refresh(self, relevant: Callable[[str], bool] = lambda name: True) -> None:
        for name, field in self.fields.items():
            field.refresh()
            field.setVisible(relevant(name))
        self.setVisible(any(map(relevant, self.fields)))
