import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from statsmodels.stats.diagnostic import acorr_ljungbox

from climort_engine.common.settings import Settings
from climort_engine.effects import diagnostics, tables
from climort_engine.models.catalogue import MODELS, fit_model
from climort_engine.models.sensitivity import varied_curves
from tests.support import AS_IN_R, CELL, beside, from_r


@pytest.mark.parametrize("model", ["dlnm-lc", "dlnm-ll"])
def test_seasonality_tests_match_r(invented, model):
    ours = tables.seasonality_tests(fit_model(invented, Settings(model=model, **AS_IN_R)))
    joined = beside(ours, from_r("seasonality_tests").query("model == @model"), CELL)
    for test in diagnostics.Seasonality._fields:
        assert_allclose(joined[test], joined[f"{test}_r"], atol=1e-4, rtol=0)


def test_a_real_season_is_found_across_a_gap():
    rng = np.random.default_rng(0)
    series = np.tile(rng.normal(size=52), 8) + rng.normal(size=416)
    series[200:230] = np.nan
    assert max(diagnostics.seasonality(series)) < 1e-4


def test_ljung_box_matches_statsmodels():
    series = np.random.default_rng(1).normal(size=300)
    assert diagnostics.ljung_box(series) == pytest.approx(acorr_ljungbox(series, [26])["lb_pvalue"].item())


def test_newey_west_matches_statsmodels(invented):
    fit = fit_model(invented, Settings(intervals="newey-west"))
    columns = fit.effects[0].design.matrix(invented.climate[0], invented.weeks[fit.used[0]])
    options = {"maxlags": 4, "use_correction": True}
    theirs = sm.OLS(invented.log_rates[0, 3, fit.used[0]], columns).fit(cov_type="HAC", cov_kwds=options)
    assert_allclose(fit.effects[0].covariance_at(3), theirs.cov_params(), atol=1e-10)


def test_a_sensitivity_curve_is_the_curve_of_that_fit(example, example_fit):
    varied = varied_curves(example_fit, 1, 3, MODELS[example_fit.model], "max_lag")
    refitted = fit_model(example, Settings(max_lag=14))
    assert list(varied) == [7, 14, 21, 28]
    assert_allclose(varied[14].effect.coefficients, refitted.effects[1].coefficients, atol=1e-9)
