"""A week is identified by its last day, a numpy datetime64[D]."""

import datetime
import re

import numpy as np

from climort_engine.arrays import Array

DAY = np.timedelta64(1, "D")
WEEK = np.timedelta64(7, "D")
DAYS_PER_YEAR = 365.2425
WEEKS_PER_YEAR = 52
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
