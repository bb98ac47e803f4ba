"""Mortality improvement: the trend that the settings ask for, and its simulated paths."""

from dataclasses import replace

import numpy as np
import xarray as xr

from climort_engine.common.arrays import Array, matrix_root
from climort_engine.common.progress import Progress
from climort_engine.common.randomness import Purpose, stream
from climort_engine.common.settings import Settings
from climort_engine.data.dataset import Dataset
from climort_engine.effects.single_ages import group_taper
from climort_engine.fitted.fit import Fit
from climort_engine.models.background import Background, Trend
from climort_engine.models.catalogue import MODELS

CHANGE_OF_PACE = 0.007
"""However well the past slope is known, the future's differs: this is the standard deviation of the difference."""
LONG_TERM_DOUBT = 0.005
"""The standard deviation of the long-term rate, which all ages and regions share."""
CORRELATION = 0.7
"""Between the trend's errors at different ages, or in different regions."""


def background_for(fit: Fit, settings: Settings, progress: Progress) -> Background:
    background = MODELS[fit.model].background(fit, settings.improvement != "none", progress)
    trend = background.trend
    if settings.improvement == "estimated":
        trend = replace(trend, covariance=trend.covariance + np.diag([0, CHANGE_OF_PACE**2]))
        if not isinstance(pace := settings.long_term_improvement, str):
            taper = group_taper(fit.dataset.ages)
            trend = replace(trend, long_term=np.log1p(-pace / 100) * taper, long_term_error=LONG_TERM_DOUBT * taper)
    else:
        percent = 0.0 if isinstance(settings.improvement, str) else settings.improvement
        trend = Trend.certain(trend.level, np.log1p(-percent / 100))
    return replace(background, trend=trend)


def labelled_trend(trend: Trend, dataset: Dataset) -> xr.Dataset:
    parts = {"slope": trend.slope, "slope_error": trend.slope_error, "walk": trend.walk}
    labels = {"region": list(dataset.regions), "age_group": list(dataset.ages)}
    return xr.Dataset(
        {name: (tuple(labels), part, {"units": "log rate a year"}) for name, part in parts.items()}, labels
    )


def trend_paths(trend: Trend, region: int, years: int, count: int, seed: int) -> Array:
    """Log rates [age, year, path] at each anniversary of the data's end, from 0."""
    shape = (2 + years, count)
    common = stream(seed, Purpose.TREND).standard_normal(shape, dtype=np.float32)
    paths = np.empty((trend.level.shape[1], years + 1, count), np.float32)
    at_todays, at_long_term = (np.diff(each)[:, None] for each in trend.courses(np.arange(years + 1.0)))
    long_run = stream(seed, Purpose.LONG_TERM).standard_normal(count)
    for age, cell in enumerate(paths):
        own = stream(seed, Purpose.TREND, 1 if trend.shared else 2 + region, age)
        normal = CORRELATION**0.5 * common + (1 - CORRELATION) ** 0.5 * own.standard_normal(shape, dtype=np.float32)
        level_error, slope_error = matrix_root(trend.covariance[region, age]) @ normal[:2]
        cell[0] = trend.level[region, age] + level_error
        cell[1:] = at_todays * (trend.slope[region, age] + slope_error) + trend.walk[region, age] * normal[2:]
        if trend.long_term is not None and trend.long_term_error is not None:
            cell[1:] += at_long_term * (trend.long_term[age] + trend.long_term_error[age] * long_run)
        np.cumsum(cell, axis=0, out=cell)
    return paths
