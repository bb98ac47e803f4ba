"""One plain question about a file, with its likely answers."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QPushButton

from climort_engine.common.settings import without_flags
from climort_engine.files.choices import Answer, Question
from climort_gui.widgets.basics import Choice, add, button, clear, column, label, row, selectable

_MOST_BUTTONS = 5
_MOST_LETTERS = 110


class QuestionCard(QFrame):
    answered = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("tone", "warning")
        self.text = selectable(label("", "finding"))
        self.buttons: dict[str, QPushButton] = {}
        self.list = Choice("Your answer")
        self.list.activated.connect(lambda at: self.answered.emit(self._listed[at - 1]) if at else None)
        self._listed: list[Answer] = []
        self._buttons = row()
        self.setLayout(column(self.text, row((self.list, 1), self._buttons, None), margins=(14, 10, 14, 12)))

    def ask(self, question: Question | None) -> None:
        self.setVisible(question is not None)
        options = question.options if question and question.choice != "regions" else []
        fit = len(options) <= _MOST_BUTTONS and sum(len(each.label) for each in options) <= _MOST_LETTERS
        split = len(options) - len(question.answers) if question and options else 0
        others, usual = options[:split], options[split:]
        as_buttons, self._listed = (usual + others, []) if fit else (others, usual)
        self.text.setText(without_flags(question.text) if question else "")
        clear(self._buttons)
        self.buttons = {each.label: button(each.label, partial(self.answered.emit, each)) for each in as_buttons}
        add(self._buttons, *self.buttons.values())
        self.list.offer({"": "Choose…"} | {str(at): each.label for at, each in enumerate(self._listed)})
        self.list.choose("")
        self.list.setVisible(bool(self._listed))
