import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from climort_engine.common.messages import InputError
from climort_engine.common.settings import Settings
from climort_engine.data.assemble import assemble
from climort_engine.data.example import REGIONS, example_readings, true_log_risk
from climort_engine.effects.risk import RiskCurve
from climort_engine.models.catalogue import fit_model
from climort_engine.models.factors.lee_carter import lee_carter, li_lee
from tests.support import dataset_of, edited, readings_of


def test_the_examples_true_curve_lies_within_the_intervals(example):
    fit = fit_model(example, Settings())
    inside = []
    for r, region in enumerate(example.regions):
        for a, age in enumerate(example.ages):
            curve = RiskCurve(fit.effects[r], a, REGIONS[region].safest)
            exposures = np.linspace(*curve.extremes, 30)
            risk = curve.cumulative(exposures)
            inside.append(np.abs(risk.estimate - true_log_risk(region, age, exposures)) <= 1.96 * risk.std_error)
        assert RiskCurve.of(fit, r, 3).safest == pytest.approx(REGIONS[region].safest, abs=2.5)
    assert np.mean(inside) >= 0.9


@given(st.integers(0, 1000), st.integers(1, 4), st.integers(1, 5))
def test_lee_carter_recovers_a_rank_one_surface(seed, regions, ages):
    rng = np.random.default_rng(seed)
    surface = rng.normal(size=(regions, ages, 1)) + rng.random((regions, ages, 1)) * rng.normal(size=(regions, 1, 60))
    found = lee_carter(surface)
    assert_allclose(found.log_rates(), surface, atol=1e-9)
    assert_allclose([each.loadings.sum() for each in found.factors], 1)


@given(st.integers(0, 1000))
def test_li_lee_loadings_have_unit_norm_and_positive_sum(seed):
    for factor in li_lee(np.random.default_rng(seed).normal(size=(3, 4, 60))).factors:
        assert np.linalg.norm(factor.loadings) == pytest.approx(1)
        assert factor.loadings.sum() > 0


def test_gaussian_backfitting_stops_at_its_second_pass(example_fit):
    assert example_fit.trace[-1].iteration == 2
    assert max(each.size for each in example_fit.trace if each.iteration == 2) < 1e-10


def test_quasi_poisson_converges_to_a_tight_tolerance(example):
    fit = fit_model(example, Settings(family="quasipoisson", tolerance=1e-6, max_iterations=50))
    assert 2 < fit.trace[-1].iteration < 50


def test_too_few_passes_are_reported(example):
    assert any("Allow more passes" in each.text for each in fit_model(example, Settings(max_iterations=1)).notices)


def test_excluded_weeks_cannot_move_the_fit():
    def doubled(table):
        table.loc[table["week_ending"].between("2015-03-15", "2015-05-17"), "deaths"] *= 2
        return table

    settings = Settings(exclude="2015-W11:2015-W20")
    clean, spoilt = (
        fit_model(assemble(each, settings), settings)
        for each in (example_readings(), edited(example_readings(), "deaths", doubled))
    )
    assert_allclose(spoilt.fitted_log_rates, clean.fitted_log_rates)


def test_li_lee_needs_two_regions_and_is_not_then_the_default():
    alone = dataset_of("example", regions="Highmoor")
    assert fit_model(alone, Settings()).model == "dlnm-lc"
    with pytest.raises(InputError, match="at least two regions"):
        fit_model(alone, Settings(model="dlnm-ll"))


def test_one_age_group_and_no_population():
    settings = Settings(age_groups="20+")
    counts = assemble([each for each in readings_of("example") if each.kind != "population"], settings)
    fit = fit_model(counts, settings)
    assert np.nansum(np.exp(fit.fitted_log_rates)) == pytest.approx(counts.deaths.sum(), rel=1e-3)


@pytest.mark.parametrize(("max_lag", "exposure_df", "lag_df"), [(0, 1, 1), (1, 2, 2), (7, 5, 4), (28, 4, 6)])
def test_other_bases_find_the_same_cold_effect(example, max_lag, exposure_df, lag_df):
    fit = fit_model(example, Settings(max_lag=max_lag, exposure_df=exposure_df, lag_df=lag_df, waves="none", centre=15))
    assert RiskCurve.of(fit, 0, 3).cumulative(np.array([-5.0])).estimate[0] > 0.1
