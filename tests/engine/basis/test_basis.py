from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from climort_engine.basis.cross_basis import CrossBasis
from climort_engine.basis.spline import natural_basis
from climort_engine.basis.waves import WaveRule
from climort_engine.common.settings import Settings
from climort_engine.data.climate import DailyClimate


@given(st.lists(st.integers(-30, 40), min_size=2, max_size=7, unique=True))
def test_a_natural_spline_holds_every_straight_line(knots):
    knots, x = np.sort(knots).astype(float), np.linspace(-60, 60, 50)
    assert_allclose(natural_basis(x, knots) @ (2 * knots + 1), 2 * x + 1, atol=1e-7)


def test_a_wave_day_ends_three_extreme_days_and_can_span_weeks():
    high = np.array([20, 20, 20, 20, 33, 33, 33, 33, 33, 32, 33, 33, 20, 20.0])
    climate = DailyClimate(np.datetime64("2019-07-01"), high - 5, high - 10, high)
    weeks = np.array(["2019-07-07", "2019-07-14"], "datetime64[D]")
    assert WaveRule(32, -13, 3, False).weekly_counts(climate, weeks)["hwd"].tolist() == [1, 2]


def test_percentile_thresholds_leave_that_share_of_days_beyond_them(example):
    climate = example.climate[0]
    rule = WaveRule.for_training(climate, example.weeks, Settings(waves="percentile", wave_percentile=10))
    days = climate.during(example.weeks)
    shares = [(climate.high[days] > rule.heat_threshold).mean(), (climate.low[days] < rule.cold_threshold).mean()]
    assert_allclose(shares, 0.1, atol=0.005)


def test_a_weeks_columns_are_the_mean_of_its_seven_days():
    weather = np.random.default_rng(0).uniform(-5, 30, (40, 28))
    of_day = CrossBasis.for_training(weather[:, :22], 3, 4)
    by_day = [of_day.columns(weather[:, back : back + 22]) for back in range(7)]
    assert_allclose(replace(of_day, days_of_death=7).columns(weather), np.mean(by_day, axis=0), atol=1e-12)
