import pandas as pd

from climort_engine.project.project import Project
from tests.support import batch, set_flags

SMALL = ["--example", *set_flags(first_week="2016-W01", regions="Highmoor", paths=20), "--warming", "w=1@2023"]


def test_a_named_run_joins_the_others(tmp_path):
    path, out = tmp_path / "p.climort", ["--out", tmp_path / "out"]
    assert batch("run", *SMALL, "--run", "paper", "--save", path, *out).code == 0
    paper = pd.read_csv(tmp_path / "out/answer.csv")
    assert batch("run", "--project", path, "--run", "ours", "--model", "pooled", "--save", path, *out).code == 0
    runs, ours = (pd.read_csv(tmp_path / "out" / name) for name in ("runs.csv", "answer.csv"))
    assert list(runs.columns) == ["run", "model", *ours.columns]
    for key, answer in ((("paper", "dlnm-lc"), paper), (("ours", "pooled"), ours)):
        pd.testing.assert_frame_equal(
            runs.groupby(["run", "model"]).get_group(key).iloc[:, 2:].reset_index(drop=True), answer
        )
    assert "Fitting" not in batch("run", "--project", path, "--run", "paper", *out).err
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "out/answer.csv"), paper)
    assert batch("run", "--project", path, "--recompute", *out).err.count("Fitting Pooled") == 1
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "out/runs.csv"), runs)
    assert "runs.csv leaves out paper" in batch("run", "--project", path, "--warming", "v=2@2023", *out).err


def test_answer_only_writes_no_fans(tmp_path):
    assert batch("run", *SMALL, "--answer-only", "--out", tmp_path).code == 0
    names = {path.stem for path in tmp_path.iterdir()}
    assert {"answer", "cumulative_risk", "scenario_check"} <= names
    assert not any(name.startswith("projection") for name in names)


def test_a_new_name_computes_nothing_and_a_new_interest_rate_only_the_values(tmp_path, monkeypatch):
    path = tmp_path / "p.climort"
    assert batch("run", *SMALL, "--save", path, "--out", tmp_path).code == 0
    computed, compute = [], Project.compute
    monkeypatch.setattr(Project, "compute", lambda *given: computed.append(given[1].name) or compute(*given))
    flags = ["run", "--project", path, *set_flags(rename="Highmoor=Upland"), "--warming", "warm=1@2023"]
    assert (batch(*flags, "--out", tmp_path).code, computed) == (0, [])
    assert (batch(*flags, *set_flags(interest=1), "--out", tmp_path).code, computed) == (0, ["valuation"])
    life = pd.read_csv(tmp_path / "projection_life.csv")
    assert set(zip(life["scenario"], life["region"], strict=True)) == {("warm", "Upland")}
