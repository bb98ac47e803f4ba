"""Take the manual's pictures from the real window, on the synthetic example."""

import os
import sys
import tempfile
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from climort_engine.project.stages import ANSWER, PROJECTION, VALIDATION
from climort_gui import preferences
from climort_gui.application import configure
from climort_gui.self_test import settle
from climort_gui.steps import STEPS
from climort_gui.window import MainWindow

FOLDER = Path(__file__).resolve().parent.parent / "docs" / "images"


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
        if step.stage is VALIDATION:
            window.pane.reached_by_next()
        elif step.stage:
            window.session.work.run(*[ANSWER] * (step.stage is PROJECTION), step.stage)
        for _ in range(5):
            settle(window)
            application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        path = FOLDER / f"{step.title.lower()}.png"
        window.grab().save(str(path))
        Image.open(path).convert("RGB").quantize(dither=Image.Dither.NONE).save(path, optimize=True)
    window.session.jobs.shut_down()
    window.autosave.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["CLIMORT_HOME"]:
        main()
