"""Sheets with several rows of headings, and labels that are written once for a block."""

import openpyxl
import pytest

from climort_engine.files.choices import Choices, Question
from climort_engine.files.read import read_file


def figures(reading, *keys):
    return reading.table[[*keys, reading.kind]].values.tolist()


def test_a_merged_heading_is_not_taken_for_its_first_column(read):
    lines = "Year,Week,Women,,Men,,Total,", ",,0-64,65+,0-64,65+,0-64,65+", "2019,2,10,40,20,30,30,70"
    assert figures(read("deaths", *lines), "age_group") == [["0-64", 30], ["65+", 70]]
    assert figures(read("deaths", *lines, sex="male"), "age_group") == [["0-64", 20], ["65+", 30]]
    lines = "Régions,Ensemble,,Hommes,", ",0 à 64 ans,65 ans et plus,0 à 64 ans,65 ans et plus", "Corse,250,90,120,40"
    assert figures(read("population", *lines), "region", "age_group") == [["Corse", "0-64", 250], ["Corse", "65+", 90]]


def test_years_over_sexes_over_one_repeated_heading_beside_merged_places(read):
    top = ",,2019,,2020,", ",,Miehet,Naiset,Miehet,Naiset", ",," + ",".join(["Väestö 31.12."] * 4)
    rows = "Helsinki,0 - 64,1,2,3,4", ",65 -,5,6,7,8", "Tampere,0 - 64,10,20,30,40", ",65 -,50,60,70,80"
    assert figures(read("population", *top, *rows), "region", "year") == [
        *(["Helsinki", 2019, 3], ["Helsinki", 2020, 7], ["Helsinki", 2019, 11], ["Helsinki", 2020, 15]),
        *(["Tampere", 2019, 30], ["Tampere", 2020, 70], ["Tampere", 2019, 110], ["Tampere", 2020, 150]),
    ]


def test_statistics_under_a_merged_variable(read):
    lines = "Date,Temperature (°C),,Humidity (%),", ",Max,Min,Max,Min", "2019-01-30,9,1,90,60", "2019-01-31,8,2,95,70"
    assert read("climate", *lines).table[["min", "max"]].values.tolist() == [[1, 9], [2, 8]]


def test_titles_that_are_places_are_regions(read):
    lines = ",2019,2020", "Aragón,,", "0-64,10,11", "65+,3,4", "Galicia,,", "0-64,20,21", "65+,7,8"
    totals = read("population", *lines).table.groupby("region")["population"].sum()
    assert totals.to_dict() == {"Aragón": 28, "Galicia": 56}


def test_titles_that_are_dates_date_a_population(read):
    lines = ",Bayern,Berlin", "31.12.2019,,", "0-64,10,4", "65+,3,1", "31.12.2020,,", "0-64,11,5", "65+,4,2"
    assert read("population", *lines).table.groupby("year")["population"].sum().to_dict() == {2019: 18, 2020: 22}


def test_counts_near_2000_beside_their_flags_are_no_tier_of_years(read):
    lines = "geo,2022-W01,,2022-W02,", "Belgium,2285,p,2339,", "Estonia,381,,337,"
    assert figures(read("deaths", *lines)) == [[2285], [2339], [381], [337]]


def test_years_keep_their_figures_under_a_footnote_mark(read):
    lines = "age,20101),2011²⁾,2012", "0-64,10,11,12", "65+,3,4,5"
    assert read("population", *lines).table["year"].unique().tolist() == [2010, 2011, 2012]


def test_a_sex_in_a_row_of_its_own_labels_the_rows_under_it(read):
    blocks = {"Persons⁵": (30, 70), "Females⁵": (10, 40), "Males⁵": (20, 30)}
    rows = [row for sex, (a, b) in blocks.items() for row in (f"{sex},By age", f",0-64,{a},{a}", f",65+,{b},{b}")]
    lines = "Week,,2019-W02,2019-W03", *rows
    assert [set(read("deaths", *lines, sex=sex).table["deaths"]) for sex in ("both", "male")] == [{30, 70}, {20, 30}]


def test_an_undated_sum_under_the_table_is_left_out_and_said_to_be(read):
    reading = read("deaths", "Week,Week ending,Deaths", "1,2020-01-05,50", "2,2020-01-12,60", "Since New Year,,110")
    assert figures(reading) == [[50], [60]]
    assert "no date are left out (4)" in reading.notices[0].text


def test_counties_that_share_a_name_take_that_of_their_state(read):
    lines = "Ohio,Lake,2019,230", "Utah,Lake,2019,5", "Ohio,Erie,2019,74", "Utah,Iron,2019,55"
    assert figures(read("population", "state,county,year,population", *lines), "region") == [
        *(["Erie", 74], ["Iron", 55], ["Lake, Ohio", 230], ["Lake, Utah", 5])
    ]


def test_small_broken_populations_are_asked_about(read):
    with pytest.raises(Question, match="--scale"):
        read("population", "year,population", "1990,248.709873", "2000,281.421906")


def test_stacked_tables_take_their_sex_from_their_titles(read):
    lines = "POPULAÇÃO HOMENS", "Idade,2019,2020", "0-64,10,11", "65+,3,4"
    lines += "POPULAÇÃO MULHERES", "Idade,2019,2020", "0-64,20,21", "65+,7,8"
    assert figures(read("population", *lines)) == [[30], [32], [10], [12]]


def test_stacked_tables_of_years_and_of_places(read):
    lines = "Year 2019", "Week,Deaths", "2,180", "3,170", "Year 2020", "Week,Deaths", "2,190", "3,160"
    assert read("deaths", *lines).table["week_ending"].dt.year.tolist() == [2019, 2019, 2020, 2020]
    tables = [
        ("Type :,district", f"Area name :,{name}", "Age,2019,2020", f"0-64,{n},{n}", "65+,1,1")
        for n, name in ((5, "Leeds"), (7, "York"))
    ]
    totals = read("population", *tables[0], *tables[1]).table.groupby("region")["population"].sum()
    assert totals.to_dict() == {"Leeds": 12, "York": 16}


def test_of_other_stacked_tables_one_is_picked(read):
    lines = "Series,2019,2020", "Citizens,13,15", "0-64,10,11", "65+,3,4", "Foreigners,3,3", "0-64,2,2", "65+,1,1"
    with pytest.raises(Question, match="table=Citizens"):
        read("population", *lines)
    assert figures(read("population", *lines, picks=(("table", "Citizens"),))) == [[10], [11], [3], [4]]


def test_istats_codes(read):
    rows = [
        f"Lombardia,Milano,{town},0151{n},{age},01{day:02},1,1,1,1,2,2"
        for n, town in enumerate(("Milano", "Rho"))
        for age in (14, 21)
        for day in range(6, 14)
    ]
    header = "NOME_REGIONE,NOME_PROVINCIA,NOME_COMUNE,COD_PROVCOM,CL_ETA,GE,M_19,M_20,F_19,F_20,T_19,T_20"
    reading = read("deaths", header, *rows)
    assert figures(reading, "region", "age_group") == [
        ["Milano", age, 28] for age in ("65-69", "65-69", "100+", "100+")
    ]


def stacked(**sizes):
    return [
        line for title, size in sizes.items() for line in (title, "Week,Deaths", f"2019-W02,{size}", f"2019-W03,{size}")
    ]


@pytest.mark.parametrize(
    ("tables", "deaths"),
    [
        ({"Table 1: Weekly deaths males": 90, "Table 2: Weekly deaths females": 100}, 190),
        ({"Males": 90, "Females": 100, "Unknown": 3}, 193),
        ({"Males": 90, "Females": 100, "Sex ratio": 90}, 190),
        ({"Deaths in Scotland": 191, "Males": 90, "Females": 100}, 191),
    ],
)
def test_a_table_that_names_no_sex_is_the_total_only_if_its_figures_are(read, tables, deaths):
    assert figures(read("deaths", *stacked(**tables))) == [[deaths]] * 2


def test_a_place_is_no_sex(read):
    assert len(read("deaths", *stacked(**{"Jersey": 9, "Isle of Man": 8, "Guernsey": 7})).regions) == 3


def test_a_tables_scale_is_in_its_own_title(read):
    lines = "Deaths (number)", "Age,2019,2020", "0-64,5,5", "65+,9,9", "Population (thousands)", "Age,2019,2020"
    assert figures(read("population", *lines, "0-64,80,80", "65+,20,20"))[0] == [80_000]


def test_titles_give_ages_and_numbered_tables_their_years(read):
    assert figures(read("deaths", *stacked(**{"Deaths": 90, "Deaths 65+": 70})), "age_group")[::2] == [
        ["0-64", 20],
        ["65+", 70],
    ]
    lines = "Table 1: Deaths 2018", "Week,Deaths", "2,5", "3,5", "Table 2: Deaths 2019", "Week,Deaths", "2,6", "3,6"
    assert read("deaths", *lines).table["week_ending"].dt.year.tolist() == [2018, 2018, 2019, 2019]


def test_a_subtitle_does_not_hide_the_title(read):
    tables = (
        [sex, "Number of deaths", "Week,Deaths", f"2019-W02,{n}", f"2019-W03,{n}"]
        for sex, n in (("Males", 9), ("Females", 5))
    )
    assert figures(read("deaths", *next(tables), *next(tables))) == [[14]] * 2


def test_tables_of_maxima_and_minima_are_one_series(read):
    lines = [
        line
        for name, n in (("Maximum", 9), ("Minimum", 1))
        for line in (f"{name} temperature", "Date,Value", f"2019-01-30,{n}", f"2019-01-31,{n}")
    ]
    assert read("climate", *lines).table[["min", "max"]].values.tolist() == [[1, 9]] * 2


def test_rows_that_were_not_picked_are_no_titles(read):
    rows = (f"{cause},{kind},2019-W0{week},{week}" for cause in "AB" for week in (2, 3) for kind in ("early", "final"))
    with pytest.raises(Question, match="under “cause”"):
        read("deaths", "cause,version,week,deaths", *rows, picks=(("version", "early"),))


@pytest.mark.parametrize("titles", [("(a) Persons", "(b) Males", "(c) Females"), ("1. Total", "2. Men", "3. Women")])
def test_a_tables_number_is_no_part_of_its_title(read, titles):
    lines = stacked(**dict(zip(titles, (19, 9, 10), strict=True)))
    assert figures(read("deaths", *lines)) == [[19]] * 2
    assert figures(read("deaths", *lines, sex="male")) == [[9]] * 2


@pytest.mark.parametrize(
    ("sheets", "key", "labels"),
    [
        (("Total", "0-64", "65+"), "age_group", ["0-64", "65+"]),
        (("Isle of Man", "Jersey"), "region", ["Isle of Man", "Jersey"]),
    ],
)
def test_sheets_are_age_groups_or_places(tmp_path, sheets, key, labels):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name in sheets:
        sheet = book.create_sheet(name)
        for row in (("Week", "Deaths"), ("2019-W02", 20 if name == "Total" else 10)):
            sheet.append(row)
    book.save(tmp_path / "mine.xlsx")
    assert figures(read_file("deaths", tmp_path / "mine.xlsx", Choices(sheets=("*",))), key) == [
        [each, 10] for each in labels
    ]
