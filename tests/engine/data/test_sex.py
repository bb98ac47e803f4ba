import pytest

from climort_engine.common.messages import InputError
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import week_labels
from climort_engine.data.assemble import assemble
from climort_engine.files.read import read_file
from climort_engine.files.reading import days_of
from climort_engine.project.project import Project
from climort_engine.project.stages import DATA
from climort_engine.project_file.archive import open_project, save_project
from tests.support import readings_of


def test_two_runs_take_the_two_sexes_from_the_same_saved_files(tmp_path, example):
    readings = list(readings_of("example"))
    for at, (kind, women) in enumerate((("deaths", 0.5), ("population", 0.6))):
        table = readings[at].table
        table = (
            table.assign(week=week_labels(days_of(table["week_ending"]))).drop(columns="week_ending")
            if at == 0
            else table
        )
        table = table.assign(
            Females=(table[kind] * women).round(), Males=lambda own, kind=kind: own[kind] - own["Females"]
        )
        table.drop(columns=kind).to_csv(tmp_path / f"{kind}.csv", index=False)
        readings[at] = read_file(kind, tmp_path / f"{kind}.csv")
    save_project(Project(tuple(readings)), tmp_path / "p.climort")
    project = open_project(tmp_path / "p.climort")
    female, male = (project.choose({"sex": sex}).up_to(DATA).current(DATA) for sex in ("female", "male"))
    assert female.deaths + male.deaths == pytest.approx(example.deaths)
    assert female.exposure == pytest.approx(0.6 * example.exposure, rel=1e-3)


def test_a_file_without_sexes_says_so():
    with pytest.raises(InputError, match="no figures for females"):
        assemble(readings_of("example"), Settings(sex="female"))
