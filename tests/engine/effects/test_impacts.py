from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from climort_engine.common.settings import Settings
from climort_engine.data.assemble import assemble
from climort_engine.data.example import LAG_WEIGHTS, REGIONS, example_readings, true_log_risk
from climort_engine.effects.attribution import Attribution, with_statistics
from climort_engine.effects.life_table import annuity_factor, measures_for, objection
from climort_engine.effects.review import without_minimum
from climort_engine.effects.single_ages import survivors
from climort_engine.models.catalogue import fit_model
from tests.support import dataset_of
from tests.synthetic import synthetic

AGES = ("20-64", "65-74", "75-84", "85+")


def true_attributable(data, r):
    """[age, cause], from the recipe of the example."""
    region, climate = data.regions[r], data.climate[r]
    lagged = climate.window(climate.mean, data.weeks, len(LAG_WEIGHTS))
    rows = []
    for age, deaths in zip(data.ages, data.deaths[r], strict=True):
        risks = true_log_risk(region, age, lagged) * LAG_WEIGHTS
        both = deaths * (1 - np.exp(-risks.sum(axis=1)))
        heat = both @ ((risks * (lagged > REGIONS[region].safest)).sum(axis=1) / risks.sum(axis=1))
        rows.append([heat, both.sum() - heat, both.sum()])
    return np.array([*rows, np.sum(rows, axis=0)])


def test_attributable_deaths_match_the_examples_truth():
    fits = [fit_model(assemble(example_readings(seed), Settings()), Settings()) for seed in range(1, 7)]
    inside = []
    for fit, r in product(fits, range(3)):
        attribution, truth = Attribution.of(fit, r), true_attributable(fit.dataset, r)
        deaths = np.vstack([attribution.by_age.all_years["deaths"], [attribution.all_ages.all_years["deaths"]]])
        inside.append((deaths[..., 1] <= truth) & (truth <= deaths[..., 2]))
    assert np.mean(inside) >= 0.9
    assert np.array(inside)[:3, -1, 2].all()


def test_attributable_deaths_add_up_over_causes_years_and_ages(example_fit):
    attribution = Attribution.of(example_fit, 1)
    cells, by_year, whole = (
        part["deaths"].sel(statistic="estimate")
        for part in (attribution.by_age.by_year, attribution.all_ages.by_year, attribution.all_ages.all_years)
    )
    assert cells.sel(cause=["heat", "cold"]).sum("cause").values == pytest.approx(cells.sel(cause="total").values)
    assert cells.sum("age_group").values == pytest.approx(by_year.values)
    assert by_year.sum("year").values == pytest.approx(whole.values)


def test_an_average_year_is_52_weeks_of_deaths(example_fit):
    data = example_fit.dataset
    steady = replace(example_fit, dataset=replace(data, deaths=np.full_like(data.deaths, 100)))
    by_age = Attribution.of(steady, 0).by_age
    assert by_age.average_year["all_deaths"].values == pytest.approx(5200)
    a_year, in_all = (each["deaths"].sel(cause="total") for each in (by_age.average_year, by_age.all_years))
    assert a_year.values == pytest.approx(in_all.values * 52 / len(data.weeks), rel=0.005)


def test_renaming_regions_computes_no_attribution_again(example_fit):
    data = example_fit.dataset
    renamed = replace(example_fit, dataset=replace(data, regions=("Z", "Y", "X")))
    assert Attribution.of(renamed, 0) is Attribution.of(example_fit, 0)


def test_an_interval_holds_the_middle_95_per_cent():
    draws = np.random.default_rng(0).normal(size=(2, 1000))
    expected = np.column_stack([[1, 2], *np.percentile(draws, [2.5, 97.5], axis=1)])
    assert with_statistics(np.array([1, 2]), draws) == pytest.approx(expected)


def test_a_constant_hazard_has_closed_forms():
    values = annuity_factor(np.full((111, 1), 0.05), 65, np.array([0, 0.03]))[:, 0]
    assert values == pytest.approx([20, 1 / (0.05 + np.log(1.03))], rel=1e-6)


def test_survivors_are_counted_at_the_middle_of_each_age():
    assert survivors(np.array([0.1, 0.4, 1.0])) == pytest.approx(np.exp([-0.05, -0.3, -1]))


@given(st.floats(1e-5, 1e-4), st.integers(0, 70), st.floats(0, 0.1))
def test_the_annuity_under_gompertz_is_the_integral_of_discounted_survival(level, age, interest):
    def hazard(until):
        return level * np.expm1(0.1 * until) / 0.1

    expected = quad(lambda t: np.exp(hazard(age) - hazard(age + t)) * (1 + interest) ** -t, 0, 130 - age)[0]
    rates = np.diff(hazard(np.arange(112.0)))[:, None]
    assert annuity_factor(rates, age, np.array([interest])).item() == pytest.approx(expected, rel=1e-3)


def test_a_life_table_needs_unbroken_ages(example):
    assert [each.age for each in measures_for(example)] == [20, 65, 65]
    assert "without a gap" in objection(dataset_of("example", age_groups="20-64,85+"))
    assert [each.age for each in measures_for(dataset_of("example", age_groups="20-74,75+"))] == [20, 75, 75]


def test_a_curve_with_no_minimum_gets_a_warning(example_fit):
    only_cold = fit_model(synthetic(regions=1, heat=-1, deaths=2000), Settings())
    (notice,) = without_minimum(only_cold)
    assert notice.warning
    assert "85+" in notice.text
    assert "Port Selene 85+" not in "".join(each.text for each in without_minimum(example_fit))
