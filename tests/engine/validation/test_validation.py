from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from climort_engine.common.messages import InputError
from climort_engine.common.progress import Progress
from climort_engine.common.settings import Settings
from climort_engine.common.workers import allow_helpers
from climort_engine.exhibits.of_validation import verdict
from climort_engine.models.forecast import LOWER_95, UPPER_95, Forecast, count_quantiles
from climort_engine.validation.folds import folds_of, proposed_folds
from climort_engine.validation.run import compare_waves, crps, validate
from tests.support import AS_IN_R, CELL, beside, dataset_of, from_r, reference

SEVEN = "lc,ll,dlnm-lc,dlnm-ll,madaniyazi,guibert,seasonal"
THREE_FOLDS = Settings(compare=SEVEN, step_weeks=40, folds=3, **AS_IN_R)


@pytest.fixture(scope="module")
def comparison(invented):
    return validate(invented, THREE_FOLDS)


@pytest.mark.parametrize("model", SEVEN.split(","))
def test_errors_match_r(comparison, model):
    joined = beside(comparison.table(), from_r("validation_mae").query("model == @model"), ["model", *CELL])
    ratios = joined["mae_x100"] / joined["mae_x100_r"]
    if model in ("seasonal", "madaniyazi"):
        assert_allclose(ratios, 1, rtol=1e-6)
    else:
        # The two searches for a SARIMA may end at different orders.
        assert stats.gmean(ratios) == pytest.approx(1, abs=0.03)


def test_on_the_study_the_seasonal_curve_wins_as_in_r_and_the_verdict_admits_it(study):
    result = validate(study, Settings(compare=SEVEN, **AS_IN_R))
    joined = beside(result.table(), reference("exact/validation_mae"), ["model", *CELL])
    ratios = (joined["mae_x100"] / joined["mae_x100_r"]).groupby(joined["model"]).agg(stats.gmean)
    assert_allclose(ratios, 1, atol=0.03)
    assert verdict(result).startswith("The plain seasonal curve, which ignores the weather, forecasts best")


def test_the_verdict_says_how_far_behind_the_recommended_model_is(comparison):
    rates = comparison.rates.isel(model=[0, 0, 0]).assign_coords(model=["lc", "ll", "pooled"])
    rates["point"] = rates["observed"] + 1e-3 * rates["model"].copy(data=[1, 1.1, 1.25])
    said = verdict(replace(comparison, rates=rates, labels=("A", "B", "Pooled")))
    assert "B has errors 10.0 % larger. The recommended Pooled model's are 25.0 % larger" in said.replace("\xa0", " ")


def test_later_deaths_cannot_change_a_forecast(invented):
    settings = Settings(initial_weeks=160, folds=1, waves="percentile")
    deaths = invented.deaths.copy()
    deaths[..., 160:] *= np.random.default_rng(0).uniform(0.5, 3, deaths[..., 160:].shape)
    before, after = (validate(each, settings) for each in (invented, replace(invented, deaths=deaths)))
    assert before.rates[["point", "lower", "upper"]].equals(after.rates[["point", "lower", "upper"]])
    assert (after.mae > before.mae).all()


def test_results_do_not_depend_on_the_number_of_processes(invented, comparison):
    allow_helpers(2)
    try:
        shared_out = validate(invented, THREE_FOLDS)
    finally:
        allow_helpers(0)
    assert shared_out.rates.equals(comparison.rates)


def test_the_table_fills_fold_by_fold(invented):
    shared = []
    validate(invented, Settings(compare="seasonal,madaniyazi", folds=4), Progress(on_share=shared.append))
    assert [len(each.folds) for each in shared] == [1, 2, 3]


def test_a_model_that_cannot_apply_says_why():
    result = validate(dataset_of("example", regions="Highmoor"), Settings(compare="ll,guibert,seasonal", folds=1))
    assert result.ids == ("guibert", "seasonal")
    assert "at least two regions" in result.notices[0].text


def test_the_five_wave_definitions(invented):
    result = compare_waves(invented, Settings(folds=1))
    assert result.ids == ("none", "absolute", "percentile-2.5", "percentile-5", "percentile-10")
    assert_array_equal(
        result.mae.sel(model="absolute"),
        validate(invented, Settings(folds=1, compare="dlnm-ll")).mae.sel(model="dlnm-ll"),
    )


def test_intervals_hold_their_share_of_the_example(example):
    result = validate(example, Settings(compare="dlnm-lc,madaniyazi", initial_weeks=260, horizon_weeks=52, folds=3))
    assert_allclose(result.mean_coverage, 0.94, atol=0.035)


@given(st.integers(64, 417))
def test_proposed_folds_fit_the_data(example, weeks):
    dataset = example.head(weeks)
    proposal = proposed_folds(dataset, Settings())
    folds, notices = folds_of(dataset, Settings(**proposal))
    assert len(folds) == proposal["folds"]
    assert not notices


def test_the_papers_folds_suit_five_years_and_are_refused_on_two(invented):
    assert list(proposed_folds(invented, Settings()).values()) == [102, 8, 78, 10]
    with pytest.raises(InputError, match=r"would suit it \(initial_weeks="):
        validate(invented.head(100), Settings())


@given(st.floats(-1, 1), st.floats(0.05, 0.5))
def test_crps_matches_the_lognormal_closed_form(z, sigma):
    y, cdf = np.exp(z * sigma), stats.norm.cdf
    exact = y * (2 * cdf(z) - 1) - 2 * np.exp(sigma**2 / 2) * (cdf(z - sigma) + cdf(sigma / np.sqrt(2)) - 1)
    assert crps(Forecast.of_log_rates(np.zeros(1), np.full(1, sigma**2)), np.array([y]))[0] == pytest.approx(
        exact, rel=0.01
    )


@pytest.mark.parametrize(("mean", "variance"), [(20, 21), (50, 200), (400, 3000)])
def test_count_quantiles_match_the_negative_binomial(mean, variance):
    exact = stats.nbinom(mean**2 / (variance - mean), mean / variance).ppf([0.025, 0.975])
    assert_allclose(count_quantiles(np.array(mean), np.array(variance))[[LOWER_95, UPPER_95]], exact, atol=0.8)
