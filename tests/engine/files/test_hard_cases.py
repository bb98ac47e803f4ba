import numpy as np
import pandas as pd
import pytest

from climort_engine.common.messages import InputError
from climort_engine.files.choices import Question
from tests.support import batch, said


def test_week_53_is_one_week_however_it_is_spelt(read):
    table = read("deaths", "region,week,deaths", "A,2020W53,5", "B,2020-W53,6").table
    assert table["week_ending"].tolist() == [pd.Timestamp("2021-01-03")] * 2


def test_a_week_that_does_not_exist_is_refused_with_its_row(read):
    with pytest.raises(InputError, match=r"row 3.*2021W53"):
        read("deaths", "week,deaths", "2020W53,5", "2021W53,6")


def test_us_weeks_are_recognised_by_their_week_53(read):
    reading = read("deaths", "year,week,deaths", "2014,52,1", "2014,53,2", "2015,1,3", "2015,52,4", "2016,1,5")
    assert "US weeks" in said(reading)
    assert reading.table["week_ending"][1] == pd.Timestamp("2015-01-03")


def test_ages_are_sorted_and_the_total_is_left_out(read):
    rows = [f"{age},2020-W01,{n}" for age, n in {"95+": 1, "Total": 6, "10-14": 2, "5-9": 3}.items()]
    table = read("deaths", "age,week,deaths", *rows).table
    assert dict(zip(table["age_group"], table["deaths"], strict=True)) == {"5-9": 3, "10-14": 2, "95+": 1}
    assert table["age_group"].tolist() == ["5-9", "10-14", "95+"]


def test_a_360_day_calendar_leaves_no_hole(read):
    rows = [f"2050-{month:02}-{day:02},{month}" for month in range(1, 13) for day in range(1, 31)]
    table = read("climate", "date,mean", *rows).table
    assert len(table) == table["mean"].notna().sum() == 365
    assert (np.diff(table["mean"]) >= 0).all()


def test_dates_that_could_be_either_way_round_are_asked_about(read, tmp_path):
    lines = ["date,mean", *(f"{day:02}/04/2019,10" for day in range(1, 13))]
    with pytest.raises(Question, match="--date-order"):
        read("climate", *lines)
    assert batch("read", "climate", tmp_path / "mine.csv").code == 2
    assert "2019-04-03" in batch("read", "climate", tmp_path / "mine.csv", "--date-order", "dmy").out


def test_a_mark_that_could_be_for_thousands_is_asked_about(read):
    lines = ["week\tdeaths", "2020-W01\t1.234", "2020-W02\t987"]
    with pytest.raises(Question, match="--decimal"):
        read("deaths", *lines)
    assert read("deaths", *lines, decimal="comma").table["deaths"].tolist() == [1234, 987]


def test_legacy_code_pages(read):
    assert read("deaths", "region,week,deaths", "Évora,2020-W01,5", encoding="cp1252").regions == ["Évora"]
    greek = ["region,week,deaths", "Αττική,2020-W01,5"]
    with pytest.raises(Question, match="--encoding"):
        read("deaths", *greek, encoding="cp1253")


def test_with_only_extremes_the_midpoint_is_used_and_said(read, tmp_path):
    read("climate", "date,tmin,tmax", "2019-01-20,2,8", "2019-01-21,1,9")
    outcome = batch("read", "climate", tmp_path / "mine.csv", "--region", "Here")
    assert "Here,2019-01-20,5,2,8" in outcome.out
    assert "midpoint" in outcome.err


def test_mean_minimum_and_maximum_in_separate_files(tmp_path):
    for name, value in {"mean": 5, "min": 1, "max": 8}.items():
        (tmp_path / f"{name}.csv").write_text(f"date,temperature\n2019-01-20,{value}\n2019-01-21,{value}\n")
    assert "2019-01-21,5,1,8" in batch("read", "climate", *tmp_path.iterdir()).out


def test_daily_deaths_are_summed_to_whole_weeks(read):
    days = np.arange(np.datetime64("2019-01-04"), np.datetime64("2019-01-23"))
    table = read("deaths", "date,deaths", *(f"{day},2" for day in days)).table
    assert table["deaths"].tolist() == [14, 14]


def test_figures_that_disagree_are_refused_with_both_rows(read):
    with pytest.raises(InputError, match=r"row 4.*row 2"):
        read("deaths", "week,deaths", "2020-W01,5", "2020-W02,5", "2020-W01,6")


def test_one_sex_some_regions_and_some_years_can_be_chosen(read):
    rows = [f"{r},{sex},{year}-W10,{n}" for r in "AB" for year in (2018, 2019) for sex, n in {"M": 2, "F": 3}.items()]
    lines = ["geo,sex,week,deaths", *rows]
    assert read("deaths", *lines).table["deaths"].tolist() == [5] * 4
    chosen = read("deaths", *lines, sex="female", regions=("B",), years=(2019, 2019)).table
    assert chosen[["region", "deaths"]].to_numpy().tolist() == [["B", 3]]


def read_bytes_as_deaths(tmp_path, content):
    (tmp_path / "d.csv").write_bytes(content)
    return batch("read", "deaths", tmp_path / "d.csv")


def test_a_mantissa_is_not_taken_for_thousands_and_a_last_total_row_is_left_out(tmp_path):
    result = read_bytes_as_deaths(tmp_path, b"week,region,deaths\n2019-W02,A,1.240E+03\nTotal,,1.240E+03\n")
    assert result.out.splitlines()[1:] == ["A,all,2019-W02,2019-01-13,1240"]


def test_one_damaged_character_does_not_garble_the_rest(tmp_path):
    rows = "".join(f"2019-W0{week},Zürich,5\n" for week in range(1, 9)).encode()
    result = read_bytes_as_deaths(tmp_path, b"week,region,deaths\n" + rows + b"2019-W09,Z\xfcrich,5\n")
    assert (result.code, "line 10" in result.err) == (2, True)


def test_two_spellings_of_a_region_get_a_warning(tmp_path):
    result = read_bytes_as_deaths(tmp_path, b"week,region,deaths\n2019-W01,Rome.,5\n2019-W02,Rome,6\n")
    assert "are read as different regions" in result.err
