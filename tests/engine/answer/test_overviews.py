"""The figures that lead the Fit and Project steps."""

import numpy as np
import pytest

from climort_engine.actuarial.course import course
from climort_engine.answer.per_head import per_head
from climort_engine.charts import palette
from climort_engine.charts.chart import Band
from climort_engine.charts.exhibit import Cell
from climort_engine.data.inputs import Scenario, proposed_name
from climort_engine.effects.risk import RiskCurve, all_ages_risk
from climort_engine.exhibits import of_today
from climort_engine.exhibits.catalogue import TOPICS, Results
from climort_engine.project.project import Project
from climort_engine.project.stages import ANSWER, FACTORS, PROJECTION
from tests.support import readings_of


@pytest.fixture(scope="module")
def results():
    scenarios = Scenario.warming_path("Mild", "1@2040"), Scenario.warming_path("Hot", "3@2040")
    project = Project(readings_of("example"), scenarios).choose({"model": "pooled", "paths": 20})
    return Results.of(project.up_to(ANSWER).up_to(FACTORS).up_to(PROJECTION))


def test_regions_are_ranked_by_deaths_over_the_files_population(results):
    people = readings_of("example")[1].table.query("year >= 2017").groupby("region")["population"].sum() / 3
    deaths = results.answer.by_region["deaths"].sel(scenario="(observed)", cause="heat", statistic="estimate")
    rates = (1e5 * deaths.to_series() / people).sort_values()
    chart = of_today.ranking_chart(results.answer, "heat", "region")
    assert list(chart.y.categories) == rates.index.tolist()
    assert chart.layers[0].x == pytest.approx(rates.to_numpy(), rel=0.002)
    assert of_today.hardest_hit(results.answer, "heat").startswith(rates.index[-1])


def test_an_age_groups_rate_is_over_its_own_people(results):
    people = readings_of("example")[1].table.query("year >= 2017 and region == 'Highmoor' and age_group == '85+'")
    place = {"scenario": "(observed)", "cause": "cold", "statistic": "estimate", "age_group": "85+"}
    deaths = results.answer.by_cell["deaths"].sel(region="Highmoor", **place)
    rate = per_head(results.answer, "age_group", "Highmoor")["deaths"].sel(place)
    assert float(rate) == pytest.approx(1e5 * float(deaths) / people["population"].mean(), rel=0.002)


def test_the_course_over_time_ends_on_the_answer(results):
    years, changes = course(results.factors, "Hot", results.answer.by_cell["all_deaths"])
    answer = results.answer.overall["change"].sel(scenario="Hot", statistic="estimate").values
    assert changes[:, years > 2030, 0].mean(axis=1) == pytest.approx(answer, abs=0.03 * np.abs(answer).max())


def test_the_curve_for_all_ages_has_the_spread_of_its_draws(results):
    fit, hot, deaths = results.fit, np.array([29.0]), np.array([1.0, 2, 3, 4])
    effect, risk = fit.effects[1], all_ages_risk(fit, 1, hot, deaths)
    draws = effect.draws(4000, np.random.default_rng(1))[:, effect.design.cross_columns]
    contrasts = [effect.design.cross.contrasts(hot, RiskCurve.of(fit, 1, age).safest).sum(axis=1) for age in range(4)]
    drawn = sum(share * each @ own for share, each, own in zip(deaths / 10, contrasts, draws, strict=True))
    assert (drawn.mean(), drawn.std()) == pytest.approx((risk.estimate[0], risk.std_error[0]), rel=0.04)


def test_colours_keep_their_meaning_and_no_chart_mixes_fans(results):
    for topic in (topic for topic in TOPICS.values() if topic.applies(results) and not topic.slow):
        for chart in topic.build(results, Cell(options=(0,))).charts:
            for layer in chart.layers:
                if layer.name.split(" ")[0] in ("Heat", "Cold") and layer.name != "Heat and cold":
                    assert layer.colour == (palette.HEAT if layer.name.startswith("Heat") else palette.COLD)
            if topic.parts == ("projection",):
                assert len({layer.colour for layer in chart.layers if isinstance(layer, Band)}) <= 1, chart.title


def test_a_scenarios_name_is_proposed_from_its_file():
    stems = ["tas_day_MIROC6_ssp585_r1i1p1f1", "scenario_rcp26", "RCP 4.5", "rcp26_and_rcp85", "mine"]
    assert list(map(proposed_name, stems)) == ["SSP5-8.5", "RCP2.6", "RCP4.5", "rcp26_and_rcp85", "mine"]
