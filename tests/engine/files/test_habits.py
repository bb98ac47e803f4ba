"""Habits of real files, each with the table that it must give or the question that it must raise."""

import numpy as np
import pandas as pd
import pytest

from climort_engine.common.messages import InputError
from climort_engine.files.account import COLUMNS, FIGURES, LEFT_OUT, ROWS, UNEXPLAINED, USED, Ledger, amount_of
from climort_engine.files.choices import Question
from tests.support import said

DAYS = np.arange(np.datetime64("2019-01-07"), np.datetime64("2019-01-21"))
NOISE = [3, 0, 5, 1, 7, 2, 6, 4, 9, 0, 8, 3, 5, 1]


def deaths_of(reading):
    return reading.table["deaths"].tolist()


def by_age(reading):
    return reading.table.groupby("age_group", sort=False)[reading.kind].first().to_dict()


def test_a_gas_is_not_an_age_and_the_user_always_wins(read):
    lines = ["date,death,no2,cvd", *(f"{day},10,50,{3 + n}" for day, n in zip(DAYS, NOISE, strict=True))]
    assert by_age(read("deaths", *lines)) == {"all": 70}
    assert deaths_of(read("deaths", *lines, columns=(("no2", "deaths"),))) == [350, 350]


def test_leftover_columns_are_regions_only_if_they_are_named_as_places(read):
    rows = ["2019-W02,5,7", "2019-W03,6,8"]
    assert read("deaths", "week,Athens,Lisbon", *rows).regions == ["Athens", "Lisbon"]
    with pytest.raises(Question, match="--across region"):
        read("deaths", "week,Stroke,Influenza", *rows)


def test_the_account_adds_up_to_the_file(read):
    rows = [f"2019-W02,{age},{n},x" for age, n in {"0-64": 10, "65+": 30, "Unknown": 2, "Total": 42}.items()]
    account = read("deaths", "Our deaths", "week,age,deaths,note", *rows, "Source: us").account
    assert [amount_of(account, part) for part in (COLUMNS, ROWS, FIGURES)] == [4, 7, 84]
    assert [amount_of(account, part, USED) for part in (COLUMNS, ROWS, FIGURES)] == [3, 4, 40]
    left = account[(account["part"] == FIGURES) & (account["fate"] == LEFT_OUT)]
    assert dict(zip(left["why"], left["amount"], strict=True)) == {
        "of unknown age": 2,
        "totals over ages, beside their parts": 42,
    }


def test_a_figure_that_goes_astray_shows_in_the_account():
    assert Ledger(found=10).closed(used=9).set_index("why").loc[UNEXPLAINED, "amount"] == 1


def test_equal_small_rows_are_asked_about(read):
    lines = ["week,deaths", "2019-W02,2", "2019-W02,2"]
    with pytest.raises(Question, match="--repeats sum or once"):
        read("deaths", *lines)
    assert [deaths_of(read("deaths", *lines, repeats=each)) for each in ("sum", "once")] == [[4], [2]]


def test_populations_are_never_averaged_over_places(read):
    with pytest.raises(Question, match="row 3"):
        read("population", "date,population", "2019-12-31,2000", "2019-12-31,4000")
    quarters = [f"2019Q{quarter},{1000 + quarter * 10}" for quarter in range(1, 5)]
    assert by_age(read("population", "quarter,population", *quarters)) == {"all": 1025}


def test_causes_can_be_picked_or_summed_and_a_coded_total_is_not_added(read):
    lines = ["week,cause,deaths", *(f"2019-W0{w},{cause},{n}" for w in (2, 3) for cause, n in (("a", 20), ("b", 30)))]
    with pytest.raises(Question, match=r"cause=\*"):
        read("deaths", *lines)
    assert deaths_of(read("deaths", *lines, picks=(("cause", "*"),))) == [50, 50]
    assert deaths_of(read("deaths", *lines[:-1], picks=(("cause", "*"),))) == [50]
    coded = [f"2019-W0{w},{sex},{n}" for w in (2, 3) for sex, n in ((0, 50), (1, 20), (2, 30))]
    assert deaths_of(read("deaths", "week,sex,deaths", *coded)) == [50, 50]


def test_rows_are_counted_as_deaths_only_where_nothing_else_could_count_them(read):
    rows = [f"{day},{age}" for day in DAYS for age in (70, 70, 73, 81, 88)]
    counted = read("deaths", "date of death,age", *rows, f"{DAYS[0]},95")
    assert {age: n for age, n in by_age(counted).items() if n} == {"70": 14, "73": 7, "81": 7, "88": 7, "95+": 1}
    assert len(by_age(counted)) == 96
    with pytest.raises(Question, match="Each row is one death"):
        read("deaths", "date of death,age,vifo", *(f"{row},{5 + at % 7}" for at, row in enumerate(rows)))


def test_absent_rows_are_zeros_when_said_or_shown(read):
    lines = ["date,deaths", *(f"{day},2" for day in np.delete(DAYS, 3))]
    assert (deaths_of(read("deaths", *lines)), deaths_of(read("deaths", *lines, absent="zero"))) == ([14], [12, 14])
    counts = pd.Series(np.random.default_rng(1).poisson(1, 140), DAYS[0] + np.arange(140)).clip(lower=0)
    counts.iloc[[0, -1]] = 1
    sparse = read("deaths", "date,deaths", *(f"{day:%Y-%m-%d},{n}" for day, n in counts[counts > 0].items()))
    assert deaths_of(sparse) == counts.to_numpy().reshape(-1, 7).sum(axis=1).tolist()


def test_weeks_cut_at_new_year_are_joined(read):
    rows = ["2019,1,600", "2019,52,700", "2019,53,200", "2020,1,510", "2020,2,720"]
    assert deaths_of(read("deaths", "year,week,deaths", *rows)) == [700, 710, 720]


def test_running_totals_stop_and_can_be_undone(read):
    totals = np.cumsum(np.add(NOISE, 100))
    lines = ["week,deaths", *(f"2019-W{week:02},{total}" for week, total in enumerate(totals, 2))]
    with pytest.raises(Question, match="only ever rise"):
        read("deaths", *lines)
    assert deaths_of(read("deaths", *lines, counts="cumulative"))[1:] == np.add(NOISE, 100)[1:].tolist()


def test_months_are_not_taken_for_weeks(read):
    rows = [f"{year},{month},{900 + NOISE[month]}" for year in (2018, 2019) for month in range(1, 13)]
    with pytest.raises(Question, match="as months do"):
        read("deaths", "year,time,deaths", *rows, columns=(("time", "week"),))
    with pytest.raises(InputError, match="monthly figures"):
        read("deaths", "year,month,deaths", *rows)


def test_ages_take_their_widths_and_an_open_top_is_seen(read):
    rows = ["2019-W02,0,65,5", "2019-W02,65,15,6", "2019-W02,80,+,7"]
    assert list(by_age(read("deaths", "week,Age,AgeInterval,Deaths", *rows))) == ["0-64", "65-79", "80+"]
    for top, label in ((4000, "90+"), (800, "90")):
        assert label in by_age(read("population", "age,population", "87,1100", "88,1000", "89,900", f"90,{top}"))
    with pytest.raises(Question, match="as codes do"):
        read("deaths", "week,age group,deaths", *(f"2019-W02,{code},50" for code in range(1, 6)))


def test_thousands_are_multiplied_out_or_asked_about(read):
    rows = ["year,population", "2019,4105.375", "2020,4110.12"]
    assert by_age(read("population", "Residents, in thousands", *rows)) == {"all": 4_105_375}
    with pytest.raises(Question, match="--scale"):
        read("population", *rows)
    assert by_age(read("population", "Rounded to the nearest thousand", "year,population", "2019,5000")) == {
        "all": 5000
    }


def test_provisional_marks_are_said_and_can_be_left_out(read):
    lines = ["week,OBS_VALUE,OBS_FLAG", "2019-W02,50,", "2019-W03,40,p"]
    assert "1 value marked as provisional" in said(read("deaths", *lines))
    assert read("deaths", *lines, flagged="drop").table["deaths"].dropna().tolist() == [50]


def test_calendars_laid_out_as_grids(read):
    months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun"]
    rows = [
        f"2019,{day}," + ",".join("" if (m, day) == (2, 29) else f"{m}.{day:02}" for m in range(1, 7))
        for day in (1, 2, 28, 29)
    ]
    table = read("climate", "Year,Day," + ",".join(months), *rows).table.set_index("date")
    assert table.loc["2019-03-28", "mean"] == 3.28
    days_across = read("deaths", "year,month," + ",".join(map(str, range(1, 32))), "2019,1," + ",".join(["3"] * 31))
    assert deaths_of(days_across) == [21, 21, 21]


def test_a_cold_place_in_fahrenheit_is_not_read_as_a_hot_one(read):
    rows = [f"{day},{27.5 + n}" for day, n in zip(DAYS, NOISE, strict=True)]
    with pytest.raises(Question, match="--unit"):
        read("climate", "date,temp", *rows)
    tropical = [f"{day},{30 + n / 10}" for day, n in zip(DAYS, NOISE, strict=True)]
    assert read("climate", "date,temp", *tropical).table["mean"][0] == 30.3


def test_minus_99_is_missing_unless_it_is_tenths(read):
    lines = ["date,temp", "2019-01-20,-99", "2019-01-21,50"]
    assert np.isnan(read("climate", *lines, unit="F").table["mean"][0])
    assert read("climate", *lines, unit="tenths").table["mean"][0] == -9.9


def test_swapped_extremes_and_rainfall_stop(read):
    lines = ["date,min,max", *(f"{day},9,2" for day in DAYS)]
    with pytest.raises(Question, match="wrong way round"):
        read("climate", *lines)
    assert read("climate", *lines, extremes="swapped").table["max"][0] == 9
    with pytest.raises(InputError, match="as rainfall is"):
        read("climate", "date,value", *(f"{DAYS[0] + at},{max(NOISE[at % 14] - 4, 0)}" for at in range(40)))


@pytest.mark.parametrize(("heading", "more", "zone"), [(",longitude", ",150", ""), ("", "", "Australia/Sydney")])
def test_hours_are_cut_into_local_days(read, heading, more, zone):
    """Each hour's value is its local day of the month."""
    hours = pd.date_range("2019-01-14", periods=96, freq="h")
    rows = [f"{hour:%Y-%m-%dT%H:%M}Z,{(hour + pd.Timedelta(hours=10)).day}{more}" for hour in hours]
    table = read("climate", f"time,temperature{heading}", *rows, zone=zone).table
    assert table[["mean", "min", "max"]][1:].to_numpy().tolist() == [[day] * 3 for day in (15, 16, 17)]


def test_a_failed_value_in_a_dly_file_is_left_out(read):
    line = "XX000000001201902TMAX" + "  101   " + "  999 G " + "  103   " + "-9999   " * 28
    assert read("climate", line).table["max"].fillna(0).tolist() == [10.1, 0, 10.3]
