"""Take the manual's pictures from the real window, on the synthetic example.

Given a project of the Dutch data, it also renews the pictures of its answer and its cross-check.
"""

import os
import sys
import tempfile
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from climort_engine.project_file.archive import open_project
from climort_gui import preferences
from climort_gui.application import configure
from climort_gui.self_test import settle
from climort_gui.steps import STEPS
from climort_gui.widgets.topic_tabs import TopicTabs
from climort_gui.window import MainWindow

FOLDER = Path(__file__).resolve().parent.parent / "docs" / "images"


def _save(window: MainWindow, name: str) -> None:
    for _ in range(5):
        settle(window)
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    window.grab().save(str(path := FOLDER / f"{name}.png"))
    Image.open(path).convert("RGB").quantize(dither=Image.Dither.NONE).save(path, optimize=True)


def main() -> None:
    if sys.platform == "linux" and "DISPLAY" not in os.environ:
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application = QApplication([])
    configure(application)
    preferences.remember("appearance", "light")
    window = MainWindow()
    window.resize(1280, 760)
    window.show()
    FOLDER.mkdir(exist_ok=True)
    for step in STEPS:
        if step.title == "Import":
            window.files.open_example()
            settle(window)
        window.go_to(step.title)
        _save(window, step.title.lower())
    for path in map(Path, sys.argv[1:2]):
        window.session.open(open_project(path))
        window.go_to("Project")
        _save(window, "answer")
        window.go_to("Validate")
        window.pane.findChildren(TopicTabs)[0].open_tab("Do the methods agree?")
        _save(window, "cross-check")
    window.session.jobs.shut_down()
    window.autosave.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["CLIMORT_HOME"]:
        main()
