"""Ask what the climate files hold, when they do not say."""

from functools import partial

from PySide6.QtWidgets import QFrame

from climort_engine.common.settings import DECLARED
from climort_gui.session import Session
from climort_gui.widgets.basics import button, column, keep_focus_near, label, row

_HINT = (
    "The files do not say, and the later steps wait for your answer. Weather stations and most climate models give "
    "air temperature. UTCI is a felt temperature that also counts wind, humidity and sunshine."
)


class MeasureQuestion(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setProperty("tone", "warning")
        self.setAccessibleName("Question")
        names = DECLARED["measure"].choices
        self.buttons = {
            measure: button(names[measure], partial(session.set, measure=measure), "primary")
            for measure in ("air", "utci")
        }
        question = label("Do the climate files hold air temperature or UTCI?", "heading")
        self._hint = label(_HINT)
        words = column(question, self._hint, spacing=2)
        self.setLayout(row((words, 1), *self.buttons.values(), spacing=10, margins=(12, 8, 12, 8)))
        self.hide()

    def ask(self, asking: bool, waiting: bool) -> None:
        self._hint.setText(_HINT if waiting else _HINT.replace(", and the later steps wait for your answer", ""))
        if not asking:
            keep_focus_near(self)
        self.setVisible(asking)
