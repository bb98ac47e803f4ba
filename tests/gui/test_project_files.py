import sys
import threading

import docx
from PIL import Image
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel, QMessageBox, QPushButton

from climort_engine.project.stages import FIT
from climort_engine.project_file.archive import open_project
from climort_gui import preferences
from climort_gui.errors import ErrorCatcher, ErrorDialog, log_path
from climort_gui.jobs import Job
from climort_gui.project_files import Answer
from climort_gui.recovery import abandoned_copies
from climort_gui.widgets.chart_view import ChartView
from climort_gui.window import MainWindow


def test_save_new_and_open_again_from_the_recent_list(user, tmp_path):
    user.fit_example()
    sentence = user.sentence
    assert user.window.isWindowModified()
    user.choose("Save", picking=[tmp_path / "mine.climort"])
    assert (user.window.isWindowModified(), user.window.windowTitle()) == (False, "mine[*] – Climort")
    user.choose("New")
    assert (user.questions, user.project.readings) == (0, ())
    assert preferences.recent_projects() == [tmp_path / "mine.climort"]
    user.go_to("Start")
    user.click(
        next(each for each in user.pane.findChildren(QPushButton) if each.accessibleName() == "Open mine.climort")
    )
    assert (user.window.step, user.sentence, user.window.isWindowModified()) == ("Fit", sentence, False)


def test_work_is_not_lost_without_a_question(user, tmp_path):
    user.fit_example()
    user.will_answer = Answer.Cancel
    user.choose("New")
    assert not user.window.close()
    user.will_answer = Answer.Save
    user.choose("New", picking=[])
    user.choose("New", picking=[tmp_path / "no such folder" / "p.climort"])
    assert "could not be saved" in user.window.findChild(QMessageBox).text()
    user.window.findChild(QMessageBox).accept()
    assert user.state("Fit") == "done"
    user.will_pick = [tmp_path / "p.climort"]
    user.window.close()
    user.wait()
    user.qtbot.waitUntil(lambda: not user.window.isVisible())
    assert open_project(tmp_path / "p.climort").current(FIT)


def test_a_damaged_project_leaves_the_open_one_alone(user, tmp_path):
    user.fit_example()
    (tmp_path / "bad.climort").write_bytes(b"PK\x03\x04")
    user.choose("Open…", picking=[tmp_path / "bad.climort"])
    assert "bad.climort is damaged" in user.window.findChild(QMessageBox).text()
    assert user.state("Fit") == "done"


def test_work_is_recovered_after_a_crash(user):
    user.fit_example()
    user.window.autosave.save_now()
    user.wait()
    assert abandoned_copies() == []
    # What the death of the process does.
    user.window.autosave._lock.unlock()
    crashed, user.window = user.window, MainWindow()
    user.window.show()
    user.click(next(each for each in user.pane.findChildren(QPushButton) if each.text() == "Recover"))
    assert (user.state("Fit"), user.window.isWindowModified()) == ("done", True)
    user.window.close()
    assert list(preferences.data_folder().glob("recovery/*.climort")) == []
    user.window.deleteLater()
    user.window = crashed


def test_an_unexpected_error_is_shown_and_logged_and_the_work_kept(user, monkeypatch):
    for module in (sys, threading):
        monkeypatch.setattr(module, "excepthook", module.excepthook)
    user.fit_example()
    ErrorCatcher(user.window, user.window.autosave.save_now)
    user.session.jobs.start(Job("odd", lambda _: 1 / 0, print, user.session.complain))
    user.qtbot.waitUntil(lambda: user.window.findChild(ErrorDialog) is not None)
    user.click(user.window.findChild(ErrorDialog).copy_button)
    assert "ZeroDivisionError" in QGuiApplication.clipboard().text()
    assert QGuiApplication.clipboard().text() in log_path().read_text(encoding="utf-8")
    (copy,) = preferences.data_folder().glob("recovery/*.climort")
    assert open_project(copy).current(FIT)
    sys.excepthook, threading.excepthook = sys.__excepthook__, threading.__excepthook__


def test_the_report_pane_previews_and_saves_what_was_chosen(user, tmp_path):
    name = "=1+1<b>Αθήνα"
    user.click(user.pane.example_button)
    user.session.set(rename=[f"Highmoor={name}"], sections="summary,loadings")
    user.wait()
    user.next()
    user.next()
    user.pick(user.pane.tabs.pickers.regions, name)
    assert any(name in each.text() for each in user.pane.findChildren(QLabel))
    user.pane.findChild(ChartView).copy()
    assert QGuiApplication.clipboard().image().width() > 1000
    user.go_to("Report")
    user.click(user.pane.lengths["full"])
    assert not user.pane.sections.boxes["projection"].isEnabled()
    user.pane.regions.boxes["Port Selene"].click()
    user.pane.regions.boxes["Vale of Arden"].click()
    user.wait()
    assert f"In {name}, for both sexes" in user.pane.page.toPlainText()
    user.pane.formats.choose("docx")
    user.click(user.pane.run_bar.run_button, picking=[tmp_path / "r.docx"])
    text = " ".join(each.text for each in docx.Document(tmp_path / "r.docx").paragraphs)
    assert f"In {name}, for both sexes" in text
    assert "In Port Selene" not in text
    assert user.state("Report") == "done"


def test_commentary_logo_and_a_chosen_chart_are_in_the_brief_and_the_project(user, tmp_path):
    Image.new("RGB", (300, 100), "teal").save(tmp_path / "logo.jpg")
    user.fit_example()
    user.open_tab("Surface")
    user.pane.tabs.view.views[0].save_button.menu().actions()[0].trigger()
    user.go_to("Report")
    user.click(user.pane.additions.logo_button, picking=[tmp_path / "logo.jpg"])
    user.pane.additions.commentary.setPlainText("We <b>doubt</b> it.")
    user.choose("Save", picking=[tmp_path / "p.climort"])
    additions = open_project(tmp_path / "p.climort").additions
    assert additions == user.project.additions
    assert (additions.commentary, additions.logo[:4]) == ("We <b>doubt</b> it.", b"\x89PNG")
    assert all(text in user.pane.page.toPlainText() for text in ("We <b>doubt</b> it.", "Risk by exposure and lag"))
