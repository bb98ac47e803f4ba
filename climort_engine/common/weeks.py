"""A week is identified by its last day, a numpy datetime64[D]."""

import datetime
import re

import numpy as np

from climort_engine.common.arrays import Array

DAY = np.timedelta64(1, "D")
WEEK = np.timedelta64(7, "D")
DAYS_PER_YEAR = 365.2425
WEEKS_PER_YEAR = 52
FEWEST_WEEKS_IN_YEAR = 48
"""For it to have an annual value."""
CLOSING_YEARS = 10
"""How many of a scenario's last years its headline averages."""
MONTH_NAMES = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_A_THURSDAY = np.datetime64("1970-01-01")
_LABEL = re.compile(r"(\d{4})-?W(\d{1,2})", re.IGNORECASE)


def _thursdays(weeks: Array) -> Array:
    """The Thursday within each week, which names the ISO week that shares most of its days."""
    return weeks - (weeks - _A_THURSDAY) % WEEK


def calendar_years(days: Array) -> Array:
    return days.astype("datetime64[Y]").astype(int) + 1970


def months(days: Array) -> Array:
    return days.astype("datetime64[M]").astype(int) % 12 + 1


def day_of_year(days: Array) -> Array:
    """Counted from 0."""
    return (days - days.astype("datetime64[Y]")).astype(int)


def iso_years(weeks: Array) -> Array:
    return calendar_years(_thursdays(weeks))


def iso_numbers(weeks: Array) -> Array:
    return day_of_year(_thursdays(weeks)) // 7 + 1


def week_labels(weeks: Array) -> Array:
    distinct, where = np.unique(weeks, return_inverse=True)
    labels = [f"{year}-W{number:02}" for year, number in zip(iso_years(distinct), iso_numbers(distinct), strict=True)]
    return np.array(labels, dtype=object)[where]


def week_label(week: np.datetime64) -> str:
    return str(week_labels(np.array([week]))[0])


def iso_week_end(year: int, number: int) -> np.datetime64:
    """Raises ValueError for a week that the year does not have."""
    return np.datetime64(datetime.date.fromisocalendar(year, number, 7))


def parse_week_label(label: str) -> np.datetime64:
    match = _LABEL.fullmatch(label.strip())
    if not match:
        raise ValueError(label)
    return iso_week_end(int(match[1]), int(match[2]))


def within(weeks: Array, first: str, last: str) -> Array:
    """Which weeks lie between two labels, both included. An empty label sets no limit."""
    thursdays = _thursdays(weeks)
    inside = np.ones(len(weeks), bool)
    if first:
        inside &= thursdays > parse_week_label(first) - WEEK
    if last:
        inside &= thursdays <= parse_week_label(last)
    return inside


def years_between(start: np.datetime64, days: Array) -> Array:
    return (days - start).astype(float) / DAYS_PER_YEAR


def time_of_year(days: Array) -> Array:
    """The share of the year gone by, from the date, so that it cannot slip against the seasons."""
    return years_between(np.datetime64("2000-01-01"), days) % 1


def period_between(one_second: float, other_second: float) -> str:
    """The weeks that hold two moments, in seconds since 1970, and those between."""
    days = np.sort(np.array([one_second, other_second]) // 86_400).astype(int).astype("datetime64[D]")
    return ":".join(week_labels(days + (6 - (days.astype(int) + 3) % 7) * DAY))


def week_of_year(weeks: Array) -> Array:
    """From 0 to 51, by the date: week 0 ends about 7 January."""
    return np.rint((day_of_year(weeks) - 6) / 7).astype(int) % WEEKS_PER_YEAR


def weeks_of_years(years: Array) -> Array:
    """[year, week of the year]: the last days of 52 weeks from each 1 January."""
    new_year = (np.asarray(years) - 1970).astype("datetime64[Y]").astype("datetime64[D]")
    return new_year[:, None] + 6 * DAY + np.arange(WEEKS_PER_YEAR) * WEEK


def nearest_in_year(present: Array) -> Array:
    """For each week of the year, the nearest one that is marked present, looking across New Year too."""
    apart = np.abs(np.arange(WEEKS_PER_YEAR)[:, None] - np.flatnonzero(present))
    return np.flatnonzero(present)[np.minimum(apart, WEEKS_PER_YEAR - apart).argmin(axis=1)]


def year_weights(weeks: Array) -> Array:
    """Weights that turn these weeks' values into one year's, however unevenly the seasons are represented."""
    place = week_of_year(weeks)
    counts = np.bincount(place, minlength=WEEKS_PER_YEAR)
    return np.bincount(nearest_in_year(counts > 0), minlength=WEEKS_PER_YEAR)[place] / counts[place]


def years_label(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}–{last}"
