import re

import pytest

from climort_engine import api
from climort_engine.common.settings import DECLARED
from tests.support import ROOT, shared


def test_the_manuals_python_example_runs(tmp_path, monkeypatch):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(encoding="utf-8"), re.DOTALL)
    for kind in ("deaths", "population", "climate"):
        (tmp_path / f"{kind}.csv").write_bytes(shared("data/study", f"{kind}.csv").read_bytes())
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    opened = api.open_project("study.climort")
    assert set(api.tables(opened)["projection_annual"]["scenario"]) == {"steady", "warm"}
    assert opened.settings.model == "pooled"
    assert any("gaps of up to 3 days" in each for each in api.notices(opened))


def test_a_kind_that_does_not_exist_is_refused():
    with pytest.raises(api.InputError, match="deaths, population or climate"):
        api.read("births", "births.csv")


def test_the_manual_lists_every_setting_and_every_table():
    from climort_engine.export.tidy import TABLES

    manual = (ROOT / "docs" / "batch.md").read_text(encoding="utf-8")
    assert [name for name in (*DECLARED, *(f"{table}.csv" for table in TABLES)) if f"`{name}`" not in manual] == []
