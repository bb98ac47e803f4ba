import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from climort_engine.files.choices import Choices, Question
from climort_engine.files.read import read_file
from tests.engine.files import writing
from tests.engine.files.writing import names, rows_of, savings, seeds


def assert_reads_back(kind, path, expected):
    def comparable(table):
        table = table[expected.columns].dropna().astype(dict.fromkeys(expected.select_dtypes("datetime"), "M8[s]"))
        return sorted(map(tuple, table.round(dict.fromkeys(table.select_dtypes("number"), 6)).to_numpy(object)))

    try:
        reading = read_file(kind, path)
    except Question as question:
        assert question.options[0].label == "Each column is a region"
        reading = read_file(kind, path, Choices().answered(question.options[0]))
    assert comparable(reading.table) == comparable(expected)


@pytest.mark.parametrize("layout", ["long", "year and week", "dated", "by sex", "week", "age", "region"])
@given(
    seeds,
    names,
    savings,
    st.sampled_from(writing.WEEK_SPELLINGS),
    st.sampled_from(writing.DATE_SPELLINGS),
    st.sampled_from(writing.AGE_SPELLINGS),
)
def test_deaths(tmp_path_factory, layout, seed, names, saving, weeks, dates, ages):
    truth = writing.random_deaths(seed, names)
    spelt = {day: writing.spelt_week(day, weeks) for day in truth["week_ending"].unique()}
    table = pd.DataFrame(
        {
            "region": truth["region"],
            "age": [writing.spelt_age(age, ages) for age in truth["age_group"]],
            "week": truth["week_ending"].map(spelt),
            "deaths": truth["deaths"],
        }
    )
    if layout == "year and week":
        table = table.assign(**truth["week_ending"].dt.isocalendar()[["year", "week"]].astype(str))
    elif layout == "dated":
        table = table.drop(columns="week").assign(**{"week ending": truth["week_ending"].dt.strftime(dates)})
    elif layout == "by sex":
        men = table["deaths"] // 2
        parts = {"Total": table["deaths"], "Males": men, "Females": table["deaths"] - men}
        table = pd.concat(table.assign(sex=sex, deaths=deaths) for sex, deaths in parts.items())
    elif layout != "long":
        keys = [name for name in ("region", "age", "week") if name != layout]
        table = table.pivot(index=keys, columns=layout, values="deaths")[table[layout].unique()].reset_index()
    shuffled = table.sample(frac=1, random_state=seed)
    path = saving.save(rows_of(shuffled), tmp_path_factory.mktemp("deaths"), 2 if layout == "region" else 99)
    assert_reads_back("deaths", path, truth)


@pytest.mark.parametrize("layout", ["long", "years across"])
@given(seeds, names, savings, st.sampled_from(writing.AGE_SPELLINGS))
def test_population(tmp_path_factory, layout, seed, names, saving, ages):
    truth = writing.random_deaths(seed, names).groupby(["region", "age_group"]).head(4)
    truth = truth[["region", "age_group"]].assign(
        year=[2016, 2017, 2018, 2019] * (len(truth) // 4), population=truth["deaths"] * 997
    )
    table = truth.assign(age_group=[writing.spelt_age(age, ages) for age in truth["age_group"]]).astype({"year": str})
    if layout != "long":
        table = table.pivot(index=["region", "age_group"], columns="year", values="population").reset_index()
    assert_reads_back("population", saving.save(rows_of(table), tmp_path_factory.mktemp("population")), truth)


@pytest.mark.parametrize("layout", ["long", "date in parts", "regions across", "kelvin", "fahrenheit"])
@given(seeds, names, savings, st.sampled_from(writing.DATE_SPELLINGS))
def test_climate(tmp_path_factory, layout, seed, names, saving, dates):
    truth = writing.random_climate(seed, names)
    table = truth.assign(date=truth["date"].dt.strftime(dates))
    values = ["mean", "min", "max"]
    if layout == "date in parts":
        parts = {name: getattr(truth["date"].dt, name).astype(str) for name in ("year", "month", "day")}
        table = table.drop(columns="date").assign(**parts)
    elif layout == "regions across":
        table, truth = table.pivot(index="date", columns="region", values="mean").reset_index(), truth.iloc[:, :3]
    elif layout == "kelvin":
        table[values] += 273.15
    elif layout == "fahrenheit":
        table[values] = table[values] * 1.8 + 32
        table = table.rename(columns={name: f"{name} (°F)" for name in values})
    path = saving.save(rows_of(table), tmp_path_factory.mktemp("climate"), 1 if layout == "regions across" else 99)
    assert_reads_back("climate", path, truth)
