"""The fast search for the SARIMA order with the lowest AICc."""

from collections.abc import Sequence

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.progress import SILENT, Progress
from climort_engine.timeseries.differencing import needs_seasonal_difference
from climort_engine.timeseries.estimate import (
    AR,
    LARGEST_ORDER,
    MA,
    SEASONAL_AR,
    SEASONAL_MA,
    SLOTS,
    Candidate,
    Order,
    errors_at,
    maximise,
)
from climort_engine.timeseries.likelihood import PERIOD, Sample
from climort_engine.timeseries.sarima import Sarima

FEWEST_POINTS = 16
FEWEST_SEASONAL_POINTS = 3 * PERIOD
_FIRST_ORDERS = [Order(p, q) for p in range(3) for q in range(3)] + [Order(3, 0), Order(0, 3)]
_FINALISTS = 3
_AICC_REACH = 3.0
_SMALLEST_ROOT = 1.01


def trimmed(series: Array) -> Array:
    seen = np.flatnonzero(~np.isnan(series))
    return series[seen[0] : seen[-1] + 1]


def white_noise_if_unsearchable(series: Array) -> Sarima | None:
    values = series[~np.isnan(series)]
    if len(values) < FEWEST_POINTS:
        reason = f"has only {len(values)} points"
    elif np.ptp(values) < 1e-9:
        reason = "does not vary"
    else:
        return None
    return Sarima.at(series, Order(), False, np.zeros(SLOTS), fallback=f"{reason}, so it is forecast as white noise")


def search(series: Array, progress: Progress = SILENT) -> Sarima:
    if fallback := white_noise_if_unsearchable(series):
        return fallback
    observed = trimmed(series)
    differenced = needs_seasonal_difference(observed)
    exact = Sample.of(observed, differenced)
    # Gaps make the exact likelihood dear, so orders are screened on the series with its gaps closed up.
    stationary = observed[PERIOD:] - observed[:-PERIOD] if differenced else observed
    closed_up = Sample.of(stationary[~np.isnan(stationary)], False)
    screened = _screen(closed_up if closed_up.size >= FEWEST_POINTS else exact, progress)
    finalists = [each for each in screened[:_FINALISTS] if each.aicc < screened[0].aicc + _AICC_REACH]
    if np.isnan(observed).any():
        finalists = maximise(exact, [(each.order, each.free) for each in finalists], 0.01, 10, progress)
    if np.count_nonzero(~np.isnan(observed)) >= FEWEST_SEASONAL_POINTS:
        finalists += _with_seasonal_terms(exact, finalists, progress)
    best = (_ranked(finalists) or finalists)[0]
    best = (_ranked(maximise(exact, [(best.order, best.free)], 1e-4, 20, progress)) or [best])[0]
    return Sarima.at(series, best.order, differenced, best.coefficients)


def fit_order(series: Array, order: Order, differenced: bool = False) -> Sarima:
    """The maximum-likelihood fit of a given order, from several starts because high orders have many peaks."""
    scattered = np.random.default_rng(0).normal(0, 0.8, (12, SLOTS)) * (np.arange(SLOTS) < MA.stop)
    starts = [_start(0, 0), _start(0.9, 0.6), *(scattered if order.ar and order.ma else [])]
    peaks = maximise(Sample.of(trimmed(series), differenced), [(order, start) for start in starts], 1e-7, 200)
    best = (_ranked(peaks) or sorted(peaks, key=lambda each: each.aicc))[0]
    return Sarima.at(series, order, differenced, best.coefficients)


def _start(ar: float, ma: float) -> Array:
    free = np.zeros(SLOTS)
    free[AR.start], free[MA.start] = np.arctanh(ar), np.arctanh(ma)
    return free


def _screen(sample: Sample, progress: Progress) -> list[Candidate]:
    """Rank the non-seasonal orders: a small grid, then the neighbours of the best while they improve on it."""
    values = sample.stationary[0]
    correlation = float(np.clip(values[1:] @ values[:-1] / max(values @ values, 1e-300), -0.95, 0.95))
    starts = [
        (order, _start(0.5 + correlation / 2, 0.5 - correlation / 2))
        if order.ar and order.ma
        else (order, _start(correlation, -correlation / 2))
        for order in _FIRST_ORDERS
    ]
    found: list[Candidate] = []
    while starts:
        found += maximise(sample, starts, 0.02, 12, progress)
        best = _ranked(found)[0]
        p, q = best.order[:2]
        untried = {Order(p + 1, q), Order(p, q + 1)} - {each.order for each in found}
        starts = [(order, best.free) for order in sorted(untried) if sum(order) <= LARGEST_ORDER]
    return _ranked(found)


def _with_seasonal_terms(sample: Sample, finalists: Sequence[Candidate], progress: Progress) -> list[Candidate]:
    """Fit a yearly AR or MA term where the errors' correlation a year apart promises a lower AICc."""
    to_beat = min(each.aicc for each in finalists)
    all_errors = errors_at(sample, np.array([each.coefficients for each in finalists]))
    starts = []
    for candidate, errors in zip(finalists, all_errors, strict=True):
        pairs = len(errors) - PERIOD
        correlation = errors[PERIOD:] @ errors[:-PERIOD] / pairs / np.mean(errors**2)
        if candidate.aicc + 2 - 1.5 * pairs * correlation**2 < to_beat:
            free = candidate.free.copy()
            free[SEASONAL_AR.start] = np.arctanh(np.clip(correlation, -0.8, 0.8))
            starts.append((candidate.order._replace(seasonal_ar=1), free))
    if not starts:
        return []
    found = maximise(sample, starts, 0.02, 8, progress)
    best = min(found, key=lambda each: each.aicc)
    as_average, as_both = best.free.copy(), best.free.copy()
    as_average[SEASONAL_MA.start] = -best.free[SEASONAL_AR.start]
    as_both[SEASONAL_AR.start] += 0.5
    as_both[SEASONAL_MA.start] = 0.5
    starts = [(best.order._replace(seasonal_ar=0, seasonal_ma=1), as_average)]
    # The two terms together can be told apart only with several years.
    if sample.size >= 4 * PERIOD:
        starts.append((best.order._replace(seasonal_ma=1), as_both))
    return found + maximise(sample, starts, 0.02, 8, progress)


def _ranked(candidates: Sequence[Candidate]) -> list[Candidate]:
    return sorted(filter(_is_sound, candidates), key=lambda each: each.aicc)


def _is_sound(candidate: Candidate) -> bool:
    """A root at the unit circle is a cycle fitted to noise, except the real AR root of a trending series."""
    coefficients, (p, q) = candidate.coefficients, candidate.order[:2]
    ar_roots = np.roots([1, *-coefficients[AR][:p]])
    suspect = np.concatenate(
        [ar_roots[(ar_roots.imag != 0) | (ar_roots.real < 0)], np.roots([1, *coefficients[MA][:q]])]
    )
    return bool((np.abs(suspect) < 1 / _SMALLEST_ROOT).all())
