import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from statsmodels.tsa.statespace.sarimax import SARIMAX

from climort_engine.timeseries.estimate import SLOTS, Order, to_coefficients
from climort_engine.timeseries.pmdarima_search import search_with_pmdarima
from climort_engine.timeseries.sarima import Sarima
from climort_engine.timeseries.search import fit_order, search


def autoregressive(seed, length, phi=0.7):
    return lfilter([1], [1, -phi], np.random.default_rng(seed).standard_normal(length))


@given(st.integers(0, 10_000), st.integers(0, 3), st.integers(0, 3), st.integers(0, 20))
def test_likelihood_and_forecast_with_gaps_match_a_kalman_filter(seed, p, q, gaps):
    rng = np.random.default_rng(seed)
    order = Order(max(p, not q), q)
    coefficients = to_coefficients(rng.normal(0, 0.5, (1, SLOTS)) * order.slots)[0]
    series = autoregressive(seed, 90)
    series[rng.integers(1, 90, gaps)] = np.nan
    ours = Sarima.at(series, order, False, coefficients)
    theirs = SARIMAX(series, order=(order.ar, 0, q), concentrate_scale=True).filter(list(ours.terms.values()))
    assert ours.loglik == pytest.approx(theirs.llf, abs=1e-5)
    assert_allclose(ours.forecast(10)[0], theirs.forecast(10), atol=1e-5)


def test_simulated_paths_have_the_forecasts_mean_and_spread():
    series = autoregressive(1, 220) + 3 * np.sin(np.arange(220) * 2 * np.pi / 52)
    series[190:200] = np.nan
    model = search(series)
    mean, error = model.forecast(70)
    paths = model.simulate(70, 20_000, np.random.default_rng(0))
    assert model.differenced
    assert_allclose(paths.mean(axis=1), mean, atol=0.06)
    assert_allclose(paths.std(axis=1), error, rtol=0.03)


def test_standard_error_of_an_autoregression():
    model = fit_order(autoregressive(2, 2000), Order(1))
    assert model.terms["ar1"] == pytest.approx(0.7, abs=0.04)
    assert model.standard_errors()[0] == pytest.approx(np.sqrt((1 - 0.7**2) / 2000), rel=0.06)


@pytest.mark.parametrize("series", [1 + 1e-7 * np.arange(12), np.zeros(200)])
def test_a_short_or_flat_series_names_its_fallback(series):
    model = search(series)
    assert "white noise" in model.fallback
    assert np.isfinite(model.forecast(20)).all()


def test_a_long_trending_series_stays_stationary():
    model = search(np.cumsum(np.random.default_rng(3).normal(0.05, 1, 1300)))
    mean, error = model.forecast(500)
    assert np.isfinite(error).all()
    assert abs(mean[0] - model.series[-1]) < 3


def test_pmdarima_finds_the_same_autoregression():
    series = autoregressive(4, 100)
    assert search_with_pmdarima(series).aicc == pytest.approx(search(series).aicc, abs=2)
