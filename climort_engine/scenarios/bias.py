"""Bring a climate model's output into line with what was observed."""

from collections.abc import Sequence

import numpy as np

from climort_engine.common.arrays import Array, known_mean
from climort_engine.common.weeks import DAY, calendar_years, months
from climort_engine.data.climate import DailyClimate

FIRST_YEARS = 5
_FEWEST_DAYS_IN_MONTH = 25
_LEVELS = (np.arange(50) + 0.5) / 50
_YEARS_RANKED_TOGETHER = 15


def on_days_of(model: DailyClimate, observed: DailyClimate) -> Array:
    """The observed values [3, day] on the model's days."""
    return np.array([observed.window(values, model.days, 1)[:, 0] for values in observed.values])


def overlap(model: DailyClimate, observed: DailyClimate) -> Array:
    """Which of the model's days were also observed; none, unless they cover every month."""
    both = np.isfinite(model.mean + observed.window(observed.mean, model.days, 1)[:, 0])
    return both & (np.bincount(months(model.days[both]), minlength=13)[1:].min() >= _FEWEST_DAYS_IN_MONTH)


def first_years(model: DailyClimate, after: np.datetime64) -> Array:
    """Which days lie in the first five years that are projected."""
    later = (model.days > after) & np.isfinite(model.mean)
    return later & (model.days < model.days[later][0] + round(FIRST_YEARS * 365.25) * DAY)


def monthly_means(climate: DailyClimate, days: Array) -> Array:
    """[3, month]"""
    values, month = climate.values[:, days], months(climate.days[days]) - 1
    known = np.isfinite(values)
    with np.errstate(invalid="ignore"):
        return np.array(
            [
                np.bincount(month[mask], each[mask], 12) / np.bincount(month[mask], minlength=12)
                for each, mask in zip(values, known, strict=True)
            ]
        )


def quantile_mapped(model: DailyClimate, observed: DailyClimate) -> DailyClimate:
    """Quantile delta mapping by month: a day moves by the model's bias at the quantile that it has in its own era."""
    truth, month, year = on_days_of(model, observed), months(model.days), calendar_years(model.days)
    span = year[-1] - year[0] + 1
    era = (year - year[0]) * max(round(span / _YEARS_RANKED_TOGETHER), 1) // span
    shifts = np.full_like(truth, np.nan)
    for values, seen, shift in zip(model.values, truth, shifts, strict=True):
        for each in range(1, 13):
            days = (month == each) & np.isfinite(values)
            if (both := days & np.isfinite(seen)).sum() < _FEWEST_DAYS_IN_MONTH:
                continue
            bias = np.quantile(seen[both], _LEVELS) - np.quantile(values[both], _LEVELS)
            for number in np.unique(era[days]):
                group = days & (era == number)
                rank = (values[group].argsort(kind="stable").argsort() + 0.5) / group.sum()
                shift[group] = np.interp(rank, _LEVELS, bias)
    return _shifted(model, shifts)


def anchor_shifts(scenarios: Sequence[Sequence[DailyClimate]], observed: Array, after: np.datetime64) -> Array:
    """[3, month]: what takes the first years of these scenarios' members, on average, to the observed monthly means."""
    starts = [
        known_mean(np.array([monthly_means(each, first_years(each, after)) for each in members]), axis=0)
        for members in scenarios
    ]
    return observed - known_mean(np.array(starts), axis=0)


def anchored(model: DailyClimate, shifts: Array) -> DailyClimate:
    return _shifted(model, shifts[:, months(model.days) - 1])


def _shifted(model: DailyClimate, shifts: Array) -> DailyClimate:
    """A minimum or maximum with no shift of its own moves with the mean."""
    mean, low, high = model.values + np.where(np.isnan(shifts), np.nan_to_num(shifts[0]), shifts)
    return DailyClimate(model.start, mean, np.minimum(low, mean), np.maximum(high, mean))
