"""UTCI and air temperature are kept apart, and daily UTCI is true to the hours."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from climort_engine.common.messages import InputError
from climort_engine.common.settings import Settings
from climort_engine.common.utci import relative_humidity, utci
from climort_engine.data.assemble import assemble
from climort_engine.data.example import example_scenarios
from climort_engine.data.exposure import regional_climate
from climort_engine.files.reading import Reading
from climort_engine.scenarios.prepare import read_scenario
from tests.support import readings_of


@pytest.mark.parametrize("measure", ["auto", "utci", "air", "computed"])
def test_no_setting_lets_observed_files_mix(measure):
    *counts, climate = readings_of("example")
    early = climate.table["date"] < "2016"
    air = replace(climate, name="air.csv", table=climate.table[early], measure="air")
    with pytest.raises(InputError, match=r"air\.csv holds air temperature, which cannot be mixed"):
        assemble([*counts, air, replace(climate, table=climate.table[~early])], Settings(measure=measure))


@pytest.mark.parametrize(("measure", "other"), [("utci", "air"), ("air", "utci")])
def test_a_scenario_of_the_other_kind_is_refused_unless_the_observed_had_its_label(measure, other):
    *counts, climate = readings_of("example")
    scenario, settings = example_scenarios()[0], Settings(measure=measure)
    scenario = replace(scenario, readings=(replace(scenario.readings[0], measure=other),))
    for label in ("", measure):
        with pytest.raises(InputError, match="same kind"):
            read_scenario(assemble([*counts, replace(climate, measure=label)], settings), scenario, settings, [0])
    overruled = assemble([*counts, replace(climate, measure=other)], settings)
    assert any(each.warning and "is labelled as" in each.text for each in overruled.notices)
    assert read_scenario(overruled, scenario, settings, [0])[0]


@pytest.mark.parametrize("moisture", ["humidity", "dew_point"])
def test_daily_utci_is_close_to_that_of_the_hours(moisture):
    rng, days = np.random.default_rng(1), 300
    cycle = np.cos(2 * np.pi * (np.arange(24) - 15) / 24)
    air = rng.uniform(0, 32, (days, 1)) + rng.uniform(3, 7, (days, 1)) * cycle
    dew_point = air.min(axis=1, keepdims=True) - rng.uniform(1, 8, (days, 1)) + rng.normal(0, 0.4, air.shape)
    hourly = {"humidity": relative_humidity(air, dew_point), "dew_point": dew_point}
    truth = utci(air, hourly["humidity"], np.full_like(air, 2), air)[0]
    columns = {"mean": air.mean(axis=1), "min": air.min(axis=1), "max": air.max(axis=1), "wind": 2.0}
    table = pd.DataFrame({"region": "A", "date": pd.date_range("2020-01-01", periods=days), **columns})
    reading = Reading("climate", "daily", table.assign(**{moisture: hourly[moisture].mean(axis=1)}), measure="air")
    daily = regional_climate([reading], ("A",), "computed")[0][0]
    errors = daily.values - [truth.mean(axis=1), truth.min(axis=1), truth.max(axis=1)]
    assert (np.abs(errors).mean(axis=1) < 0.25).all()
    assert np.abs(errors).max() < 1
