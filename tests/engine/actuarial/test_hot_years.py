from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from climort_engine.actuarial.estimate import factors_of
from climort_engine.actuarial.hot_years import RETURN_PERIODS, Record
from climort_engine.actuarial.tables import hot_years, worst_summer
from climort_engine.actuarial.tail import return_levels
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import calendar_years, day_of_year
from climort_engine.data.climate import DailyClimate
from climort_engine.data.inputs import Scenario


@pytest.mark.parametrize("law", [stats.gumbel_r(100, 30), stats.gamma(4), stats.lognorm(0.35)])
def test_return_levels_find_a_known_tail(law):
    rng, truth = np.random.default_rng(0), law.isf(1 / np.array(RETURN_PERIODS))
    found = np.array([return_levels(np.tile(law.rvs((30, 1), rng), 201), RETURN_PERIODS, rng) for _ in range(100)])
    lower, upper = np.percentile(found[..., 1:], [2.5, 97.5], axis=-1)
    assert np.median(found[..., 0], axis=0) == pytest.approx(truth, rel=0.07)
    assert ((lower < truth) & (truth < upper)).mean(axis=0).min() >= 0.88


def weather(first, last, peak_day=200, trend=0.0):
    days = np.arange(np.datetime64(f"{first}-01-01"), np.datetime64(f"{last + 1}-01-01"))
    mean = 15 + 9 * np.cos(2 * np.pi * (day_of_year(days) - peak_day) / 365) + trend * (calendar_years(days) - last)
    return DailyClimate(days[0], mean, mean - 5, mean + 5)


def test_a_long_warming_record_is_brought_to_one_climate():
    record = Record.of(weather(1940, 2019, trend=0.015), 28)
    assert np.ptp(record.warmth) > 1.1
    assert np.ptp(record.brought_to(2019).warmth) < 0.08


def test_a_southern_summer_is_not_cut_at_new_year():
    record = Record.of(weather(2000, 2009, peak_day=15), 28)
    summer = np.sort(record.weeks[0, record.summer])
    assert (record.years.tolist(), np.diff(summer).astype(int).max()) == (list(range(2001, 2010)), 9)


def test_years_of_weather_without_deaths_count(example_fit):
    own = example_fit.dataset.climate[0]
    earlier = np.tile(own.values[:, :1461], 10)
    earlier[:, 365 + 190 : 365 + 215] += 9
    longer = DailyClimate(own.start - earlier.shape[1], *np.hstack([earlier, own.values]))
    fit = replace(example_fit, dataset=replace(example_fit.dataset, climate=(longer, *example_fit.dataset.climate[1:])))
    factors = factors_of(fit, [Scenario.warming_path("warm", "2@2060")], Settings())
    table = hot_years(factors).query(f"region == '{fit.dataset.regions[0]}'")
    today, warm = (table[table["scenario"] == name] for name in ("(observed)", "warm"))
    assert today["extrapolated"].tolist() == [False, True, True]
    assert today["heat_deaths"].is_monotonic_increasing
    assert (warm["heat_deaths"].to_numpy() > today["heat_deaths"].to_numpy()).all()
    assert worst_summer(factors)["year"][0] == calendar_years(longer.days[600:601])[0]
