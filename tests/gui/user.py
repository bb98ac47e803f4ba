"""Drive the window as a person would."""

from PySide6.QtCore import QEvent, QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QDropEvent
from PySide6.QtWidgets import QApplication

from climort_engine.data.inputs import Scenario
from climort_gui import project_files
from climort_gui.widgets import file_dialogs
from tests.support import KINDS, readings_of, shared

SOON = Scenario.warming_path("Mild", "0.5@2040"), Scenario.warming_path("Warm", "2@2040")
"""Much quicker to project than the IPCC's scenarios."""


class User:
    def __init__(self, window, qtbot, monkeypatch):
        self.window, self.qtbot = window, qtbot
        self.will_pick, self.clicks = [], 0
        self.will_answer, self.questions = project_files.Answer.Discard, 0
        monkeypatch.setattr(project_files, "ask_about_changes", self._answer_question)
        monkeypatch.setattr(file_dialogs, "_ask", self._answer_file_dialog)

    def _answer_question(self, parent, name):
        self.questions += 1
        return self.will_answer

    def _answer_file_dialog(self, dialog):
        dialog.deleteLater()
        picked, self.will_pick = self.will_pick, []
        return picked

    @property
    def pane(self):
        return self.window.pane

    @property
    def session(self):
        return self.window.session

    @property
    def project(self):
        return self.session.project

    @property
    def sentence(self):
        return self.pane.tabs.view.exhibit.sentence

    @property
    def notices(self):
        return " ".join(self.pane.notices.messages)

    def state(self, step):
        return self.window.rail.buttons[step].status.state

    def wait(self):
        self.qtbot.waitUntil(lambda: self.session.jobs.idle, timeout=120_000)
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def click(self, widget, picking=(), wait=True):
        QApplication.processEvents()
        assert widget.isVisible()
        assert widget.isEnabled()
        self.will_pick = list(picking)
        self.clicks += 1
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton)
        if wait:
            self.wait()

    def choose(self, text, picking=()):
        """From the menus."""
        self.will_pick = list(picking)
        actions = self.window.menuBar().findChildren(QAction)
        next(each for each in actions if each.text().replace("&", "") == text).trigger()
        self.wait()

    def go_to(self, step):
        self.click(self.window.rail.buttons[step])

    def next(self, wait=True):
        self.click(self.window.next_button, wait=wait)

    @property
    def exhibit(self):
        return self.pane.tabs.view.exhibit

    def pick(self, menu, text):
        menu.setCurrentIndex(menu.findText(text))
        assert menu.currentText() == text
        menu.activated.emit(menu.currentIndex())
        self.wait()

    def set(self, **settings):
        self.session.set(**settings)
        self.wait()

    def open_tab(self, title):
        self.pane.tabs.open_tab(title)
        self.wait()

    def add(self, kind, *paths):
        self.click(self.pane.cards[kind].add_button, picking=paths)

    def import_place(self, place):
        self.go_to("Import")
        for kind in KINDS:
            self.add(kind, shared("data", place, f"{kind}.csv"))

    def drop_example_files(self, folder):
        """As a user's own files, which say nothing of themselves."""
        self.go_to("Import")
        for reading in readings_of("example"):
            reading.table.to_csv(path := folder / f"{reading.kind}.csv", index=False)
            dragged, keys = QMimeData(), (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
            dragged.setUrls([QUrl.fromLocalFile(path)])
            self.pane.cards[reading.kind].dropEvent(QDropEvent(QPointF(5, 5), Qt.DropAction.CopyAction, dragged, *keys))
            self.wait()

    def say_climate_is(self, measure):
        self.click(self.pane.question.buttons[measure])

    def fit_example(self):
        self.click(self.pane.example_button)
        self.session.edit(scenarios=SOON)
        self.set(paths=50, folds=1, compare="pooled,seasonal")
        self.next()
        self.next()
