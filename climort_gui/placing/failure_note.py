"""Why a download failed, with the same request as a link for the browser."""

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFrame

from climort_engine.common.messages import InputError
from climort_engine.common.settings import without_flags
from climort_gui.widgets.basics import button, label, row, selectable


class FailureNote(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("tone", "error")
        self.link, self.text = "", selectable(label())
        self._open = button("Open in a browser", lambda: QDesktopServices.openUrl(QUrl(self.link)))
        self.setLayout(row((self.text, 1), self._open, margins=(12, 6, 8, 6)))
        self.hide()

    def show_error(self, error: InputError | None) -> None:
        self.link = getattr(error, "link", "")
        cause = without_flags(getattr(error, "cause", str(error)))
        self.text.setText(cause + " A reply saved from a browser can be added at Import." * bool(self.link))
        self._open.setVisible(bool(self.link))
        self.setVisible(error is not None)
