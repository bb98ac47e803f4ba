"""Headings and labels in other languages, as compounds, and among words that are not known."""

import pytest

from climort_engine.common.messages import InputError
from climort_engine.files.choices import Question
from climort_engine.files.spelling.age_labels import age_of
from climort_engine.files.spelling.dates import month_number, stamp_of
from climort_engine.files.spelling.headings import role_of
from climort_engine.files.spelling.lexicon import WORDS
from climort_engine.files.spelling.words import sex_of


def test_no_word_has_two_meanings_of_one_kind():
    for part, meanings in (("key", WORDS["key"]), ("statistic", WORDS["statistic"]), ("month", WORDS["month"])):
        words = [word for meaning, each in meanings.items() if meaning != "filler" for word in each]
        assert len(words) == len(set(words)), part
    assert WORDS["label"]["male"].isdisjoint(WORDS["label"]["female"])


@pytest.mark.parametrize(
    "header",
    [
        "Bundesland;Sterbejahr;Sterbewoche;Altersgruppe;Sterbefallzahl",
        "REGION;ANO_ESTADISTICO;SEMANA_ESTADISTICA;GRUPO_EDAD;MUERTES_OBS",
        "Maakunta;Vuosi;Viikko;Ikäryhmä;Kuolleet",
        "Регион;Год;Неделя;Возраст;Число умерших",
        "都道府県名;年;週;年齢階級;死亡者数",
        "area;year ascertained;week ascertained;age when seen;deaths",
    ],
)
def test_deaths(read, header):
    rows = [f"Here;2019;{week};{age};{n + week}" for week in (2, 3) for age, n in (("0-64", 70), ("65+", 300))]
    table = read("deaths", header, *rows).table
    assert table[["region", "age_group", "deaths"]].values.tolist() == [
        ["Here", age, n] for age, n in (("0-64", 72), ("0-64", 73), ("65+", 302), ("65+", 303))
    ]
    assert str(table["week_ending"].min().date()) == "2019-01-13"


@pytest.mark.parametrize(
    "header",
    [
        "rok,měsíc,den,T-AVG,TMI,TMA,SRA",
        "年,月,日,平均気温(℃),最低気温(℃),最高気温(℃),降水量",
        "년,월,일,평균기온,최저기온,최고기온,강수량",
        "År,Måned,Dag,Middeltemperatur (døgn),Minimumstemperatur (døgn),Maksimumstemperatur (døgn),Nedbør",
        "year,month,day,Mean TemperatureC,Min TemperatureC,Max TemperatureC,Min DewpointC",
        "year,month,day,Mean temperature at Kew,Min temperature at Kew,Max temperature at Kew,Grass temperature at Kew",
    ],
)
def test_weather(read, header):
    table = read("climate", header, "2019,1,30,5.5,1.5,9.5,0.5", "2019,1,31,6.5,2.5,8.5,3.5").table
    assert table[["mean", "min", "max"]].values.tolist() == [[5.5, 1.5, 9.5], [6.5, 2.5, 8.5]]


def test_temperatures_with_different_other_words_are_asked_about(read):
    with pytest.raises(Question, match="Which column"):
        read("climate", "date,Temperature upstairs,Temperature downstairs", "2019-01-30,5,6", "2019-01-31,6,7")


@pytest.mark.parametrize(
    ("label", "group"),
    [
        *[("unter 1 Jahr", "0"), ("85 ja vanemad", "85+"), ("Y10T14", "10-14"), ("15～19歳", "15-19")],
        *[("100歳以上", "100+"), ("15세 미만", "0-14"), ("85 и более", "85+"), ("totalt ålder", "all"), ("_T", "all")],
        *[("o3", None), ("no2", None), ("m 0-4", None), ("pm10", None)],
    ],
)
def test_ages(label, group):
    assert getattr(age_of(label), "label", None) == group


def test_other_labels():
    labels = ("Mehed ja naised", "Sexo total", "Total women", "女")
    assert list(map(sex_of, labels)) == ["both", "both", "", "female"]
    assert list(map(month_number, ("mar", "marraskuu", "jui", "cervenec"))) == [3, 11, 0, 7]
    days = ("2019年1月31日", "2019. 1. 31.", "31012019", "20190131", "2019-01-31 00:00:00 +0000 UTC")
    assert {stamp_of(day)[:3] for day in days} == {(2019, 1, 31)}
    assert list(map(role_of, ("Windsor", "weekday", "Stationsnamn"))) == ["", "", "region"]


def test_an_age_that_is_not_understood_is_not_passed_over(read):
    with pytest.raises(InputError, match=r"row 2.*Give an age group"):
        read("population", ",2019,2020", "barely 3 years,50,51", "1-64 years,900,901", "65 years and over,300,301")


def test_a_unit_in_the_picked_label_counts(read):
    lines = "指标,2020年,2019年", "年末总人口(万人),1412,1410", "城镇人口(万人),902,884"
    table = read("population", *lines, picks=(("指标", "年末总人口(万人)"),)).table
    assert table["population"].tolist() == [14_100_000, 14_120_000]
