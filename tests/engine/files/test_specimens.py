import io
import shlex

import pandas as pd
import pytest

from tests.support import batch, dataset_of, shared


def read(file, *flags, kind=""):
    outcome = batch("read", kind or file.partition("/")[0], shared("formats", file), *flags)
    assert outcome.code == 0, outcome.err
    assert "Totals reconcile" in outcome.err
    return pd.read_csv(io.StringIO(outcome.out), dtype=str, keep_default_na=False)


def assert_holds(table, row):
    found = table[table[next(name for name in ("week", "year", "date") if name in table)] == row.period]
    if row.region:
        found = found[found["region"].isin(row.region.split("|"))]
    if row.age_group:
        found = found[found["age_group"] == row.age_group]
    if row.column == "week_ending" or not row.value:
        assert set(found[row.column]) == {row.value}, row
    else:
        margin = 0.006 if "date" in table else 0.5
        assert found[row.column].astype(float).tolist() == [pytest.approx(float(row.value), abs=margin)], row


@pytest.mark.parametrize("folder", ["", "ordinary/"])
def test_every_expected_value(folder):
    expected = pd.read_csv(shared(f"formats/{folder}expected.csv"), dtype=str, keep_default_na=False)
    assert len(expected) > 20
    for (file, options), rows in expected.groupby(["file", "options"]):
        table = read(folder + file, *shlex.split(options), kind=rows["kind"].iloc[0] if folder else "")
        for row in rows.itertuples():
            assert_holds(table, row)


def test_ons_needs_only_its_sheet():
    table = read("deaths/ons_2020.xlsx", "--sheet", "Weekly figures 2020").set_index(["age_group", "week"])
    assert table.loc[("90+", "2020-W01"), ["week_ending", "deaths"]].tolist() == ["2020-01-03", "2898"]


def test_destatis_asks_for_a_sheet_and_shortens_its_age_groups():
    asked = batch("read", "deaths", shared("formats/deaths/destatis.xlsx"))
    assert asked.code == 2
    assert "--sheet" in asked.err
    sheet = next(word for word in asked.err.replace(",", " ").split() if word.startswith("BL") and "KW_AG_Ins" in word)
    table = read("deaths/destatis.xlsx", "--sheet", sheet).set_index(["region", "age_group", "week"])["deaths"]
    assert table["Berlin", "85+", "2018-W31"] == "300"
    assert ("Berlin", "65-74", "2018-W31") in table.index


@pytest.mark.parametrize("file", ["hadgem2_monthly.nc", "precipitation_only.nc"])
def test_netcdf_without_daily_temperature_is_refused(file):
    outcome = batch("read", "climate", shared("formats/climate", file))
    assert outcome.code == 2
    assert "daily temperature is needed" in outcome.err


def test_unlabelled_fahrenheit_is_never_silent():
    assert "°F" in batch("read", "climate", shared("formats/climate/ghcn_fahrenheit.csv")).err


def test_the_study_in_eurostat_layouts_gives_the_same_rates(tmp_path):
    names = {"EL30": "Athens", "PT170": "Lisbon", "ITI43": "Rome"}
    in_file = read("deaths/eurostat_layout_by_age.tsv.gz")["region"].unique()
    renamed = ",".join(
        f"{code}={next(name for start, name in names.items() if start[:2] == code[:2])}" for code in in_file
    )
    outcome = batch(
        "run",
        *("--deaths", shared("formats/deaths/eurostat_layout_by_age.tsv.gz")),
        *("--population", shared("formats/population/eurostat_layout_by_age.tsv")),
        *("--climate", shared("data/study/climate.csv")),
        *("--set", f"rename={renamed}", "--set", "age_groups=20-64,65-74,75-84,85+", "--model", "lc"),
        *("--out", tmp_path),
    )
    assert outcome.code == 0, outcome.err
    rates = pd.read_csv(tmp_path / "fitted.csv").sort_values("region", kind="stable")["observed_rate"]
    assert rates.to_numpy() == pytest.approx(dataset_of("study").rates.ravel())


def test_hourly_utci_gives_the_study_its_daily_values():
    def table(name):
        return pd.read_csv(io.StringIO(batch("read", "climate", shared("data/study", name)).out), index_col=[0, 1])

    hourly = table("climate_hourly_2_months.csv").dropna()
    assert len(hourly) > 100
    assert hourly.to_numpy() == pytest.approx(table("climate.csv").loc[hourly.index].to_numpy(), abs=0.01)
