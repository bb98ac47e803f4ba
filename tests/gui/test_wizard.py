import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QAbstractButton, QAbstractSpinBox, QComboBox, QLabel, QLineEdit

from climort_engine.common.messages import Fix, Notice
from climort_engine.project.stages import PROJECTION
from climort_gui.steps import STEPS
from climort_gui.widgets.chart_view import ChartView
from climort_gui.widgets.crosshair import values_near
from climort_gui.widgets.table_view import TableView
from tests.support import edited, shared


def look_at_every_tab(user):
    for title in user.pane.tabs.titles:
        user.open_tab(title)
        if title.endswith("?"):
            continue
        assert not user.window.grab().isNull()
        assert user.sentence.endswith(".")
        assert " nan" not in user.sentence


def test_every_step_has_five_tabs_at_most_and_each_topic_a_finding(user):
    user.click(user.pane.example_button)
    user.session.edit(scenarios=user.project.scenarios[1:])
    user.set(paths=50, folds=1, compare="pooled,seasonal", regions="Highmoor,Port Selene")
    for step in ("Import", "Configure", "Fit", "Validate", "Project"):
        user.go_to(step)
        assert user.pane.tabs.bar.count() <= 5
        look_at_every_tab(user)
    assert [user.state(step) for step in ("Import", "Fit", "Validate")] == ["done"] * 3


def test_the_paper_s_model_on_the_study_from_files_to_fans(user, tmp_path):
    assert user.state("Fit") == "blocked"
    user.import_place("study")
    assert user.state("Import") == "asking"
    user.set(measure="utci", paths=100)
    user.next()
    user.click(user.pane.advice.paper_button)
    user.next()
    assert "Lisbon has no cold-wave days" in user.notices
    user.open_tab("Risk curves")
    assert user.sentence.startswith("In Athens at ages 85+, risk is lowest at")
    table = next(view for view in user.pane.tabs.view.views if isinstance(view, TableView))
    user.click(table.save_button, picking=[tmp_path / "risk.csv"])
    assert pd.read_csv(tmp_path / "risk.csv")["Ages"].tolist() == ["20-64", "65-74", "75-84", "85+"]
    look_at_every_tab(user)
    user.go_to("Project")
    user.session.edit(scenarios=())
    user.click(user.pane.scenarios.add_button, picking=sorted(shared("data/study").glob("scenario_*.csv")))
    assert [each.name for each in user.project.scenarios] == ["RCP2.6", "RCP8.5"]
    look_at_every_tab(user)
    assert [user.state(step) for step in ("Import", "Fit", "Project")] == ["done", "warned", "warned"]
    assert "is not believable as a climate" in user.pane.notices.messages[0]


def test_the_example_is_labelled_synthetic(user):
    user.fit_example()
    assert user.window.rail.badge.isVisible()
    assert all(block.title.endswith("(synthetic)") for block in user.pane.tabs.view.exhibit.blocks)


def test_a_changed_setting_marks_results_out_of_date_until_it_is_changed_back(user):
    user.fit_example()
    user.go_to("Configure")
    user.pane.fields["max_lag"].number.setValue(14)
    assert user.state("Fit") == "stale"
    user.click(user.window.next_button, wait=False)
    user.click(user.pane.run_bar.cancel_button)
    assert "out of date" in user.notices
    assert user.pane.run_bar.run_button.isVisible()
    user.go_to("Configure")
    user.click(user.pane.advice.recommended_button)
    assert user.state("Fit") == "done"


@pytest.mark.parametrize("interruption", ["cancel", "change", "close"])
def test_an_interrupted_job_leaves_no_result(user, interruption):
    user.fit_example()
    user.set(paths=100_000)
    user.click(user.window.rail.buttons["Project"], wait=False)
    user.qtbot.waitUntil(lambda: user.session.work.job(PROJECTION) is not None, timeout=60_000)
    assert user.exhibit.headlines
    if interruption == "cancel":
        user.click(user.pane.run_bar.cancel_button)
    elif interruption == "change":
        user.window.go_to("Configure")
        user.session.set(seed=2)
    else:
        user.window.close()
    user.wait()
    assert user.project.latest(PROJECTION) is None


def test_a_bad_file_is_explained_in_the_pane(user, tmp_path):
    (tmp_path / "mine.csv").write_text("region,age_group,week,deaths\nA,85+,2015-W02,4\nA,85+,2015-W03,-4\n")
    user.go_to("Import")
    user.add("deaths", tmp_path / "mine.csv")
    assert "mine.csv, row 3" in user.notices


def test_every_control_has_a_name(user):
    user.fit_example()
    for step in STEPS:
        user.go_to(step.title)
        for kind in (QAbstractButton, QComboBox, QAbstractSpinBox, QLineEdit):
            for control in user.pane.findChildren(kind):
                if control.isVisible() and not isinstance(control.parent(), QAbstractSpinBox):
                    assert control.accessibleName() or control.text(), (step.title, control)


def test_the_value_under_the_cursor_and_the_zoom(user):
    user.fit_example()
    user.set(centre=10)
    user.open_tab("Risk curves")
    view = user.pane.tabs.view.views[0]
    cause, estimate = values_near(view.chart, 10, 1).splitlines()[-1].split(": ")
    assert (cause, float(estimate)) == ("Cold", pytest.approx(1, abs=0.005))
    assert not view.reset_button.isEnabled()
    user.click(view.zoom_button)
    assert view.plot.is_zoomed
    user.click(view.reset_button)
    assert not view.plot.is_zoomed


def test_a_hundred_redraws_do_not_abort(user):
    user.fit_example()
    for turn in range(100):
        user.open_tab(("Delay (lags)", "Surface")[turn % 2])
        user.window.repaint()
    assert len(user.pane.findChildren(ChartView)) == 1


def test_a_click_on_a_ranked_region_opens_it(user):
    user.fit_example()
    assert (user.pane.tabs.pickers.regions.currentText(), user.pane.tabs.pickers.ages.currentIndex()) == (
        "All regions",
        0,
    )
    plot = user.pane.tabs.view.views[0].plot
    lowest = plot.chart.y.categories[0]
    at = plot.mapFromScene(plot.plotItem.vb.mapViewToScene(QPointF(1, 0)))
    user.qtbot.mouseClick(plot.viewport(), Qt.MouseButton.LeftButton, pos=at)
    user.wait()
    assert user.pane.tabs.pickers.regions.currentText() == lowest
    assert user.exhibit.headlines[-1][:2] == ("Number 3 of 3 for heat", lowest)


def test_the_thresholds_that_are_shown_are_those_in_use(user):
    user.click(user.pane.example_button)
    means = edited(user.project.readings, "climate", lambda table: table.assign(min=np.nan, max=np.nan))
    user.session.edit(readings=means)
    user.set(waves="absolute")
    user.next()
    field = user.pane.fields["waves"]
    assert (field.choice.currentText(), "need daily minima" in field.hint.text()) == ("Local percentiles", True)


def test_grave_warnings_are_never_folded_away(user):
    bar = user.pane.notices
    grave = [Notice(text, True, grave=True) for text in ("Worst.", "As bad.")]
    bar.show_notices([Notice("A note."), Notice("A doubt.", True, Fix("Mend", ())), *grave])
    user.wait()
    assert [each.text() for each in bar.findChildren(QLabel) if each.isVisible()] == [
        "Warning: Worst.",
        "Warning: As bad.",
    ]
    assert bar.more_button.text() == "1 more warning"
