"""Tests of what a fit leaves unexplained. Series may hold NaN for weeks that do not count."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtri

from climort_engine.common.arrays import Array
from climort_engine.timeseries.likelihood import PERIOD

LJUNG_BOX_LAGS = 26


class Seasonality(NamedTuple):
    """p-values; NaN where the series is too short for the test."""

    qs: float
    friedman: float
    kruskal_wallis: float


def autocorrelation(series: Array, lags: int) -> Array:
    """At lags 1 to `lags`."""
    return _at_lags(series, np.arange(1, lags + 1))


def _at_lags(series: Array, lags: Array) -> Array:
    """With R's treatment of missing values."""
    known = np.isfinite(series)
    centred = np.where(known, series - series[known].mean(), 0)
    variance = centred @ centred / known.sum()
    # One age group is fitted exactly, and rounding errors are no residuals.
    if variance < 1e-24:
        return np.full(len(lags), np.nan)
    pairs = [np.count_nonzero(known[lag:] & known[:-lag]) + lag for lag in lags]
    return np.array([centred[lag:] @ centred[:-lag] for lag in lags]) / pairs / variance


def ljung_box(series: Array, lags: int = LJUNG_BOX_LAGS) -> float:
    n = np.count_nonzero(np.isfinite(series))
    return float(chdtrc(lags, n * (n + 2) * (autocorrelation(series, lags) ** 2 / (n - np.arange(1, lags + 1))).sum()))


def normal_scores(series: Array) -> tuple[Array, Array]:
    """The two axes of a Q-Q plot, in standard deviations."""
    values = np.sort(series[np.isfinite(series)])
    return ndtri((np.arange(len(values)) + 0.5) / len(values)), (values - values.mean()) / (values.std() or 1)


def seasonality(series: Array) -> Seasonality:
    """On the differenced series, as R's seastests does."""
    seen = np.flatnonzero(np.isfinite(series))
    changes = np.diff(series[seen[0] : seen[-1] + 1])
    if np.count_nonzero(np.isfinite(changes)) <= 2 * PERIOD or np.isnan(autocorrelation(changes, 1)[0]):
        return Seasonality(np.nan, np.nan, np.nan)
    return Seasonality(_qs(changes), _friedman(changes), _kruskal_wallis(changes))


def _qs(changes: Array) -> float:
    n, lags = np.count_nonzero(np.isfinite(changes)), np.array([PERIOD, 2 * PERIOD])
    correlations = _at_lags(changes, lags)
    return float(chdtrc(2, n * (n + 2) * (correlations**2 / (n - lags)).sum())) if (correlations > 0).all() else 1.0


def _friedman(changes: Array) -> float:
    """The latest whole years are the blocks."""
    years = changes[len(changes) % PERIOD :].reshape(-1, PERIOD)
    years = years[np.isfinite(years).all(axis=1)]
    if len(years) < 2:
        return np.nan
    ranks = pd.DataFrame(years).rank(axis=1).to_numpy() - (PERIOD + 1) / 2
    return float(chdtrc(PERIOD - 1, (PERIOD - 1) * (ranks.sum(axis=0) ** 2).sum() / (ranks**2).sum()))


def _kruskal_wallis(changes: Array) -> float:
    known = np.flatnonzero(np.isfinite(changes))
    ranks = pd.Series(changes[known]).rank().to_numpy() - (len(known) + 1) / 2
    sums, counts = np.bincount(known % PERIOD, ranks), np.bincount(known % PERIOD)
    between = (sums**2 / counts.clip(1)).sum()
    return float(chdtrc(np.count_nonzero(counts) - 1, (len(ranks) - 1) * between / (ranks**2).sum()))
