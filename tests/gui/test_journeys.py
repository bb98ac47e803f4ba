"""From nothing to a saved brief, counting every click."""

from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLineEdit

from climort_gui.keyboard import stops
from climort_gui.steps import STEPS
from tests.gui.user import SOON
from tests.gui.wrappers import dangling_layout_items

QUICK = {"paths": 20, "compare": "pooled,seasonal", "folds": 1}
IN_THE_SAVE_DIALOG = 1


def on_to_a_brief(user, path):
    user.set(**QUICK)
    while user.window.step != "Report":
        user.next()
    user.click(user.pane.run_bar.run_button, picking=[path])
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def test_from_dropped_files(user, tmp_path):
    user.drop_example_files(tmp_path)
    user.clicks = 0
    user.say_climate_is("air")
    pages = on_to_a_brief(user, tmp_path / "brief.pdf")
    assert user.clicks + IN_THE_SAVE_DIALOG <= 12
    assert len(pages) <= 6
    assert all(words in pages[0] for words in ("mortality in Highmoor", "heat causes", "Figure 1", "The main caveat"))
    assert all(words in " ".join(pages) for words in ("The methods were compared", "In a back-test"))


def test_from_the_name_of_a_place(user, services, tmp_path):
    search = user.pane.download.search
    user.click(search.text)
    user.qtbot.keyClicks(search.text, "Rome")
    user.wait()
    first = search.results.visualItemRect(search.results.item(0)).center()
    user.qtbot.mouseClick(search.results.viewport(), Qt.MouseButton.LeftButton, pos=first)
    user.clicks += 1
    user.click(user.pane.download.run_bar.run_button)
    assert (user.window.step, user.state("Import")) == ("Import", "done")
    text = " ".join(on_to_a_brief(user, tmp_path / "brief.pdf"))
    assert user.clicks + IN_THE_SAVE_DIALOG <= 10
    assert all(words in text for words in ("mortality in Rome", "SSP5-8.5", "demo_r_mweek3", "NASA POWER"))


def test_a_failed_download_gives_its_link_and_keeps_the_project(user, services):
    user.fit_example()
    readings = user.project.readings
    user.go_to("Start")
    services.faults.extend([lambda body: (200, b"<html><form>Password", {})] * 3)
    user.qtbot.keyClicks(user.pane.download.search.text, "ITI43")
    user.qtbot.keyClick(user.pane.download.search.text, Qt.Key.Key_Return)
    user.wait()
    user.click(user.pane.download.run_bar.run_button)
    assert user.pane.download.failure.isVisible()
    assert user.project.readings is readings


def press_by_keyboard(user, target):
    for _ in range(120):
        if user.window.focusWidget() is target:
            user.qtbot.keyClick(target, Qt.Key.Key_Return)
            return user.wait()
        user.qtbot.keyClick(user.window.focusWidget() or user.window, Qt.Key.Key_Tab)
    raise AssertionError(f"Tab does not reach {target.text()}")


def test_tab_and_then_a_new_project_leaves_nothing_freed_within_reach(user):
    user.click(user.pane.example_button)
    for step in ("Import", "Configure"):
        user.go_to(step)
        user.qtbot.keyClick(user.window, Qt.Key.Key_Tab)
    user.choose("New")
    assert "Configure" not in user.window.panes
    assert dangling_layout_items() == 0


def test_by_keyboard_alone_and_tab_reaches_every_control(user, tmp_path):
    user.window.activateWindow()
    QApplication.processEvents()
    press_by_keyboard(user, user.pane.example_button)
    user.session.edit(scenarios=SOON)
    user.set(**QUICK)
    for _ in STEPS[2:]:
        press_by_keyboard(user, user.window.next_button)
        controls = [each for kind in (QAbstractButton, QComboBox, QLineEdit) for each in user.pane.findChildren(kind)]
        reachable = list(stops(user.pane))
        missed = [
            each.accessibleName() or each.text()
            for each in controls
            if each.isVisible() and each.isEnabled() and each not in reachable and each.parent() not in reachable
        ]
        # A chart is zoomed with its own keys.
        assert [name for name in missed if "oom" not in name] == []
    user.will_pick = [tmp_path / "brief.pdf"]
    press_by_keyboard(user, user.pane.run_bar.run_button)
    assert (tmp_path / "brief.pdf").read_bytes().startswith(b"%PDF")
