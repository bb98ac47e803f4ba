import errno
import gzip
import io
import json
import os
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from climort_engine import api
from climort_engine.api import Analysis
from climort_engine.data.example import true_log_risk
from climort_engine.project.project import Project
from climort_engine.project.stages import FIT, PROJECTION, VALIDATION
from climort_engine.project_file import archive
from tests.engine.project_file.save_samples import sample_of, small
from tests.fits import exhibits_of
from tests.support import ROOT, batch, file_flags, set_flags, warmer_file

VERSION_1 = Path(__file__).with_name("version_1.climort")
SAMPLES = sorted(path.with_suffix("").with_suffix(".climort") for path in VERSION_1.parent.glob("*.json.gz"))
"""Never replace these files: they stand for what users have saved. Beside each are the tables that it gave then."""
NEWEST = VERSION_1.with_name(f"version_{archive.VERSION}.climort")


def rewritten(source, target, member, edit):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, json.dumps(edit(json.loads(old.read(name)))) if name == member else old.read(name))
    return target


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_a_saved_project_opens_whole_with_the_same_tables_and_computes_nothing(path, tmp_path, monkeypatch):
    monkeypatch.delattr(Project, "compute")
    api.save_project(api.open_project(path), tmp_path / "again.climort")
    for file in (path, tmp_path / "again.climort"):
        now = sample_of(api.tables(api.open_project(file)))
        for name, then in json.loads(gzip.decompress(path.with_suffix(".json.gz").read_bytes())).items():
            old, new = (pd.read_csv(io.StringIO(sample["csv"])) for sample in (then, now[name]))
            assert now[name]["rows"] == then["rows"], name
            pd.testing.assert_frame_equal(new[old.columns], old, rtol=1e-4, atol=1e-7, check_dtype=False, obj=name)
    project = archive.open_project(path)
    assert len(project.runs) == 1
    for stage in (FIT, VALIDATION, PROJECTION):
        exhibits = exhibits_of(**{stage.name: project.current(stage)})
        assert exhibits and all(exhibit.sentence for exhibit in exhibits.values())


def test_a_version_1_project_holds_its_settings_and_the_true_curve():
    analysis = api.open_project(VERSION_1)
    assert (analysis.settings.model, analysis.settings.title, analysis.settings.seed) == ("pooled", "Version 1", 7)
    curve = api.tables(analysis)["cumulative_risk"].query("region == 'Port Selene' and age_group == '85+'")
    at, centre = (true_log_risk("Port Selene", "85+", curve[column]) for column in ("exposure", "centre"))
    assert (np.abs(curve["log_rr"] - (at - centre)) <= 3 * curve["std_error"] + 0.01).all()


def test_a_version_1_project_can_be_renamed_and_run_again():
    project = archive.open_project(VERSION_1.with_stem("version_1_paper")).choose({"rename": "Highmoor=Fell"})
    assert project.current(PROJECTION).dataset.regions == ("Port Selene", "Fell")
    assert not any("Upland" in notice.text for notice in project.current(FIT).notices)
    assert project.choose({"interest": 1}).up_to(PROJECTION).current(PROJECTION).settings.interest == 1


def outline(part):
    """The names in a project.json, without what they hold."""
    if isinstance(part, dict):
        return {name: outline(item) for name, item in part.items() if name not in ("checksums", "notices", "labels")}
    return [outline(item) for item in part if isinstance(item, dict)] if isinstance(part, list) else None


@pytest.mark.parametrize(("suffix", "model"), [("", "pooled"), ("_paper", "auto")])
def test_what_is_saved_cannot_change_without_a_new_format_version(tmp_path, suffix, model):
    api.save_project(api.run(small(model), validate=True), tmp_path / "p.climort")
    outlines = []
    for path in (tmp_path / "p.climort", NEWEST.with_stem(NEWEST.stem + suffix)):
        with zipfile.ZipFile(path) as file:
            outlines.append(outline(json.loads(file.read("project.json"))))
    assert outlines[0] == outlines[1]


def test_runs_are_saved_with_what_they_share(tmp_path):
    project = archive.open_project(NEWEST).on("Seeded").choose({"seed": 9})
    archive.save_project(project.up_to(PROJECTION), tmp_path / "p.climort")
    opened = archive.open_project(tmp_path / "p.climort")
    assert ([run.name for run in opened.runs], opened.run.name) == (["Run 1", "Seeded"], "Seeded")
    assert opened.current(FIT) is opened.on("Run 1").current(FIT)
    assert [seen.current(PROJECTION).settings.seed for seen in opened.by_run()] == [1, 9]


@pytest.mark.parametrize("flags", [[], ["--recompute"]])
def test_running_a_project_again_gives_identical_tables(tmp_path, flags):
    settings = set_flags(
        paths=100, folds=2, regions="Ashby,Corve", bias_correction="anchor", exclude="2017-W01:2017-W05"
    )
    scenarios = ["--scenario", f"a={warmer_file(tmp_path, 1)}", "--warming", "b=1@2033"]
    project = tmp_path / "p.climort"
    first = batch(
        "run",
        *file_flags("invented"),
        *settings,
        *scenarios,
        "--validate=lc,pooled",
        "--save",
        project,
        "--out",
        tmp_path / "a",
    )
    assert (first.code, batch("run", "--project", project, *flags, "--out", tmp_path / "b").code) == (0, 0)
    one, other = ({path.name: path.read_bytes() for path in (tmp_path / each).iterdir()} for each in "ab")
    assert one == other
    assert {"validation.csv", "projection_weekly.csv"} <= one.keys()


def test_readings_and_their_choices_survive(tmp_path):
    (tmp_path / "d.csv").write_text(
        "region,week,deaths\nNA,2019-W01,5\nNA,2019-W02,\n=1+1<b>Αθήνα,2019-W01,7\n", "utf-8"
    )
    reading = api.read("deaths", tmp_path / "d.csv", weeks="iso", years=(2019, 2019), columns=(("deaths", "deaths"),))
    api.save_project(Analysis((reading,)), tmp_path / "p.climort")
    (opened,) = api.open_project(tmp_path / "p.climort").readings
    pd.testing.assert_frame_equal(opened.table, reading.table)
    assert (opened.choices, opened.checksums, opened.notices) == (reading.choices, reading.checksums, reading.notices)


def test_a_result_that_is_out_of_date_is_not_saved_as_current(tmp_path):
    analysis = api.open_project(VERSION_1)
    api.save_project(replace(analysis, settings=analysis.settings.changed({"seed": 8})), tmp_path / "p.climort")
    assert archive.open_project(tmp_path / "p.climort").latest(PROJECTION) is None


def test_a_newer_version_is_refused_and_an_older_one_migrated(tmp_path, monkeypatch):
    newer = rewritten(NEWEST, tmp_path / "p.climort", "manifest.json", lambda manifest: manifest | {"version": 99})
    with pytest.raises(api.InputError, match=r"p\.climort was saved by a newer Climort"):
        api.open_project(newer)
    monkeypatch.setitem(
        archive.MIGRATIONS, archive.VERSION, lambda content: content | {"readings": content["readings"][:1]}
    )
    monkeypatch.setattr(archive, "VERSION", archive.VERSION + 1)
    assert len(api.open_project(VERSION_1).readings) == 1


@pytest.mark.parametrize(
    ("path", "member", "change"),
    [
        (VERSION_1, "analysis.json", {"records": [{"type": "os.system", "fields": {}}]}),
        (VERSION_1, "analysis.json", {"results": {"fit": 1}}),
        (NEWEST, "project.json", {"runs": []}),
        (NEWEST, "project.json", {"current_run": 4}),
        (NEWEST, "project.json", {"datasets": []}),
    ],
)
def test_content_that_makes_no_sense_is_refused(tmp_path, path, member, change):
    with pytest.raises(api.InputError, match="damaged"):
        api.open_project(rewritten(path, tmp_path / "p.climort", member, lambda content: content | change))


@given(place=st.floats(0, 0.999), cut=st.booleans())
def test_damage_gives_a_message_or_does_no_harm(tmp_path_factory, place, cut):
    content = bytearray(NEWEST.read_bytes())
    content[at := int(place * len(content))] ^= 0x55
    path = tmp_path_factory.mktemp("damaged") / "p.climort"
    path.write_bytes(content[:at] if cut else content)
    try:
        opened = archive.open_project(path)
    except api.InputError as error:
        assert "p.climort is damaged" in str(error)
    else:
        assert opened.current(PROJECTION).weekly.equals(archive.open_project(NEWEST).current(PROJECTION).weekly)


@pytest.fixture
def previous(tmp_path):
    path = tmp_path / "p.climort"
    path.write_bytes(VERSION_1.read_bytes())
    yield path
    assert path.read_bytes() == VERSION_1.read_bytes()


def test_a_kill_during_a_save_leaves_the_previous_file(previous):
    script = (
        "import sys, time, numpy; from climort_engine.project_file.archive import *\n"
        "numpy.lib.format.write_array = lambda *_, **__: (print(flush=True), time.sleep(60))\n"
        "save_project(Project.example(), sys.argv[1])"
    )
    with subprocess.Popen([sys.executable, "-c", script, previous], cwd=ROOT, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline()
        process.kill()


@pytest.mark.parametrize(
    ("owner", "name", "code", "cure"),
    [
        (os, "fsync", errno.ENOSPC, "disk is full"),
        (np.lib.format, "write_array", errno.ENOSPC, "disk is full"),
        (Path, "open", errno.EROFS, "folder that you may write to"),
        (Path, "replace", errno.EACCES, "another program has it open"),
    ],
)
def test_a_failed_save_says_why_and_leaves_the_previous_file(previous, owner, name, code, cure):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(owner, name, fail)
        with pytest.raises(api.InputError, match=cure):
            api.save_project(Analysis.example(), previous)
    assert list(previous.parent.iterdir()) == [previous]


def test_results_name_the_version_that_computed_them_however_often_they_are_saved(tmp_path):
    api.save_project(api.open_project(VERSION_1), tmp_path / "p.climort")
    opened = api.open_project(tmp_path / "p.climort")
    api.write_report(replace(opened, settings=opened.settings.changed({"sections": "summary"})), tmp_path / "r.html")
    assert "Computed with Climort 0.1.0 (data, fit" in (tmp_path / "r.html").read_text(encoding="utf-8")
