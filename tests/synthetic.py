"""Datasets of any size, with a known response that no model's basis holds exactly."""

import numpy as np
from scipy.signal import lfilter

from climort_engine.common.weeks import DAY, WEEK, time_of_year, years_between
from climort_engine.data.climate import DailyClimate
from climort_engine.data.dataset import Dataset
from climort_engine.data.population import Population

AGES = ("20-64", "65-74", "75-84", "85+")
SENSITIVITY = np.array([0.4, 0.8, 1.0, 1.4])
SAFEST = 19.0
_LAGS = np.arange(22)
_HEAT_LAGS, _COLD_LAGS = np.exp(-_LAGS / 5), (_LAGS + 1) * np.exp(-_LAGS / 5)


def true_log_risk(exposure, age, heat=1.0):
    distance = np.asarray(exposure) - SAFEST
    return SENSITIVITY[age] * np.where(distance > 0, 0.0028 * heat, 0.0007) * distance**2


def synthetic(regions=3, weeks=260, seed=0, deaths=150.0, heat=1.0, season=0.05, improvement=0.01, alike=0.0, days=1):
    """Heat acts within days and cold over weeks. Part of the winter peak is not the weather's.

    `alike` is the correlation between regions of their weather and of their shocks. Lags count back from
    each of a week's last `days`: 1 is the published models' form, and 7 is what happens.
    """
    rng = np.random.default_rng(seed)
    ends = np.datetime64("2000-01-09") + np.arange(weeks) * WEEK
    dates = np.arange(ends[0] - 40 * DAY, ends[-1] + DAY)
    lagged = ((ends - dates[0]) // DAY)[:, None] - np.arange(days)[:, None, None] - _LAGS
    background = season * np.cos(2 * np.pi * (time_of_year(ends) - 0.05))
    trend = np.log1p(-improvement) * years_between(ends[0], ends)
    climates, counts = [], []
    common = np.random.default_rng([seed, 1]).standard_normal(len(dates) + weeks)

    def normal(size, at):
        return np.sqrt(1 - alike) * rng.normal(0, size, len(common[at])) + np.sqrt(alike) * size * common[at]

    for _ in range(regions):
        anomaly = lfilter([1], [1, -0.8], normal(1.9, slice(weeks, None)))
        mean = rng.normal(15, 1) - 9 * np.cos(2 * np.pi * (time_of_year(dates) - 0.05)) + anomaly
        climates.append(DailyClimate(dates[0], mean, mean - 5, mean + 5))
        lag_weights = np.where(mean[lagged] > SAFEST, _HEAT_LAGS / _HEAT_LAGS.sum(), _COLD_LAGS / _COLD_LAGS.sum())
        by_day = np.array([(true_log_risk(mean, a, heat)[lagged] * lag_weights).sum(axis=-1) for a in range(4)])
        weather = np.log(np.exp(by_day).mean(axis=1))
        shocks = lfilter([1], [1, -0.6], normal(0.025, slice(weeks)))
        counts.append(rng.poisson(deaths * np.exp(trend + weather + np.outer(SENSITIVITY, background + shocks))))
    people = np.broadcast_to(deaths * 52 / np.array([0.003, 0.016, 0.045, 0.15])[:, None], (regions, 4, 1))
    names = tuple(f"Region {r + 1:03}" for r in range(regions))
    return Dataset(
        names, AGES, ends, np.array(counts, float), Population(2000, people), tuple(climates), np.zeros(weeks, bool)
    )
