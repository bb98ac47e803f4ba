"""The yardsticks' forecasts."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from climort_engine.basis.design import design_for
from climort_engine.basis.spline import cyclic_basis, harmonics, natural_basis
from climort_engine.common.arrays import Array
from climort_engine.common.progress import Progress
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import WEEKS_PER_YEAR, time_of_year, years_between
from climort_engine.data.dataset import Dataset
from climort_engine.models.clock import factor_steps
from climort_engine.models.factors.dynamics import choose_dynamics
from climort_engine.models.factors.forecast import forecast_factors
from climort_engine.models.factors.lee_carter import decompose_weeks
from climort_engine.models.forecast import Forecast, variance_along
from climort_engine.models.regression import classical_covariance, least_squares, quasi_poisson, require_estimable
from climort_engine.models.weeks import usable_weeks

_SEASONAL_MEMORY = 260
_SEASON_DF = 4


def seasonal(training: Dataset, weeks: Array, settings: Settings, progress: Progress) -> Forecast:
    def columns(at: Array) -> Array:
        return np.column_stack([np.ones(len(at)), harmonics(time_of_year(at), 2)])

    means, variances = [], []
    for log_rates, used in zip(training.log_rates, usable_weeks(training, 0, together=False), strict=True):
        recent = np.flatnonzero(used)[-_SEASONAL_MEMORY:]
        past, ahead = columns(training.weeks[recent]), columns(weeks)
        coefficients = least_squares(past, log_rates[:, recent])
        noise = ((log_rates[:, recent] - coefficients @ past.T) ** 2).sum(axis=1) / (len(past) - past.shape[1])
        means.append(coefficients @ ahead.T)
        variances.append(np.outer(noise, 1 + variance_along(ahead, np.linalg.pinv(past.T @ past))))
    return Forecast.of_log_rates(np.array(means), np.array(variances))


class _CountRegression:
    """One region's quasi-Poisson regression of deaths on the cross-basis and some columns of time."""

    def __init__(
        self, data: Dataset, region: int, used: Array, settings: Settings, of_time: Callable[[Array], Array]
    ) -> None:
        self._climate, self._of_time = data.climate[region], of_time
        self._design, _ = design_for(
            data.regions[region], self._climate, data.weeks[used], replace(settings, waves="none")
        )
        columns, deaths = self.columns(data.weeks[used]), data.deaths[region][:, used]
        require_estimable(columns, data.regions[region])
        offsets = np.log(data.exposure_of(region, data.weeks[used]))
        self.coefficients = quasi_poisson(columns, deaths, offsets)
        expected = np.exp(np.clip(self.coefficients @ columns.T + offsets, -30, 30))
        pearson = (deaths - expected) / np.sqrt(expected)
        self.dispersion = (pearson**2).sum(axis=1) / (len(columns) - columns.shape[1])
        self.covariance = classical_covariance(columns, pearson, expected)
        self._average = columns.mean(axis=0)

    def columns(self, weeks: Array) -> Array:
        return np.column_stack([self._design.matrix(self._climate, weeks), self._of_time(weeks)])

    def climate_term(self, weeks: Array) -> tuple[Array, Array]:
        """Its estimate and variance [age, week], relative to average weather."""
        part = self._design.cross_columns
        cross = (self.columns(weeks) - self._average)[:, part]
        return self.coefficients[:, part] @ cross.T, variance_along(cross, self.covariance[:, part, part])


def madaniyazi(training: Dataset, weeks: Array, settings: Settings, progress: Progress) -> Forecast:
    def of_time(at: Array) -> Array:
        season = cyclic_basis(time_of_year(at), _SEASON_DF + 1)[:, 1:]
        return np.column_stack([years_between(training.weeks[-1], at), season])

    exposure = training.exposure_in(weeks)
    means, variances = np.empty_like(exposure), np.empty_like(exposure)
    for r, used in enumerate(usable_weeks(training, settings.max_lag + 1, together=False)):
        progress.check()
        regression = _CountRegression(training, r, used, settings, of_time)
        ahead = regression.columns(weeks)
        means[r] = exposure[r] * np.exp((regression.coefficients @ ahead.T).clip(-30, 30))
        doubt = variance_along(ahead, regression.covariance)
        variances[r] = regression.dispersion[:, None] * means[r] + means[r] ** 2 * doubt
    return Forecast.of_counts(means, variances, exposure)


def guibert(training: Dataset, weeks: Array, settings: Settings, progress: Progress) -> Forecast:
    together = len(training.regions) > 1
    used = usable_weeks(training, settings.max_lag + 1, together)
    elapsed = years_between(training.weeks[0], training.weeks[used[0]])
    knots = np.quantile(elapsed, np.linspace(0, 1, round(len(elapsed) / WEEKS_PER_YEAR) + 1))

    def of_time(at: Array) -> Array:
        return natural_basis(years_between(training.weeks[0], at), knots)[:, 1:]

    remaining, terms = training.log_rates, []
    for r in range(len(training.regions)):
        progress.check()
        regression = _CountRegression(training, r, used[r], settings, of_time)
        remaining[r] -= regression.climate_term(training.weeks)[0]
        terms.append(regression.climate_term(weeks))
    decomposition = decompose_weeks(remaining, used, together)
    dynamics = choose_dynamics(decomposition.factors, settings, progress)
    mean, variance = forecast_factors(decomposition, dynamics, factor_steps(training.weeks[-1], weeks))
    noise = np.nanmean((remaining - decomposition.log_rates()) ** 2, axis=2, keepdims=True)
    climate, doubt = np.array(terms).swapaxes(0, 1)
    return Forecast.of_log_rates(mean + climate, variance + doubt + noise)
