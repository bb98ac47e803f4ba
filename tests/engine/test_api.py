import os
import re
import subprocess
import sys
import tomllib

import pandas as pd
import pytest

from build_spec import manual
from climort_engine import api
from climort_engine.export.tidy import TABLES
from tests.support import ROOT, file_of


def test_the_manuals_python_example_runs(tmp_path, monkeypatch):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(encoding="utf-8"), re.DOTALL)
    for kind in ("deaths", "population", "climate"):
        table = pd.read_csv(file_of("invented", kind))
        table.drop(index=[100] if kind == "climate" else []).to_csv(tmp_path / f"{kind}.csv", index=False)
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    opened = api.open_project("study.climort")
    assert set(api.tables(opened)["projection_annual"]["scenario"]) == {"steady", "warm"}
    assert opened.settings.model == "pooled"
    assert any("gaps of up to 3 days" in each for each in api.notices(opened))


def test_a_kind_that_does_not_exist_is_refused():
    with pytest.raises(api.InputError, match="deaths, population or climate"):
        api.read("births", "births.csv")


def test_a_script_written_for_the_first_release_still_runs(tmp_path):
    command = [sys.executable, ROOT / "tests" / "engine" / "released_script.py", tmp_path, ROOT / "main.py"]
    ended = subprocess.run(command, capture_output=True, encoding="utf-8", env=os.environ | {"PYTHONPATH": str(ROOT)})
    assert "ran to the end" in ended.stdout, ended.stderr


def test_the_manual_has_the_declared_settings_and_every_table():
    page = manual.PAGE.read_text(encoding="utf-8")
    assert "| `max_lag` | `21` |" in page
    assert page == manual.with_current_settings(page), "run: python build_spec/dev.py manual"
    assert [name for name in TABLES if f"`{name}.csv`" not in page] == []


def test_every_package_is_installed():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]["packages"]
    folders = {".".join(path.parent.relative_to(ROOT).parts) for path in ROOT.glob("climort_*/**/__init__.py")}
    assert folders == set(declared) - {"climort_resources"}


def test_a_scenario_with_two_digit_years_is_read_without_a_question(tmp_path):
    (tmp_path / "run.csv").write_text("date,tmean\n30-Jan-62,4\n31-Jan-62,5\n")
    assert api.read("climate", tmp_path / "run.csv").table["date"][0].year == 2062
    assert api.read("climate", tmp_path / "run.csv", century="past").table["date"][0].year == 1962
