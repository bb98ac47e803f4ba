"""Whether a series needs a seasonal difference, by the rule of R's auto.arima."""

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.timeseries.likelihood import PERIOD

STRENGTH_THRESHOLD = 0.64


def seasonal_strength(series: Array) -> float:
    # Imported here because statsmodels takes a while to load, and short series never need it.
    from statsmodels.tsa.stl._stl import STL

    weeks, seen = np.arange(len(series)), ~np.isnan(series)
    filled = np.interp(weeks, weeks[seen], series[seen])
    # The windows, jumps and passes are those that R's stl derives from s.window = 11.
    smoother = STL(
        filled,
        PERIOD,
        seasonal=11,
        trend=91,
        low_pass=53,
        seasonal_deg=0,
        seasonal_jump=2,
        trend_jump=10,
        low_pass_jump=6,
    )
    parts = smoother.fit(inner_iter=2, outer_iter=0)
    detrended = np.var((parts.resid + parts.seasonal)[seen])
    return float(np.clip(1 - np.var(parts.resid[seen]) / detrended, 0, 1)) if detrended > 0 else 0.0


def needs_seasonal_difference(series: Array) -> bool:
    seen = np.flatnonzero(~np.isnan(series))
    # A week of the year that was never observed could not be forecast from last year's.
    if len(seen) <= 2 * PERIOD or len(np.unique(seen % PERIOD)) < PERIOD:
        return False
    return seasonal_strength(series) > STRENGTH_THRESHOLD
