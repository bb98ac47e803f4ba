"""Errors and notices, shown in the pane and not in pop-ups."""

from collections.abc import Iterable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout

from climort_engine.common.messages import Fix, InputError, Notice, counted, gravest_first
from climort_engine.common.settings import without_flags
from climort_engine.common.text import unbroken
from climort_engine.files.choices import Question
from climort_gui.session import Session
from climort_gui.widgets.basics import add, button, clear, column, label, restyle, row, scrolling, selectable

_TALLEST = 150
_MOST_UNFOLDED, _MOST_SHOWN = 2, 60


def error_text(error: InputError) -> str:
    return f"{error.text} Press “Fix…” beside the file." if isinstance(error, Question) else without_flags(str(error))


class NoticeBar(QFrame):
    """Every grave message and at least the first warning, with the rest on request. A ready cure gets a button."""

    def __init__(self, session: Session, shows_notes: bool) -> None:
        """Unless it `shows_notes`, what is no warning waits behind `notes_button`, which is for the pane to place."""
        super().__init__()
        self._session, self._shows_notes = session, shows_notes
        self._shown: list[Notice] = []
        self._expanded = False
        self._first, self._rest = column(spacing=3), column(spacing=3)
        self._rest_area = scrolling(self._rest)
        self.more_button = button("", self._toggle, "link", "Show or hide the other notices")
        self.notes_button = button("", self._toggle, "link", "Show what was assumed")
        top = row((self._first, 1), self.more_button)
        top.setAlignment(self.more_button, Qt.AlignmentFlag.AlignTop)
        self.setLayout(column(top, self._rest_area, spacing=4, margins=(12, 6, 8, 6)))
        self.setAccessibleName("Notices")
        self.hide()
        self.notes_button.setParent(self)
        self.notes_button.hide()

    @property
    def messages(self) -> list[str]:
        return [each.text for each in self._shown]

    def show_notices(self, notices: Iterable[Notice], error: InputError | None = None) -> None:
        ordered = gravest_first(notices)
        shown = [Notice(error_text(error), True, error.fix, grave=True)] if error else []
        shown += [replace(each, text="Warning: " * each.warning + without_flags(each.text)) for each in ordered]
        if shown != self._shown:
            self._shown = shown
            restyle(self, tone="error" if error else "warning" if ordered and ordered[0].warning else "info")
            self._draw()

    def _toggle(self) -> None:
        self._expanded = not self._expanded
        self._draw()
        (self.notes_button if self.isHidden() else self.more_button).setFocus()

    def _line(self, notice: Notice, mark: str = "") -> QHBoxLayout:
        line = row((selectable(label(unbroken(mark + notice.text))), 1))
        if fix := notice.fix:
            add(line, button(fix.label, lambda: self._apply(fix)))
        return line

    def _apply(self, fix: Fix) -> None:
        if fix.settings:
            self._session.set(**dict(fix.settings))
        else:
            self._session.warming_wanted.emit()

    def _draw(self) -> None:
        unfolded = min(max(sum(each.grave for each in self._shown), 1), _MOST_UNFOLDED)
        first, rest = self._shown[:unfolded], self._shown[unfolded:]
        is_quiet = not (self._shows_notes or any(each.warning or each.fix for each in first))
        clear(self._first)
        clear(self._rest)
        add(self._first, *map(self._line, first))
        if self._expanded:
            add(self._rest, *(self._line(each, "•  ") for each in rest[:_MOST_SHOWN]), None)
            metrics, width = self.fontMetrics(), max(self.window().width() - 320, 200)
            lines = sum(1 + bool(each.fix) + metrics.horizontalAdvance(each.text) // width for each in rest)
            self._rest_area.setFixedHeight(min(_TALLEST, lines * (metrics.lineSpacing() + 3) + 4))
        self._rest_area.setVisible(self._expanded and bool(rest))
        warnings = sum(each.warning for each in rest)
        more = counted(warnings, "more warning") if warnings else counted(len(rest), "note")
        self.more_button.setText("Show less" if self._expanded else more)
        self.more_button.setVisible(bool(rest) or is_quiet)
        self.notes_button.setText(counted(len(self._shown), "note"))
        self.setAccessibleDescription(" ".join(self.messages))
        self.notes_button.setVisible(bool(first) and is_quiet and not self._expanded)
        self.setVisible(bool(first) and (self._expanded or not is_quiet))
