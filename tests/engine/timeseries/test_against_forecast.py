"""Searches by R's auto.arima: 54 on invented data, and 180 on the study."""

import gzip
import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.statespace.sarimax import SARIMAX

from climort_engine.timeseries.differencing import seasonal_strength
from climort_engine.timeseries.estimate import SLOTS, Order
from climort_engine.timeseries.sarima import Sarima
from climort_engine.timeseries.search import fit_order, search
from tests.support import INVENTED, shared


@pytest.fixture(scope="module")
def cases():
    with gzip.open(INVENTED / "results" / "sarima_cases.jsonl.gz") as lines:
        return [json.loads(line) for line in lines]


def as_r_fitted_it(case):
    (p, _, q), (seasonal_p, differenced, seasonal_q) = case["order"], case["seasonal_order"]
    order, coefficients = Order(p, q, seasonal_p, seasonal_q), np.zeros(SLOTS)
    coefficients[order.slots] = list(dict(case["coefficients"]).values())
    return Sarima.at(np.array(case["series"]), order, bool(differenced), coefficients)


def kalman_loglik(model):
    p, q, seasonal_p, seasonal_q = model.order
    state_space = SARIMAX(
        model.series, order=(p, 0, q), seasonal_order=(seasonal_p, 0, seasonal_q, 52), concentrate_scale=True
    )
    return state_space.loglike(np.array(list(model.terms.values())))


def test_likelihood_at_rs_orders(cases):
    disputed = []
    for case in cases:
        theirs = as_r_fitted_it(case)
        if theirs.differenced:
            continue
        expected = case["loglik"]
        if abs(theirs.loglik - expected) > 0.05:
            # For long series auto.arima can report its approximate likelihood. statsmodels is the referee.
            disputed.append(case)
            expected = kalman_loglik(theirs)
        assert theirs.loglik == pytest.approx(expected, abs=1e-3)
        assert fit_order(theirs.series, theirs.order).loglik > expected - 0.05
    assert len(disputed) <= 1


def test_forecasts_at_rs_coefficients(cases):
    for case in cases:
        mean, error = as_r_fitted_it(case).forecast(78)
        assert_allclose(mean, case["forecast"], atol=1e-3)
        assert_allclose(error, case["forecast_se"], rtol=0.01)


def test_seasonal_strength(cases):
    long_enough = [case for case in cases if case["seasonal_strength"] is not None]
    assert {case["seasonal_order"][1] for case in long_enough} == {0, 1}
    for case in long_enough:
        assert seasonal_strength(np.array(case["series"])) == pytest.approx(case["seasonal_strength"], abs=1e-4)


@pytest.mark.parametrize("place", ["invented", "study"])
def test_the_search_is_as_good_as_rs(cases, place):
    if place == "study":
        cases = [json.loads(line) for line in shared("reference/sarima_cases.jsonl").read_text().splitlines()]
    found = [search(np.array(case["series"])) for case in cases]
    assert [int(each.differenced) for each in found] == [case["seasonal_order"][1] for case in cases]
    assert not any(each.fallback for each in found)
    assert all(np.isfinite(each.forecast(78)).all() for each in found)
    excess = np.array([each.aicc - case["aicc"] for each, case in zip(found, cases, strict=True)])
    assert (excess <= 2).mean() >= 0.9
    assert excess.mean() <= 0
