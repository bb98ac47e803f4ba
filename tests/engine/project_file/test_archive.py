import errno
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
from climort_engine.analysis import Analysis
from climort_engine.project_file.records import RECORDS, field_names
from hypothesis import given
from hypothesis import strategies as st

from climort_engine import api
from climort_engine.charts.exhibit import Cell
from climort_engine.data.example import true_log_risk
from climort_engine.exhibits.of_fit import FIT_TOPICS
from climort_engine.exhibits.of_projection import PROJECTION_TOPICS
from climort_engine.exhibits.of_validation import VALIDATION_TOPICS
from climort_engine.project_file import archive
from tests.support import ROOT, batch, file_flags, set_flags, shared

VERSION_1 = Path(__file__).with_name("version_1.climort")
"""Never replace this file: it stands for what users have saved."""


def rewritten(target, member, edit):
    with zipfile.ZipFile(VERSION_1) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, json.dumps(edit(json.loads(old.read(name)))) if name == member else old.read(name))
    return target


def test_a_version_1_project_opens_whole_without_computing(monkeypatch):
    monkeypatch.delattr(Analysis, "compute")
    analysis = api.open_project(VERSION_1)
    assert (analysis.settings.model, analysis.settings.title, analysis.settings.seed) == ("pooled", "Version 1", 7)
    assert [each.name for each in analysis.scenarios] == ["Model run", "Warming"]
    assert set(analysis.results) == {"data", "fit", "validation", "waves", "projection"}
    for stage, topics in (("fit", FIT_TOPICS), ("validation", VALIDATION_TOPICS), ("projection", PROJECTION_TOPICS)):
        result = analysis.current(stage)
        assert all(topic.build(result, Cell()).sentence for topic in topics if topic.applies(result))
    curve = api.tables(analysis)["cumulative_risk"].query("region == 'Port Selene' and age_group == '85+'")
    truth = true_log_risk("Port Selene", "85+", curve["exposure"]) - true_log_risk(
        "Port Selene", "85+", curve["centre"]
    )
    assert (np.abs(curve["log_rr"] - truth) <= 3 * curve["std_error"] + 0.01).all()


def test_a_version_1_project_can_be_run_again():
    analysis = api.open_project(VERSION_1)
    again = api.run(replace(analysis, settings=analysis.settings.changed({"max_lag": 14})), validate=True)
    assert again.current("projection").scenarios == ("Model run", "Warming")


def test_a_record_cannot_change_without_a_new_format_version():
    path = VERSION_1.with_name(f"version_{archive.VERSION}.climort")
    with zipfile.ZipFile(path) as file:
        saved = {each["type"]: list(each["fields"]) for each in json.loads(file.read("analysis.json"))["records"]}
    assert saved == {name: field_names(kind) for name, kind in RECORDS.items()}


@pytest.mark.parametrize("flags", [[], ["--recompute"]])
def test_running_a_project_again_gives_identical_tables(tmp_path, flags):
    settings = set_flags(
        paths=100, folds=2, regions="Athens,Rome", bias_correction="anchor", exclude="2017-W01:2017-W05"
    )
    scenarios = ["--scenario", f"a={shared('data/study/scenario_rcp26.csv')}", "--warming", "b=1@2033"]
    project = tmp_path / "p.climort"
    first = batch(
        "run",
        *file_flags("study"),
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
    assert "projection" not in api.open_project(tmp_path / "p.climort").results


def test_a_newer_version_is_refused_and_an_older_one_migrated(tmp_path, monkeypatch):
    newer = rewritten(tmp_path / "p.climort", "manifest.json", lambda manifest: manifest | {"version": 99})
    with pytest.raises(api.InputError, match=r"p\.climort was saved by a newer Climort"):
        api.open_project(newer)
    monkeypatch.setitem(archive.MIGRATIONS, archive.VERSION, lambda content: content | {"scenarios": []})
    monkeypatch.setattr(archive, "VERSION", archive.VERSION + 1)
    assert api.open_project(VERSION_1).scenarios == ()


@pytest.mark.parametrize(
    "change", [{"records": [{"type": "os.system", "fields": {}}]}, {"settings": 3}, {"results": {"fit": 1}}]
)
def test_nothing_but_known_records_comes_out(tmp_path, change):
    with pytest.raises(api.InputError, match="damaged"):
        api.open_project(rewritten(tmp_path / "p.climort", "analysis.json", lambda content: content | change))


@given(place=st.floats(0, 0.999), cut=st.booleans())
def test_damage_gives_a_message_or_does_no_harm(tmp_path_factory, place, cut):
    content = bytearray(VERSION_1.read_bytes())
    content[at := int(place * len(content))] ^= 0x55
    path = tmp_path_factory.mktemp("damaged") / "p.climort"
    path.write_bytes(content[:at] if cut else content)
    try:
        opened = api.open_project(path)
    except api.InputError as error:
        assert "p.climort is damaged" in str(error)
    else:
        np.testing.assert_array_equal(
            *(each.current("projection").weekly for each in (opened, api.open_project(VERSION_1)))
        )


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
        "save_project(Analysis.example(), sys.argv[1])"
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
