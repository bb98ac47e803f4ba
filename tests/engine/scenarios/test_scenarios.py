import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from climort_engine.common.messages import InputError
from climort_engine.common.progress import SILENT
from climort_engine.common.settings import Settings
from climort_engine.common.utci import utci
from climort_engine.common.weeks import calendar_years, iso_years, months
from climort_engine.data.assemble import assemble
from climort_engine.data.example import example_scenarios
from climort_engine.data.inputs import Scenario
from climort_engine.files.read import read_file
from climort_engine.models.catalogue import fit_model
from climort_engine.projection.simulate import project
from climort_engine.scenarios.advice import recommended_correction
from climort_engine.scenarios.prepare import WARMING_PATH, prepare
from tests.support import batch, edited, readings_of, shared

TEMPERATURES = ["mean", "min", "max"]


def changed(readings, change):
    return edited(readings, "climate", lambda t: t.assign(**{name: change(t[name], t) for name in TEMPERATURES}))


def climate_of(fit, readings, **settings):
    return prepare(fit, [Scenario("s", tuple(readings))], Settings(**settings), SILENT)[0][0]


@pytest.fixture(scope="module")
def future():
    return edited(example_scenarios()[1].readings, "climate", lambda table: table[table["date"] >= "2020"])


def test_a_known_bias_is_removed_and_the_warming_kept(example_fit, future):
    true = (*readings_of("example")[2:], *future)
    biased = changed(true, lambda values, table: values - 3 + 2 * np.cos(table["date"].dt.month))
    corrected, truth = climate_of(example_fit, biased), climate_of(example_fit, true, bias_correction="none")
    assert corrected.correction == "quantile"
    for ours, theirs in zip(corrected.used[0], truth.used[0], strict=True):
        assert ours.values == pytest.approx(theirs.values, abs=1e-6)


def test_a_bias_in_the_spread_is_removed_though_the_models_weather_is_its_own(example_fit):
    observed = example_fit.dataset.climate[0]
    own_weather = edited(
        example_scenarios()[0].readings, "climate", lambda t: t.assign(date=t["date"] - pd.Timedelta(days=2922))
    )
    later = changed(own_weather, lambda values, table: values + 2 * (table["date"] >= "2025"))
    stretched = changed(
        later,
        lambda v, t: (
            v + 0.5 * (v - v.groupby([t["region"], t["date"].dt.year, t["date"].dt.month]).transform("mean")) - 4
        ),
    )
    corrected = climate_of(example_fit, stretched).used[0][0]
    july, years = months(corrected.days) == 7, calendar_years(corrected.days)
    past, ahead = corrected.mean[july & (years < 2020)], corrected.mean[july & (years >= 2025)]
    seen = observed.mean[months(observed.days) == 7]
    assert (past.mean(), past.std()) == pytest.approx((seen.mean(), seen.std()), abs=0.4)
    given = climate_of(example_fit, stretched, bias_correction="none").used[0][0].mean
    assert ahead.mean() - past.mean() == pytest.approx(
        given[july & (years >= 2025)].mean() - given[july & (years < 2020)].mean(), abs=0.3
    )


def test_quantile_mapping_needs_overlap_and_auto_then_corrects_nothing(example_fit, future):
    assert climate_of(example_fit, future).correction == "none"
    with pytest.raises(InputError, match="also observed"):
        climate_of(example_fit, future, bias_correction="quantile")


def test_anchoring_mends_the_start_of_athens_but_not_its_drift(study):
    fit = fit_model(study, Settings())
    scenarios = [
        Scenario(name, (read_file("climate", shared("data/study", f"scenario_{name}.csv")),))
        for name in ("rcp26", "rcp85")
    ]
    raw, anchored = (project(fit, scenarios, Settings(paths=50, bias_correction=each)) for each in ("auto", "anchor"))
    start = iso_years(raw.weeks) <= 2035
    assert np.nanmean(raw.weekly["climate_component"][1, 0, -1, start]) == pytest.approx(0.08, abs=0.025)
    assert np.nanmean(anchored.weekly["climate_component"][:, 0, -1, start], axis=1) == pytest.approx([0, 0], abs=0.015)
    for result in (raw, anchored):
        warnings = [each for each in result.notices if "not believable" in each.text]
        assert [each.fix for each in warnings] == [WARMING_PATH] * 2
        assert all("Athens" in each.text and "anchor" not in each.text for each in warnings)
    assert recommended_correction(study, scenarios, Settings())[0] == "auto"


def test_a_believable_scenario_gets_no_warning(example_fit):
    assert not any(each.warning for each in project(example_fit, example_scenarios()[:1], Settings(paths=20)).notices)


def test_models_under_one_name_are_pooled_into_one_fan(example_fit, future):
    colder = changed(future, lambda values, _: values - 6)
    scenarios = [Scenario("one", future), Scenario("other", colder), Scenario("both", (*future, *colder))]
    result = project(example_fit, scenarios, Settings(paths=1000, improvement="none"))
    rate = result.closing.level["rate"].isel(region=0, age_group=-1)
    one, other, both = rate.sel(statistic="mean").values
    lower, upper = rate.sel(scenario="both", statistic=["lower", "upper"]).values
    assert both == pytest.approx((one + other) / 2, rel=0.003)
    assert lower < one < other < upper


def test_a_column_of_models_is_pooled_and_regions_match_in_any_case(tmp_path, future):
    table = future[0].table.query("date < '2023'")
    runs = [table.assign(model=name, region=table["region"].str.upper()) for name in ("A", "B")]
    pd.concat(runs).to_csv(tmp_path / "s.csv", index=False)
    flags = ["--warming", "base=0@2022", "--scenario", f"s={tmp_path / 's.csv'}", "--set", "paths=20"]
    result = batch("run", "--example", *flags, "--out", tmp_path)
    assert "pools 2 climate runs" in result.err
    assert set(pd.read_csv(tmp_path / "projection_difference.csv")["scenario"]) == {"s"}


def test_air_temperature_is_refused_for_a_utci_model_unless_utci_can_be_computed(example_fit, future):
    air = [replace(future[0], measure="air")]
    with pytest.raises(InputError, match="add humidity and wind"):
        climate_of(example_fit, air)
    used = climate_of(example_fit, edited(air, "climate", lambda t: t.assign(humidity=50.0, wind=3.0))).used[0][0]
    first = air[0].table["mean"].to_numpy()[:5]
    assert used.mean[:5] == pytest.approx(utci(first, np.full(5, 50), np.full(5, 3), first)[0])


def test_utci_agrees_with_the_published_cases():
    cases = json.loads(shared("reference/utci_cases.json").read_text())
    checked = 0
    for case in cases["data"]:
        given = case["inputs"]
        air, radiant, humidity, wind = (np.atleast_1d(given[name]) * 1.0 for name in ("tdb", "tr", "rh", "v"))
        expected = np.atleast_1d(np.array(case["outputs"]["utci"], float))
        imperial = given.get("units", "si").lower() == "ip"
        if imperial:
            air, radiant, expected = ((each - 32) / 1.8 for each in (air, radiant, expected))
        index, outside = utci(air, humidity, wind * 0.3048 if imperial else wind, radiant)
        known = np.isfinite(expected)
        assert index[known] == pytest.approx(expected[known], abs=cases["tolerance"]["utci"])
        assert outside[~known].all()
        checked += known.sum()
    assert checked > 5


def test_utci_is_computed_for_the_observed_and_its_sunshine_carried_into_a_scenario(future):
    def with_weather(table, **more):
        return table.assign(humidity=60.0, wind=2.0, **more)

    sunny = edited(readings_of("example"), "climate", lambda table: with_weather(table, radiant=table["mean"] + 12))
    settings = Settings(measure="computed", regions="Highmoor")
    fit = fit_model(assemble([replace(each, measure="air") for each in sunny], settings), settings)
    ahead = [replace(each, measure="air") for each in edited(future, "climate", with_weather)]
    for climate, reading in ((fit.dataset.climate[0], sunny[2]), (climate_of(fit, ahead).used[0][0], ahead[0])):
        air = reading.table["mean"].to_numpy()[:9]
        assert climate.mean[:9] == pytest.approx(utci(air, np.full(9, 60), np.full(9, 2), air + 12)[0])
