from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from climort_engine.answer import tables
from climort_engine.answer.estimate import answer_of
from climort_engine.answer.weather import luck_of
from climort_engine.charts.exhibit import Cell
from climort_engine.common.messages import InputError
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import WEEK, week_of_year, year_weights
from climort_engine.data.assemble import assemble
from climort_engine.data.example import LAG_WEIGHTS, REGIONS, example_readings, example_scenarios, true_log_risk
from climort_engine.data.inputs import OBSERVED, Scenario
from climort_engine.effects.attribution import Attribution
from climort_engine.exhibits.of_answer import in_short
from climort_engine.models.catalogue import fit_model
from climort_engine.projection.simulate import project
from tests.support import dataset_of, edited, readings_of
from tests.synthetic import synthetic

STEADY, WARM = Scenario.warming_path("steady", "0@2050"), Scenario.warming_path("warm", "2@2030,2@2050")
EVERYONE = Cell(all_regions=True, all_ages=True)
THREE_WINTERS = "2015-W45:2016-W13,2016-W45:2017-W13,2017-W45:2018-W13"


def answer(fit, *scenarios, **settings):
    return answer_of(fit, scenarios, Settings(**settings))


def table_of(result):
    return tables.answer(result).set_index(["scenario", "region", "age_group", "cause"]).sort_index()


def true_shares(data, r, warming):
    """[age, heat or cold], as shares of the deaths under the observed weather, from the example's recipe."""
    region, climate = data.regions[r], data.climate[r]
    lagged = climate.window(climate.mean, data.weeks, len(LAG_WEIGHTS))
    shares = []
    for age in data.ages:
        today, risks = (true_log_risk(region, age, lagged + each) * LAG_WEIGHTS for each in (0, warming))
        excess = np.expm1(risks.sum(axis=1))
        heat = excess @ ((risks * (lagged + warming > REGIONS[region].safest)).sum(axis=1) / risks.sum(axis=1))
        shares.append(np.array([heat, excess.sum() - heat]) / np.exp(today.sum(axis=1)).sum())
    return np.array(shares)


def test_the_change_and_its_totals_hold_the_truth():
    inside, ratios = [], []
    for seed in range(1, 7):
        data = assemble(example_readings(seed), Settings())
        result = answer(fit_model(data, Settings(waves="none", exposure_df=4)), WARM)
        change = np.array([true_shares(data, r, 2) - true_shares(data, r, 0) for r in range(3)])
        truth = change * result.by_cell["all_deaths"].values[..., None]
        for part, axes in ((result.by_cell, ()), (result.by_region, 1), (result.by_age, 0), (result.overall, (0, 1))):
            estimate, lower, upper = (
                part["change"].sel(scenario="warm", cause=["heat", "cold"]).transpose("statistic", ...).values
            )
            inside += list(((lower <= truth.sum(axes)) & (truth.sum(axes) <= upper)).flat)
        ratios.append(estimate / truth.sum(axes))
    assert np.mean(inside) >= 0.9
    assert np.mean(ratios, axis=0) == pytest.approx(1, abs=0.08)


def test_the_parts_add_up_and_no_warming_changes_nothing(example_fit):
    table = table_of(answer(example_fit, STEADY, WARM))
    for measure in ("deaths", "change"):
        for axis, total in (("cause", "total"), ("age_group", "total"), ("region", "(all regions)")):
            wide = table[measure].unstack(axis)
            assert wide.drop(columns=total).sum(axis=1).to_numpy() == pytest.approx(wide[total].to_numpy())
    assert not table.loc["steady", ["change", "change_lower", "change_upper"]].any(axis=None)
    assert table.loc["warm", "difference"].tolist() == table.loc["warm", "change"].tolist()
    assert table.loc["warm", ["first_year", "last_year"]].drop_duplicates().to_numpy().tolist() == [[2041, 2050]]


def test_it_is_on_the_deaths_of_the_last_three_counted_years_whatever_the_trend():
    data = synthetic(regions=1, weeks=520, improvement=0.04)
    data.excluded[-52:] = True
    result = answer(fit_model(data, Settings(model="pooled")), STEADY)
    assert result.by_age["all_deaths"].values == pytest.approx(data.deaths[0, :, -208:-52].sum(axis=1) / 3, rel=0.005)


def test_excluding_three_winters_of_five_leaves_a_years_heat_deaths_alone():
    whole = fit_model(dataset_of("example", first_week="2015-W01"), Settings())
    counts = ~dataset_of("example", first_week="2015-W01", exclude=THREE_WINTERS).excluded
    fewer = replace(whole, used=whole.used & counts)
    assert counts.mean() < 0.77
    for heat in (
        lambda fit: float(
            Attribution.of(fit, 1).all_ages.average_year["deaths"].sel(cause="heat", statistic="estimate")
        ),
        lambda fit: float(answer(fit).overall["deaths"].sel(scenario=OBSERVED, cause="heat", statistic="estimate")),
    ):
        assert heat(fewer) == pytest.approx(heat(whole), rel=0.02)


@given(st.lists(st.integers(0, 600), min_size=1, unique=True))
def test_a_years_weights_give_each_week_of_the_year_its_due(places):
    weeks = np.datetime64("2000-01-09") + np.array(places) * WEEK
    weights = year_weights(weeks)
    assert weights.sum() == pytest.approx(52)
    assert (np.bincount(week_of_year(weeks), weights)[week_of_year(weeks)] >= 1 - 1e-9).all()


def test_the_luck_of_the_weather_has_the_standard_error_of_a_mean():
    values = np.array([3.0, 9.0, 4.0, 1.0, 20.0])
    means = values @ luck_of((2001, 2002, 2003, 2004, 2005), seed=1)
    assert means[0] == pytest.approx(values.mean())
    assert means[1:].std() == pytest.approx(values.std(ddof=1) / np.sqrt(5), rel=0.08)


def test_twins_differ_by_nothing_and_other_weather_by_its_luck(example_fit):
    low, other_weather = example_scenarios()[0], replace(example_scenarios(seed=2)[0], name="other")
    table = table_of(answer(example_fit, low, replace(low, name="twin"), other_weather))
    assert not table.loc["twin"].filter(like="difference").any(axis=None)
    other = table.loc["other"]
    assert ((other["difference_lower"] < 0) & (other["difference_upper"] > 0)).mean() > 0.8


def test_the_spread_between_climate_models_is_in_the_interval(example_fit):
    low, high = example_scenarios()
    both = Scenario("both", tuple(replace(each.readings[0], model=each.name) for each in (low, high)))
    heat = table_of(answer(example_fit, low, high, both)).xs(("(all regions)", "total", "heat"), level=(1, 2, 3))
    ends = heat.loc[[low.name, high.name], "change"]
    assert heat.loc["both", "change"] == pytest.approx(ends.mean(), rel=1e-4)
    assert heat.loc["both", "change_lower"] < ends.min() < ends.max() < heat.loc["both", "change_upper"]


def test_the_years_can_be_chosen_and_a_long_span_is_the_mean_of_its_years(example_fit):
    ramp = Scenario.warming_path("ramp", "6@2080")

    def heat(years):
        change = answer(example_fit, ramp, answer_years=years).overall["change"]
        return float(change.sel(scenario="ramp", cause="heat", statistic="estimate"))

    assert heat("2021:2080") == pytest.approx(np.mean([heat(f"{y}:{y + 9}") for y in range(2021, 2080, 10)]), rel=0.003)
    with pytest.raises(InputError, match="ramp covers 2020–2080"):
        heat("2090:2099")
    assert any("only 10 years" in each.text for each in answer(example_fit, ramp, answer_years="2071:2090").notices)


def test_the_sentence_names_who_and_when_and_says_when_the_sign_is_open():
    fit = fit_model(synthetic(regions=1, weeks=260, deaths=10), Settings(model="pooled"))
    result = answer_of(fit, [WARM], Settings(), sex="female")
    sentence = in_short(result)
    _, lower, upper = result.overall["change"].sel(scenario="warm", cause="total").values
    assert all(each in sentence for each in ("females at ages 20+", "2041–2050 is 2 °C warmer than 2000–2004"))
    assert ("does not settle" in sentence) == (lower < 0 < upper)
    assert sentence.index("from heat") < sentence.index("from cold") < sentence.index("The net")


@pytest.mark.parametrize(("first_week", "words"), [("", "not replayed: 2018 in Highmoor"), ("2018-W01", "46 days")])
def test_a_long_gap_in_the_weather_is_not_filled_silently(first_week, words):
    def with_gap(table):
        return table[~(table["date"].between("2018-07-01", "2018-08-15") & (table["region"] == "Highmoor"))]

    data = assemble(edited(readings_of("example"), "climate", with_gap), Settings(first_week=first_week))
    fit, path = fit_model(data, Settings()), Scenario.warming_path("warm", "1@2022")
    for result in (answer(fit, path), project(fit, [path], Settings(paths=20))):
        assert any(words in each.text for each in result.notices)


def test_regions_with_no_year_in_common_each_have_their_own():
    def apart(table):
        return table[(table["region"] == "Highmoor") == (table.filter(regex="date|week").iloc[:, 0] < "2016")]

    data = assemble(edited(edited(readings_of("example"), "climate", apart), "deaths", apart), Settings())
    result = answer(fit_model(data, Settings(model="dlnm-lc")), WARM)
    assert result.by_region["warming"].sel(scenario="warm").values == pytest.approx(2)
    assert pd.notna(table_of(result)["change"]).all()
