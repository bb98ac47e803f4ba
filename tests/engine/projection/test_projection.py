from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from climort_engine.common.messages import InputError
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import iso_years, months
from climort_engine.data.assemble import assemble
from climort_engine.data.example import IMPROVEMENT, example_scenarios
from climort_engine.data.inputs import Scenario
from climort_engine.models.catalogue import fit_model
from climort_engine.projection import simulate, tables
from tests.fits import exhibits_of
from tests.support import dataset_of, edited, readings_of
from tests.synthetic import synthetic

STEADY, WARM = Scenario.warming_path("steady", "0@2040"), Scenario.warming_path("warm", "3@2040")


def project(fit, *scenarios, paths=200, **settings):
    return simulate.project(fit, scenarios, Settings(paths=paths, **settings))


def means(summaries, name, **labels):
    return summaries[name].sel(statistic="mean", **labels, drop=True)


@pytest.fixture(scope="module")
def one_region():
    return fit_model(synthetic(regions=1, weeks=520, improvement=0.02, deaths=600), Settings())


@pytest.fixture(scope="module")
def warmed(example_fit):
    return project(example_fit, STEADY, WARM)


def test_identical_scenarios_differ_by_exactly_zero(example_fit):
    low = example_scenarios()[0]
    result = project(example_fit, low, replace(low, name="again"), adaptation=0.3)
    for outcome in (result.annual, result.closing):
        assert len(outcome.difference) == 5
        assert all((difference == 0).all() for difference in outcome.difference.values())
    np.testing.assert_array_equal(*result.weekly["rate"])


def test_two_per_cent_improvement_gives_two_per_cent_a_year(one_region):
    annual = project(one_region, STEADY, improvement=2, paths=1000).annual.level
    annual = means(annual, "rate", scenario="steady").isel(region=0, year=slice(1, None)).values
    assert (annual[-1] / annual[0]) ** (1 / (len(annual) - 1)) == pytest.approx(0.98, abs=2e-4)


def test_without_improvement_rates_stay_level():
    fit = fit_model(synthetic(regions=1, improvement=0), Settings())
    annual = project(fit, STEADY, improvement="none").annual.level
    annual = means(annual, "rate", scenario="steady").isel(region=0, year=slice(10, None)).values
    assert annual[-5:].mean(axis=0) == pytest.approx(annual[:5].mean(axis=0), rel=0.02)


def test_the_estimated_improvement_is_the_true_one_and_bands_widen(warmed, one_region):
    assert warmed.trend["slope"].values == pytest.approx(np.log1p(-IMPROVEMENT), abs=0.004)
    assert project(one_region, STEADY).trend["slope"].values == pytest.approx(np.log(0.98), abs=0.005)
    annual = warmed.annual.level["rate"].sel(scenario="steady").thin(year=5)
    assert ((annual.sel(statistic="upper") / annual.sel(statistic="lower")).diff("year") > 0).all()


def test_the_projection_starts_where_the_data_ends(example_fit, warmed):
    last_years = example_fit.dataset.rates[..., -104:].mean(axis=2)
    first_year = means(warmed.annual.level, "rate", scenario="steady").isel(year=0).values
    assert first_year == pytest.approx(last_years * (1 - 1.5 * IMPROVEMENT), rel=0.04)


def test_the_parts_add_up(warmed):
    for summaries in (*vars(warmed.annual).values(), *vars(warmed.closing).values()):
        deaths = means(summaries, "deaths").to_dataset("part")
        assert_allclose(deaths["winter"] + deaths["summer"], deaths["all"], atol=0.1)
        assert_allclose(deaths["heat"] + deaths["cold"], deaths["total"], atol=0.1)
        assert_allclose(means(summaries, "deaths").sum("age_group"), means(summaries, "total_deaths"), atol=0.1)
    extra = means(warmed.closing.difference, "total_deaths", scenario="warm")
    assert_allclose(extra.sel(part="total"), extra.sel(part="all"), atol=0.1)
    assert (extra.sel(part=["heat", "summer"]) > 0).all()
    assert (extra.sel(part=["cold", "winter"]) < 0).all()


def test_a_difference_is_more_certain_than_a_level(warmed):
    level, difference = (
        summaries["rate"].sel(scenario="warm", statistic=["lower", "upper"]).diff("statistic")
        for summaries in (warmed.closing.level, warmed.closing.difference)
    )
    assert (difference < level / 5).all()


def test_a_warming_path_reaches_its_target_in_its_year(warmed):
    steady, warm = (each[0] for each in warmed.checks)
    assert (warmed.years[-1], warm.years[-1]) == (2040, 2040)
    assert warm.yearly[-1] - steady.yearly[-1] == pytest.approx(3, abs=0.03)
    assert steady.yearly == pytest.approx(steady.observed.mean(), abs=0.1)


@pytest.mark.parametrize("model", ["lc", "dlnm-lc"])
def test_the_winter_peak_is_still_in_winter_in_2100(model):
    fit = fit_model(dataset_of("example", regions="Highmoor", age_groups="85+"), Settings(model=model))
    result = project(fit, Scenario.warming_path("far", "1@2100"), paths=400, improvement=0)
    last = iso_years(result.weeks) == 2100
    rates = pd.Series(means(result.weekly, "rate").squeeze().values[last]).groupby(months(result.weeks[last])).mean()
    assert rates.idxmax() in (12, 1, 2, 3)
    assert rates.idxmin() in (6, 7, 8, 9)


def test_adaptation_removes_its_share_of_the_heat_effect_by_the_last_year(example_fit, warmed):
    adapted = project(example_fit, STEADY, WARM, adaptation=0.5)
    left = means(adapted.annual.level / warmed.annual.level, "total_deaths", scenario="warm")
    assert_allclose(left.sel(year=2040, part="heat"), 0.5, atol=0.03)
    assert_allclose(left.sel(year=2020, part="heat"), 1 - 0.5 / 21, atol=0.01)
    assert_allclose(left.sel(year=2040, part="cold"), 1, atol=0.01)


def test_deaths_follow_a_projected_population(warmed):
    def run_on(table):
        return pd.concat([table, table[table["year"] == 2019].assign(year=2039, population=lambda t: 2 * t.population)])

    dataset = assemble(edited(readings_of("example"), "population", run_on), Settings())
    growth = project(fit_model(dataset, Settings()), STEADY).annual.level / warmed.annual.level
    growth = means(growth, "total_deaths", scenario="steady", year=[2029, 2039, 2040], part="all")
    assert_allclose(growth, np.tile([1.5, 2, 2], (3, 1)), rtol=1e-4)


def test_the_netherlands_of_2010_to_2019_lies_in_the_band_of_2009():
    settings = Settings(last_week="2009-W52")
    fit = fit_model(assemble(readings_of("netherlands"), settings), settings)
    later = dataset_of("netherlands", first_week="2010-W01", last_week="2019-W52")
    observed = pd.DataFrame(later.rates[0].T).groupby(iso_years(later.weeks)).mean().to_numpy()
    inside = {}
    for improvement in ("estimated", "none"):
        weather = Scenario("observed", readings_of("netherlands")[2:])
        result = project(fit, weather, paths=2000, improvement=improvement)
        band = result.annual.level["rate"].sel(year=slice(2010, 2019)).squeeze()
        lower, upper = (band.sel(statistic=end).values for end in ("lower", "upper"))
        inside[improvement] = ((lower <= observed) & (observed <= upper)).mean()
    assert inside["estimated"] >= 0.85 > inside["none"]


def test_results_do_not_depend_on_the_number_of_cores_or_on_other_scenarios(example_fit, warmed, monkeypatch):
    monkeypatch.setattr("climort_engine.common.parallel.core_count", lambda: 1)
    alone = project(example_fit, STEADY)
    assert alone.weekly.equals(warmed.weekly.sel(scenario=["steady"]))
    assert alone.annual.level.equals(warmed.annual.level.sel(scenario=["steady"]))
    assert alone.closing.level.equals(warmed.closing.level.sel(scenario=["steady"]))


def test_a_longer_scenario_leaves_the_years_of_a_shorter_one(example_fit):
    short = Scenario.warming_path("short", "1@2023")
    alone, beside = (project(example_fit, short, *more).annual.level for more in ((), (WARM,)))
    assert alone.equals(beside.sel(scenario=["short"], year=alone["year"]))


def test_names_are_only_labels(example_fit, warmed):
    renamed = project(example_fit, replace(STEADY, name="mean"), replace(WARM, name="1"))
    assert renamed.compared() == ["1"]
    for table in (tables.projection_summary, tables.projection_life, tables.projection_difference):
        pd.testing.assert_frame_equal(*(table(result).drop(columns="scenario") for result in (renamed, warmed)))


@pytest.mark.parametrize("path", ["2", "two@2050", "2@2050,3@2040", "nan@2050", "40@2050", "2@9999", "2@2010"])
def test_an_impossible_warming_path_is_refused(example_fit, path):
    with pytest.raises(InputError, match="warming path of mine"):
        project(example_fit, Scenario.warming_path("mine", path))


@pytest.mark.parametrize("case", ["alone", "apart", "no climate", "counts", "part of a year"])
def test_every_exhibit_has_a_sentence_in_awkward_cases(example, case):
    low = example_scenarios()[0]

    def years(name, first, last):
        return Scenario(name, edited(low.readings, "climate", lambda t: t[t["date"].between(first, last)]))

    scenarios = {
        "apart": [years("early", "2021", "2024"), years("late", "2030", "2033")],
        "part of a year": [years("short", "2021-01", "2021-06")],
        "alone": [years("only", "2021", "2024")],
    }.get(case, [Scenario.warming_path("a", "0@2022"), Scenario.warming_path("b", "1@2024")])
    dataset = replace(example.only(0), population=None) if case == "counts" else example.only(0)
    result = project(fit_model(dataset, Settings(model="lc" if case == "no climate" else "auto")), *scenarios)
    assert bool(result.life_measures) == (case != "counts")
    assert tables.projection_life(result).empty == (case in ("counts", "part of a year"))
    for exhibit in exhibits_of(projection=result).values():
        assert exhibit.sentence.endswith(".")
        assert "nan" not in exhibit.sentence


def test_constant_rates_in_a_growing_population_have_no_trend():
    data = synthetic(regions=1, weeks=520, deaths=2000, improvement=0)
    people = data.population.figures * 1.02 ** np.arange(11)
    grown = replace(data, population=replace(data.population, figures=people))
    grown = replace(grown, deaths=data.rates * grown.exposure)
    assert project(fit_model(grown, Settings()), STEADY).trend["slope"].values == pytest.approx(0, abs=0.004)


def test_doubled_deaths_that_are_excluded_leave_the_projection_alone(warmed):
    def double(table):
        return table.assign(deaths=table["deaths"] * (1 + table["week_ending"].between("2018-03-12", "2018-05-20")))

    dataset = assemble(edited(readings_of("example"), "deaths", double), Settings(exclude="2018-W11:2018-W20"))
    result = project(fit_model(dataset, Settings()), STEADY)
    assert_allclose(
        *(means(own.annual.level, "rate", scenario="steady", year=2023) for own in (result, warmed)), rtol=0.015
    )
