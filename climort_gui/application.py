"""Set up Qt and open the window."""

import gc
import sys

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from climort_engine import __version__
from climort_engine.resources import resource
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


def open_window() -> int:
    application = QApplication(sys.argv[:1])
    configure(application)
    window = MainWindow()
    window.show()
    return application.exec()
