"""What happens on an error that nobody foresaw: a log entry, a recovery copy, and a dialog."""

import datetime
import platform
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QWidget

from climort_engine import __version__
from climort_gui import preferences
from climort_gui.widgets.basics import button, column, label, row, selectable

_LARGEST_LOG = 1_000_000


def log_path() -> Path:
    return preferences.data_folder() / "climort.log"


def _log(details: str) -> None:
    with suppress(OSError):
        path = log_path()
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _LARGEST_LOG:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="replace") as file:
            file.write(f"{details}\n")


class ErrorDialog(QDialog):
    def __init__(self, parent: QWidget, details: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Unexpected error")
        self.details = QPlainTextEdit(readOnly=True)
        self.details.setPlainText(details)
        self.details.setAccessibleName("Details")
        self.copy_button = button("Copy the details", lambda: QGuiApplication.clipboard().setText(details))
        self.setLayout(
            column(
                label("Climort met an error that it did not expect", "finding"),
                label("Your work is still open. Save it, and send these details to whoever looks after Climort."),
                (self.details, 1),
                selectable(label(f"They are also in {log_path()}", "hint")),
                row(self.copy_button, None, button("Carry on", self.accept, "primary")),
                margins=(16, 16, 16, 16),
            )
        )
        self.resize(680, 420)


class ErrorCatcher(QObject):
    _caught = Signal(str)

    def __init__(self, window: QWidget, keep_work: Callable[[], object]) -> None:
        super().__init__(window)
        self._window, self._keep_work = window, keep_work
        # Queued, since the error may be in a worker or in the middle of painting.
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)
        sys.excepthook = self._catch
        threading.excepthook = lambda each: self._catch(each.exc_type, each.exc_value, each.exc_traceback)

    def _catch(self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None) -> None:
        heading = f"{datetime.datetime.now():%Y-%m-%d %H:%M:%S}, Climort {__version__} on {platform.platform()}\n"
        details = heading + "".join(traceback.format_exception(kind, error, trace))
        _log(details)
        self._caught.emit(details)

    def _show(self, details: str) -> None:
        if not self._window.findChild(ErrorDialog):
            ErrorDialog(self._window, details).open()
            self._keep_work()
