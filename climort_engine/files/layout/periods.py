"""The day, week or year of each value."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, listed
from climort_engine.common.weeks import DAY, WEEK, calendar_years, iso_years
from climort_engine.files.choices import Choices, Question
from climort_engine.files.layout.cells import Cells
from climort_engine.files.observations import day_numbers, real_days
from climort_engine.files.reading import UNDATED
from climort_engine.files.spelling.dates import minute_of, month_number, stamp_of, week_of, year_of, year_within
from climort_engine.files.spelling.words import is_total, plain

_UNKNOWN_WEEK = 99
_MONDAY, _FRIDAY, _SUNDAY = 0, 4, 6


class Periods(NamedTuple):
    step: str
    period: Array
    minute: Array = np.zeros((1, 1), int)

    @property
    def years(self) -> Array:
        if self.step == "week":
            return iso_years(self.period.astype("datetime64[D]"))
        return self.period // 10_000 if self.step == "day" else self.period


def periods_of(cells: Cells, kind: str, choices: Choices, regions: Array) -> Periods:
    layout = cells.layout
    for role in ("week", "date", "year", "month"):
        if layout.has(role) and cells.set_aside(cells.parsed(role, is_total) == 1):
            layout.remarks.append("totals over time are left out")
    if kind == "population":
        return Periods("year", _population_years(cells))
    has_days = any(map(layout.has, ("date", "day", "day_of_year")))
    if kind == "climate":
        if not has_days:
            raise InputError(
                f"{cells.grid.place} has weekly values, and daily temperature is needed. Get daily or hourly data."
            )
        return Periods("day", *_days(cells, "date", choices))
    for role, shift in (("week_end", 0), ("week_start", 6)):
        if layout.has(role) and not (has_days and _is_daily(cells, "date", choices, regions)):
            return _dated_weeks(cells, role, choices, regions, {"ending": 0, "starting": 6}.get(choices.weeks, shift))
    if layout.has("week") and not (has_days and _is_daily(cells, "date", choices, regions)):
        return Periods("week", _numbered_weeks(cells, choices).astype(int))
    if _is_daily(cells, "date", choices, regions):
        return Periods("day", day_numbers(_real(cells, "date", choices)))
    return _dated_weeks(cells, "date", choices, regions, None)


def _population_years(cells: Cells) -> Array:
    role = next(filter(cells.layout.has, ("year", "date", "week_end", "week_start", "week")), "")
    if not role:
        return np.full((1, 1), UNDATED)
    # The Human Mortality Database gives a year twice when borders change: before (-) and after (+).
    cells.set_aside(cells.parsed(role, lambda text: text.endswith("-") and bool(year_of(text[:-1]))) == 1)
    years = cells.parsed(role, lambda text: year_of(text) or year_within(text))
    cells.reject(years < 0, role, "Give a year like 2015.")
    return years


def _days(cells: Cells, role: str, choices: Choices, strict: bool = True) -> tuple[Array, Array]:
    """Days as yyyymmdd, and minutes of the day."""
    layout = cells.layout
    minutes = np.zeros((1, 1), int)
    if layout.has(role):
        texts, places = cells.labels(role)
        stamps = np.array([stamp_of(text, serials=True) or (0,) * 6 for text in texts], np.int64)
        year, month, day, minute, unordered, short = stamps.T
        if unordered.any() and _month_comes_first(cells, stamps[unordered == 1], texts[unordered.argmax()], choices):
            month, day = np.where(unordered, day, month), np.where(unordered, month, day)
        numbers, minutes = (
            np.where((year > 0) & (month <= 12), year * 10_000 + month * 100 + day, -1)[places],
            minute[places],
        )
        if short.any():
            _check_short_years(cells, numbers, texts[short.argmax()], int(year[short.argmax()]))
    elif not layout.has("year"):
        raise InputError(f"{cells.grid.place} gives days without a year. Add a column of years, or write whole dates.")
    else:
        year = cells.parsed("year", year_of)
        cells.reject(year < 0, "year", "Give a year like 2015.")
        role = "day" if layout.has("day") else "day_of_year"
        day = cells.parsed(role, lambda text: int(text) if text.isdecimal() and len(text) <= 3 else None)
        if role == "day":
            month = cells.parsed("month", lambda text: month_number(plain(text)))
            cells.reject((month < 1) | (month > 12), "month", "Give a month from 1 to 12.")
            numbers = np.where((day >= 1) & (day <= 31), year * 10_000 + month * 100 + day, -1)
        else:
            dates = (year - 1970).astype("datetime64[Y]") + (day - 1) * DAY
            numbers = np.where(calendar_years(dates) == year, day_numbers(dates), -1)
    if layout.has("hour"):
        minutes = cells.parsed("hour", minute_of)
        cells.reject(minutes < 0, "hour", "Give an hour like 13 or 13:00.")
    if strict:
        cells.reject(numbers < 0, role, "Give a date like 2015-01-31; monthly or yearly figures cannot be used.")
    return numbers, minutes


def _month_comes_first(cells: Cells, stamps: Array, example: str, choices: Choices) -> bool:
    """The stamps were read day first."""
    if choices.date_order:
        return choices.date_order == "mdy"
    for_months, for_days = (stamps[:, 1] > 12).sum(), (stamps[:, 2] > 12).sum()
    if for_months == for_days == 0 and (stamps[:, 1] != stamps[:, 2]).any():
        raise Question.from_menu(
            f"{cells.grid.place}: in dates like {example}, either the day or the month could come first.", "date_order"
        )
    return bool(for_months > for_days)


def _check_short_years(cells: Cells, numbers: Array, example: str, year: int) -> None:
    """15-01-02 might also start with its year, and would then leap about from row to row."""
    days = real_days(pd.unique(numbers[numbers > 0]))
    steps = np.abs(np.diff(days[~np.isnat(days)]))
    if len(steps) and np.median(steps.astype(int)) > 200:
        raise InputError(f"{cells.grid.place}: dates like {example} are unclear. Write the years with four digits.")
    cells.layout.remarks.append(f"years have two digits, and {example} is read as in {year}")


def _real(cells: Cells, role: str, choices: Choices) -> Array:
    days = real_days(_days(cells, role, choices)[0])
    cells.reject(np.isnat(days), role if cells.layout.has(role) else "day", "Give a day that exists.")
    return np.where(np.isnat(days), np.datetime64("1970-01-01"), days)


def _weekdays(days: Array) -> Array:
    return (days.astype(int) + 3) % 7


def _usual_weekdays(cells: Cells, days: Array, regions: Array) -> tuple[Array, float]:
    """The commonest weekday of each value's region, and the share of values that fall on it."""
    counted = cells.kept & ~np.isnat(days)
    pairs = np.broadcast_to(regions.clip(0) * 7 + _weekdays(days), counted.shape)[counted]
    counts = np.bincount(pairs, minlength=7 * (max(int(regions.max()), 0) + 1)).reshape(-1, 7)
    return counts.argmax(axis=1)[regions.clip(0)], counts.max(axis=1).sum() / max(counts.sum(), 1)


def _is_daily(cells: Cells, role: str, choices: Choices, regions: Array) -> bool:
    days = real_days(_days(cells, role, choices, strict=False)[0])
    steps = np.diff(np.unique(days[~np.isnat(days)]))
    return bool((steps == DAY).sum() > len(steps) / 3 and _usual_weekdays(cells, days, regions)[1] < 0.6)


def _dated_weeks(cells: Cells, role: str, choices: Choices, regions: Array, shift: int | None) -> Periods:
    days = _real(cells, role, choices)
    known = np.unique(np.broadcast_to(days, cells.kept.shape)[cells.kept])
    if len(known) > 2 and np.diff(known).min() > 3 * WEEK:
        raise InputError(f"{cells.grid.place} has monthly or yearly figures. Weekly or daily deaths are needed.")
    usual, _ = _usual_weekdays(cells, days, regions)
    cells.reject(
        _weekdays(days) != usual,
        role if cells.layout.has(role) else "day",
        "The other weeks are dated by another weekday. Correct this date.",
    )
    if shift is None and len(known):
        weekdays = sorted(set(_weekdays(known).tolist()))
        names = listed(dict.fromkeys(f"{day.item():%A}s" for day in known[:14]))
        convention = next(
            (each for each in (choices.weeks, cells.provider.weeks) if each in ("ending", "starting")), ""
        )
        if not convention:
            if weekdays != [_MONDAY] and not (len(weekdays) == 1 and weekdays[0] >= _FRIDAY):
                text = (
                    f"{cells.grid.place}: the weeks are dated by {names}, which could be their first or their last "
                    "days."
                )
                raise Question.from_menu(text, "weeks", "ending", "starting")
            convention = "starting" if weekdays == [_MONDAY] else "ending"
            side = "first" if convention == "starting" else "last"
            cells.layout.remarks.append(
                f"the dates are {names}, and are taken as the {side} day of each week (see --weeks)"
            )
        shift = 6 * (convention == "starting")
    return Periods("week", (days + (shift or 0) * DAY).astype(int))


def _week_ends(years: Array, numbers: Array, last_weekday: int) -> tuple[Array, Array]:
    """Week 1 holds 4 January, in both ISO and US weeks. Also returns which weeks their year has."""
    fourth = (years - 1970).astype("datetime64[Y]") + 3 * DAY
    ends = fourth + (last_weekday - _weekdays(fourth)) % 7 * DAY + (numbers - 1) * WEEK
    return ends, calendar_years(ends - 3 * DAY) == years


def _numbered_weeks(cells: Cells, choices: Choices) -> Array:
    years = cells.parsed("week", lambda text: (week := week_of(text, bare=True)) and week[0])
    numbers = cells.parsed("week", lambda text: (week := week_of(text, bare=True)) and week[1])
    cells.reject(numbers < 0, "week", "Give a week like 2015-W02.")
    if (years == 0).any():
        if not cells.layout.has("year"):
            raise InputError(
                f"{cells.grid.place} gives week numbers without a year. Add a column of years, "
                "or write weeks like 2015-W02."
            )
        years = np.where(years == 0, cells.parsed("year", year_of), years)
        cells.reject(years < 0, "year", "Give a year like 2015.")
    if unknown := cells.set_aside(numbers == _UNKNOWN_WEEK):
        cells.layout.remarks.append(
            f"{unknown:,.0f} deaths of unknown week (week 99), counted over all rows read, are set aside"
        )
    iso, in_iso = _week_ends(years, numbers, _SUNDAY)
    us, in_us = _week_ends(years, numbers, _SUNDAY - 1)
    filled = cells.kept & ~np.isnan(cells.values)
    convention = next((each for each in (choices.weeks, cells.provider.weeks) if each in ("iso", "us")), "")
    if not convention and (filled & in_us & ~in_iso).any() and not (filled & in_iso & ~in_us).any():
        year = np.broadcast_to(years, filled.shape)[filled & in_us & ~in_iso][0]
        convention = "us"
        cells.layout.remarks.append(
            f"{year} has a week 53, so these are read as US weeks, Sunday to Saturday (see --weeks)"
        )
    name, ends, exists = ("US", us, in_us) if convention == "us" else ("ISO", iso, in_iso)
    cells.reject(
        ~exists, "week", f"Its year has no such week in the {name} calendar. Correct it, or give the weeks' dates."
    )
    return ends
