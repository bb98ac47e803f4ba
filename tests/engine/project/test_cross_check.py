from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from climort_engine.charts.exhibit import Cell
from climort_engine.exhibits import of_cross_check
from climort_engine.project.cross_check import with_method_runs
from climort_engine.project.project import Project
from climort_engine.project.stages import DATA
from tests.support import batch, edited, file_flags, readings_of


def verdict_on(monkeypatch, heat, cold, net):
    """Each is the paper's, the pooled and the two-stage estimate, with intervals of ±100."""
    labels = {
        "scenario": ["(observed)", "w"],
        "cause": ["heat", "cold", "total"],
        "run": ["paper", "pooled", "two-stage"],
    }
    cube = np.array([[heat, cold, net]] * 2)[..., None] + [0, -100, 100]
    figures = xr.DataArray(cube, labels | {"statistic": ["estimate", "lower", "upper"]})
    monkeypatch.setattr(of_cross_check, "figures_by_run", lambda *_: ({"deaths": figures, "change": figures}, []))
    monkeypatch.setattr(of_cross_check, "chosen_scenario", lambda *_: "w")
    return " ".join(of_cross_check.verdict(SimpleNamespace(dataset=None), Cell()))


@pytest.mark.parametrize(
    ("heat", "cold", "net", "said", "unsaid"),
    [
        ([500, 520, 550], [900, 950, 990], [200, 220, 250], ["All three agree on deaths from heat: 500 to 550", "Every method finds a rise"], "season"),  # noqa: E501
        ([200, 520, 550], [2000, 950, 990], [-900, -20, 30], ["the paper's model finds 200", "winter peak", "too stiff", "only the paper's model finds a clear fall"], "All three"),  # noqa: E501
        ([900, 500, 100], [500, 950, 990], [-20, 0, 20], ["They disagree on deaths from heat", "noisier", "No method settles"], "winter peak"),  # noqa: E501
    ],
)  # fmt: skip
def test_the_verdict_follows_the_figures(monkeypatch, heat, cold, net, said, unsaid):
    verdict = verdict_on(monkeypatch, heat, cold, net)
    assert [phrase for phrase in said if phrase not in verdict] == []
    assert unsaid not in verdict


def test_the_methods_differ_only_in_their_model_and_see_the_same_weeks():
    readings = edited(
        readings_of("example"), "deaths", lambda t: t[(t["region"] != "Highmoor") | (t["week_ending"] > "2014")]
    )
    project = Project(readings).on("pooled").choose({"max_lag": 5}).on("Run 1").choose({"max_lag": 14}).up_to(DATA)
    runs = with_method_runs(project).runs
    assert {run.name: run.settings.unlike(project.settings) for run in runs} == {
        "Run 1": {},
        "paper": {"model": "dlnm-lc"},
        "pooled": {"model": "pooled"},
        "two-stage": {"model": "two-stage"},
    }


def test_in_the_netherlands_the_paper_is_the_odd_one_out(tmp_path):
    flags = [
        "--recommended",
        "--cross-check",
        "--answer-only",
        "--warming",
        "w=2@2050",
        "--set",
        "sections=summary,answer",
    ]
    ended = batch("run", *file_flags("netherlands"), *flags, "--report", "html", "--out", tmp_path)
    runs = pd.read_csv(tmp_path / "runs.csv").query(
        "scenario == 'w' and region == '(all regions)' and age_group == 'total'"
    )
    net = runs.query("cause == 'total'").set_index("run")["change"]
    assert net["paper"] < min(net["pooled"], net["two-stage"]) - 1000
    for text in (ended.err, (tmp_path / "report.html").read_text(encoding="utf-8")):
        assert "winter peak to cold, influenza" in text
