"""Weekly rates need no paths: under one run's weather, a week's log rate is normal."""

from collections.abc import Sequence

import numpy as np

from climort_engine.basis.spline import harmonics
from climort_engine.common.arrays import Array
from climort_engine.common.weeks import time_of_year, years_between
from climort_engine.models.background import Background
from climort_engine.models.clock import factor_steps
from climort_engine.models.forecast import variance_along
from climort_engine.projection.summary import of_lognormal_mixture
from climort_engine.projection.weather import Columns, RegionWeather


def season_columns(weeks: Array, count: int) -> Array:
    return harmonics(time_of_year(weeks), count // 2)


def factor_scale(background: Background, weeks: Array) -> Array:
    if not (season := background.season):
        return np.ones(len(weeks))
    return np.exp(season_columns(weeks, len(season.factor_swing)) @ season.factor_swing)


class WeeklyRates:
    """One region's."""

    def __init__(
        self, background: Background, region: int, weather: RegionWeather | None, last_week: np.datetime64, weeks: Array
    ) -> None:
        self._region, self._weather, self._weeks, self._season = region, weather, weeks, background.season
        trend, elapsed, steps = background.trend, years_between(last_week, weeks), factor_steps(last_week, weeks)
        whole_years = np.arange(elapsed[-1] + 1)
        at_todays, at_long_term = (np.interp(elapsed, whole_years, each) for each in trend.courses(whole_years))
        self._mean = trend.level[region, :, None] + trend.slope[region, :, None] * at_todays
        self._variance = variance_along(np.column_stack([np.ones(len(weeks)), at_todays]), trend.covariance[region])
        if trend.long_term is not None and trend.long_term_error is not None:
            self._mean += np.outer(trend.long_term, at_long_term)
            self._variance += np.outer(trend.long_term_error, at_long_term) ** 2
        # The walk steps once a year, and runs straight between.
        self._variance += trend.walk[region, :, None] ** 2 * (elapsed // 1 + (elapsed % 1) ** 2)
        self._variance += background.noise_size[region, :, None] ** 2
        scale = factor_scale(background, weeks)
        for factor, sarima in zip(background.factors, background.dynamics, strict=True):
            if factor.region in (None, region):
                expected, error = sarima.forecast(steps[-1] + 1)
                self._mean += np.outer(factor.loadings, scale * expected[steps])
                self._variance += np.outer(factor.loadings, scale * error[steps]) ** 2
        self.expected_without_weather = self._mean
        """Log rates [age, week] at the minimum-mortality exposure."""
        if weather:
            if season := self._season:
                self._mean += season.coefficients[region] @ season_columns(weeks, season.coefficients.shape[-1]).T
            at_safest = (weather.safest_rows * weather.effect.coefficients).sum(axis=1, keepdims=True)
            self.expected_without_weather = self._mean + at_safest

    def summaries(self, at: Array, columns: Sequence[Columns]) -> tuple[Array, Array]:
        """Rates [age, week, statistic], and the mean climate component [age, week]."""
        mean, variance = self._mean[None, :, at], self._variance[None, :, at]
        if not self._weather:
            return of_lognormal_mixture(mean, variance), np.zeros(mean.shape[1:])
        effect = self._weather.effect
        rows = np.stack([of_age.weather for of_age in columns], axis=1) + self._weather.safest_rows[:, None]
        component = (rows @ effect.coefficients[..., None])[..., 0]
        covariance = np.einsum("aiaj->aij", effect.covariance)
        if season := self._season:
            cycle = season_columns(self._weeks[at], season.coefficients.shape[-1])
            # The season's error follows from the errors of every age's climate coefficients.
            response = season.response[self._region]
            with_all = response @ effect.covariance.reshape(effect.coefficients.size, -1)
            with_own = np.einsum("ahaj->ahj", with_all.reshape(*response.shape[:2], *effect.coefficients.shape))
            variance = variance + variance_along(cycle, with_all @ response.swapaxes(1, 2))
            variance = variance + 2 * (rows * (cycle @ with_own)).sum(axis=-1)
        variance = variance + variance_along(rows, covariance)
        return of_lognormal_mixture(mean + component, variance), component.mean(axis=0)
