"""Today's deaths in one region, as other weather would make them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from climort_engine.answer.weather import Weather, luck_of, observed_weather
from climort_engine.common.arrays import Array
from climort_engine.effects.attribution import growth_per_log
from climort_engine.effects.risk import safest_by_age
from climort_engine.effects.today import season_without_weather, yearly_deaths
from climort_engine.fitted.fit import Fit
from climort_engine.scenarios.replay import Replay

_LARGEST_LOG_RISK = 20
_VALUES_AT_ONCE = 100_000
"""Few enough to stay in the processor's cache."""


class _Risks(NamedTuple):
    """Excess risks, averaged over the years: [age, week of the year, draw]."""

    heat: Array
    total: Array
    """Both with each draw's luck of the weather."""
    usual: Array
    """The total, with every year alike."""


class Today:
    """Whatever the coefficients, the observed weather gives today's deaths. Only the weather's share of them varies."""

    def __init__(self, fit: Fit, region: int, replay: Replay, draws: int, seed: int) -> None:
        effect, observed = fit.effects[region], observed_weather(replay, draws)
        self._design, self.observed, self.draws, self.seed = effect.design, observed, draws, seed
        self._centres = safest_by_age(effect)
        drawn = fit.coefficient_draws(region, draws, seed)
        self._coefficients = np.concatenate([effect.coefficients[..., None], drawn], axis=2).astype(np.float32)
        self.all_deaths = yearly_deaths(fit, region)
        self._observed_risks = self._risks(observed)
        usual = 1 + self._observed_risks.usual
        season = season_without_weather(fit, region) * usual[..., 0]
        weekly = self.all_deaths[:, None] * season / season.sum(axis=1, keepdims=True)
        self._base = (weekly[..., None] / usual).astype(np.float32)
        """[age, week of the year, draw]: deaths at the minimum-mortality exposure."""

    def deaths(self, weather: Sequence[Weather]) -> Array:
        """[age, heat or cold, draw]"""
        ages, _, columns = self._base.shape
        sums, weights = np.zeros((ages, 2, columns)), np.zeros(columns)
        for run in weather:
            risks = self._observed_risks if run is self.observed else self._risks(run)
            base = self._base[..., run.draws]
            heat, total = (np.einsum("awd,awd->ad", risk, base) for risk in (risks.heat, risks.total))
            sums[..., run.draws] += run.weight * np.stack([heat, total - heat], axis=1)
            weights[run.draws] += run.weight
        return sums / weights

    def by_week(self, weather: Weather) -> Array:
        """[age, heat or cold, week of the year, draw]"""
        risks = self._observed_risks if weather is self.observed else self._risks(weather)
        return np.stack([risks.heat, risks.total - risks.heat], axis=1) * self._base[:, None, :, weather.draws]

    def by_year(self, weather: Weather, heat_only: bool = False) -> Array:
        """[age, heat or cold, year, draw]"""
        years, sides = len(weather.years), self._sides(weather)
        deaths = np.zeros((len(sides), 2, years, len(weather.draws)))
        for age, (hot, cold) in enumerate(sides.reshape(len(sides), 2, -1, years, sides.shape[-1])):
            at = hot.any(axis=(1, 2)) if heat_only else np.ones(len(hot), bool)
            coefficients, base = self._coefficients[age][:, weather.draws], self._base[age][at][:, weather.draws]
            log_risk = np.tensordot(hot[at] + cold[at], coefficients, 1).clip(max=_LARGEST_LOG_RISK)
            excess = np.exp(log_risk) - 1
            heat = growth_per_log(log_risk, excess) * np.tensordot(hot[at], coefficients, 1)
            deaths[age, 0] = np.einsum("wyd,wd->yd", heat, base)
            deaths[age, 1] = 0 if heat_only else np.einsum("wyd,wd->yd", excess, base) - deaths[age, 0]
        return deaths

    def _sides(self, weather: Weather) -> Array:
        """[age, heat or cold, week of the year and then year, column]"""
        rows = self._design.weather(weather.climate, weather.weeks.T.ravel())
        sides = self._design.split_at(self._centres, rows).astype(np.float32)
        sides[:, 0] *= np.tile(weather.heat_left, weather.weeks.shape[1]).astype(np.float32)[:, None]
        return sides

    def _risks(self, weather: Weather) -> _Risks:
        (years, weeks), sides = weather.weeks.shape, self._sides(weather)
        luck = luck_of(tuple(weather.years.tolist()), self.seed).take(weather.draws, axis=1).astype(np.float32)
        risks = _Risks(*np.zeros((3, len(sides), weeks, len(weather.draws)), np.float32))
        step, even = max(_VALUES_AT_ONCE // luck.size, 1), np.full(years, 1 / years, np.float32)
        for age, (hot, cold) in enumerate(sides):
            coefficients, both = self._coefficients[age].take(weather.draws, axis=1), hot + cold
            # Cut also where the season of heat starts and ends, since only its weeks need sharing out.
            warm = np.flatnonzero(hot.reshape(weeks, -1).any(axis=1))
            for first, stop in pairwise(sorted({*range(0, weeks, step), *warm[:1], *warm[-1:] + 1, weeks})):
                at, of_rows = slice(first, stop), slice(first * years, stop * years)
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
