"""The order search of pmdarima: slow, and offered for those who must match its results."""

import warnings

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.progress import SILENT, Progress
from climort_engine.timeseries.differencing import needs_seasonal_difference
from climort_engine.timeseries.estimate import SLOTS, Order
from climort_engine.timeseries.likelihood import PERIOD
from climort_engine.timeseries.sarima import Sarima
from climort_engine.timeseries.search import FEWEST_SEASONAL_POINTS, trimmed, white_noise_if_unsearchable


def search_with_pmdarima(series: Array, progress: Progress = SILENT) -> Sarima:
    if fallback := white_noise_if_unsearchable(series):
        return fallback
    import pmdarima

    observed = trimmed(series)
    differenced = needs_seasonal_difference(observed)
    seasonal_terms = int(np.count_nonzero(~np.isnan(observed)) >= FEWEST_SEASONAL_POINTS)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        ranked = pmdarima.auto_arima(
            observed[PERIOD:] - observed[:-PERIOD] if differenced else observed,
            d=0,
            D=0,
            m=PERIOD,
            start_P=seasonal_terms,
            start_Q=seasonal_terms,
            max_P=seasonal_terms,
            max_Q=seasonal_terms,
            with_intercept=False,
            information_criterion="aicc",
            error_action="ignore",
            return_valid_fits=True,
            low_memory=True,
            cov_type="none",
            callback=lambda _: progress.check(),
        )
    # pmdarima tries a constant whatever it is told, and the factors have mean zero.
    found = next(model for model in ranked if not model.with_intercept)
    order = Order(found.order[0], found.order[2], found.seasonal_order[0], found.seasonal_order[2])
    estimates = dict(zip(found.arima_res_.param_names, np.asarray(found.params()), strict=True))
    coefficients = np.zeros(SLOTS)
    coefficients[order.slots] = [value for name, value in estimates.items() if name.startswith(("ar.", "ma."))]
    return Sarima.at(series, order, differenced, coefficients)
