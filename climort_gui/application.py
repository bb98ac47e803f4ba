"""Set up Qt and open the window."""

import gc
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from climort_engine import __version__
from climort_engine.common.resources import resource
from climort_gui.errors import ErrorCatcher
from climort_gui.window import MainWindow


def configure(application: QApplication) -> None:
    application.setApplicationName("Climort")
    application.setApplicationVersion(__version__)
    application.setWindowIcon(QIcon(str(resource("icons", "climort.svg"))))
    application.setStyle("Fusion")
    font = application.font()
    font.setPixelSize(13)
    application.setFont(font)
    # Python would otherwise keep the window waiting 5 ms for a busy worker at every call into Qt.
    sys.setswitchinterval(0.0005)
    _collect_garbage_on_this_thread(application)


def _collect_garbage_on_this_thread(application: QApplication) -> None:
    """Left to itself, the collector runs in whichever thread is busy, and freeing a widget in a worker crashes Qt."""

    def collect() -> None:
        due = [count > limit for count, limit in zip(gc.get_count(), gc.get_threshold(), strict=True)]
        if due[0]:
            gc.collect(2 if due[2] else int(due[1]))

    gc.disable()
    timer = QTimer(application, interval=500)
    timer.timeout.connect(collect)
    timer.start()


class _Application(QApplication):
    file_opened = Signal(object)

    def event(self, event: QEvent) -> bool:
        # macOS hands over a double-clicked file as an event, and not as an argument.
        if isinstance(event, QFileOpenEvent):
            self.file_opened.emit(Path(event.file()))
        return super().event(event)


def open_window(project: Path | None = None) -> int:
    application = _Application(sys.argv[:1])
    configure(application)
    window = MainWindow()
    ErrorCatcher(window, window.autosave.save_now)
    application.file_opened.connect(window.files.open)
    window.show()
    if project:
        window.files.open(project)
    return application.exec()
