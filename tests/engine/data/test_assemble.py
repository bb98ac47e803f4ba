import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from climort_engine.common.messages import InputError
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import week_label
from climort_engine.data.assemble import assemble
from tests.support import dataset_of, edited, readings_of


def with_edit(kind, edit, **settings):
    return assemble(edited(readings_of("example"), kind, edit), Settings(**settings))


def says(dataset, words):
    return any(words in each.text for each in dataset.notices)


@given(st.dates(datetime.date(1950, 1, 1), datetime.date(2150, 1, 1)))
def test_a_week_takes_the_iso_label_of_its_middle_day(last_day):
    year, number, _ = (last_day - datetime.timedelta(3)).isocalendar()
    assert week_label(np.datetime64(last_day)) == f"{year}-W{number:02}"


def test_week_53_has_its_place_and_its_years_population(example):
    at = [week_label(week) for week in example.weeks].index("2015-W53")
    assert example.exposure[0, 0, at] == example.exposure[0, 0, at - 1] != example.exposure[0, 0, at + 1]


def test_a_missing_week_keeps_its_place_and_is_no_zero(example):
    dataset = with_edit("deaths", lambda table: table[table["week_ending"] != "2014-06-01"])
    assert_array_equal(dataset.weeks, example.weeks)
    assert (~dataset.counting()).sum() == 3
    assert says(dataset, "1 week in Highmoor")


@pytest.mark.parametrize(("last", "lost_weeks"), [("2014-06-04", 0), ("2014-06-05", 3)])
def test_three_missing_days_are_bridged_and_four_mask_their_weeks(last, lost_weeks):
    dataset = with_edit("climate", lambda table: table[~table["date"].between("2014-06-02", last)])
    assert (~dataset.counting(22)[0]).sum() == lost_weeks
    assert says(dataset, "bridged") == (lost_weeks == 0)


def test_a_missing_population_year_takes_the_nearest(example):
    dataset = with_edit("population", lambda table: table[table["year"] < 2019])
    assert_allclose(dataset.exposure[..., -1], example.exposure[..., -60])
    assert says(dataset, "lacks 2019")


def test_merged_age_groups_sum_deaths_and_population(example):
    merged = dataset_of("example", age_groups="20-74,75+")
    assert_allclose(merged.deaths[:, 1], example.deaths[:, 2:].sum(axis=1))
    assert_allclose(merged.exposure[:, 0], example.exposure[:, :2].sum(axis=1))


@pytest.mark.parametrize(
    ("kind", "edit", "message"),
    [
        ("deaths", lambda table: table[table["week_ending"] < "2012-02-10"], "5 usable weeks.*At least 52"),
        ("climate", lambda table: table.assign(mean=15.0), "practically constant"),
        (
            "climate",
            lambda table: table.assign(mean=15.0 + 9 * (table["date"] == "2014-06-02")),
            "practically constant",
        ),
        ("climate", lambda table: table.assign(date=table["date"] - np.timedelta64(9000, "D")), "misses the deaths"),
        ("climate", lambda table: table[table["region"] != "Highmoor"], "has nothing for Highmoor"),
        ("population", lambda table: table[table["age_group"] != "85+"], "do not add up to the deaths' group 85"),
        (
            "deaths",
            lambda table: table.assign(
                week_ending=table["week_ending"] - (table["region"] == "Highmoor").astype(int) * np.timedelta64(1, "D")
            ),
            "do not line up",
        ),
    ],
)
def test_unusable_data_is_refused(kind, edit, message):
    with pytest.raises(InputError, match=message):
        with_edit(kind, edit)


def test_late_registration_is_pointed_out_with_an_offer_to_trim():
    def thin_out(table):
        left = {"2019-12-15": 0.8, "2019-12-22": 0.5, "2019-12-29": 0.2}
        return table.assign(deaths=table["deaths"] * table["week_ending"].astype(str).map(left).fillna(1))

    (notice,) = [each for each in with_edit("deaths", thin_out).notices if "late registration" in each.text]
    assert dict(notice.fix.settings)["last_week"] in ("2019-W48", "2019-W49")


def test_regions_whose_weeks_start_on_different_days_are_refused():
    def shift(table):
        return table.assign(
            week_ending=table["week_ending"] - (table["region"] == "Highmoor").to_numpy() * np.timedelta64(1, "D")
        )

    with pytest.raises(InputError, match="do not line up"):
        with_edit("deaths", shift)


def test_ages_below_the_populations_youngest_are_left_out_and_the_oldest_never(example):
    dataset = with_edit("population", lambda table: table[table["age_group"] != example.ages[0]])
    assert dataset.ages == example.ages[1:]
    assert says(dataset, f"has no population at ages {example.ages[0]}")
    with pytest.raises(InputError, match="do not add up"):
        with_edit("population", lambda table: table[table["age_group"] != example.ages[-1]])
