"""Levels that an actuary would believe."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from climort_engine.common.progress import SILENT
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import iso_years
from climort_engine.data.inputs import Scenario
from climort_engine.effects.life_table import annuity_factor
from climort_engine.effects.single_ages import AGES, SingleAges, membership, survivors
from climort_engine.models.catalogue import fit_model
from climort_engine.projection.simulate import project
from climort_engine.projection.trend import background_for, trend_paths
from tests.support import dataset_of

GROUPS = ("0-64", "65-74", "75-84", "85+")


def expectancy(rates, age):
    return annuity_factor(rates[:, None], age, np.zeros(1)).item()


@given(st.floats(1e-5, 4e-5), st.floats(0.095, 0.11), st.floats(0, 0.02))
def test_single_ages_keep_each_groups_rate_and_find_a_known_table(level, slope, growth):
    truth = np.minimum(3e-4 + level * np.exp(slope * (AGES + 0.5)), 1)
    people = membership(GROUPS) * survivors(truth) * np.exp(-growth * AGES)
    rates = people @ truth / people.sum(axis=1)
    table = SingleAges.of(GROUPS, rates, people.sum(axis=1))
    assert table.people @ table.rates == pytest.approx(rates, rel=1e-3)
    assert expectancy(table.rates, 65) == pytest.approx(expectancy(truth, 65), abs=0.2)
    improved = table.following(0.3 * rates[:, None])[:, 0]
    assert table.people @ improved == pytest.approx(0.3 * rates, rel=1e-3)
    assert (np.diff(improved[70:]) >= -1e-12).all()


def test_a_constant_hazard_stays_constant():
    assert SingleAges.of(GROUPS, np.full(4, 0.05), np.full(4, 1e4)).rates == pytest.approx(0.05)


def test_the_dutch_table_gives_the_official_figures_of_2019():
    data = dataset_of("netherlands")
    in_year = iso_years(data.weeks) == 2019
    deaths, people = data.deaths[0][:, in_year].sum(axis=1), data.exposure[0][:, in_year].sum(axis=1)
    rates = SingleAges.of(data.ages, deaths / people, people).rates
    assert (expectancy(rates, 0), expectancy(rates, 65)) == (pytest.approx(82.2, abs=0.5), pytest.approx(20.3, abs=0.3))


def test_the_pace_comes_to_the_long_term_rate_in_twenty_years(example_fit):
    trend = background_for(example_fit, Settings(long_term_improvement=2), SILENT).trend
    steps = np.diff(trend_paths(trend, 0, 40, 20_000, seed=1), axis=1)
    late, long_term = steps[:, 20:].mean(axis=1), np.log(0.98)
    assert late[1].mean() == pytest.approx(long_term, abs=2e-4)
    assert steps[1, 9:11].mean() == pytest.approx((trend.slope[0, 1] + long_term) / 2, abs=4e-4)
    assert late[1].var() == pytest.approx(0.005**2 + trend.walk[0, 1] ** 2 / 20, rel=0.05)
    assert 0.6 < late[-1].mean() / long_term < 0.85


@pytest.mark.parametrize("model", ["auto", "pooled"])
def test_the_studys_life_expectancy_in_2099_is_believable(model):
    settings = Settings(model=model, paths=1000)
    result = project(fit_model(dataset_of("study"), settings), [Scenario.warming_path("warm", "3@2099")], settings)
    mean, lower, upper = (
        result.annual.level["life_expectancy"]
        .sel(year=2099, from_age=65, statistic=["mean", "lower", "upper"])
        .values[0]
        .T
    )
    assert 22 < mean.min() < mean.max() < 32
    assert 16 < lower.min() < upper.max() < 38
