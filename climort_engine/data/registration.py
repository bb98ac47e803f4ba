"""Find the last weeks of a series whose deaths are not yet all registered."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from climort_engine.common.arrays import Array, known_mean
from climort_engine.common.weeks import DAYS_PER_YEAR, WEEKS_PER_YEAR

LONGEST_TAIL = 26
_EARLIER_WEEKS = np.round(np.arange(1, 6) * DAYS_PER_YEAR / 7).astype(int)[:, None] + np.arange(-2, 3)
"""[year, week]: how far back the same time of each of five earlier years lies."""
_SUSPECT_WEEKS, _RECENT_WEEKS = 6, 8
_CHANCE = 1e-4
"""Of a false alarm from each test, in all regions together."""
_SHOCK, _SHOCK_WITHOUT_SEASON = 0.06, 0.09
"""How far weather and epidemics move a week's deaths from those expected, as a standard deviation."""
_NEARLY_ALL = 0.93


class _Series(NamedTuple):
    """On the whole time axis, with NaN outside the weeks that could be short."""

    deaths: Array
    expected: Array
    shock: float


def short_weeks(deaths: Array) -> Array:
    """Which weeks fall short at the end of each region's deaths [region, week], where NaN is unknown."""
    short = np.zeros(deaths.shape, bool)
    series = [_last_weeks(each) for each in deaths]
    for r, each in enumerate(series):
        short[r] = _tail(each, _CHANCE / len(series))
    # A delay that regions share can be too small to see in any one of them.
    if len(current := np.flatnonzero(np.isfinite(deaths[:, -1]) & ~short.any(axis=1))) > 1:
        own, expected, shocks = zip(*(series[r] for r in current), strict=True)
        total = np.nansum(expected, axis=0)
        short[current] = _tail(
            _Series(np.nansum(own, axis=0), np.where(total > 0, total, np.nan), max(shocks)), _CHANCE
        )
    return short & np.isfinite(deaths)


def _last_weeks(deaths: Array) -> _Series:
    # Some files fill the weeks that are still to come with zeros.
    history = deaths[: np.flatnonzero(deaths > 0).max(initial=0) + 1]
    weeks = np.flatnonzero(np.isfinite(deaths))
    before = weeks[weeks < len(history)][-WEEKS_PER_YEAR - _SUSPECT_WEEKS : -_SUSPECT_WEEKS]
    last = weeks[weeks >= len(history) - LONGEST_TAIL]
    own, expected = np.full((2, len(deaths)), np.nan)
    if len(before) < _RECENT_WEEKS:
        return _Series(own, expected, _SHOCK)
    usual, shock = _usual(history, np.concatenate([before, last])), _SHOCK
    if not (usual[len(before) - _RECENT_WEEKS : len(before) + min(len(last), LONGEST_TAIL)] > 0).all():
        usual, shock = np.ones_like(usual), _SHOCK_WITHOUT_SEASON
    ratios = deaths[before] / np.where(usual > 0, usual, np.nan)[: len(before)]
    # The lower of two levels, so that neither the end of an epidemic nor a quiet winter looks like a shortfall.
    level = min(np.nanmedian(ratios), ratios[-_RECENT_WEEKS:].mean())
    own[last], expected[last] = deaths[last], level * np.nan_to_num(usual[len(before) :], nan=float(np.nanmean(usual)))
    return _Series(own, expected, shock)


def _usual(history: Array, weeks: Array) -> Array:
    """The deaths at the same time of earlier years: their median, which one epidemic does not move."""
    earlier = weeks[:, None, None] - _EARLIER_WEEKS
    found = np.where((earlier >= 0) & (earlier < len(history)), history.take(earlier, mode="clip"), np.nan)
    by_year = np.sort(known_mean(found, axis=2), axis=1)
    # With an even number of years, the lower of the middle two.
    return by_year[np.arange(len(weeks)), (np.isfinite(by_year).sum(axis=1) - 1) // 2]


def _tail(series: _Series, chance: float) -> Array:
    short = np.zeros(len(series.deaths), bool)
    backwards = np.flatnonzero(series.expected > 0)[::-1]
    deaths, expected = np.cumsum(series.deaths[backwards]), np.cumsum(series.expected[backwards])
    # The last week alone, and with those before it. Square roots steady the variance of small counts.
    surprise = 2 * (np.sqrt(deaths + 0.375) - np.sqrt(expected + 0.375)) / np.sqrt(1 + series.shock**2 * expected)
    if (surprise[:_SUSPECT_WEEKS] < ndtri(chance)).any():
        short[backwards[: np.argmax(_NEARLY_ALL * expected - deaths) + 1]] = True
    return short
