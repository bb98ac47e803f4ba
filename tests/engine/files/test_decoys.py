"""A known table in a random layout, among columns that are not wanted, is read right or asked about."""

import numpy as np
import pandas as pd
import pytest

from climort_engine.files.account import UNEXPLAINED
from climort_engine.files.choices import Question
from climort_engine.files.read import read_file
from tests.engine.files import writing

HEADINGS = {
    "region": ["region", "Area name", "COUNTY", "geo", "lieu", "Okres"],
    "age_group": ["age", "Age group", "AGEGRP", "Altersgruppe", "ika2"],
    "time": ["week", "ISO week", "Period", "tyden", "when"],
    "deaths": ["deaths", "death", "Number of deaths", "OBS_VALUE", "mort", "y", "umrti", "vifo"],
    "mean": ["tmean", "temp", "Mean temperature (°C)", "TG", "AvgTemperature", "teplota", "joto"],
}
DECOYS = [
    "no2",
    "pm10",
    "o3",
    "so2",
    "pm25",
    "x1",
    "m1",
    "w2",
    "n2",
    "cvd",
    "resp",
    "flu",
    "id",
    "Expected",
    "lower",
    "Excess deaths",
    "COVID-19 deaths",
    "deaths_lag1",
    "rate",
    "Average 2015-2019",
    "Minimum in previous 5 years",
    "holiday",
    "dow",
    "pressure",
    "Rain",
    "rhum",
    "dptp",
    "Soil temperature",
    "Stroke",
    "index",
]


def with_decoys(table, rng):
    for name in rng.choice(DECOYS, rng.integers(1, 5), replace=False):
        kinds = (
            rng.integers(0, 60, len(table)),
            rng.uniform(0, 40, len(table)).round(1),
            rng.integers(1800, 2100, len(table)),
        )
        table.insert(rng.integers(len(table.columns) + 1), str(name), kinds[rng.integers(3)])
    return table


def outcome(kind, table, truth, rng, folder):
    table = with_decoys(table.rename(columns={name: str(rng.choice(HEADINGS[name])) for name in HEADINGS}), rng)
    saving = writing.Saving(separator=rng.choice([",", ";", "\t"]), dressed=rng.random() < 0.3)
    try:
        reading = read_file(kind, saving.save(writing.rows_of(table), folder))
    except Question:
        return "asks"
    assert UNEXPLAINED not in set(reading.account["why"])
    found = reading.table[truth.columns].dropna().astype(truth.dtypes)
    ours, theirs = (each.sort_values(list(truth.columns), ignore_index=True) for each in (found, truth.dropna()))
    pd.testing.assert_frame_equal(ours, theirs, obj=",".join(table.columns))
    return "right"


def deaths(rng, folder):
    truth = writing.random_deaths(rng.integers(10**6), ["Lisbon", "Rome"])
    spelling = rng.choice(writing.WEEK_SPELLINGS)
    weeks = truth["week_ending"].map({day: writing.spelt_week(day, spelling) for day in truth["week_ending"].unique()})
    table = truth.assign(time=weeks).drop(columns="week_ending")
    if across := rng.choice(["", "", "region", "age_group", "time"]):
        keys = [name for name in ("region", "age_group", "time") if name != across]
        table = table.pivot(index=keys, columns=across, values="deaths")[table[across].unique()].reset_index()
    return outcome("deaths", table, truth, rng, folder)


def climate(rng, folder):
    truth = writing.random_climate(rng.integers(10**6), ["Lisbon", "Rome"])[["region", "date", "mean"]]
    table = truth.assign(date=truth["date"].dt.strftime(str(rng.choice(writing.DATE_SPELLINGS))))
    if rng.random() < 0.3:
        table = table.pivot(index="date", columns="region", values="mean").reset_index()
    return outcome("climate", table, truth, rng, folder)


@pytest.mark.parametrize("kind", [deaths, climate])
def test_the_reader_returns_the_table_or_asks(kind, tmp_path):
    outcomes = [kind(np.random.default_rng(seed), tmp_path) for seed in range(120)]
    assert outcomes.count("right") > len(outcomes) / 2
