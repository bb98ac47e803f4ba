"""Today's deaths: their number in a year, and their course through it."""

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.messages import Notice, listed
from climort_engine.common.weeks import WEEKS_PER_YEAR, iso_years, nearest_in_year, week_of_year, year_weights
from climort_engine.effects.single_ages import SingleAges
from climort_engine.fitted.fit import Fit

LEVEL_YEARS = 3
_HARMONICS = 3
_MOST_UNSEEN_WEEKS = 4


def latest_weeks(fit: Fit, region: int) -> Array:
    """The places of the last three counted instances of each week of the year."""
    newest_first = np.flatnonzero(fit.used[region])[::-1]
    in_week = week_of_year(fit.dataset.weeks[newest_first])[:, None] == np.arange(WEEKS_PER_YEAR)
    return newest_first[in_week.cumsum(axis=0)[in_week] <= LEVEL_YEARS][::-1]


def yearly_deaths(fit: Fit, region: int) -> Array:
    """[age]"""
    latest = latest_weeks(fit, region)
    return fit.dataset.deaths[region][:, latest] @ year_weights(fit.dataset.weeks[latest])


def todays_table(fit: Fit, region: int) -> SingleAges:
    latest = latest_weeks(fit, region)
    people = fit.dataset.exposure_of(region, fit.dataset.weeks[latest]) @ year_weights(fit.dataset.weeks[latest])
    return SingleAges.of(fit.dataset.ages, yearly_deaths(fit, region).clip(0.1) / people, people)


def level_years(fit: Fit) -> tuple[int, int]:
    years = iso_years(fit.dataset.weeks[np.concatenate([latest_weeks(fit, r) for r in range(len(fit.used))])])
    # A stray week at either end does not make a year.
    first, last = np.percentile(years, [2, 98], method="nearest")
    return int(first), int(last)


def season_without_weather(fit: Fit, region: int) -> Array:
    """[age, week of the year], up to a factor."""
    used = fit.used[region]
    in_week = week_of_year(fit.dataset.weeks[used])[:, None] == np.arange(WEEKS_PER_YEAR)
    in_week = in_week[:, nearest_in_year(in_week.any(axis=0))]
    deaths = fit.dataset.deaths[region][:, used] * np.exp(-fit.climate_component[region][:, used])
    means = deaths @ in_week / in_week.sum(axis=0)
    smooth = np.fft.irfft(np.fft.rfft(means)[:, : _HARMONICS + 1], WEEKS_PER_YEAR)
    # With a handful of deaths, the smooth curve can dip below zero.
    return np.maximum(smooth, 0.2 * means.mean(axis=1, keepdims=True) + 1e-9)


def unseen_seasons(fit: Fit) -> list[Notice]:
    seen = (len(np.unique(week_of_year(fit.dataset.weeks[used]))) for used in fit.used)
    places = [
        name for name, n in zip(fit.dataset.regions, seen, strict=True) if WEEKS_PER_YEAR - n > _MOST_UNSEEN_WEEKS
    ]
    text = (
        f"In {listed(places, 4)}, part of the year is never counted, so figures for a whole year rest on the weeks "
        "beside it. Exclude fewer weeks, or add data."
    )
    return [Notice(text, True)] if places else []
