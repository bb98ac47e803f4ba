import numpy as np
import pandas as pd
import pytest

from climort_engine.common.settings import Settings
from climort_engine.data.assemble import assemble
from climort_engine.data.checks import last_complete_week, pandemic_weeks
from climort_engine.data.registration import short_weeks
from tests.support import dataset_of, edited, readings_of, shared, years_later
from tests.synthetic import synthetic

STILL_TO_COME = (0.7, 0.5, 0.2)


def warning(dataset, words):
    return next((each for each in dataset.notices if words in each.text), None)


def late(last_day, region=None, **settings):
    """The deaths of one region, or of all, end on this day with three weeks that are not yet whole."""

    def edit(table):
        weeks_left = (pd.Timestamp(last_day) - table["week_ending"]).dt.days // 7
        weeks_left = weeks_left.where(table["region"] == region, 99) if region else weeks_left
        share = weeks_left.map(dict(enumerate(STILL_TO_COME[::-1]))).fillna(1)
        return table.assign(deaths=(table["deaths"] * share).round())[weeks_left >= 0]

    return assemble(edited(readings_of("example"), "deaths", edit), Settings(**settings))


def test_the_pandemic_is_warned_of_until_all_of_it_is_excluded():
    own = ("2018-W11:2018-W15", "2019-W32", "2020-W14")
    readings = years_later(readings_of("invented"), 3)
    dataset = assemble(readings, Settings(exclude=own))
    notice = warning(dataset, "COVID-19")
    # 44 weeks of 2020, which has 53, and two whole years, less the one excluded.
    assert pandemic_weeks(dataset) == 44 + 104 - 1
    assert "147 weeks" in notice.text
    assert dict(notice.fix.settings)["exclude"] == (*own, "2020-W10:2022-W52")
    assert not warning(assemble(readings, Settings(**dict(notice.fix.settings))), "COVID-19")


def test_late_weeks_are_trimmed_and_then_nothing_is_short():
    assert last_complete_week(late("2019-10-20")) == "2019-W39"
    assert not warning(late("2019-10-20", last_week="2019-W39"), "late registration")


@pytest.mark.parametrize(("excluded", "last"), [("2019-W42", "2019-W39"), ("2019-W40:2019-W42", "")])
def test_late_weeks_are_warned_of_until_all_are_excluded(excluded, last):
    assert last_complete_week(late("2019-10-20", exclude=excluded)) == last


def test_the_weeks_after_an_excluded_period_are_not_judged_by_those_before_it():
    def epidemic(table):
        return table.assign(deaths=table["deaths"] * (1 + table["week_ending"].between("2018-01-01", "2018-03-18")))

    settings = Settings(exclude="2018-W12:2018-W30", last_week="2018-W32")
    assert not last_complete_week(assemble(edited(readings_of("example"), "deaths", epidemic), settings))


def test_one_late_region_is_named_and_trims_all():
    dataset = late("2019-12-29", "Highmoor")
    assert last_complete_week(dataset) == "2019-W49"
    assert "in Highmoor, which" in warning(dataset, "late registration").text


def test_a_late_region_that_ends_early_does_not_cost_the_others_their_years():
    dataset = late("2016-10-23", "Highmoor", exclude="2014-W01")
    fix = dict(warning(dataset, "late registration").fix.settings)
    assert not last_complete_week(dataset)
    assert fix == {"exclude": ("2014-W01", "2016-W40:2016-W42")}
    assert not warning(late("2016-10-23", "Highmoor", **fix), "late registration")


def test_a_trim_never_leaves_too_few_weeks():
    dataset = late("2013-01-13")
    assert not last_complete_week(dataset)
    assert warning(dataset, "late registration").fix is None


@pytest.mark.parametrize("zeros", [1, 40])
def test_zeros_for_weeks_still_to_come_are_all_short(zeros):
    deaths = np.r_[np.full(200, 500.0), np.zeros(zeros)]
    assert short_weeks(deaths[None]).sum() == zeros


def test_many_small_regions_raise_no_alarm_but_show_a_shared_delay():
    deaths = synthetic(regions=200, weeks=160, deaths=2.0).deaths.sum(axis=1)
    assert not short_weeks(deaths).any()
    deaths[:, -2:] = np.random.default_rng(0).binomial(deaths[:, -2:].astype(int), 0.6)
    assert (short_weeks(deaths).sum(axis=1) >= 2).all()


def test_whole_series_rarely_look_late_wherever_they_end():
    """Epidemics and heat waves included."""
    daily = pd.read_csv(shared("data", "daily", "places.csv.gz"), parse_dates=["date"], index_col="date")
    series = [
        each["deaths"].resample("W").sum(min_count=7).to_numpy(float)[None] for _, each in daily.groupby("region")
    ]
    series += [dataset_of(place).deaths.sum(axis=1) for place in ("netherlands", "italy", "study")]
    alarms = [short_weeks(each[:, :end]).any() for each in series for end in range(56, each.shape[1], 9)]
    assert np.mean(alarms) < 0.002
