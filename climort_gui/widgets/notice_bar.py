"""Errors and notices, shown in the pane and not in pop-ups."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from climort_engine.messages import Notice
from climort_gui.widgets.basics import button, column, label, restyle, row, scrolling, selectable

_TALLEST = 170


class NoticeBar(QFrame):
    """The most serious message, and the rest on request."""

    def __init__(self) -> None:
        super().__init__()
        self.messages: list[str] = []
        self._expanded = False
        self._first, self._rest = selectable(label()), selectable(label())
        self._rest_area = scrolling(column(self._rest, None))
        self.more_button = button("", self._toggle, "link", "Show or hide the other notices")
        top = row((self._first, 1), self.more_button)
        top.setAlignment(self.more_button, Qt.AlignmentFlag.AlignTop)
        self.setLayout(column(top, self._rest_area, spacing=4, margins=(12, 6, 8, 6)))
        self.setAccessibleName("Notices")
        self.hide()

    def show_notices(self, notices: Iterable[Notice], error: str = "") -> None:
        ordered = sorted(dict.fromkeys(notices), key=lambda notice: not notice.warning)
        messages = [error] * bool(error) + [("Warning: " if each.warning else "") + each.text for each in ordered]
        if messages != self.messages:
            self.messages = messages
            restyle(self, tone="error" if error else "warning" if ordered and ordered[0].warning else "info")
            self._draw()

    def _toggle(self) -> None:
        self._expanded = not self._expanded
        self._draw()

    def _draw(self) -> None:
        first, *rest = self.messages or [""]
        self._first.setText(first)
        self._rest.setText("\n".join(f"•  {text}" for text in rest))
        self._rest_area.setFixedHeight(min(_TALLEST, self._rest.heightForWidth(self.width() - 40) + 4) if rest else 0)
        self._rest_area.setVisible(self._expanded and bool(rest))
        self.more_button.setText("Show less" if self._expanded else f"{len(rest)} more")
        self.more_button.setVisible(bool(rest))
        self.setAccessibleDescription(" ".join(self.messages))
        self.setVisible(bool(first))
