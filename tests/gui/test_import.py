from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QLabel

from climort_engine.project.stages import DATA
from tests.support import KINDS, batch, file_flags, readings_of, shared


def test_deaths_are_charted_before_there_is_any_climate(user, tmp_path):
    (tmp_path / "mine.csv").write_text("region,week,deaths\nA,2020-W01,5\nA,2020-W02,6\n")
    user.go_to("Import")
    user.add("deaths", tmp_path / "mine.csv")
    assert user.exhibit.charts[0].layers[0].y.tolist() == [5, 6]


def test_weeks_are_picked_and_not_typed(user):
    user.click(user.pane.example_button)
    weeks = user.pane.weeks
    user.pick(weeks.last.year, "2018")
    user.click(weeks.add_button)
    for menu, text in ((weeks.start.year, "2015"), (weeks.start.week, "W53 · 28 Dec"), (weeks.end.year, "2016")):
        user.pick(menu, text)
    user.click(weeks.exclude_button)
    assert (user.project.settings.last_week, user.project.settings.exclude) == ("2018-W52", ("2015-W53:2016-W52",))
    assert user.project.current(DATA).excluded.sum() == 53


def test_the_mapping_screen_asks_for_the_sheet_of_the_ons_workbook(user):
    user.go_to("Import")
    user.add("deaths", shared("formats/deaths/ons_2020.xlsx"))
    dialog = user.pane.cards["deaths"].dialog
    assert not dialog.use_button.isEnabled()
    assert "--" not in user.notices
    user.pick(dialog.question.list, "Weekly figures 2020")
    user.click(dialog.use_button)
    assert user.project.readings[0].table.query("age_group == '90+'")["deaths"].iloc[0] == 2898


def test_a_column_can_be_given_its_role(user, tmp_path):
    (tmp_path / "mine.csv").write_text("region,week,first,second\nA,2020-W01,5,7\nA,2020-W02,6,8\n")
    user.go_to("Import")
    user.add("deaths", tmp_path / "mine.csv")
    dialog = user.pane.cards["deaths"].dialog
    user.pick(dialog.sheet.role_lists[3], "Deaths")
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
    deaths, _, climate = (reading.table for reading in readings_of("example"))
    deaths.to_csv(tmp_path / "deaths.csv", index=False)
    climate.replace("Vale of Arden", "Ciampino").to_csv(tmp_path / "climate.csv", index=False)
    user.go_to("Import")
    user.add("deaths", tmp_path / "deaths.csv")
    user.add("climate", tmp_path / "climate.csv")
    assert "nothing for Vale of Arden" in user.notices
    user.open_tab("Which regions?")
    user.pick(user.pane.regions.table.cellWidget(2, 3), "Ciampino")
    user.open_tab("Which ages?")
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


def test_later_steps_wait_until_the_climate_is_named(user, tmp_path):
    user.drop_example_files(tmp_path)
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
    user.go_to("Configure")
    user.session.set(max_lag=14)
    assert user.state("Fit") == "stale"


def test_files_that_are_added_together_find_their_cards_unless_a_column_is_unexplained(user, tmp_path):
    for reading in readings_of("example"):
        reading.table.to_csv(tmp_path / f"{reading.kind}.csv", index=False)
    user.go_to("Import")
    user.add("deaths", *sorted(tmp_path.glob("*.csv")))
    assert {each.kind: each.name for each in user.project.readings} == {kind: f"{kind}.csv" for kind in KINDS}
    (tmp_path / "city.csv").write_text("date,x,tmean\n" + "".join(f"2019-01-{day:02},20,4.5\n" for day in range(7, 28)))
    user.add("deaths", tmp_path / "city.csv")
    assert (len(user.project.readings), user.pane.cards["deaths"].dialog.isVisible()) == (3, True)


def test_an_age_group_and_a_year_are_each_one_answer(user, tmp_path):
    (tmp_path / "mine.csv").write_text("week,young,65-79,80+\n2,5,20,40\n3,6,21,41\n")
    user.go_to("Import")
    user.add("deaths", tmp_path / "mine.csv")
    dialog = user.pane.cards["deaths"].dialog
    user.click(dialog.question.buttons["Ages 0-64"])
    dialog.question.list.activated.emit(dialog.question.list.findText("2019"))
    user.wait()
    user.click(dialog.use_button)
    table = user.project.readings[0].table
    assert table.groupby("age_group")["deaths"].sum().to_dict() == {"0-64": 11, "65-79": 41, "80+": 81}
    assert str(table["week_ending"].min().date()) == "2019-01-13"
