from dataclasses import replace

import pandas as pd
import pytest

from climort_engine import api
from climort_engine.files.reading import UNDATED
from tests.support import batch, edited, file_flags, readings_of, years_later


def recommended(readings, **settings):
    return api.recommend(api.Analysis(tuple(readings), settings=api.Settings(**settings)))


def test_the_netherlands_gets_the_pooled_answer_without_covid(tmp_path):
    flags = ["--recommended", "--warming=warm=2@2030,2@2040", "--set=paths=20", "--out", tmp_path]
    assert batch("run", *file_flags("netherlands"), *flags).code == 0
    advice = pd.read_csv(tmp_path / "recommended.csv").set_index("setting")
    assert advice["value"].to_dict() == {"model": "pooled", "waves": "percentile", "exclude": "2020-W10:2022-W52"}
    assert not pd.read_csv(tmp_path / "fitted.csv")["week"].between("2020-W10", "2022-W52").any()
    answer = pd.read_csv(tmp_path / "answer.csv").query("region == '(all regions)' and age_group == 'total'")
    heat, cold, net = answer.query("scenario == 'warm'")["change"]
    assert heat > 0 > cold
    assert abs(net) < 0.005 * answer["all_deaths"].iloc[0]


def test_flags_override_the_recommendation_and_without_it_nothing_changes(tmp_path):
    flags = ["run", "--example", "--set=paths=20", "--warming=a=1@2022", "--out", tmp_path]
    assert "Fitting DLNM-Lee-Carter" in batch(*flags, "--recommended", "--model=dlnm-lc").err
    assert "Fitting DLNM-Li-Lee" in batch(*flags).err
    assert not (tmp_path / "recommended.csv").exists()


def test_an_undated_population_gets_no_trend():
    undated = edited(readings_of("example"), "population", lambda t: t[t["year"] == 2015].assign(year=UNDATED))
    assert recommended(undated).settings.improvement == "none"
    assert recommended(readings_of("example")).settings.improvement == "estimated"


@pytest.mark.parametrize(
    ("measure", "shift", "waves"), [("utci", -3, "absolute"), ("air", -3, "percentile"), ("utci", 15, "percentile")]
)
def test_fixed_thresholds_only_where_utci_passes_them_now_and_then(measure, shift, waves):
    readings = edited(readings_of("example"), "climate", lambda table: table.assign(min=table["min"] + shift))
    analysis = recommended([replace(each, measure=measure) for each in readings], regions="Vale of Arden")
    assert analysis.settings.waves == waves


def test_late_registrations_and_populations_of_1_january():
    def unfinished(table):
        return table.assign(deaths=table["deaths"].where(table["week_ending"] < "2019-12-20", table["deaths"] // 3))

    readings = [replace(each, on_1_january=True) for each in edited(readings_of("example"), "deaths", unfinished)]
    settings = recommended(readings).settings
    assert (settings.last_week, settings.population_date) == ("2019-W50", "january")


def test_covid_stays_when_there_is_nothing_else():
    analysis = recommended(years_later(readings_of("invented"), 3), first_week="2020-W01", last_week="2022-W52")
    assert analysis.settings.exclude == ()
    assert any("COVID" in each for each in api.notices(api.run(analysis)))


def test_settings_follow_the_data_until_they_are_changed(tmp_path):
    api.save_project(recommended(years_later(readings_of("invented"), 3)), tmp_path / "p.climort")
    opened = api.open_project(tmp_path / "p.climort")
    shorter = replace(opened, settings=opened.settings.changed({"last_week": "2019-W52", "model": "dlnm-lc"}))
    settings = api.run(shorter).settings
    assert (opened.settings.exclude, settings.exclude, settings.model) == (("2020-W10:2022-W52",), (), "dlnm-lc")
