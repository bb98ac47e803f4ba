from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from climort_engine.charts.exhibit import Cell
from climort_engine.common.settings import Settings
from climort_engine.effects.diagnostics import ljung_box
from climort_engine.effects.persistence import autocorrelation_notices
from climort_engine.exhibits import of_diagnostics
from climort_engine.models.catalogue import fit_model
from tests.support import dataset_of
from tests.synthetic import synthetic


def with_errors(persistence, regions=2, shared=True):
    """Log rates that are nothing but an AR(1), which the age groups share or each have their own."""
    dataset, rng = synthetic(regions), np.random.default_rng(0)
    errors = lfilter([1], [1, -persistence], rng.normal(0, 0.05, (regions, 1 if shared else 4, 260)))
    return replace(dataset, deaths=rng.poisson(2000 * np.exp(errors), dataset.deaths.shape).astype(float))


def p_values(fit):
    return np.array([ljung_box(each) for r in range(len(fit.used)) for each in fit.interval_residuals(r)])


@pytest.mark.parametrize("ages", ["", "20+"])
def test_the_residuals_are_those_of_the_single_regression(ages):
    dataset = dataset_of("example", age_groups=ages, exclude="2015-W10:2015-W30")
    fit = fit_model(dataset, Settings())
    columns = fit.effects[1].design.matrix(dataset.climate[1], dataset.weeks[fit.used[1]])
    theirs = sm.OLS(dataset.log_rates[1, -1, fit.used[1]], columns).fit()
    assert_allclose(fit.interval_residuals(1)[-1, fit.used[1]], theirs.resid, atol=1e-8)
    assert np.isnan(fit.interval_residuals(1)[:, ~fit.used[1]]).all()
    assert "Ljung-Box" in of_diagnostics.residuals(fit, Cell(1, 0)).sentence


@pytest.mark.parametrize("family", ["gaussian", "quasipoisson"])
def test_errors_that_the_time_factor_absorbs_are_found_and_newey_west_is_offered(family):
    fit = fit_model(with_errors(0.6), Settings(model="dlnm-lc", family=family))
    (notice,) = autocorrelation_notices(fit)
    assert "8 of the 8" in notice.text
    assert "Newey-West intervals are safer" in of_diagnostics.residuals(fit, Cell(0, 3)).sentence
    assert not autocorrelation_notices(replace(fit, settings=fit.settings.changed(dict(notice.fix.settings))))


def test_independent_errors_raise_no_warning():
    assert not autocorrelation_notices(fit_model(with_errors(0, 6, shared=False), Settings(model="dlnm-lc")))


def test_the_pooled_model_is_not_blamed_for_the_persistence_that_it_allows_for():
    fit = fit_model(synthetic(regions=30, deaths=2000.0), Settings(model="pooled"))
    assert np.mean(p_values(fit) < 0.05) < 0.15
    assert np.nanstd([fit.interval_residuals(r) for r in range(30)]) == pytest.approx(1, abs=0.1)
    assert not autocorrelation_notices(fit)


def test_the_pooled_model_is_blamed_for_persistence_that_one_factor_cannot_hold():
    assert np.mean(p_values(fit_model(with_errors(0.7, shared=False), Settings(model="pooled"))) < 0.05) > 0.7
