from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from climort_engine.common.settings import Settings
from climort_engine.common.weeks import DAY, WEEK, WEEKS_PER_YEAR, years_between
from climort_engine.data.assemble import assemble
from climort_engine.data.inputs import Scenario
from climort_engine.files.read import read_file
from climort_engine.files.reading import UNDATED
from climort_engine.models.catalogue import fit_model
from climort_engine.projection.simulate import project
from tests.support import edited, readings_of, shared

GROWTH = 1.04


def people(years):
    return 1e5 * GROWTH ** (years - 2012)


def at_middles(weeks):
    return people(2012 + years_between(np.datetime64("2012-01-01"), weeks - 3 * DAY))


def growing(years, population_date="january", **about):
    """The example's 2012 to 2019, with a true rate of 0.05 throughout, and figures for 1 January of these years."""

    def figures(table):
        cells = table[["region", "age_group"]].drop_duplicates()
        table = cells.loc[cells.index.repeat(len(years))].assign(year=np.tile(years, len(cells)))
        return table.assign(population=people(table["year"].replace(UNDATED, 2012) + bool(about)))

    def deaths(table):
        return table.assign(deaths=0.05 * at_middles(table["week_ending"].to_numpy("datetime64[D]")) / WEEKS_PER_YEAR)

    readings = edited(edited(readings_of("example"), "population", figures), "deaths", deaths)
    return assemble([replace(each, **about) for each in readings], Settings(population_date=population_date))


@pytest.mark.parametrize(
    ("years", "error"),
    [(range(2012, 2021), 3e-4), (range(2012, 2020), 3e-4), (range(2014, 2018), 3e-4), (range(2010, 2025, 5), 5e-3)],
)
def test_a_growing_population_with_a_constant_rate_gives_no_saw_tooth(years, error):
    dataset = growing(years)
    assert_allclose(dataset.rates, 0.05, rtol=error)
    assert any("moved to each week" in each.text for each in dataset.notices)


def test_by_default_a_figure_stands_for_its_whole_year():
    assert np.ptp(growing(range(2012, 2020), "year").log_rates) == pytest.approx(np.log(GROWTH), rel=0.03)


def test_31_december_is_1_january_of_the_next_year():
    assert_allclose(growing(range(2011, 2020), on_1_january=True, a_year_early=True).rates, 0.05, rtol=3e-4)


@pytest.mark.parametrize(("last_figure", "held_from"), [(2014, 2017), (2019, 2020), (2020, 2020), (2030, 2030)])
def test_growth_stops_with_the_deaths_last_year_or_the_last_projected_figure(last_figure, held_from):
    dataset = growing(range(2012, last_figure + 1))
    weeks = dataset.weeks[-1] + np.arange(1000) * WEEK
    expected = np.minimum(at_middles(weeks), people(held_from))
    assert_allclose(dataset.exposure_of(1, weeks)[0] * WEEKS_PER_YEAR, expected, rtol=3e-4)
    assert dataset.population.last_year == max(2019, last_figure - 1)


def test_a_projected_year_has_the_mean_of_its_weeks_people():
    settings = Settings(model="pooled", paths=20, improvement=0)
    result = project(
        fit_model(growing(range(2012, 2031)), settings), [Scenario.warming_path("Same", "0@2025")], settings
    )
    year = result.annual.level.sel(year=2024, part="all", statistic="mean").isel(scenario=0, region=0, age_group=0)
    assert float(year["deaths"] / year["rate"]) == pytest.approx(people(2024.5), rel=1e-3)


@pytest.mark.parametrize("year", [UNDATED, 2012])
def test_one_figure_stays_constant(year):
    dataset = growing([year])
    assert not dataset.population_changes
    assert_allclose(dataset.exposure * WEEKS_PER_YEAR, 1e5)


def table(title="", years=("2015", "2016"), heading="population", more=""):
    rows = [f"region;age;year;{heading}{';source' * bool(more)}"]
    rows += [f"North;{age};{year};1000{f';{more}' * bool(more)}" for year in years for age in ("0-64", "65+")]
    return "\n".join([title, *rows])


@pytest.mark.parametrize(
    ("text", "day"),
    [
        *(
            (table(title), "january")
            for title in (
                "Population on 1 January by age",
                "Population as of January 1st",
                "Bevolking op 1 januari",
                "Bevölkerung am 1. Jänner",
                "Bevölkerung zum 01.01.",
                "Population au 1er janvier",
                "Popolazione residente al 1° gennaio",
                "Población a 1 de enero",
                "Πληθυσμός την 1η Ιανουαρίου",
            )
        ),
        (table("Popolazione al 1º gennaio 2015", ["2015"]), "january"),
        (table(heading="Population (1 Jan)"), "january"),
        (table(heading="Population on 1 January"), "january"),
        (table(more="ESTAT:DEMO_R_PJANGRP3(1.0)"), "january"),
        (table(more="ESTAT:PROJ_23NP(1.0)"), "january"),
        (table(years=("2015-01-01", "2016-01-01")), "january"),
        (table(years=("1 January 2015", "1 January 2016")), "january"),
        ("age;1 Jan 2015;1 Jan 2016\n0-64;1000;1001\n65+;200;201", "january"),
        (
            "Aland, Population size (abridged)\tLast modified: 01 Aug 2024\n\nYear Age Total\n2000 0 9\n2000 1+ 8",
            "january",
        ),
        (table(years=("31.12.2015", "31.12.2016")), "december"),
        (table("Bevölkerung am 31. Dezember"), "december"),
        (table(), ""),
        *((table(f"Population, run of {date}"), "") for date in ("01-Jan-2024", "01-Jan-24", "2024-Jan-01")),
        (table("Table 1.1. Population"), ""),
        (table("Population. Last updated: 1 January 2024"), ""),
        (table("Population in the districts of 1 January 2024"), ""),
        (table("Population on 11 January"), ""),
        (table("Population on 1 January and 1 July"), ""),
        (table("Average population, from the counts of 1 January"), ""),
        (table("Mid-year population", ("2015-01-01", "2016-01-01")), ""),
        (table(years=("2015-01-01", "2015-07-01")), ""),
        (table(years=("2015-07-01", "2016-07-01")), ""),
        ("Aland, Exposure to risk (period 1x1)\tLast modified: 01 Jan 2024\n\nYear Age Total\n2000 0 9\n2000 1+ 8", ""),
    ],
)
def test_the_day_of_a_population_is_known_only_if_the_file_says(tmp_path, text, day):
    (path := tmp_path / "people.txt").write_text(text, encoding="utf-8")
    reading = read_file("population", path)
    assert (reading.on_1_january, reading.a_year_early) == (bool(day), day == "december")


def test_a_bulk_download_says_it_in_its_name(tmp_path):
    (path := tmp_path / "estat_demo_r_pjangrp3.tsv").write_text(
        "sex,age,geo\\TIME_PERIOD\t2015\t2016\nT,TOTAL,EL30\t9\t8"
    )
    assert read_file("population", path).on_1_january


@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("population/eurostat_browser.xlsx", True),
        ("population/hmd_NOR.txt", True),
        ("population/statcan.csv", False),
        ("deaths/stmf_AUS.csv", False),
    ],
)
def test_which_specimens_are_for_1_january(name, says):
    assert read_file(name.split("/")[0], shared("formats", name)).on_1_january == says
