"""One region's deaths from heat and cold under each climate, draw by draw."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from climort_engine.answer.deaths import Today
from climort_engine.answer.response import Response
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
    by_climate_alone: Array
    """As the first, with nothing in doubt but an IPCC scenario's warming."""


def region_deaths(fit: Fit, region: int, replay: Replay, periods: Sequence[Period], seed: int) -> RegionDeaths:
    today = Today(fit, region, replay, draws_for(fit), seed)
    observed = today.observed
    deaths, means = [today.deaths([observed])], [_mean_exposure([observed])]
    alone, response = {}, Response(today)
    for at, period in enumerate(periods, 1):
        if period.scenario.source.ssp and (shift := period.scenario.shift):
            degrees = shift.by_week(region, period.years, today.draws)
            decades = np.array_split(np.arange(len(degrees)), -(-len(degrees) // 10))
            parts = [
                response.with_climate_alone(
                    degrees[years].mean(axis=0), period.heat_left[years].mean(), period.heat_left[-1]
                )
                for years in decades
            ]
            drawn, alone[at] = np.average(parts, axis=0, weights=list(map(len, decades)))
            deaths.append(drawn)
            means.append(means[0] + degrees[..., 0].mean())
            continue
        weather = list(period.weather(fit, region, observed))
        unchanged = all(each.climate is observed.climate and (each.heat_left == 1).all() for each in weather)
        deaths.append(deaths[0] if unchanged else today.deaths(weather))
        means.append(_mean_exposure(weather))
    by_climate = np.array([alone.get(at, np.zeros_like(each)) for at, each in enumerate(deaths)])
    return RegionDeaths(np.array(deaths), today.all_deaths, np.array(means) - means[0], by_climate)


def _mean_exposure(weather: Sequence[Weather]) -> float:
    means = [each.climate.window(each.climate.mean, each.weeks.ravel(), 7).mean() for each in weather]
    return float(np.average(means, weights=[each.weight for each in weather]))
