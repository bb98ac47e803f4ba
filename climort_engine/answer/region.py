"""One region's deaths from heat and cold under each climate, draw by draw."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from climort_engine.answer.deaths import Today
from climort_engine.answer.weather import Period, Weather, draws_for
from climort_engine.common.arrays import Array
from climort_engine.fitted.fit import Fit
from climort_engine.scenarios.replay import Replay


class RegionDeaths(NamedTuple):
    attributable: Array
    """[climate, age, heat or cold, draw]. The observed climate is first."""
    all_deaths: Array
    """[age]"""
    warming: Array
    """[climate]"""


def region_deaths(fit: Fit, region: int, replay: Replay, periods: Sequence[Period], seed: int) -> RegionDeaths:
    today = Today(fit, region, replay, draws_for(fit), seed)
    observed = today.observed
    deaths, means = [today.deaths([observed])], [_mean_exposure([observed])]
    for period in periods:
        weather = list(period.weather(fit, region, observed))
        unchanged = all(each.climate is observed.climate and (each.heat_left == 1).all() for each in weather)
        deaths.append(deaths[0] if unchanged else today.deaths(weather))
        means.append(_mean_exposure(weather))
    return RegionDeaths(np.array(deaths), today.all_deaths, np.array(means) - means[0])


def _mean_exposure(weather: Sequence[Weather]) -> float:
    means = [each.climate.window(each.climate.mean, each.weeks.ravel(), 7).mean() for each in weather]
    return float(np.average(means, weights=[each.weight for each in weather]))
