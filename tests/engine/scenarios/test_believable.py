"""The scenario check: every fault that is put in must be found, and none that is not."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from climort_engine.charts.exhibit import Cell
from climort_engine.common.messages import InputError
from climort_engine.common.progress import SILENT
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import calendar_years, time_of_year, years_between
from climort_engine.data.climate import DailyClimate
from climort_engine.data.example import example_scenarios
from climort_engine.data.inputs import Scenario
from climort_engine.exhibits.of_scenarios import climate as exhibit_of
from climort_engine.projection.simulate import project
from climort_engine.scenarios import bias
from climort_engine.scenarios.advice import recommended_correction
from climort_engine.scenarios.check import ClimateCheck, check_notices, yearly_means
from climort_engine.scenarios.prepare import ANCHOR, WARMING_PATH, prepare
from climort_engine.scenarios.verdict import Verdict, Yardstick
from tests.support import dataset_of, edited, readings_of

# The mean, half the swing, the warmest time of year, the spread of the days, and that of slow swings like El Niño's.
CLIMATES = {
    "maritime": (10, 7, 0.56, 3.0, 0.4),
    "continental": (4, 16, 0.54, 5.0, 0.5),
    "tropical": (27, 0.8, 0.3, 0.8, 0.4),
    "monsoon": (27, 3, 0.4, 1.3, 0.4),
    "southern": (17, 5, 0.05, 2.5, 0.3),
}
OBSERVED_END = np.datetime64("2019-12-29")


def weather(rng, kind, first, last, warming=0.0, summer_more=0.0, later=0.0, wider=0.0, bump=0.0):
    """Changes are for each year since 2020; `bump` is added in the middle ten years."""
    mean, half_swing, peak, daily, slow = CLIMATES[kind]
    days = np.arange(np.datetime64(f"{first}-01-01"), np.datetime64(f"{last + 1}-01-01"))
    years = years_between(OBSERVED_END, days)

    def noise(memory):
        return lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.standard_normal(len(days) + 3000))[3000:]

    season = np.cos(2 * np.pi * (time_of_year(days) - peak - later * years / 365))
    values = mean + warming * years + (half_swing + summer_more * years) * season
    values += daily * (1 - 0.25 * season) * np.exp(wider * years) * noise(0.8) + slow * noise(0.997)
    values += bump * (abs(years - years.mean()) < 5)
    return DailyClimate(days[0], values, values, values)


def verdict(runs, observed, last_week=OBSERVED_END):
    return Verdict.of(runs, Yardstick(observed, observed.days <= last_week, last_week))


def false_alarms(kind, seeds):
    alarms = []
    for seed in seeds:
        rng = np.random.default_rng([seed, len(kind)])
        warming = rng.choice([0, 0.02, 0.06])
        change = {"warming": warming, "summer_more": warming * rng.choice([-0.3, 0, 0.3]) * CLIMATES[kind][1] / 10}
        observed = weather(rng, kind, 2020 - rng.choice([3, 5, 10, 25]), 2019, warming=0.02)
        first, last = [(2020, 2022), (2031, 2036), (2031, 2045), (2021, 2050), (2006, 2100), (2071, 2100)][seed % 6]
        run = weather(rng, kind, first, last, **change)
        if bias.overlap(run, observed).any():
            run = bias.quantile_mapped(run, observed)
        alarms += verdict([run], observed).faults[:1]
    return alarms


@pytest.mark.parametrize("kind", CLIMATES)
def test_believable_climates_raise_no_alarm(kind):
    assert len(false_alarms(kind, range(60))) <= 1


def real_weather_as_scenarios():
    for place, cuts in (("netherlands", (2003, 2005, 2009, 2014, 2019)), ("italy", (2013, 2015, 2017))):
        for whole in dataset_of(place).climate:
            for cut in cuts:
                past = calendar_years(whole.days) <= cut
                observed = DailyClimate(whole.start, *whole.values[:, past])
                for run in (whole, DailyClimate(whole.days[~past][0], *whole.values[:, ~past])):
                    yield verdict([run], observed, observed.days[-1])


def test_real_weather_raises_no_alarm():
    assert [each.faults for each in real_weather_as_scenarios() if each.faults] == []


@pytest.mark.parametrize("kind", ["maritime", "southern"])
@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"later": 1.25}, "days later"),
        ({"later": -5.25}, "days earlier"),
        ({"summer_more": -0.15}, "swing from winter to summer shrinks"),
        ({"warming": 0.02, "summer_more": -0.18}, "summers cool"),
        ({"warming": 0.3}, "the year warms"),
        ({"warming": -0.2}, "the year cools"),
        ({"wider": 0.03}, "spread of the days grows"),
        ({"bump": 6}, "the year warms"),
    ],
)
def test_a_drift_is_found_and_named_before_and_after_anchoring(kind, fault, words):
    rng = np.random.default_rng(1)
    observed, run = weather(rng, kind, 2010, 2019), weather(rng, kind, 2020, 2049, **fault)
    shifts = bias.anchor_shifts([[run]], bias.monthly_means(observed, observed.days <= OBSERVED_END), OBSERVED_END)
    for each in (run, bias.anchored(run, shifts)):
        assert any(words in found.words and found.drift for found in verdict([each], observed).faults)


def test_one_drifting_run_is_not_hidden_by_sound_ones():
    rng = np.random.default_rng(1)
    runs = [weather(rng, "maritime", 2020, 2049, later=2 * (number == 3)) for number in range(8)]
    assert verdict(runs, weather(rng, "maritime", 2010, 2019)).drifts


def scenario(change, name="s", past=False):
    future = edited(example_scenarios()[0].readings, "climate", lambda table: table[table["date"] >= "2020"])
    table = pd.concat([readings_of("example")[2].table] * past + [future[0].table], ignore_index=True)
    columns = {column: change(table[column], table) for column in ("mean", "min", "max")}
    return Scenario(name, (replace(future[0], table=table.assign(**columns)),))


def colder(values, _):
    return values - 4


def drifting(values, table):
    return values - 4 - 0.25 * (table["date"].dt.year - 2020).clip(0) * table["date"].dt.month.between(6, 8)


def too_smooth(values, table):
    usual = values.groupby([table["region"], table["date"].dt.day_of_year]).transform("mean")
    return usual - 4 + 0.3 * (values - usual)


def unchanged(values, _):
    return values


def fixes(fit, scenarios, correction):
    climate = prepare(fit, scenarios, Settings(bias_correction=correction), SILENT)[0][0]
    notices = check_notices(fit, climate, tuple(ClimateCheck.of(fit, climate, r) for r in range(3)))
    return [each.fix for each in notices if "not believable" in each.text]


@pytest.mark.parametrize(
    ("changes", "past", "advised", "before", "after"),
    [
        ([unchanged], False, "auto", [], []),
        ([colder], False, "anchor", [ANCHOR], []),
        ([colder], True, "quantile", [], []),
        ([drifting], False, "auto", [WARMING_PATH], [WARMING_PATH]),
        ([drifting], True, "quantile", [WARMING_PATH], [WARMING_PATH]),
        ([too_smooth], False, "auto", [WARMING_PATH], [WARMING_PATH]),
        ([colder, unchanged], False, "auto", [WARMING_PATH], [WARMING_PATH]),
    ],
)
def test_a_correction_is_advised_only_where_it_helps(example_fit, changes, past, advised, before, after):
    scenarios = [scenario(change, change.__name__, past) for change in changes]
    assert recommended_correction(example_fit.dataset, scenarios, Settings())[0] == advised
    assert fixes(example_fit, scenarios, "auto") == before
    assert fixes(example_fit, scenarios, "quantile" if past else "anchor") == after


def test_a_refusal_to_map_quantiles_does_not_advise_anchoring_a_drift(example_fit):
    for change, fix in ((colder, ANCHOR), (drifting, WARMING_PATH)):
        with pytest.raises(InputError) as refusal:
            fixes(example_fit, [scenario(change)], "quantile")
        assert refusal.value.fix == fix


def test_unusable_scenarios_get_the_default(example):
    elsewhere = edited(example_scenarios()[0].readings, "climate", lambda t: t.assign(region=t["region"] + " East"))
    only_past = edited(readings_of("example")[2:], "climate", lambda table: table[table["date"] < "2015"])
    for scenarios in ([], [Scenario("s")], [Scenario("s", elsewhere)], [Scenario("s", only_past)]):
        assert recommended_correction(example, scenarios, Settings())[0] == "auto"


def test_a_warming_path_is_checked_as_if_its_members_were_built(example_fit):
    climate = prepare(example_fit, [Scenario.warming_path("w", "2@2030,6@2050")], Settings(), SILENT)[0][0]
    check = ClimateCheck.of(example_fit, replace(climate, given=None, used=None), 1)
    members, data = climate.in_region(1), example_fit.dataset
    ahead = members[0].days > data.weeks[-1]
    values = np.array([each.mean[ahead] for each in members])
    years, yearly = yearly_means(members[0].days[ahead], values.mean(axis=0))
    hottest = data.climate[1].mean[data.climate[1].during(data.weeks)].max()
    assert check.years.tolist() == years.tolist()
    assert check.yearly == pytest.approx(yearly, abs=0.06)
    assert check.above == pytest.approx((values > hottest).mean(), rel=0.1)


def test_the_exhibit_shows_first_against_last_years_and_opens_older_checks(example_fit):
    result = project(example_fit, [scenario(drifting)], Settings(paths=20, bias_correction="anchor"))
    check = result.checks[0][0]
    (start, _), (end, _) = check.end_years
    assert (start, check.end_years[1][1]) == (2020, 2045)
    change = check.ends[1] - check.ends[0]
    assert change[5:8].mean() - np.delete(change, [5, 6, 7]).mean() == pytest.approx(-0.25 * (end - start), abs=1.5)
    assert "not believable" in exhibit_of(result, Cell(0, 0)).sentence
    older = ClimateCheck(*list(vars(check).values())[:9])
    assert "not believable: it starts" in exhibit_of(replace(result, checks=((older,) * 3,)), Cell(0, 0)).sentence
