from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QLabel

from climort_engine.project.stages import DATA
from tests.support import batch, file_flags, shared


def choose(user, menu, text):
    menu.setCurrentIndex(menu.findText(text))
    menu.activated.emit(menu.currentIndex())
    user.wait()


def test_a_dropped_file_is_read(user):
    user.go_to("Import")
    dragged = QMimeData()
    dragged.setUrls([QUrl.fromLocalFile(shared("formats/deaths/stmf_AUS.csv"))])
    buttons = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    user.pane.cards["deaths"].dropEvent(QDropEvent(QPointF(5, 5), Qt.DropAction.CopyAction, dragged, *buttons))
    user.wait()
    assert user.project.readings[0].population is not None


def test_the_mapping_screen_asks_for_the_sheet_of_the_ons_workbook(user):
    user.go_to("Import")
    user.add("deaths", shared("formats/deaths/ons_2020.xlsx"))
    dialog = user.pane.cards["deaths"].dialog
    assert not dialog.use_button.isEnabled()
    assert "--" not in user.notices
    choose(user, dialog.question.list, "Weekly figures 2020")
    user.click(dialog.use_button)
    assert user.project.readings[0].table.query("age_group == '90+'")["deaths"].iloc[0] == 2898


def test_a_column_can_be_given_its_role(user, tmp_path):
    (tmp_path / "mine.csv").write_text("region,week,first,second\nA,2020-W01,5,7\nA,2020-W02,6,8\n")
    user.go_to("Import")
    user.add("deaths", tmp_path / "mine.csv")
    dialog = user.pane.cards["deaths"].dialog
    choose(user, dialog.sheet.role_lists[3], "Deaths")
    user.click(dialog.use_button)
    assert user.project.readings[0].table["deaths"].tolist() == [7, 8]


def test_one_click_answers_a_question_and_the_next_file_needs_none(user, tmp_path):
    for name, first in (("old.csv", 7), ("new.csv", 70)):
        (tmp_path / name).write_text(f"region,week,first,second\nA,2020-W01,5,{first}\nA,2020-W02,6,8\n")
    user.go_to("Import")
    user.add("deaths", tmp_path / "old.csv")
    dialog = user.pane.cards["deaths"].dialog
    assert (dialog.sheet.doubtful, dialog.chart) == ((2, 3), None)
    user.click(dialog.question.buttons["second"])
    assert dialog.chart.chart.layers[0].y.tolist() == [7, 8]
    user.click(dialog.use_button)
    user.add("deaths", tmp_path / "new.csv")
    assert user.project.readings[1].table["deaths"].tolist() == [70, 8]
    assert "earlier file with the same headings" in user.notices
    lines = [each.text() for each in user.pane.cards["deaths"].findChildren(QLabel)]
    assert "Used 3 of 4 columns and all 2 rows: 78 deaths. Totals reconcile." in lines


def test_one_file_gives_both_deaths_and_temperature(user, tmp_path):
    rows = "".join(f"2019-01-{day:02},{20 + day % 3},{day % 5}.5,41\n" for day in range(7, 28))
    (tmp_path / "city.csv").write_text("date,death,tmean,no2\n" + rows)
    user.go_to("Import")
    user.add("deaths", tmp_path / "city.csv")
    assert [reading.kind for reading in user.project.readings] == ["deaths", "climate"]


def test_regions_are_matched_and_ages_merged(user, tmp_path):
    (tmp_path / "climate.csv").write_text(shared("data/study/climate.csv").read_text().replace("Rome", "Ciampino"))
    user.go_to("Import")
    user.add("deaths", shared("data/study/deaths.csv"))
    user.add("climate", tmp_path / "climate.csv")
    assert "nothing for Rome" in user.notices
    user.open_tab("Regions")
    choose(user, user.pane.regions.table.cellWidget(2, 3), "Ciampino")
    user.open_tab("Ages")
    user.pane.ages.boxes["75-84"][1].click()
    user.wait()
    assert user.project.current(DATA).ages == ("20-64", "65-84", "85+")


def test_covid_is_left_out_and_a_drag_excludes_a_period(user):
    user.import_place("netherlands")
    assert "2020-W10:2022-W52" in user.project.settings.exclude
    area = user.pane.tabs.view.views[0].plot.viewport()
    left, right = (QPoint(int(area.width() * share), area.height() // 2) for share in (0.3, 0.4))
    user.qtbot.mousePress(area, Qt.MouseButton.LeftButton, pos=left)
    for at in ((left + right) / 2, right):
        user.qtbot.wait(30)
        user.qtbot.mouseMove(area, at)
    user.qtbot.mouseRelease(area, Qt.MouseButton.LeftButton, pos=right)
    QApplication.processEvents()
    user.wait()
    assert "2002" < user.project.settings.exclude[-1] < "2009"


def test_later_steps_wait_until_the_climate_is_named(user):
    user.fit_example()
    user.import_place("study")
    assert not user.window.next_button.isEnabled()
    assert {user.state(step) for step in ("Configure", "Fit", "Validate", "Project", "Report")} == {"blocked"}
    user.say_climate_is("utci")
    assert user.project.current(DATA).measure == "utci"
    assert not user.pane.question.isVisible()
    user.next()
    assert user.window.step == "Configure"


def test_a_project_fitted_without_naming_the_climate_is_not_locked(user, tmp_path):
    path = tmp_path / "old.climort"
    assert batch("run", *file_flags("study"), "--set", "regions=Rome", "--out", tmp_path, "--save", path).code == 0
    user.window.files.open(path)
    user.wait()
    assert (user.state("Import"), user.state("Fit")) == ("asking", "warned")
    user.session.set(max_lag=14)
    assert user.state("Fit") == "stale"
