from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from climort_engine.common.messages import InputError
from climort_engine.common.settings import RECOMMENDABLE
from climort_engine.data.inputs import Scenario
from climort_engine.export.tidy import tidy_tables
from climort_engine.project import history
from climort_engine.project.history import History
from climort_engine.project.project import Project
from climort_engine.project.stages import ADVICE, ANSWER, DATA, FIT, PROJECTION, STAGES
from tests.support import edited, readings_of

WARMING = (Scenario.warming_path("Steady", "0@2023"), Scenario.warming_path("Warm", "1@2023"))
SMALL = {"first_week": "2016-W01", "age_groups": "75-84,85+", "paths": 50, "model": "pooled"}


@pytest.fixture(scope="module")
def computed():
    return Project(readings_of("example"), WARMING).choose(SMALL).up_to(ANSWER).up_to(PROJECTION)


@pytest.fixture
def project(computed, monkeypatch):
    """One that must not compute."""
    monkeypatch.delattr(Project, "compute")
    return computed


def up_to_date(project):
    return [stage for stage in STAGES if project.current(stage)]


def test_a_copy_shares_the_results_that_its_changes_leave_standing(project):
    copy = project.on("Other")
    assert copy.current(PROJECTION) is project.current(PROJECTION)
    assert up_to_date(copy.choose({"paths": 60})) == [DATA, FIT, ANSWER]
    changed = copy.choose({"max_lag": 7})
    assert up_to_date(changed) == [DATA]
    assert changed.on("Run 1").current(FIT) is project.current(FIT)


def test_a_result_outlives_the_run_that_computed_it(computed):
    both = computed.choose({"max_lag": 7}).on("Twin").up_to(FIT)
    assert both.without_run().current(FIT) is both.current(FIT)
    assert both.choose({"max_lag": 8}).up_to(FIT).on("Run 1").current(FIT) is both.current(FIT)


def test_runs_need_names_of_their_own_and_the_last_one_stays(project):
    for refused in (lambda: project.on("B").run_renamed("Run 1"), lambda: project.on(" "), project.without_run):
        with pytest.raises(InputError, match="run"):
            refused()


def test_what_is_said_of_the_files_or_the_report_holds_for_every_run(project):
    settings = project.on("B").choose({"title": "T", "rename": "Highmoor=H", "seed": 5}).on("Run 1").settings
    assert (settings.title, settings.rename, settings.seed) == ("T", ("Highmoor=H",), 1)


def test_new_names_change_labels_and_nothing_else(project):
    names = {"Highmoor": "Zürich ⟦region 2⟧", "Warm": "Steady too"}
    scenarios = tuple(replace(scenario, name=names.get(scenario.name, scenario.name)) for scenario in WARMING)
    renamed = replace(project, scenarios=scenarios).choose({"rename": f"Highmoor={names['Highmoor']}"})
    before, after = dict(tidy_tables(project)), dict(tidy_tables(renamed))
    assert before.keys() == after.keys()
    for name, table in before.items():
        pd.testing.assert_frame_equal(after[name], table.replace(names))
    assert "Steady too" in dict(renamed.current(PROJECTION).assumptions)


def test_a_look_under_the_old_names_leaves_the_new_view_as_it_is(project):
    renamed = project.choose({"rename": "Highmoor=Upland"})
    shown = renamed.current(FIT)
    assert "Highmoor" in project.current(FIT).dataset.regions
    assert renamed.current(FIT) is shown


def test_no_placeholder_reaches_the_user(computed):
    project = computed.choose({"rename": "Highmoor=Upland", "waves": "absolute", "cold_threshold": -60}).up_to(FIT)
    said = " ".join(notice.text for notice in project.current(FIT).notices)
    assert "Upland has no cold-wave days" in said
    assert "⟦" not in said
    with pytest.raises(InputError, match="warming path of Late has"):
        replace(project, scenarios=(Scenario.warming_path("Late", "1@2000"),)).up_to(ANSWER)


def test_a_new_name_that_finds_a_regions_climate_is_more_than_a_label():
    readings = edited(readings_of("example"), "climate", lambda table: table.replace({"Highmoor": "Station 9"}))
    with pytest.raises(InputError, match="nothing for Highmoor"):
        Project(readings).up_to(DATA)
    matched = Project(readings).choose({"rename": "Highmoor=Station 9", "regions": "Station 9"}).up_to(DATA)
    assert matched.current(DATA).regions == ("Station 9",)
    assert not matched.choose({"rename": "Highmoor=Upland", "regions": "Upland"}).current(DATA)


def test_other_settings_may_use_a_regions_new_name():
    readings = edited(readings_of("example"), "climate", lambda table: table.replace({"Highmoor": "Station 9"}))
    settings = {"rename": "Highmoor=Upland", "regions": "Upland", "climate_of": "Upland=Station 9"}
    assert Project(readings).choose(settings).up_to(DATA).current(DATA).regions == ("Upland",)


def test_two_things_cannot_be_given_one_name(computed):
    with pytest.raises(InputError, match="Two regions are both called Port Selene"):
        computed.choose({"rename": "Highmoor=Port Selene"}).up_to(FIT)
    with pytest.raises(InputError, match="Two scenarios are both called Steady"):
        replace(computed, scenarios=(WARMING[0], replace(WARMING[1], name="Steady"))).up_to(ANSWER)


def test_the_interest_rate_moves_only_annuities(project):
    before, after = (dict(tidy_tables(seen))["projection_life"] for seen in (project, project.choose({"interest": 0})))
    is_annuity = after["measure"].str.startswith("annuity")
    pd.testing.assert_frame_equal(before[~is_annuity], after[~is_annuity])
    # Without interest, an annuity is worth the years that are left.
    by_measure = after.groupby("measure")["mean"].mean()
    age = after["measure"][is_annuity].iloc[0].split("_")[-1]
    assert by_measure[f"annuity_factor_{age}"] == pytest.approx(by_measure[f"life_expectancy_{age}"], rel=1e-3)


EDITS = (
    lambda project: replace(project, readings=project.readings[:-1]),
    lambda project: replace(project, scenarios=project.scenarios[:-1]),
    lambda project: project.choose({"max_lag": project.settings.max_lag + 1}),
    lambda project: project.choose({"title": project.settings.title + "x"}),
    lambda project: project.on(project.unused_run_name),
    lambda project: project.run_renamed(project.run.name + "x" * len(project.runs) ** 3),
    lambda project: project.without_run() if len(project.runs) > 1 else project,
)


@given(st.lists(st.sampled_from(EDITS), max_size=8))
def test_any_edits_can_be_undone_and_redone_with_their_results(computed, edits):
    steps, seen = History(computed), [computed]
    for edit in edits:
        steps.change_to(edit(steps.project))
        seen += [steps.project] * steps.project.differs_from(seen[-1])
    for earlier in seen[-2::-1]:
        assert steps.undoes
        steps.undo()
        assert not steps.project.differs_from(earlier)
    assert not steps.undoes
    assert steps.project.current(PROJECTION) is computed.current(PROJECTION)
    while steps.redoes:
        steps.redo()
    assert not steps.project.differs_from(seen[-1])


def test_results_and_advice_are_no_steps_and_earlier_results_come_back(computed):
    steps = History(computed.follow(RECOMMENDABLE - {"model", "waves"}))
    steps.change_to(steps.project.up_to(ADVICE))
    assert not steps.undoes
    steps.change_to(steps.project.choose({"max_lag": 7}))
    steps.change_to(steps.project.up_to(FIT))
    assert steps.undoes == "the change of “Longest lag (L)”"
    steps.change_to(steps.project.choose({"max_lag": 21}))
    assert steps.project.current(FIT) is computed.current(FIT)


def test_old_steps_give_up_their_results_before_memory_runs_out(computed, monkeypatch):
    monkeypatch.setattr(history, "MOST_BYTES", 0)
    steps = History(computed)
    steps.change_to(computed.choose({"max_lag": 7}).up_to(FIT))
    steps.undo()
    assert (steps.project.settings.max_lag, steps.project.current(FIT)) == (21, None)
