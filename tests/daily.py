"""Places with daily deaths, summed to weeks, and the figures by which the standard daily model judges a fit."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from climort_engine.common.arrays import Z_95
from climort_engine.common.weeks import DAY, time_of_year
from climort_engine.data.climate import DailyClimate
from climort_engine.data.dataset import Dataset
from climort_engine.effects.attribution import Attribution
from climort_engine.models.catalogue import fit_model
from tests.support import INVENTED, reference, shared

MEASURES = ("heat_percent", "cold_percent", "plus_2_percent")


def summed_to_weeks(name, start, deaths, mean):
    days = start + np.arange(len(mean)) * DAY
    monday = int(np.argmax(pd.DatetimeIndex(days).day_of_week == 0))
    ends = days[monday + 6 :: 7]
    weekly = deaths[monday : monday + 7 * len(ends)].reshape(1, 1, -1, 7).sum(axis=-1)
    climate = DailyClimate(start, mean, mean * np.nan, mean * np.nan)
    return Dataset((name,), ("all",), ends, weekly, None, (climate,), np.zeros(len(ends), bool))


@cache
def places(real=True):
    """For each place: its first day, its daily deaths and its daily mean temperature."""
    if real:
        table = pd.read_csv(shared("data/daily/places.csv.gz"))
    else:
        table = pd.merge(
            *(pd.read_csv(INVENTED / "daily" / f"{kind}.csv.gz") for kind in ("climate", "deaths")), "left"
        )
    table = table.set_index(pd.to_datetime(table["date"]))
    daily = {name: rows.asfreq("D") for name, rows in table.groupby("region")}
    return {
        name: (np.datetime64(rows.index[0], "D"), rows["deaths"].to_numpy(float), rows["mean"].to_numpy())
        for name, rows in daily.items()
    }


def percentages(dataset, settings):
    """Of all deaths: those from heat, those from cold, and the change if every day is 2 °C warmer."""
    fit = fit_model(dataset, settings)
    attribution, climate, used = Attribution.of(fit, 0), dataset.climate[0], fit.used[0]
    year = attribution.all_ages.average_year
    heat, cold = (year["deaths"].sel(cause=["heat", "cold"], statistic="estimate") / year["all_deaths"]).values
    now, warmer = (
        fit.effects[0].component(DailyClimate(climate.start, *(climate.values + degrees)), dataset.weeks[used])
        for degrees in (0, 2)
    )
    return 100 * np.array([heat, cold, np.average(np.expm1(warmer - now), weights=dataset.deaths[0][:, used])])


def beside_the_standard(settings):
    """A row for each place and measure, with the ratio to the daily model, and whether it is inside its interval."""
    ours = [
        (name, measure, value)
        for name, daily in places().items()
        for measure, value in zip(MEASURES, percentages(summed_to_weeks(name, *daily), settings), strict=True)
    ]
    table = pd.DataFrame(ours, columns=["region", "measure", "ours"]).merge(reference("daily/consensus"))
    return table.assign(
        ratio=table["ours"] / table["value"], inside=(table["ours"] - table["value"]).abs() <= Z_95 * table["std_error"]
    )


def with_known_curve(name, seed, heat_days, real=True):
    """A place's weather, with deaths drawn day by day from a known curve. Returns the true percentages too.

    Heat sets in above the 80th percentile and fades in `heat_days`. The season has a sharp winter peak of its own.
    """
    start, deaths, mean = places(real)[name]
    rng, lags, known = np.random.default_rng(seed), np.arange(22), np.nan_to_num(mean, nan=np.nanmean(mean))
    coldest, safest, hottest = np.percentile(known, [1, 80, 99])
    heat_lags, cold_lags = np.exp(-lags / heat_days), (lags + 0.5) * np.exp(-lags / 4)

    def log_risks(exposure):
        heat = 0.08 * (1 + heat_days) * (np.hypot(1, 2 * (exposure - safest).clip(0) / (hottest - safest)) - 1)
        cold = 0.2 * (np.hypot(1, 2 * (safest - exposure).clip(0) / (safest - coldest)) - 1)
        return np.array([lfilter(by / by.sum(), [1], each) for by, each in ((heat_lags, heat), (cold_lags, cold))])

    parts = log_risks(known)
    season = 0.12 * np.exp(4 * (np.cos(2 * np.pi * (time_of_year(start + np.arange(len(mean)) * DAY) - 0.02)) - 1))
    shocks = lfilter([1], [1, -0.95], rng.normal(0, 0.008, len(mean)))
    expected = np.nanmean(deaths) * np.exp(season + shocks + parts.sum(axis=0))
    shares = parts * -np.expm1(-parts.sum(axis=0)) / parts.sum(axis=0).clip(1e-12)
    truth = np.average([*shares, np.expm1((log_risks(known + 2) - parts).sum(axis=0))], axis=1, weights=expected)
    return summed_to_weeks(name, start, rng.poisson(expected) * 1.0, mean), 100 * truth


def recovered(settings, heat_days, seeds, real=True):
    """For each measure, the median over places and seeds of the estimate over the truth."""
    cases = [with_known_curve(name, seed, heat_days, real) for name in places(real) for seed in seeds]
    return np.median([percentages(dataset, settings) / truth for dataset, truth in cases], axis=0)
