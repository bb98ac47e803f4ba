"""One region's deaths from heat and cold under each climate, draw by draw."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from climort_engine.answer.today import season_without_weather, yearly_deaths
from climort_engine.answer.weather import DRAWS, Period, Weather, luck_of, observed_weather
from climort_engine.common.arrays import Array
from climort_engine.effects.attribution import growth_per_log
from climort_engine.effects.risk import RiskCurve
from climort_engine.fitted.fit import Fit
from climort_engine.scenarios.replay import Replay

_LARGEST_LOG_RISK = 20


class RegionDeaths(NamedTuple):
    attributable: Array
    """[climate, age, heat or cold, draw]. The observed climate is first."""
    all_deaths: Array
    """[age]"""
    warming: Array
    """[climate]"""


def region_deaths(fit: Fit, region: int, replay: Replay, periods: Sequence[Period], seed: int) -> RegionDeaths:
    observed = observed_weather(replay)
    today = _Today(fit, region, observed, seed)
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


class _Today:
    """Whatever the coefficients, the observed weather gives today's deaths. Only the weather's share of them varies."""

    def __init__(self, fit: Fit, region: int, observed: Weather, seed: int) -> None:
        effect = fit.effects[region]
        self._design, self._observed, self._seed = effect.design, observed, seed
        self._centres = [RiskCurve.of(fit, region, age).safest for age in range(len(fit.dataset.ages))]
        draws = fit.coefficient_draws(region, DRAWS, seed)
        self._coefficients = np.concatenate([effect.coefficients[..., None], draws], axis=2).astype(np.float32)
        self.all_deaths = yearly_deaths(fit, region)
        self._observed_risks = list(self._risks(observed))
        usual = 1 + np.array([total.mean(axis=0) for _, total in self._observed_risks])
        season = season_without_weather(fit, region) * usual[..., 0]
        weekly = self.all_deaths[:, None] * season / season.sum(axis=1, keepdims=True)
        self._base = weekly[..., None].astype(np.float32) / usual
        """[age, week of the year, draw]: deaths at the minimum-mortality exposure."""

    def deaths(self, weather: Sequence[Weather]) -> Array:
        """[age, heat or cold, draw]"""
        sums, weights = np.zeros((len(self._base), 2, DRAWS + 1)), np.zeros(DRAWS + 1)
        for each in weather:
            risks = self._observed_risks if each is self._observed else self._risks(each)
            luck = luck_of(tuple(each.years.tolist()), self._seed)[:, each.draws]
            for of_age, base, of_causes in zip(sums, self._base[..., each.draws], risks, strict=True):
                heat, total = ((np.einsum("ywd,wd->yd", risk, base) * luck).sum(0) for risk in of_causes)
                of_age[:, each.draws] += each.weight * np.array([heat, total - heat])
            weights[each.draws] += each.weight
        return sums / weights

    def _risks(self, weather: Weather) -> Iterable[tuple[Array, Array]]:
        """For each age, the excess risk [year, week of the year, draw] from heat, and from heat and cold."""
        rows = self._design.weather(weather.climate, weather.weeks.ravel())
        left = np.repeat(weather.heat_left, weather.weeks.shape[1])[:, None]
        for centre, coefficients in zip(self._centres, self._coefficients[..., weather.draws], strict=True):
            hot, cold = self._design.split_at(centre, rows)
            heat, log_risk = (each.astype(np.float32) @ coefficients for each in (left * hot, left * hot + cold))
            excess = np.exp(np.minimum(log_risk, _LARGEST_LOG_RISK, out=log_risk))
            excess -= 1
            heat *= growth_per_log(log_risk, excess)
            yield heat.reshape(*weather.weeks.shape, -1), excess.reshape(*weather.weeks.shape, -1)
