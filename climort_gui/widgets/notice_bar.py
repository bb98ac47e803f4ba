"""Errors and notices, shown in the pane and not in pop-ups."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout

from climort_engine.common.messages import Fix, InputError, Notice
from climort_engine.common.settings import without_flags
from climort_engine.files.choices import Question
from climort_gui.session import Session
from climort_gui.widgets.basics import add, button, clear, column, label, restyle, row, scrolling, selectable

_TALLEST = 150
_MOST_SHOWN = 60


def error_text(error: InputError) -> str:
    return f"{error.text} Press “Fix…” beside the file." if isinstance(error, Question) else without_flags(str(error))


class NoticeBar(QFrame):
    """The most serious message, and the rest on request. One that has a ready cure gets a button."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: list[tuple[str, Fix | None]] = []
        self._expanded = False
        self._first, self._rest = column(), column(spacing=3)
        self._rest_area = scrolling(self._rest)
        self.more_button = button("", self._toggle, "link", "Show or hide the other notices")
        top = row((self._first, 1), self.more_button)
        top.setAlignment(self.more_button, Qt.AlignmentFlag.AlignTop)
        self.setLayout(column(top, self._rest_area, spacing=4, margins=(12, 6, 8, 6)))
        self.setAccessibleName("Notices")
        self.hide()

    @property
    def messages(self) -> list[str]:
        return [text for text, _ in self._shown]

    def show_notices(self, notices: Iterable[Notice], error: InputError | None = None) -> None:
        ordered = sorted(dict.fromkeys(notices), key=lambda notice: (not notice.warning, not notice.fix))
        shown = [(error_text(error), error.fix)] if error else []
        shown += [(("Warning: " if each.warning else "") + without_flags(each.text), each.fix) for each in ordered]
        if shown != self._shown:
            self._shown = shown
            restyle(self, tone="error" if error else "warning" if ordered and ordered[0].warning else "info")
            self._draw()

    def _toggle(self) -> None:
        self._expanded = not self._expanded
        self._draw()

    def _line(self, text: str, fix: Fix | None) -> QHBoxLayout:
        line = row((selectable(label(text)), 1))
        if fix:
            add(line, button(fix.label, lambda: self._apply(fix)))
        return line

    def _apply(self, fix: Fix) -> None:
        if fix.settings:
            self._session.set(**dict(fix.settings))
        else:
            self._session.warming_wanted.emit()

    def _draw(self) -> None:
        first, *rest = self._shown or [("", None)]
        clear(self._first)
        clear(self._rest)
        add(self._first, self._line(*first))
        if self._expanded:
            add(self._rest, *(self._line(f"•  {text}", fix) for text, fix in rest[:_MOST_SHOWN]), None)
            metrics, width = self.fontMetrics(), max(self.width() - 80, 200)
            lines = sum(1 + bool(fix) + metrics.horizontalAdvance(text) // width for text, fix in rest)
            self._rest_area.setFixedHeight(min(_TALLEST, lines * (metrics.lineSpacing() + 3) + 4))
        self._rest_area.setVisible(self._expanded and bool(rest))
        self.more_button.setText("Show less" if self._expanded else f"{len(rest)} more")
        self.more_button.setVisible(bool(rest))
        self.setAccessibleDescription(" ".join(self.messages))
        self.setVisible(bool(first[0]))
