"""One region's deaths from heat and cold under each climate, draw by draw."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from climort_engine.answer.today import season_without_weather, yearly_deaths
from climort_engine.answer.weather import Period, Weather, draws_for, luck_of, observed_weather
from climort_engine.common.arrays import Array
from climort_engine.effects.attribution import growth_per_log
from climort_engine.effects.risk import safest_by_age
from climort_engine.fitted.fit import Fit
from climort_engine.scenarios.replay import Replay

_LARGEST_LOG_RISK = 20
_VALUES_AT_ONCE = 100_000
"""Few enough to stay in the processor's cache."""


class RegionDeaths(NamedTuple):
    attributable: Array
    """[climate, age, heat or cold, draw]. The observed climate is first."""
    all_deaths: Array
    """[age]"""
    warming: Array
    """[climate]"""


def region_deaths(fit: Fit, region: int, replay: Replay, periods: Sequence[Period], seed: int) -> RegionDeaths:
    observed = observed_weather(replay, draws_for(fit))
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


class _Risks(NamedTuple):
    """Excess risks, averaged over the years: [age, week of the year, draw]."""

    heat: Array
    total: Array
    """Both with each draw's luck of the weather."""
    usual: Array
    """The total, with every year alike."""


class _Today:
    """Whatever the coefficients, the observed weather gives today's deaths. Only the weather's share of them varies."""

    def __init__(self, fit: Fit, region: int, observed: Weather, seed: int) -> None:
        effect = fit.effects[region]
        self._design, self._observed, self._seed = effect.design, observed, seed
        self._centres = safest_by_age(effect)
        draws = fit.coefficient_draws(region, draws_for(fit), seed)
        self._coefficients = np.concatenate([effect.coefficients[..., None], draws], axis=2).astype(np.float32)
        self.all_deaths = yearly_deaths(fit, region)
        self._observed_risks = self._risks(observed)
        usual = 1 + self._observed_risks.usual
        season = season_without_weather(fit, region) * usual[..., 0]
        weekly = self.all_deaths[:, None] * season / season.sum(axis=1, keepdims=True)
        self._base = weekly[..., None] / usual
        """[age, week of the year, draw]: deaths at the minimum-mortality exposure."""

    def deaths(self, weather: Sequence[Weather]) -> Array:
        """[age, heat or cold, draw]"""
        ages, _, columns = self._base.shape
        sums, weights = np.zeros((ages, 2, columns)), np.zeros(columns)
        for run in weather:
            risks = self._observed_risks if run is self._observed else self._risks(run)
            base = self._base[..., run.draws]
            heat, total = (np.einsum("awd,awd->ad", risk, base) for risk in (risks.heat, risks.total))
            sums[..., run.draws] += run.weight * np.stack([heat, total - heat], axis=1)
            weights[run.draws] += run.weight
        return sums / weights

    def _risks(self, weather: Weather) -> _Risks:
        years, weeks = weather.weeks.shape
        rows = self._design.weather(weather.climate, weather.weeks.T.ravel())
        sides = self._design.split_at(self._centres, rows).astype(np.float32)
        sides[:, 0] *= np.tile(weather.heat_left, weeks).astype(np.float32)[:, None]
        luck = luck_of(tuple(weather.years.tolist()), self._seed).take(weather.draws, axis=1).astype(np.float32)
        risks = _Risks(*np.zeros((3, len(sides), weeks, len(weather.draws)), np.float32))
        step, even = max(_VALUES_AT_ONCE // luck.size, 1), np.full(years, 1 / years, np.float32)
        for age, (hot, cold) in enumerate(sides):
            coefficients, both = self._coefficients[age].take(weather.draws, axis=1), hot + cold
            for first in range(0, weeks, step):
                at, of_rows = slice(first, first + step), slice(first * years, (first + step) * years)
                log_risk = (both[of_rows] @ coefficients).reshape(-1, *luck.shape)
                if log_risk.max() > _LARGEST_LOG_RISK:
                    log_risk.clip(max=_LARGEST_LOG_RISK, out=log_risk)
                excess = np.exp(log_risk)
                excess -= 1
                risks.total[age, at], risks.usual[age, at] = np.einsum("wyd,yd->wd", excess, luck), even @ excess
                if hot[of_rows].any():
                    heat = growth_per_log(log_risk, excess)
                    heat *= (hot[of_rows] @ coefficients).reshape(heat.shape)
                    risks.heat[age, at] = np.einsum("wyd,yd->wd", heat, luck)
        return risks
