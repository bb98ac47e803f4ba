"""Tables that are not plain CSV under one row of headings."""

import json

import numpy as np
import pytest

from climort_engine.common.messages import InputError
from climort_engine.common.progress import SILENT
from climort_engine.files import long_text, text_table
from climort_engine.files.choices import Question
from tests.support import said

DAYS = [str(day) for day in np.arange(np.datetime64("2019-01-14"), np.datetime64("2019-01-28"))]
LOW = [-1.5, 0.5, 2.5, 1.0, -3.5, 4.0, 0.0, 2.0, 3.5, 1.5, -0.5, 2.5, 5.0, 3.0]
HIGH = [low + 6 + at % 3 for at, low in enumerate(LOW)]
ROWS = list(zip(DAYS, LOW, HIGH, strict=True))


def extremes(reading):
    table = reading.table
    return list(zip(table["date"].dt.strftime("%Y-%m-%d"), table["min"], table["max"], strict=True))


def as_json(whole):
    return [json.dumps(whole, indent=1)]


SHAPES = {
    "records": as_json([{"date": day, "tmin": low, "tmax": high} for day, low, high in ROWS]),
    "nested records": as_json({"data": {"days": [{"date": d, "t": {"tmin": a, "tmax": b}} for d, a, b in ROWS]}}),
    "columns with units": as_json(
        {
            "daily_units": {"tmin": "°F", "tmax": "°F"},
            "daily": {"time": DAYS, "tmin": [32 + 1.8 * t for t in LOW], "tmax": [32 + 1.8 * t for t in HIGH]},
        }
    ),
    "series by date": as_json(
        {"parameter": {"T2M_MIN": {d: a for d, a, _ in ROWS}, "T2M_MAX": {d: b for d, _, b in ROWS}}}
    ),
    "rows in quotation marks": ['"date;""tmin"";""tmax"""', *(f'"{day};{low};{high}"' for day, low, high in ROWS)],
    "R's row numbers": ["date,tmin,tmax", *(f"{n},{day},{low},{high}" for n, (day, low, high) in enumerate(ROWS, 1))],
    "units under the headings": ["date,tmin,tmax", ",K,K", *(f"{d},{a + 273.15},{b + 273.15}" for d, a, b in ROWS)],
    "marks under one heading": [
        *("date,tmin,tmin,tmax,tmax", ",,quality,,quality"),
        *(f"{day},{low},8,{high},5" for day, low, high in ROWS),
    ],
    "two units": [
        "date,tmin (°F),tmin (°C),tmax (°F),tmax (°C)",
        *(f"{day},{32 + 1.8 * low:.0f},{low},{32 + 1.8 * high:.0f},{high}" for day, low, high in ROWS),
    ],
    "lined up, with empty cells": [
        *("DATE       RAIN  TMIN  TMAX NAME", "---------- ----- ----- ----- ----------"),
        *(f"{day} {'1.5' * (low > 1):>5} {low:5} {high:5} Old Town" for day, low, high in ROWS),
    ],
    "lined up, under two rows": [
        *("            TMIN  TMAX", "DATE        (°C)  (°C)"),
        *(f"{day} {low:5} {high:5}" for day, low, high in ROWS),
    ],
    "after a block about the station": [
        *("Period;Height;Longitude", "2001-01-01;23.5;17.5", "", "date;tmin;tmax"),
        *(f"{day};{low};{high}" for day, low, high in ROWS),
    ],
    "IMGW": [
        f'249,"A","{d[:4]}","01","{d[8:]}",{b},"",{a},"",1,"",0,"",.0,"9","",0,"9"'.replace("249", "249000000")
        for d, a, b in ROWS
    ],
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_same_weather(read, shape):
    assert extremes(read("climate", *SHAPES[shape])) == ROWS


def test_json_without_one_table_is_refused(read):
    records = [{"date": day, "tmin": low} for day, low, _ in ROWS]
    for whole, cause in (({"error": "none"}, "no table"), ({"Rome": records, "Bari": records}, "several tables")):
        with pytest.raises(InputError, match=cause):
            read("climate", *as_json(whole))


def test_json_stat_of_another_office_is_read_by_its_labels(read):
    axes = {"Alder": {"a": "0-64 år", "b": "65 år eller eldre"}, "Tid": {"2019U02": "2019U02"}}
    described = {name: {"category": {"index": list(labels), "label": labels}} for name, labels in axes.items()}
    whole = {"source": "SSB", "dimension": described | {"id": list(axes), "size": [2, 1]}, "value": [90, 700]}
    table = read("deaths", *as_json({"dataset": whole})).table
    assert table[["age_group", "deaths"]].values.tolist() == [["0-64", 90], ["65+", 700]]


def test_without_headings_only_the_dates_are_recognised(read):
    lines = [f"{day.replace('-', ' ')} {low} {high}" for day, low, high in ROWS]
    with pytest.raises(Question, match="Column 4=mean"):
        read("climate", *lines)
    assert extremes(read("climate", *lines, columns=(("#4", "min"), ("#5", "max")))) == ROWS


def test_the_title_says_which_statistic_a_lone_value_is(read):
    lines = ["Daily Maximum Temperature (°C)", "Date,Value", *(f"{day},{high}" for day, _, high in ROWS)]
    table = read("climate", *lines).table
    assert (table["max"].tolist(), table["mean"].count()) == (HIGH, 0)


def test_a_seldom_filled_code_does_not_displace_the_hours(read):
    hours = [
        f"{day} {hour:02}:00,{hour},{'-9' * (hour == 6)},{'1' * (hour == 6)}" for day in DAYS for hour in (3, 6, 9)
    ]
    table = read("climate", "time,T,Tg,Tn", *hours).table
    assert table[["mean", "min", "max"]].drop_duplicates().values.tolist() == [[6, 1, 9]]


def test_packed_hours_lose_their_suspect_values(read):
    hours = [f'1,2019-01-14T{hour:02}:00:00,FM-12,"{"+0500,3" if hour == 5 else "-0025,1"}"' for hour in range(24)]
    assert read("climate", "STATION,DATE,REPORT_TYPE,TMP", *hours).table["max"].tolist() == [-2.5]


def test_fahrenheit_shows_in_its_steps(read):
    reading = read("climate", "date,temp", *(f"{day},{32 + 0.18 * (n - 9):.2f}" for n, day in enumerate(DAYS)))
    assert reading.table["mean"].tolist() == pytest.approx([(n - 9) / 10 for n in range(len(DAYS))])
    assert "read as °F" in said(reading)


def test_a_winter_in_tenths_is_not_fahrenheit(read):
    def first_day(scale, zero):
        rows = (f"USW1,{day},{zero + scale * high:.0f},{zero + scale * low:.0f}" for day, low, high in ROWS)
        return extremes(read("climate", "STATION,DATE,TMAX,TMIN", *rows))[0][1:]

    assert first_day(10, 0) == (-1.5, 4.5)
    assert first_day(1.8, 32) == pytest.approx((-1.5, 4.5), abs=0.3)


def test_the_top_age_may_be_the_edge_of_the_group_below(read):
    table = read("deaths", "week,total,a0_65,a65_85,a85", "2019-W02,60,10,20,30").table
    assert table["age_group"].tolist() == ["0-64", "65-84", "85+"]
    table = read("population", "age,population", "under 15,50", "15 - 40,90", "40 - 65,80", "65+,60").table
    assert table["age_group"].tolist() == ["0-14", "15-39", "40-64", "65+"]


def test_numbers_that_are_no_run_of_ages_are_not_ages(read):
    table = read("population", "state,pop,pop_18,pop_60,pop_12,pop_5", "Johor,3781,2711,428,359,412").table
    assert table[["age_group", "population"]].values.tolist() == [["all", 3781]]


def test_homes_and_hospitals_are_summed_and_short_years_are_filled_out(read):
    rows = (f"19,{week},{where},{n}" for week in (2, 3) for where, n in (("Hospital", 50), ("Care home", 20)))
    table = read("deaths", "year,week,location,deaths", *rows).table
    assert table[["region", "deaths"]].values.tolist() == [["Unnamed", 70]] * 2
    assert str(table["week_ending"].min().date()) == "2019-01-13"


def test_a_week_may_start_and_end_on_its_last_day(read):
    rows = (f"{day},{day},500" for day in ("2020-02-01", "2020-02-08", "2020-02-15"))
    assert read("deaths", "start_week,end_week,deaths", *rows).table["deaths"].tolist() == [500] * 3


@pytest.mark.parametrize("seed", range(12))
def test_a_long_file_gives_the_same_grid_by_the_quick_way(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    cells = ["", " a", "NA", "1.50", "007", "Αθήνα ", "'=1", "#x", "nan", "True"]
    widths = [4, *rng.choice([4, 4, 4, 4, 2, 0], 450), 4 + 2 * (seed == 0)]
    lines = [";".join(rng.choice(cells, width)) for width in widths]
    content = ("\ufeff" * (seed % 2) + ["\n", "\r\n", "\r"][seed % 3].join(lines) + "\n" * (seed % 4)).encode()

    def cells_of(grid):
        return [(number, grid.row(at)) for at, number in enumerate(grid.row_numbers)]

    slowly = cells_of(text_table.text_grid("it", content, "", SILENT))
    monkeypatch.setattr(long_text, "BYTES_AT_ONCE", 300)
    if seed:
        monkeypatch.delattr(text_table, "grid_from")
    assert cells_of(text_table.text_grid("it", content, "", SILENT)) == slowly


def test_one_column_gives_sex_and_age(read):
    counts = {"Female under 65": 40, "Male under 65": 60, "Female 65 and over": 300, "Male 65 and over": 280}
    lines = ["week,label,value", *(f"2019-W02,{label},{count}" for label, count in counts.items())]
    assert read("deaths", *lines).table["deaths"].tolist() == [100, 580]
    assert read("deaths", *lines, sex="male").table["deaths"].tolist() == [60, 280]


def test_empty_cells_are_zeros_only_where_ones_abound_and_zeros_never_come(read):
    days = np.arange(np.datetime64("2019-01-07"), np.datetime64("2019-03-04"))
    lines = ["date,0-64,65+", *(f"{day},{'1' * (n % 7 < 4)},20" for n, day in enumerate(days))]
    assert set(read("deaths", *lines).table["deaths"]) == {4, 140}
    with_a_zero = read("deaths", *lines, "2019-03-04,0,20").table.dropna()
    assert set(with_a_zero["deaths"]) == {140}


def test_small_counts_that_are_left_out_of_a_day_are_zeros(read):
    lines = ["date,age,deaths", *(f"{day},65+,40" for day in DAYS), *(f"{day},0-64,1" for day in DAYS[::2])]
    assert read("deaths", *lines).table["deaths"].tolist() == [4, 3, 280, 280]


def test_rows_with_dates_of_birth_are_people(read):
    rows = [f"1940010{n},{day.replace('-', '')},{n}" for day in DAYS for n in (1, 2, 3)]
    assert read("deaths", "datenaiss,datedeces,actedeces", *rows).table["deaths"].tolist() == [21, 21]


def test_figures_belong_to_the_finest_place_that_is_named(read):
    lines = "country,city,week,deaths", "China,Wuhan,2019-W02,300", "Turkey,Istanbul,2019-W02,1600"
    assert read("deaths", *lines).regions == ["Istanbul", "Wuhan"]
    lines = "land,kommun,2019,2020", "Sverige,Solna,81000,82000", "Sverige,Täby,71000,72000"
    assert read("population", *lines).regions == ["Solna", "Täby"]
