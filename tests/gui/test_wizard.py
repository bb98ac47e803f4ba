import pandas as pd
import pytest
from PySide6.QtWidgets import QAbstractButton, QAbstractSpinBox, QComboBox, QLineEdit

from climort_engine.project.stages import PROJECTION
from climort_gui.steps import STEPS
from climort_gui.widgets.chart_view import ChartView, values_near
from climort_gui.widgets.table_view import TableView
from tests.support import shared


def look_at_every_tab(user):
    for title in user.pane.tabs.titles:
        user.open_tab(title)
        assert not user.window.grab().isNull()
        assert user.sentence.endswith(".")
        assert " nan" not in user.sentence


def test_the_study_from_files_to_fans(user, tmp_path):
    assert user.state("Fit") == "blocked"
    user.import_place("study")
    assert user.state("Import") == "asking"
    user.session.set(measure="utci")
    user.wait()
    look_at_every_tab(user)
    user.next()
    user.click(user.pane.advice.paper_button)
    look_at_every_tab(user)
    user.next()
    assert "Lisbon has no cold-wave days" in user.notices
    assert user.sentence.startswith("In Athens at ages 85+, risk is lowest at")
    table = next(view for view in user.pane.tabs.view.views if isinstance(view, TableView))
    user.click(table.save_button, picking=[tmp_path / "risk.csv"])
    assert pd.read_csv(tmp_path / "risk.csv")["Ages"].tolist() == ["20-64", "65-74", "75-84", "85+"]
    look_at_every_tab(user)
    user.go_to("Project")
    user.click(user.pane.scenarios.add_button, picking=sorted(shared("data/study").glob("scenario_*.csv")))
    user.session.set(paths=300)
    user.run()
    look_at_every_tab(user)
    assert [user.state(step) for step in ("Import", "Fit", "Project")] == ["done", "warned", "warned"]
    assert "is not believable as a climate" in user.notices


def test_the_example_is_labelled_synthetic(user):
    user.fit_example()
    assert user.window.rail.badge.isVisible()
    assert all(block.title.endswith("(synthetic)") for block in user.pane.tabs.view.exhibit.blocks)


def test_a_changed_setting_marks_results_out_of_date_until_it_is_changed_back(user):
    user.fit_example()
    user.go_to("Configure")
    user.pane.fields["max_lag"].number.setValue(14)
    user.go_to("Fit")
    assert user.state("Fit") == "stale"
    assert "out of date" in user.notices
    user.go_to("Configure")
    user.click(user.pane.advice.recommended_button)
    assert user.state("Fit") == "done"


@pytest.mark.parametrize("interruption", ["cancel", "change", "close"])
def test_an_interrupted_job_leaves_no_result(user, interruption):
    user.fit_example()
    user.go_to("Project")
    user.session.set(paths=100_000)
    user.run(wait=False)
    if interruption == "cancel":
        user.click(user.pane.run_bar.cancel_button)
    elif interruption == "change":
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


def test_the_value_under_the_cursor(user):
    user.fit_example()
    user.session.set(centre=15)
    user.run()
    chart = user.pane.findChild(ChartView).chart
    estimate = values_near(chart, 15, 1).splitlines()[-1]
    assert float(estimate.removeprefix("Estimate: ")) == pytest.approx(1, abs=0.005)


def test_a_hundred_redraws_do_not_abort(user):
    user.fit_example()
    for turn in range(100):
        user.open_tab(("Lags", "Surface")[turn % 2])
        user.window.repaint()
    assert len(user.pane.findChildren(ChartView)) == 1
