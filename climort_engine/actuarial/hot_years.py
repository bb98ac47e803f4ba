"""Heat deaths in each year of weather, brought to today's climate or to a scenario's."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from climort_engine.answer.deaths import Today
from climort_engine.answer.weather import Period, Weather
from climort_engine.basis.design import climate_days
from climort_engine.common.arrays import Array, known_mean
from climort_engine.common.weeks import WEEKS_PER_YEAR, calendar_years, day_of_year, weeks_of_years
from climort_engine.data.climate import DailyClimate, along_season, typical_by_day_of_year
from climort_engine.fitted.fit import Fit

RETURN_PERIODS = (10, 50, 200)
FEWEST_YEARS = 3
_USUAL_TREND, _TREND_DOUBT = 0.03, 0.02
"""In °C a year. Without it, a few years' luck would pass for a trend and be taken out."""
_YEARLY_SCATTER = 0.7
_MODELLED_YEARS = 30
_LONGEST_GAP = 7


class Summers(NamedTuple):
    names: Array
    """[summer]: the year in which it peaks, and for a climate model's, 10,000 times its run's place as well."""
    deaths: Array
    """[summer, draw], from heat at all ages."""


class Record(NamedTuple):
    """Whole years from one coldest season to the next, so that no summer is cut in two."""

    climate: DailyClimate
    weeks: Array
    years: Array
    summer: Array
    """[week of the year]: whether it is in the warm half."""

    @classmethod
    def of(cls, climate: DailyClimate, days: int, years: Array | None = None) -> "Record":
        every = np.arange(calendar_years(climate.days[:1])[0], calendar_years(climate.days[-1:])[0] + 1)
        usual = known_mean(climate.window(climate.mean, weeks_of_years(every).ravel(), 7).reshape(len(every), -1, 7), 2)
        cycle = np.exp(2j * np.pi * np.arange(WEEKS_PER_YEAR) / WEEKS_PER_YEAR)
        peak = np.angle(np.nansum((known_mean(usual, axis=0) - known_mean(usual)) * cycle))
        summer = np.cos(np.angle(cycle) - peak) > 0
        years = every if years is None else years
        straddles = summer[0] and summer[-1]
        weeks = np.where(
            straddles & (np.arange(WEEKS_PER_YEAR) >= 26), weeks_of_years(years - 1), weeks_of_years(years)
        )
        missing = (
            np.isnan(climate.window(climate.mean, weeks[:, summer].ravel(), 7)).reshape(len(years), -1).sum(axis=1)
        )
        whole = missing <= _LONGEST_GAP
        return cls(_without_gaps(climate, weeks.min() - days, weeks.max()), weeks[whole], years[whole], summer)

    @property
    def warmth(self) -> Array:
        """[year]: the warm half's mean."""
        days = self.climate.window(self.climate.mean, self.weeks[:, self.summer].ravel(), 7)
        return days.reshape(len(self.years), -1).mean(axis=1)

    def brought_to(self, year: float, doubt: float = _TREND_DOUBT) -> "Record":
        elapsed, weight = self.years - self.years.mean(), (_YEARLY_SCATTER / doubt) ** 2
        trend = (elapsed @ self.warmth + weight * _USUAL_TREND) / (elapsed @ elapsed + weight)
        days = self.climate.days
        return self.warmed(trend * (year + 0.5 - calendar_years(days) - day_of_year(days) / 365))

    def warmed(self, degrees: Array | float) -> "Record":
        return self._replace(climate=DailyClimate(self.climate.start, *(self.climate.values + degrees)))

    def warmed_by_week(self, degrees: Array) -> "Record":
        return self.warmed(np.interp(day_of_year(self.climate.days), 3 + 7 * np.arange(len(degrees)), degrees))

    def heat_deaths(self, today: Today, heat_left: float = 1.0) -> Summers:
        left, draws = np.full(len(self.years), heat_left), np.arange(today.draws + 1)
        weather = Weather(self.climate, self.weeks, self.years, left, draws, 1.0)
        return Summers(self.years, today.by_year(weather, heat_only=True)[:, 0].sum(axis=0))


def _without_gaps(climate: DailyClimate, first: np.datetime64, last: np.datetime64) -> DailyClimate:
    """Winters that the record lacks, at its ends or within it, take the usual course. They bring no heat."""
    days = np.arange(first, last + 1)
    mean, low, high = (climate.window(values, days, 1)[:, 0] for values in climate.values)

    def filled(values: Array) -> Array:
        if np.isnan(values).all():
            return values
        values = along_season(days, values)
        return np.where(np.isnan(values), typical_by_day_of_year(days, values)[day_of_year(days)], values)

    whole = filled(mean)
    return DailyClimate(first, whole, whole + filled(low - mean), whole + filled(high - mean))


def summers_under(fit: Fit, region: int, today: Today, record: Record, period: Period) -> tuple[Summers, Summers]:
    """The summers that stand for the scenario's climate, and the observed ones replayed in it."""
    left = float(period.heat_left.mean())
    if shift := period.scenario.shift:
        degrees = shift.by_week(region, period.years, today.draws).mean(axis=0)
        replayed = _with_doubt_in_warming(today, record, degrees, left)
        return replayed, replayed
    middle, days = period.years.mean(), climate_days(fit.settings)
    runs = [_modelled(climate, days, middle) for climate in period.scenario.in_region(region)]
    parts = [run.heat_deaths(today, left) for run in runs if len(run.years)]
    replayed = record.warmed_by_week(_by_week(runs) - _by_week([record])).heat_deaths(today, left)
    if sum(len(part.names) for part in parts) < FEWEST_YEARS:
        return replayed, replayed
    names = np.concatenate([part.names + 10_000 * at for at, part in enumerate(parts)])
    return Summers(names, np.concatenate([part.deaths for part in parts])), replayed


def _with_doubt_in_warming(today: Today, record: Record, degrees: Array, left: float) -> Summers:
    """`degrees` are [week, draw], or have one column if they are certain."""
    central = record.warmed_by_week(degrees.mean(axis=1))
    summers = central.heat_deaths(today, left)
    if degrees.shape[1] == 1:
        return summers
    departures = degrees[record.summer].mean(axis=0) - degrees[record.summer].mean()
    departures[0], step = 0, 2 * departures.std() + 0.1
    less, more = (central.warmed(sign * step).heat_deaths(today, left).deaths for sign in (-1, 1))
    x = departures / step
    return summers._replace(deaths=summers.deaths + x * (more - less) / 2 + x**2 * ((more + less) / 2 - summers.deaths))


def _modelled(climate: DailyClimate, days: int, middle: float) -> Record:
    years = np.unique(calendar_years(climate.days))
    record = Record.of(climate, days, np.sort(years[np.argsort(np.abs(years - middle))[:_MODELLED_YEARS]]))
    return record.brought_to(middle, 2 * _TREND_DOUBT) if len(record.years) else record


def _by_week(records: Sequence[Record]) -> Array:
    """The usual course of the year, smoothed."""
    days = np.concatenate(
        [
            each.climate.window(each.climate.mean, each.weeks.ravel(), 7).reshape(-1, WEEKS_PER_YEAR, 7)
            for each in records
        ]
    )
    return np.fft.irfft(np.fft.rfft(days.mean(axis=(0, 2)))[:3], WEEKS_PER_YEAR)
