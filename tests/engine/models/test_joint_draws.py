from dataclasses import replace

import numpy as np
import pytest

from climort_engine.common.settings import Settings
from climort_engine.models.catalogue import fit_model
from tests.synthetic import synthetic


@pytest.mark.parametrize("model", ["pooled", "dlnm-lc"])
def test_each_region_keeps_its_covariance_in_any_order(model):
    fit = fit_model(synthetic(weeks=150, alike=0.8), Settings(model=model, waves="percentile", sarima_search="fast"))
    draws = [fit.coefficient_draws(r, 20_000, 3) for r in range(3)]
    assert np.array_equal(replace(fit).coefficient_draws(2, 20_000, 3), draws[2])
    for effect, each in zip(fit.effects, draws, strict=True):
        covariance = effect.covariance.reshape(effect.coefficients.size, -1)
        scale = np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))
        assert np.cov(each.reshape(len(covariance), -1)) / scale == pytest.approx(covariance / scale, abs=0.05)
