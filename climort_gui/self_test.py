"""climort --self-test: open the window, go through the example, and report whether this copy is whole."""

import os
import sys
import tempfile
import traceback
from types import TracebackType

from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

from climort_engine.project.stages import ANSWER, PROJECTION
from climort_gui.application import configure
from climort_gui.help import PAGES, show_help
from climort_gui.steps import STEPS
from climort_gui.window import MainWindow


def self_test() -> int:
    errors: list[str] = []

    def note(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        errors.append("".join(traceback.format_exception(kind, error, trace)))

    sys.excepthook = note
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["CLIMORT_HOME"] = home
        application = QApplication(sys.argv[:1])
        configure(application)
        window = MainWindow()
        window.show()
        settle(window)
        print("The window is open.", flush=True)
        try:
            _go_through(window)
        except Exception:
            errors.append(traceback.format_exc())
        window.session.jobs.shut_down()
        window.autosave.close()
    print(*errors, "The self-test failed." if errors else "The self-test passed.", sep="\n")
    return int(bool(errors))


def settle(window: MainWindow) -> None:
    QApplication.processEvents()
    while not window.session.jobs.idle:
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    window.repaint()


def _go_through(window: MainWindow) -> None:
    session = window.session
    window.files.open_example()
    settle(window)
    session.set(paths=100, folds=1)
    for step in STEPS:
        window.go_to(step.title)
        if step.stage:
            session.work.run(*[ANSWER] * (step.stage is PROJECTION), step.stage)
        settle(window)
        if step.stage and session.project.current(step.stage) is None:
            raise RuntimeError(f"{step.title} gave no result: {session.work.failure(step.stage)}")
        if tabs := getattr(window.pane, "tabs", None):
            for title in tabs.titles:
                tabs.open_tab(title)
                settle(window)
    for page in PAGES:
        show_help(window, page)
