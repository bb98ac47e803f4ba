import gc
import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from climort_gui.application import configure
from climort_gui.project_files import Answer
from climort_gui.window import MainWindow
from tests.gui.user import User


@pytest.fixture(scope="session")
def application(qapp):
    configure(qapp)
    yield qapp
    gc.enable()


@pytest.fixture
def user(application, qtbot, tmp_path, monkeypatch):
    """Someone at a fresh window. The test fails if a thread or a widget outlives it."""
    monkeypatch.setenv("CLIMORT_HOME", str(tmp_path / "home"))
    threads, widgets = threading.active_count(), len(QApplication.allWidgets())
    window = MainWindow()
    window.resize(1280, 720)
    window.show()
    user = User(window, qtbot, monkeypatch)
    yield user
    user.will_answer = Answer.Discard
    while not window.close():
        user.wait()
    assert window.session.jobs.idle
    window.deleteLater()
    del window, user.window
    for _ in range(2):
        application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        gc.collect()
    assert len([each for each in threading.enumerate() if not each.name.startswith("Dummy")]) <= threads
    left = len(QApplication.allWidgets())
    assert left <= widgets
