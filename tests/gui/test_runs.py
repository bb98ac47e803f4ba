from dataclasses import replace

import pytest
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QLineEdit, QPlainTextEdit, QTableWidget, QTextBrowser

from climort_engine.project.project import Project
from climort_engine.project.stages import ANSWER, FIT, PROJECTION
from climort_gui.steps import STEPS


def project_example(user):
    user.fit_example()
    user.go_to("Project")


def test_two_runs_are_compared(user):
    user.fit_example()
    runs = user.window.runs
    user.click(runs.copy_button)
    user.click(user.pane.advice.paper_button)
    runs.rename_run()
    runs.dialog.setTextValue("<b>Paper")
    runs.dialog.accept()
    user.click(runs.compare_button)
    table = user.pane.tabs.view.exhibit.tables[0].frame
    assert table["Run"].tolist() == ["Run 1", "<b>Paper"]
    for cell, seen in zip(table["From heat"], user.project.by_run(), strict=True):
        heat = seen.current(ANSWER).overall["deaths"].sel(scenario="(observed)", cause="heat", statistic="estimate")
        assert float(cell.split()[0].replace(",", "")) == pytest.approx(float(heat), rel=0.006)
    user.open_tab("Risk curves")
    assert [layer.name for layer in user.pane.tabs.view.exhibit.blocks[0].layers if layer.name] == list(table["Run"])
    assert user.exhibit.tables[-1].frame.iloc[0].tolist() == ["Model", "Pooled", "Published default"]
    user.pane.runs.boxes["Run 1"].click()
    assert [layer.name for layer in user.exhibit.charts[0].layers if layer.name] == ["<b>Paper"]
    user.choose("Delete this run")
    assert [run.name for run in user.project.runs] == ["Run 1"]
    user.choose("Undo")
    assert user.project.current(FIT).model == "dlnm-ll"


def test_a_job_goes_on_while_another_run_is_shown(user):
    user.fit_example()
    user.click(user.window.runs.copy_button)
    user.session.set(max_lag=7)
    user.next(wait=False)
    user.session.change_to(user.project.on("Run 1"))
    user.wait()
    assert [seen.current(FIT).settings.max_lag for seen in user.project.by_run()] == [21, 7]


def test_undo_and_new_names_compute_nothing(user, monkeypatch):
    project_example(user)
    projection = user.project.current(PROJECTION)
    monkeypatch.delattr(Project, "compute")
    user.go_to("Import")
    user.click(
        next(button for button in user.pane.cards["deaths"].findChildren(QAbstractButton) if button.text() == "×")
    )
    assert user.state("Configure") == "blocked"
    user.choose("Undo")
    assert user.project.current(PROJECTION) is projection
    user.session.set(rename="Highmoor=Upland")
    user.go_to("Project")
    *others, last = user.project.scenarios
    user.session.edit(scenarios=(*others, replace(last, name="Hot")))
    assert user.project.current(PROJECTION).scenarios[-1] == "Hot"
    assert user.pane.tabs.pickers.regions.findText("Upland") > 0
    assert "Under Hot," in user.sentence


def test_a_new_project_shows_nothing_of_the_last(user):
    project_example(user)
    user.session.set(title="Highmoor report")
    for step in STEPS:
        user.go_to(step.title)
    user.choose("New")
    readers = {
        QLabel: QLabel.text,
        QLineEdit: QLineEdit.text,
        QComboBox: QComboBox.currentText,
        QTextBrowser: QTextBrowser.toPlainText,
        QPlainTextEdit: QPlainTextEdit.toPlainText,
        QTableWidget: lambda table: "Highmoor" * table.rowCount(),
    }
    texts = [read(widget) for kind, read in readers.items() for widget in user.window.findChildren(kind)]
    assert not [text for text in texts if "Highmoor" in text or "warming (synthetic)" in text]
    assert not user.session.history.undoes
