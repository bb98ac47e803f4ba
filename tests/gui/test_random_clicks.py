"""A seeded, restless user. CLIMORT_CLICKS and CLIMORT_SEED give a longer or another run."""

import os
import random
import time
from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QDialog,
    QDoubleSpinBox,
    QLineEdit,
    QTabBar,
    QWidget,
)

from climort_engine.common.settings import DECLARED, OF_PROJECT
from climort_engine.data.example import example_readings, example_scenarios
from climort_engine.project.cross_check import cross_check
from climort_engine.project.project import Project
from climort_engine.project.stages import ANSWER, DATA, FACTORS, FIT, PROJECTION, VALIDATION, VALUATION
from climort_engine.project_file.archive import save_project
from climort_gui.panes.stage_pane import StagePane
from climort_gui.project_files import Answer
from climort_gui.steps import STEPS
from climort_gui.widgets import file_dialogs
from climort_gui.widgets.plot import Plot
from climort_gui.widgets.settings_form import Field
from tests.gui.wrappers import dangling_layout_items
from tests.support import edited

CLICKS, SEED = int(os.environ.get("CLIMORT_CLICKS", 2000)), int(os.environ.get("CLIMORT_SEED", 1))
PATIENCE = 0.4
KEYS = [getattr(Qt.Key, f"Key_{name}") for name in ("Left", "Right", "Up", "Down", "Plus", "Minus", "Return", "Tab")]
TEXTS = ("", "2018-W10", "2017-W01:2017-W30", "Highmoor", "=1+1<b>Αθήνα", "65+", "nonsense", "a=b")
# Kept small, so that jobs end often enough for later steps to be reached.
QUICK = {
    "paths": 50,
    "folds": 1,
    "initial_weeks": 80,
    "horizon_weeks": 12,
    "sarima_search": "fast",
    "compare": "pooled,seasonal",
}


@pytest.fixture
def files(tmp_path, monkeypatch):
    def recent(readings, kind, column, start):
        return edited(readings, kind, lambda t: t[(t[column] >= start) & (t["region"] != "Port Selene")])

    readings = recent(recent(example_readings(), "deaths", "week_ending", "2018"), "climate", "date", "2017-11")
    scenarios = [
        replace(each, readings=edited(each.readings, "climate", lambda table: table[table["date"] < "2022"]))
        for each in example_scenarios()
    ]
    small = Project(readings, tuple(scenarios)).choose(QUICK)
    monkeypatch.setattr(Project, "example", lambda: small)
    save_project(small.up_to(ANSWER).up_to(VALIDATION).up_to(PROJECTION), tmp_path / "start.climort")
    for name, reading in zip(
        ("deaths", "population", "climate", "future"), (*readings, *scenarios[0].readings), strict=True
    ):
        reading.table.to_csv(tmp_path / f"{name}.csv", index=False)
    (tmp_path / "broken.csv").write_bytes(b"\x00\x01")
    (tmp_path / "unclear.csv").write_text("date,mean\n01/02/2019,3\n02/02/2019,4\n")
    return tmp_path


class Restless:
    def __init__(self, user, folder):
        self.user, self.folder, self.random = user, folder, random.Random(SEED)

    def pick_file(self, dialog):
        dialog.deleteLater()
        if suffix := dialog.defaultSuffix():
            paths = [self.folder / f"saved.{suffix}", self.folder / "missing" / f"saved.{suffix}"]
        else:
            paths = sorted(self.folder.glob("*.climort" if "project" in dialog.windowTitle() else "*.csv"))
        return self.random.choice([[], *([path] for path in paths)])

    def act(self):
        user, roll = self.user, self.random.random()
        user.will_answer = self.random.choice([Answer.Save, Answer.Discard, Answer.Cancel])
        if {"open", "save", "data"} & set(user.session.jobs.names) and self.random.random() < 0.5:
            return self.wait_a_little()
        dialogs = [each for each in user.window.findChildren(QDialog) if each.isVisible()]
        if dialogs:
            return dialogs[-1].reject() if roll < 0.3 else self.use_a_control(dialogs[-1])
        if roll < 0.012:
            skipped = ("&Quit", "Light", "Dark", "Follow the system")
            actions = [each for each in user.window.menuBar().findChildren(QAction) if not each.menu()]
            return self.random.choice([each for each in actions if each.text() not in skipped]).trigger()
        if (
            roll < 0.02
            or (roll < 0.15 and user.session.work.failure(DATA))
            or (roll < 0.3 and not user.project.can_have(DATA))
        ):
            user.will_answer = Answer.Discard
            return user.window.files.open(self.folder / "start.climort")
        if roll < 0.04:
            return self.use_a_control(user.window.runs)
        if roll < 0.045:
            return user.window.go_to("Compare")
        if roll < 0.07:
            return self.random.choice([user.session.undo, user.session.redo])()
        if roll < 0.12:
            return user.window.rail.buttons[self.random.choice(STEPS).title].click()
        if roll < 0.2:
            return user.window.next_button.click()
        if roll < 0.3 and isinstance(user.pane, StagePane):
            user.pane.tabs.move_by(self.random.choice([-1, 1, 2]))
            return self.wait_a_little() if roll < 0.27 else None
        return self.wait_a_little() if roll < 0.33 else self.use_a_control(user.pane)

    def wait_a_little(self):
        jobs, deadline = self.user.session.jobs, time.monotonic() + PATIENCE
        while not jobs.idle and time.monotonic() < deadline:
            self.user.qtbot.wait(5)

    def use_a_control(self, parent):
        kinds = QAbstractButton | QComboBox | QDoubleSpinBox | QLineEdit | QTabBar | Plot
        controls = [
            each
            for each in parent.findChildren(QWidget)
            if isinstance(each, kinds) and each.isVisible() and each.isEnabled() and self._is_fair_game(each)
        ]
        control = self.random.choice(controls or [None])
        if menu := getattr(control, "menu", lambda: None)():
            self.random.choice(menu.actions()).trigger()
        elif isinstance(control, QAbstractButton):
            control.click()
        elif isinstance(control, Plot):
            for key in self.random.choices(KEYS, k=3):
                self.user.qtbot.keyClick(control, key)
        elif isinstance(control, QTabBar):
            shown = [at for at in range(control.count()) if control.isTabVisible(at)]
            control.setCurrentIndex(self.random.choice(shown or [control.currentIndex()]))
        elif isinstance(control, QComboBox) and control.count():
            control.setCurrentIndex(self.random.randrange(control.count()))
            control.activated.emit(control.currentIndex())
        elif isinstance(control, QDoubleSpinBox):
            control.stepBy(self.random.choice([-30, -2, -1, 1, 2, 9]))
        elif isinstance(control, QLineEdit):
            control.setText(self.random.choice(TEXTS))
            control.editingFinished.emit()

    @staticmethod
    def _is_fair_game(control):
        parent = control.parent()
        if isinstance(parent, QDoubleSpinBox | QTabBar) or (
            isinstance(parent, Field) and parent.name == "sarima_search"
        ):
            return False
        # That would start another program.
        return not (isinstance(control, QAbstractButton) and control.text() == "Open it")


def check_nothing_stale_looks_current(user):
    project, pane = user.project, user.pane
    for step in STEPS:
        if step.stage and user.state(step.title) in ("done", "warned"):
            stand_in = {PROJECTION: project.current(ANSWER), VALIDATION: cross_check(project)}.get(step.stage)
            assert project.current(step.stage) or stand_in
    if isinstance(pane, StagePane) and pane.tabs.view.isEnabled():
        for stage in (FIT, ANSWER, FACTORS, VALUATION, VALIDATION, PROJECTION):
            assert getattr(pane.tabs.results, stage.name) is project.current(stage)
        for stage, steps in ((FIT, ["data", "fit"]), (PROJECTION, ["data", "fit", "projection"])):
            shown = getattr(pane.tabs.results, stage.name)
            for name in (name for name, each in DECLARED.items() if shown and each.stage in steps):
                assert name in OF_PROJECT or getattr(shown.settings, name) == getattr(project.settings, name)


def test_thousands_of_random_actions(user, files, monkeypatch):
    restless, reached = Restless(user, files), set()
    monkeypatch.setattr(file_dialogs, "_ask", restless.pick_file)
    for click in range(1, CLICKS + 1):
        if user.project.settings.paths > 200:
            user.session.set(**QUICK)
        restless.act()
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        check_nothing_stale_looks_current(user)
        assert click % 100 or dangling_layout_items() == 0
        reached.add(user.window.step)
    user.session.work.cancel()
    for name in user.session.jobs.names:
        user.session.jobs.cancel(name)
    user.wait()
    assert reached == {*(step.title for step in STEPS), "Compare"}
