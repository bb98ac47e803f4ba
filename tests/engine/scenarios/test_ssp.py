"""The answer, the fans and the factors each reach an IPCC scenario by their own road, and must agree."""

from dataclasses import replace

import numpy as np
import pytest

from climort_engine.common.messages import InputError
from climort_engine.data.inputs import Scenario
from climort_engine.project.project import Project
from climort_engine.project.stages import ANSWER, FACTORS, PROJECTION
from tests.support import batch

SMALL = {"regions": "Port Selene", "age_groups": "85+", "paths": 700, "improvement": "none", "model": "pooled"}


@pytest.fixture(scope="module")
def project():
    scenarios = Scenario.of_ipcc("ssp126"), Scenario.of_ipcc("SSP5-8.5")
    return replace(Project.example(), scenarios=scenarios).choose(SMALL).up_to(ANSWER).up_to(FACTORS).up_to(PROJECTION)


def test_the_answer_is_the_mean_over_the_projections_climates(project):
    answer, fans = project.current(ANSWER).overall, project.current(PROJECTION).closing
    deaths = fans.level["total_deaths"].sel(statistic="mean").isel(region=0)
    scale = answer["all_deaths"] / (deaths.sel(part="all") - answer["change"].sel(cause="total", statistic="estimate"))
    for cause in ("heat", "cold"):
        ours = answer["deaths"].sel(cause=cause, statistic="estimate")[1:]
        assert ours.values == pytest.approx((scale * deaths.sel(part=cause)).values, rel=0.06)


def test_the_factors_give_the_answers_change(project):
    answer, factors = project.current(ANSWER).overall.sel(scenario="SSP5-8.5"), project.current(FACTORS)
    change = factors.grid("SSP5-8.5", 0, "heat")[90, -10:].mean() - 1
    assert change == pytest.approx(
        float(answer["change"].sel(cause="heat", statistic="estimate") / answer["all_deaths"]), rel=0.02
    )


def test_the_spread_of_climates_widens_the_interval(project):
    answer = project.current(ANSWER)
    same = Scenario.warming_path(
        "path", f"{float(answer.overall['warming'][-1])}@2080,{float(answer.overall['warming'][-1])}@2100"
    )
    certain = replace(project, scenarios=(same,)).up_to(ANSWER).current(ANSWER)
    wide, narrow = (
        np.ptp(each.overall["change"].sel(cause="heat").values[-1])
        / each.overall["change"].sel(cause="heat").values[-1, 0]
        for each in (answer, certain)
    )
    share = float(answer.of_ipcc["climates_share_overall"].sel(scenario="SSP5-8.5", cause="heat"))
    assert share == pytest.approx(1 - (narrow / wide) ** 2, abs=0.1)
    assert 0.5 < share < 1


def test_a_region_that_is_nowhere_is_asked_about_and_a_new_name_can_place_it(project):
    lost = project.choose({"where": ()})
    with pytest.raises(InputError, match=r"where Port Selene is.*--where Port Selene=LAT,LON"):
        lost.up_to(ANSWER)
    answer = lost.choose({"rename": "Port Selene=Naples"}).up_to(ANSWER).current(ANSWER)
    assert "Italy" in answer.of_ipcc["place"].item()


@pytest.mark.parametrize("model", ["auto", "two-stage"])
def test_they_work_with_other_models_in_batch(tmp_path, model):
    outcome = batch(
        "run",
        "--example",
        "--ssp",
        "ssp370",
        "--where",
        "Highmoor=-33.9,151.2",
        "--model",
        model,
        "--answer-only",
        "--out",
        tmp_path,
    )
    assert "Under ssp370, 2091–2100 is" in outcome.err
    assert (tmp_path / "scenario_warming.csv").read_text().startswith("scenario,region,year,month,mean,lower,upper")
