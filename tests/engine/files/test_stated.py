"""What a file says outside its figures: their scale, their statistic, and which day or year they are of."""

import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr

from climort_engine.common.messages import InputError
from climort_engine.files.choices import Choices, Question
from climort_engine.files.read import read_file, read_runs
from climort_engine.files.source import Source


def ends(reading):
    return reading.table["week_ending"].dt.strftime("%Y-%m-%d").tolist()


def days(first, count):
    return [datetime.date.fromisoformat(first) + datetime.timedelta(n) for n in range(count)]


@pytest.mark.parametrize(
    "lines",
    [
        ("População (Mil pessoas)", "Region,2018,2019", "Nord,870,879"),
        ("Bevölkerung (Tsd.)", "Region,2018,2019", "Nord,870,879"),
        ("Πληθυσμός (σε χιλιάδες)", "Region,2018,2019", "Nord,870,879"),
        ("Region,Unit,2018,2019", "Nord,1000 persons,870,879"),
        ("Region,2018,2019", ",('000),('000)", "Nord,870,879"),
        ("Region,2018,2019", "Nord,870,879", "Note: Figures are in thousands."),
    ],
)
def test_thousands_are_stated_in_many_places(read, lines):
    assert read("population", *lines).table["population"].tolist() == [870_000, 879_000]


@pytest.mark.parametrize(
    "text",
    [
        "Figures are rounded to the nearest thousand",
        "Towns of over 100 thousand people",
        "Municípios com mais de 100 mil habitantes",
    ],
)
def test_other_thousands_are_no_scale(read, text):
    assert read("population", text, "Region,2018,2019", "Nord,870,879", text).table["population"].max() == 879


def test_a_country_with_a_thousandth_of_its_people_is_asked_about(read):
    lines = "Country,2018,2019", "Greece,10733,10722", "Italy,59877,59729"
    with pytest.raises(Question, match="Italy 59,877 people"):
        read("population", *lines)
    assert read("population", *lines, scale="persons").table["population"].max() == 59_877


@pytest.mark.parametrize("heading", ["Week beginning Sunday", "Inicio de semana", "w/c", "First day of week"])
def test_a_heading_says_that_sunday_starts_the_week(read, heading):
    assert ends(read("deaths", f"{heading},Deaths", "2018-12-30,195", "2019-01-06,176")) == ["2019-01-05", "2019-01-12"]


def test_dates_six_days_apart_bound_a_week(read):
    lines = "Week,A,B,Deaths", "1,29/12/2018,04/01/2019,195", "2,05/01/2019,11/01/2019,176", "3,12/01/2019,18/01/2019,9"
    assert ends(read("deaths", *lines)) == ["2019-01-04", "2019-01-11", "2019-01-18"]


@pytest.mark.parametrize(
    "lines", [("State,Year,Week,Deaths", "Texas,2015,1,200"), ("Year,Week,Date,Deaths", "2015,1,2015-01-10,200")]
)
def test_places_or_dates_show_us_weeks(read, lines):
    assert ends(read("deaths", *lines)) == ["2015-01-10"]


def test_weeks_without_a_year_take_the_titles_or_the_users(read, tmp_path):
    assert ends(read("deaths", "Deaths by week in 2019", "Week,Deaths", "2,180", "3,170")) == [
        "2019-01-13",
        "2019-01-20",
    ]
    with pytest.raises(Question, match="without a year") as asked:
        read("deaths", "Week,Deaths", "2,180", "3,170")
    answer = next(each for each in asked.value.options if each.label == "2016")
    assert ends(read_file("deaths", tmp_path / "mine.csv", Choices().answered(answer))) == ["2016-01-17", "2016-01-24"]


def test_seasons_across(read):
    assert ends(read("deaths", "Week,2018/19,2019/20", "40,1,2", "1,3,4")) == [
        *("2018-10-07", "2019-01-06", "2019-10-06", "2020-01-05")
    ]


def test_days_counted_from_an_unknown_day_are_asked_about(read):
    lines = "date,tmean", "17532,4", "17533,5"
    with pytest.raises(Question) as asked:
        read("climate", *lines)
    assert asked.value.answers == {"1900": "1947-12-31", "1960": "2008-01-01", "1970": "2018-01-01"}
    assert read("climate", *lines, date_order="1970").table["date"].min() == pd.Timestamp("2018-01-01")
    beside_its_parts = read("climate", "date,year,month,day,tmean", "17532,2018,1,1,4", "17533,2018,1,2,5")
    assert beside_its_parts.table["date"].min() == pd.Timestamp("2018-01-01")


def test_days_that_a_spreadsheet_swapped_are_put_back(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Date", "Mean temperature"])
    for n, day in enumerate(days("2018-01-01", 365)):
        book.active.append([datetime.date(2018, day.day, day.month) if day.day < 13 else f"{day:%d/%m/%Y}", n / 20])
    book.save(tmp_path / "mine.xlsx")
    assert read_file("climate", tmp_path / "mine.xlsx").table["mean"].tolist() == [n / 20 for n in range(365)]


def test_local_midnight_written_in_utc(read):
    lines = (f"{day}T23:00:00.000Z,{20 + day.day % 3}" for day in days("2017-12-31", 7))
    assert ends(read("deaths", "date,deaths", *lines)) == ["2018-01-07"]


def test_two_digit_years_run_on_through_1969(read):
    lines = "Date,Tmax", "30-Dec-68,3", "31-Dec-68,4", "01-Jan-69,5"
    assert read("climate", *lines, century="past").table["date"].dt.year.tolist() == [1968, 1968, 1969]
    assert read("climate", *lines, century="future").table["date"].dt.year.tolist() == [2068, 2068, 2069]


def test_an_age_in_days_is_under_one(read):
    lines = [f"{day},1940-01-01,{age}" for day in days("2019-01-07", 7) for age in ("71,años", "71,años", "11,días")]
    table = read("deaths", "fecha_defuncion,fecha_nacimiento,edad,unidad_edad", *lines).table
    assert table.groupby("age_group")["deaths"].sum().to_dict() == {"0": 7, "71": 14}


def test_a_constant_label_names_the_statistic(read):
    table = read(
        "climate", "date,Indicator,Value", *(f"2019-01-3{n},Daily minimum temperature,{n}" for n in (0, 1))
    ).table
    assert table["min"].tolist() == [0, 1]


def test_comments_over_figures_without_a_header(read):
    lines = (f" {day:%Y %m %d}   {day.day}.5" for day in days("2019-01-01", 4))
    table = read("climate", "# station: De Bilt", "# TMAX [Celsius] daily maximum temperature", *lines).table
    assert table["max"].tolist() == [1.5, 2.5, 3.5, 4.5]


def test_a_long_preamble_is_passed_over(read):
    preamble = (f"long_name,max_air_temp,maximum air temperature {n},degC" for n in range(40))
    rows = (f"1991-01-1{n},DCNN,5592,24,1,838,1001,9,{n}" for n in range(3, 7))
    header = "ob_end_time,id_type,id,hours,version,src,state_ind,max_air_temp,min_air_temp"
    assert read("climate", *preamble, header, *rows).table["min"].tolist() == [3, 4, 5, 6]


def test_three_temperatures_under_one_heading_are_known_by_their_sizes(read):
    rows = (f"{day},{8 + day.day % 3},1,{3 + day.day % 4}" for day in days("2019-01-01", 12))
    table = read("climate", "date,Temperature,Temperature.1,Temperature.2", *rows).table
    assert table[["mean", "min", "max"]].iloc[0].tolist() == [4, 1, 9]


def test_zeros_in_the_tropics_are_no_readings(read):
    table = read("climate", "date,tmax,tmin", "2019-01-29,31,22", "2019-01-30,0,0", "2019-01-31,30,21").table
    assert table["max"].isna().tolist() == [False, True, False]


def test_an_anomaly_is_not_taken_for_the_temperature(read):
    with pytest.raises(Question):
        read("climate", "Date,Temperature anomaly (°C)", "2019-01-30,0.4", "2019-01-31,1.2")


def netcdf(tmp_path, name, level=None, **attributes):
    values = xr.DataArray(np.full(3, 280.15), {"time": pd.date_range("2019-01-01", periods=3)}, attrs=attributes)
    values = values.assign_attrs(units="K").expand_dims(lat=[40.0], lon=[20.0])
    (values.expand_dims(pressure_level=[level]) if level else values).to_dataset(name=name).to_netcdf(tmp_path / "a.nc")
    return read_file("climate", tmp_path / "a.nc").table


def test_a_netcdf_variable_is_known_by_its_description(tmp_path):
    assert netcdf(tmp_path, "air_temperature", description="Daily Maximum Temperature")["max"].tolist() == [7] * 3
    assert netcdf(tmp_path, "air", long_name="mean Daily Air temperature")["mean"].tolist() == [7] * 3
    assert netcdf(tmp_path, "t2m", description="Anomaly method, from 10-min values")["mean"].tolist() == [7] * 3
    with pytest.raises(InputError, match="anomalies"):
        netcdf(tmp_path, "temperature", long_name="Air Surface Temperature Anomaly")
    with pytest.raises(InputError, match="850 hPa"):
        netcdf(tmp_path, "t", 850, standard_name="air_temperature")


@pytest.mark.parametrize("label", ["Excess deaths (number)", "Expected number of deaths", "Live births"])
def test_a_label_can_deny_that_the_figures_are_deaths(read, label):
    lines = "week,indicator,value", f"2019-W01,{label},303", f"2019-W02,{label},316"
    with pytest.raises(Question, match="every row says"):
        read("deaths", *lines)
    assert read("deaths", *lines, columns=(("value", "deaths"),)).table["deaths"].tolist() == [303, 316]


def test_weekly_sums_on_daily_rows_are_asked_about(read):
    with pytest.raises(Question, match="a row for each day"):
        read("deaths", "date,Weekly deaths", *(f"{day},{200 + day.day % 3}" for day in days("2019-01-07", 14)))


@pytest.mark.parametrize("title", ["Daily Mean Dew Point Temperature (°C)", "Daily Total Rainfall (mm)"])
def test_a_title_can_deny_that_the_values_are_the_airs_temperature(read, title):
    with pytest.raises(Question, match="Get air temperatures"):
        read("climate", title, "Date,Value", "2019-01-30,4", "2019-01-31,5")


def test_a_label_or_title_names_the_age_or_sex_of_all(read):
    assert (
        read("population", "Population aged 65 and over by region", "Region,2019,2020", "Nord,5,6").table["age_group"][
            0
        ]
        == "65+"
    )
    assert read("population", "Region,Indicator,2019,2020", 'Nord,"Population, female",5,6').sex == "female"


def test_a_titles_scale_may_be_another_columns(read):
    rows = "Region,Year,GDP,Population", "Nord,2019,900,3750000"
    assert read("population", "Population and GDP (million euro)", *rows).table["population"][0] == 3_750_000
    with pytest.raises(Question, match="speaks of thousands"):
        read("population", "Households (thousands) and population", *rows)


def test_deaths_in_thousands(read):
    assert read("deaths", "Week,Deaths (thousands)", "2019-W01,17.667", "2019-W02,17.7").table["deaths"][0] == 17_667


def test_a_date_beside_numbered_weeks_shows_their_calendar(read):
    assert ends(read("deaths", "Année,Semaine,Début,Décès", "2015,1,2015-01-04,703")) == ["2015-01-10"]


def test_a_season_is_not_read_as_a_year(read):
    with pytest.raises(InputError, match="do not seem to start in January"):
        read("deaths", "Year,Week,Deaths", *(f"2019,{week},{90 + week % 4}" for week in (*range(40, 53), 1, 2)))


def test_milliseconds_since_1970(read):
    table = read("climate", "date,tmean", "1514764800000,4", "1514851200000,5").table
    assert table["date"].min() == pd.Timestamp("2018-01-01")


def test_a_flag_that_says_invalid_is_heeded(read):
    table = read("climate", "date,tmean,flag", "2019-01-29,4,", "2019-01-30,-35,Invalid", "2019-01-31,5,").table
    assert table["mean"].isna().tolist() == [False, True, False]


def test_an_index_and_an_arctic_year_in_fahrenheit_are_not_celsius(read):
    year = days("2019-01-01", 365)
    season = 0.5 - np.cos(np.arange(365) / 58) / 2
    with pytest.raises(InputError, match="scaled index"):
        read("climate", "date,temp", *(f"{day},{each:.3f}" for day, each in zip(year, season, strict=True)))
    with pytest.raises(Question, match="unlikely in °C"):
        read("climate", "date,temp", *(f"{day},{64 * each - 20:.1f}" for day, each in zip(year, season, strict=True)))


def test_hours_of_the_daytime_only_get_a_warning(read):
    reading = read("climate", "time,temp", *(f"2019-01-{day} {hour}:00,5" for day in (30, 31) for hour in (10, 12, 14)))
    assert any(notice.warning and "only a part of the day" in notice.text for notice in reading.notices)


def test_a_century_is_asked_of_observations_and_not_of_a_scenario(read, tmp_path):
    lines = "Date,Mean temperature", "30-Jan-62,4", "31-Jan-62,5"
    with pytest.raises(Question, match="Which year is 62"):
        read("climate", *lines)
    assert read("climate", *lines, century="past").table["date"][0].year == 1962
    assert read_runs(Source([tmp_path / "mine.csv"]), Choices())[0].table["date"][0].year == 2062


def test_dates_win_over_week_numbers_that_disagree(read):
    lines = "Year,Week,From,To,Deaths", "2020,1,2020-01-06,2020-01-12,9", "2020,2,2020-01-13,2020-01-19,8"
    assert ends(read("deaths", *lines)) == ["2020-01-12", "2020-01-19"]


def test_another_columns_unit_is_no_scale(read):
    lines = "Region,Year,Population,Jobs", ",,persons,thousands", "Nord,2019,299080,91"
    assert read("population", *lines).table["population"].tolist() == [299_080]


@pytest.mark.parametrize("title", ["Weekly deaths in winter 2018/19", "Weekly deaths published 14 March 2020"])
def test_a_title_may_hold_another_year_than_the_weeks(read, title):
    with pytest.raises(Question, match="without a year"):
        read("deaths", title, "Week,Deaths", "2,180", "3,170")


def test_monday_to_sunday_does_not_make_monday_the_end(read):
    assert ends(read("deaths", "Week (Mon to Sun),Deaths", "2018-01-01,317", "2018-01-08,297"))[0] == "2018-01-07"


@pytest.mark.parametrize(
    "title", ["Weekly deaths (excluding persons aged under 1)", "Deaths near the Women's Hospital"]
)
def test_a_title_can_mention_people_who_are_not_those_counted(read, title):
    reading = read("deaths", title, "week,deaths", "2019-W02,180")
    assert (reading.table["age_group"][0], reading.sex) == ("all", "both")


def test_iso_weeks_of_us_states_stay_so(read):
    assert ends(read("deaths", "state,iso_year,iso_week,deaths", "Texas,2015,1,200")) == ["2015-01-04"]


def test_noon_in_utc_keeps_its_day_and_londons_summer_midnight_moves(read):
    def read_days(*stamps):
        return (
            read("climate", "date,tmean", *(f"2019-03-{each}:00:00Z,5" for each in stamps))
            .table["date"]
            .dt.day.tolist()
        )

    assert read_days("29T12", "30T12", "31T11") == [29, 30, 31]
    assert read_days("28T00", "29T00", "29T23") == [28, 29, 30]


def test_meteostats_wind_is_in_kilometres_an_hour_without_its_gusts_too(read):
    table = read("climate", "date,tavg,wdir,wspd,pres", "2019-01-30,4,200,36,1010", "2019-01-31,5,210,18,1012").table
    assert table["wind"].tolist() == pytest.approx([10, 5])
