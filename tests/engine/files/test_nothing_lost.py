"""Columns and rows that are only partly understood are placed or asked about, and never passed over or doubled."""

import datetime

import pytest

from climort_engine.common.messages import InputError
from climort_engine.exhibits.of_files import account_line, reading_chart, reading_sentence
from climort_engine.files.choices import Choices, Question
from climort_engine.files.read import read_file
from climort_engine.files.reading import counted_once


def by(reading, key):
    return reading.table.groupby(key)[reading.kind].sum().to_dict()


def said(reading):
    return " ".join(notice.text for notice in reading.notices)


@pytest.mark.parametrize(
    "headings",
    [
        "bis 64,65 bis 79,ab 80",
        "-64,65-79,80-",
        "deaths_u65,deaths_65_79,deaths_o80",
        "age064,age6579,age80",
        "X0.64,X65.79,X80.",
        "0-64,65-79,80 г. и по-стари",
    ],
)
def test_an_age_heading_is_known_by_its_fellows(read, headings):
    assert by(read("deaths", f"week,{headings}", "2019-W02,10,20,40"), "age_group") == {
        "0-64": 10,
        "65-79": 20,
        "80+": 40,
    }


@pytest.mark.parametrize(
    ("labels", "groups"),
    [
        (("F0-19", "F20-64", "F65+"), ("0-19", "20-64", "65+")),
        (('"(0,64]"', '"(64,74]"', '"(74,Inf]"'), ("0-64", "65-74", "75+")),
        (("unter 1 Jahr", "1-Jährige", "2-Jährige"), ("0", "1", "2")),
        (("0-jarigen", "1-jarigen", "2-jarigen"), ("0", "1", "2")),
        (("0- bis 4-Jährige", "5- bis 9-Jährige", "10-"), ("0-4", "5-9", "10+")),
    ],
)
def test_age_labels(read, labels, groups):
    lines = (f"2019,{label},{n}" for n, label in enumerate(labels, 5))
    assert by(read("population", "year,age,population", *lines), "age_group") == dict(
        zip(groups, (5, 6, 7), strict=True)
    )


def test_open_groups_that_grow_with_age_were_misunderstood(read):
    with pytest.raises(InputError, match="older of these hold more"):
        read("population", "age,population", *(f"{age}+,{900 + age % 2}" for age in range(1, 9)))


def test_a_column_among_the_ages_is_asked_about_and_can_be_added_to_another(read, tmp_path):
    with pytest.raises(Question, match="“Postneonatal” stands among") as asked:
        read("deaths", "week,Neonatal,Postneonatal,1-64,65+", "2019-W02,2,1,20,40")
    choices = Choices(columns=(("Neonatal", "0"),)).answered(asked.value.options[0])
    assert by(read_file("deaths", tmp_path / "mine.csv", choices), "age_group") == {"0": 3, "1-64": 20, "65+": 40}


def test_the_total_gives_the_ages_that_have_no_column(read):
    reading = read("deaths", "week,deaths,deaths_65plus", "2019-W02,81,60", "2019-W03,78,58")
    assert by(reading, "age_group") == {"0-64": 41, "65+": 118}
    assert account_line(reading).endswith("159 deaths. Totals reconcile.")


def test_the_total_stays_where_several_spans_have_no_column(read):
    table = read("population", "year,Total,5-14,65-74", "2019,1000,100,90").table
    assert counted_once(table)[["age_group", "population"]].values.tolist() == [["all", 1000]]


def test_groups_that_overlap_count_once(read):
    reading = read("deaths", "week,0-14,15-64,18+,65+", "2019-W02,1,20,98,80")
    assert reading_sentence(reading).endswith(": 101 deaths.")
    assert account_line(reading).endswith("101 deaths. Totals reconcile.")
    assert reading_chart(reading).layers[0].y.tolist() == [101]
    assert by(reading, "age_group")["18+"] == 98


@pytest.mark.parametrize("letters", ["MV", "HF", "HM", "MK", "MŽ"])
def test_the_initials_of_the_sexes_come_in_pairs(read, letters):
    lines = "week,{0} 0-64,{0} 65+,{1} 0-64,{1} 65+".format(*letters), "2019-W02,1,2,10,20"
    assert by(read("deaths", *lines), "age_group") == {"0-64": 11, "65+": 22}
    assert by(read("deaths", *lines, sex="male"), "age_group") == {"0-64": 1, "65+": 2}


def test_unknown_beside_the_sexes_is_a_sex(read):
    assert by(read("deaths", "week,Male,Female,Unknown", "2019-W02,10,20,1"), "age_group") == {"all": 31}


@pytest.mark.parametrize("heading", ["2021p", "2021 so far", "20211"])
def test_a_year_with_a_note_is_read(read, heading):
    assert read("deaths", f"Week,2019,2020,{heading}", "2,183,191,199").table["deaths"].tolist() == [183, 191, 199]


def test_years_with_two_digits_end_the_headings(read):
    table = read("deaths", "week,deaths_18,deaths_19,deaths_20", "2,5,6,7").table
    assert dict(zip(table["week_ending"].dt.year, table["deaths"], strict=True)) == {2018: 5, 2019: 6, 2020: 7}


@pytest.mark.parametrize("decoy", ["Deaths (5-year average)", "Deaths (expected)", "Deaths (COVID-19)"])
def test_brackets_can_show_that_a_figure_is_not_the_deaths(read, decoy):
    assert read("deaths", f"week,Observed,{decoy}", "2019-W02,183,297").table["deaths"].tolist() == [183]


def test_a_rate_is_not_the_only_column_that_can_hold_the_deaths(read):
    with pytest.raises(InputError, match="no column of deaths"):
        read("deaths", "week,Deaths per 100k", "2019-W02,20")


def test_columns_of_causes_can_be_added_up(read):
    lines = "week,code,Natural deaths,External deaths", "2019-W02,12,180,9", "2019-W03,12,170,8"
    with pytest.raises(Question, match="--across part"):
        read("deaths", *lines)
    assert read("deaths", *lines, across="part").table["deaths"].tolist() == [189, 178]


@pytest.mark.parametrize("label", ["Total", "", "{} total", "All districts"])
def test_subtotals_are_no_regions(read, label):
    rows = [("North", "Leeds", 30), ("North", "York", 10), ("North", label.format("North"), 40)]
    rows += [("South", "Bath", 5), ("South", "Kent", 50), ("South", label.format("South"), 55)]
    reading = read("deaths", "region,district,week,deaths", *(f"{a},{b},2019-W02,{n}" for a, b, n in rows))
    assert by(reading, "region") == {"Bath": 5, "Kent": 50, "Leeds": 30, "York": 10}


def test_a_place_with_no_name_is_its_country(read):
    lines = "France,,2019-W02,900", "France,Paris,2019-W02,50", "Austria,,2019-W02,160"
    assert by(read("deaths", "country,placename,week,deaths", *lines), "region") == {
        "Austria": 160,
        "France": 900,
        "Paris": 50,
    }


def test_two_levels_in_one_column_get_a_warning(read):
    sizes = {"Norte": 7, "Ave": 3, "Douro": 4, "Centro": 11, "Oeste": 5, "Aveiro": 6}
    lines = (f"{name},2019-W0{week},{size * (20 + week % 3)}" for name, size in sizes.items() for week in range(1, 7))
    assert "Norte and Centro are sums of other regions" in said(read("deaths", "geo,week,deaths", *lines))


def test_a_finer_column_of_stations_replaces_their_province(read):
    lines = "2019-01-30;Retiro;Madrid;4", "2019-01-30;Navacerrada;Madrid;-2"
    assert read("climate", "fecha;nombre;provincia;tmed", *lines).regions == ["Navacerrada", "Retiro"]


@pytest.mark.parametrize(
    ("heading", "labels"), [("marital status", ("single", "married")), ("Area", ("Urban", "Rural"))]
)
def test_parts_of_a_population_are_summed(read, heading, labels):
    lines = (f"Nord,{label},2019,{n}" for n, label in enumerate(labels, 10))
    assert by(read("population", f"region,{heading},year,population", *lines), "region") == {"Nord": 21}


def test_small_groups_that_lack_days_raise_the_question_of_zeros(read):
    days = [datetime.date(2019, 1, 7) + datetime.timedelta(n) for n in range(14)]
    lines = ["date,age,deaths", *(f"{day},65+,{20 + day.day % 3}" for day in days)]
    lines += [f"{day},0-64,{day.day % 3}" for day in days[::2]]
    with pytest.raises(Question, match="--absent"):
        read("deaths", *lines)


def test_a_row_of_figures_is_no_header(read):
    lines = "UF,COD,MUNIC,ANO,HAB_EST", "PI,22,1903,2020,1403", "RS,43,2003,2020,1991", "SP,35,2103,2020,2579"
    with pytest.raises(Question, match="HAB_EST=population"):
        read("population", *lines)


def test_an_age_beside_the_word_total_keeps_its_age(read):
    assert by(read("deaths", "week,0-64 total,65+ total", "2019-W02,10,40"), "age_group") == {"0-64": 10, "65+": 40}


def test_named_ages_that_make_the_total_are_read(read):
    lines = "week,deaths,Children (0-14),Adults (15-64),Elderly (65+)", "2019-W02,111,1,10,100"
    assert by(read("deaths", *lines), "age_group") == {"0-14": 1, "15-64": 10, "65+": 100}


def test_open_groups_within_each_other_do_not_hide_the_total(read):
    table = read("deaths", "week,Total deaths,of which aged 65+,of which aged 85+", "2019-W02,900,700,300").table
    assert counted_once(table)[["age_group", "deaths"]].values.tolist() == [["0-64", 200], ["65+", 700]]


def test_over_75_follows_66_to_75(read):
    assert [*by(read("deaths", "week,0-65,66-75,>75", "2019-W02,1,2,3"), "age_group")] == ["0-65", "66-75", "76+"]


def test_shares_by_age_do_not_replace_the_total(read):
    lines = "Year,Population,Age 0-14,Age 15-64,Age 65+", "2019,10720000,14.2,63.7,22.1"
    assert by(read("population", *lines), "age_group") == {"all": 10_720_000}


def test_single_ages_need_no_heading(read):
    lines = ",2019,2020", *(f"{age},{200 - age},{200 - age}" for age in range(91))
    assert read("population", *lines).table["age_group"].nunique() == 91


def test_an_empty_sex_is_the_total_only_if_its_figures_are(read):
    lines = "week,sex,deaths", "2019-W02,M,10", "2019-W02,F,20"
    assert by(read("deaths", *lines, "2019-W02,,30"), "age_group") == {"all": 30}
    with pytest.raises(InputError, match="male, female or total"):
        read("deaths", *lines, "2019-W02,,2")


def test_a_city_is_the_region_though_its_state_has_more_names(read):
    lines = "OR,Portland,2019-W02,9", "ME,Portland,2019-W02,4", "GA,Atlanta,2019-W02,7"
    assert read("deaths", "state,city,week,deaths", *lines).regions == ["Atlanta", "Portland, ME", "Portland, OR"]


def test_every_year_is_read_beside_the_dates_of_one(read):
    lines = "Week,Week ending,Deaths 2019,Deaths 2020", "1,2020-01-05,183,191", "2,2020-01-12,179,205"
    assert read("deaths", *lines).table["deaths"].tolist() == [183, 179, 191, 205]
    days = (f"2023-01-{day:02},{day},{-day}" for day in range(1, 15))
    table = read("climate", "Mean temperature", "Date,2018,2019", *days).table
    assert table.groupby(table["date"].dt.year)["mean"].sum().to_dict() == {2018: 105, 2019: -105}


def test_countries_codes_are_not_little_words(read):
    lines = "date,DE_temperature,FR_temperature", "2019-01-30,1,2", "2019-01-31,3,4"
    assert read("climate", *lines).regions == ["DE", "FR"]


def test_hours_across(read):
    header, row = (",".join(f"{before}{hour:02}" for hour in range(1, 25)) for before in ("H", ""))
    table = read("climate", "Temperature", f"date,{header}", f"2019-01-30,{row}", f"2019-01-31,{row}").table
    assert table[["mean", "min", "max"]].values.tolist() == [[12.5, 1, 24]] * 2


def test_ages_that_were_only_inferred_must_make_the_total(read):
    header = "week,all,all_0_14,all_15_64,all_65"
    assert by(read("deaths", header, "2019-W02,16,1,4,11"), "age_group") == {"0-14": 1, "15-64": 4, "65+": 11}
    assert by(read("deaths", header, "2019-W02,16,0,1,11"), "age_group") == {"all": 16}


def test_a_year_beside_ages_is_no_age_group(read):
    lines = "comune,residenti_2026,residenti_2021,eta_0_14,eta_65_piu", "Atella,3574,3744,385,854"
    assert by(read("population", *lines), "year") == {2021: 3744, 2026: 3574}


def test_a_month_and_day_is_no_age_group(read):
    lines = (f"2019-01-{day:02},01-{day:02},{20 + day % 3}" for day in range(7, 14))
    assert by(read("deaths", "date,md,deaths", *lines), "age_group") == {"all": 147}


def test_a_units_letter_does_not_hide_a_temperature(read):
    table = read("climate", "Date,TempHighF,TempAvgF,TempLowF", "2019-01-30,41,32,23", "2019-01-31,41,32,23").table
    assert table[["mean", "min", "max"]].iloc[0].tolist() == [0, -5, 5]


def test_columns_may_have_no_heading_at_the_end(read):
    assert by(read("deaths", "Year,Week,deaths,,,", "2020,2,3364,432,967,1965"), "age_group") == {"all": 3364}


def test_a_whole_is_not_added_to_its_parts(read):
    lines = "week,area,deaths", "2019-W02,Urban,10", "2019-W02,Rural,20", "2019-W02,National,30"
    assert by(read("deaths", *lines), "age_group") == {"all": 30}
    with pytest.raises(Question):
        read("deaths", "week,what,deaths", "2019-W02,Hospital admissions,90", "2019-W02,Hospital deaths,9")


@pytest.mark.parametrize("decoy", ["PM2.5", "O3", "COVID-19 deaths 65+"])
def test_a_neighbour_with_a_number_need_not_be_an_age(read, decoy):
    assert by(read("deaths", f"week,65-84,85+,{decoy}", "2019-W02,10,20,7"), "age_group") == {"65-84": 10, "85+": 20}


def test_columns_headed_like_the_one_age_that_is_understood_are_asked_about(read):
    with pytest.raises(Question, match="stands among the age groups"):
        read("population", "region,Z7_POP0059,Z7_POP6089,Z7_POP90P", "Nord,600,300,10")


def test_only_counts_of_deaths_are_added_up(read):
    lines = "week,Natural deaths,Suicides,Population,tmean", "2019-W02,180,9,500000,4"
    assert by(read("deaths", *lines, across="part"), "age_group") == {"all": 189}


def test_periods_with_only_a_total_get_a_warning(read):
    assert "a total and no age groups" in said(
        read("deaths", "week,Total,0-64,65+", "2019-W02,30,,", "2019-W03,30,9,21")
    )


def test_all_other_places_is_a_part(read):
    places = ("Home,30", "Hospital,50", "All other places,4")
    lines = (f"2019-W0{week},{place}" for week in (2, 3) for place in places)
    assert read("deaths", "week,where,deaths", *lines).table["deaths"].tolist() == [84, 84]


def test_the_users_region_is_not_replaced_by_a_finer_one(read):
    rows = "Ohio,Lake,2019-W02,5", "Ohio,Erie,2019-W02,20", "Utah,Lake,2019-W02,7", "Utah,Iron,2019-W02,1"
    reading = read("deaths", "state,county,week,deaths", *rows, columns=(("state", "region"),))
    assert by(reading, "region") == {"Ohio": 25, "Utah": 8}
