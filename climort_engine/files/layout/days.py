"""The day, and the minute, of each value."""

import datetime

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError
from climort_engine.common.text import plain
from climort_engine.common.weeks import DAY, calendar_years
from climort_engine.files.choices import Choices, Question
from climort_engine.files.layout.cells import Cells
from climort_engine.files.layout.damaged_dates import (
    from_local_midnight,
    swapped_by_a_program,
    with_counted_days_written,
)
from climort_engine.files.layout.layout import DATE_ROLES
from climort_engine.files.observations import day_numbers, real_days
from climort_engine.files.spelling.dates import (
    day_and_month_of,
    minute_of,
    month_number,
    stamp_of,
    year_of,
    year_within,
)

_YEARS_OFFERED = 40
_PARTS_OF_A_DATE = ("day", "day_month", "day_of_year")


def days_of(cells: Cells, role: str, choices: Choices, strict: bool = True) -> tuple[Array, Array]:
    """Days as yyyymmdd, and minutes of the day."""
    layout = cells.layout
    minutes = np.zeros((1, 1), int)
    if layout.has(role):
        texts, places = cells.labels(role)
        texts = with_counted_days_written(cells, texts, choices, dated_columns(cells))
        stamps = np.array([stamp_of(text, serials=True) or (0,) * 6 for text in texts], np.int64)
        year, month, day, minute, unordered, short = stamps.T
        if unordered.any() and _month_comes_first(cells, stamps[unordered == 1], texts[unordered.argmax()], choices):
            month, day = np.where(unordered, day, month), np.where(unordered, month, day)
        if (swapped := swapped_by_a_program(year, month, day, places)).any():
            month, day = np.where(swapped, day, month), np.where(swapped, month, day)
            layout.remarks.append("a program has swapped day and month up to the 12th, and they are put back")
        year = _in_their_century(cells, year, short == 1, choices)
        numbers = np.where((year > 0) & (month <= 12), year * 10_000 + month * 100 + day, -1)
        numbers, minutes = (each[places] for each in from_local_midnight(cells, texts, numbers, minute))
        if layout.dates_recur:
            numbers = np.where(numbers > 0, cells.parsed("year", year_of) * 10_000 + numbers % 10_000, -1)
            _set_aside_void_days(cells, numbers)
        elif short.any():
            _check_short_years(cells, numbers, texts[short.argmax()], int(year[short.argmax()]))
    else:
        year = years_of(cells, choices, "days")
        cells.reject(year < 0, "year", "Give a year like 2015.")
        role = next(filter(layout.has, _PARTS_OF_A_DATE))
        day = cells.parsed(role, lambda text: int(text) if text.isdecimal() and len(text) <= 3 else None)
        if role == "day_month":
            in_year = cells.parsed(role, lambda text: (pair := day_and_month_of(text)) and pair[1] * 100 + pair[0])
            numbers = np.where(in_year > 0, year * 10_000 + in_year, -1)
        elif role == "day":
            month = cells.parsed("month", lambda text: month_number(plain(text)))
            cells.reject((month < 1) | (month > 12), "month", "Give a month from 1 to 12.")
            numbers = np.where((day >= 1) & (day <= 31), year * 10_000 + month * 100 + day, -1)
        else:
            dates = (year - 1970).astype("datetime64[Y]") + (day - 1) * DAY
            numbers = np.where(calendar_years(dates) == year, day_numbers(dates), -1)
        if layout.across in ("year", "month", "day", "date") or "year" not in layout.keys:
            _set_aside_void_days(cells, numbers)
    # A time stamp may be on another clock than the hour beside it.
    if layout.has("hour") and not np.ptp(minutes):
        minutes = cells.parsed("hour", minute_of)
        cells.reject(minutes < 0, "hour", "Give an hour like 13 or 13:00.")
    if strict:
        cells.reject(numbers < 0, role, "Give a date like 2015-01-31; monthly or yearly figures cannot be used.")
    return numbers, minutes


def _in_their_century(cells: Cells, years: Array, are_short: Array, choices: Choices) -> Array:
    """Of years with two digits, only a climate's can lie ahead."""
    now = datetime.date.today().year
    ahead = are_short & (years > now)
    if choices.century == "future":
        return np.where(are_short & (years < 2000) & ((years == 2068).any() or years.max() < 2000), years + 100, years)
    if not ahead.any():
        return years
    runs_into_them = cells.kind == "climate" and (years == now).any() and not (years == 1969).any()
    if runs_into_them and not choices.century:
        return years
    if cells.kind == "climate" and not (choices.century or (years == 1999).any()):
        year = int(years[ahead].min())
        text = f"{cells.grid.place} writes its years with two digits. Which year is {year % 100}?"
        raise Question(text, "century", {"past": str(year - 100), "future": str(year)}, about=dated_columns(cells))
    return np.where(ahead, years - 100, years)


def _set_aside_void_days(cells: Cells, numbers: Array) -> None:
    """A calendar laid out as a grid has cells for 30 February."""
    is_void = (numbers > 0) & np.isnat(real_days(numbers)) & ~((cells.values > -99) & (cells.values != 0))
    cells.set_aside(is_void, "on days that do not exist")


def years_of(cells: Cells, choices: Choices, periods: str) -> Array:
    """Of weeks or days that do not hold their own."""
    layout = cells.layout
    if layout.has("year"):
        years = cells.parsed("year", year_of)
        return _in_their_century(cells, years, np.array(cells.has_short_years), choices)
    if choices.years and choices.years[0] == choices.years[1]:
        layout.remarks.append(f"its {periods} have no year, and are taken to be of {choices.years[0]}, as you chose")
        return np.full((1, 1), choices.years[0])
    if layout.titled_year:
        layout.remarks.append(f"going by its title, its {periods} are of {layout.titled_year}")
        return np.full((1, 1), layout.titled_year)
    named, latest = year_within(cells.grid.name), datetime.date.today().year
    offered = [*filter(None, [named]), *range(latest, latest - _YEARS_OFFERED, -1)]
    raise Question(
        f"{cells.grid.place} gives {periods} without a year. Which is it? "
        "(For several, add a column of years like 2015.)",
        "years",
        {str(year): str(year) for year in offered},
    )


def _month_comes_first(cells: Cells, stamps: Array, example: str, choices: Choices) -> bool:
    """The stamps were read day first."""
    if choices.date_order in ("dmy", "mdy"):
        return choices.date_order == "mdy"
    for_months, for_days = (stamps[:, 1] > 12).sum(), (stamps[:, 2] > 12).sum()
    # No country writes the month first with full stops.
    if for_months == for_days == 0 and example.count(".") < 2 and (stamps[:, 1] != stamps[:, 2]).any():
        raise Question.from_menu(
            f"{cells.grid.place}: in dates like {example}, does the day or the month come first?",
            "date_order",
            "dmy",
            "mdy",
            about=dated_columns(cells),
        )
    return bool(for_months > for_days)


def _check_short_years(cells: Cells, numbers: Array, example: str, year: int) -> None:
    """15-01-02 might also start with its year, and would then leap about from row to row."""
    days = real_days(pd.unique(numbers[numbers > 0]))
    steps = np.abs(np.diff(days[~np.isnat(days)]))
    if len(steps) and np.median(steps.astype(int)) > 200:
        raise InputError(f"{cells.grid.place}: dates like {example} are unclear. Write the years with four digits.")
    cells.layout.remarks.append(f"years have two digits, and {example} is read as in {year}")


def real_days_of(cells: Cells, role: str, choices: Choices) -> Array:
    days = real_days(days_of(cells, role, choices)[0])
    cells.reject(np.isnat(days), next(filter(cells.layout.has, (role, *_PARTS_OF_A_DATE))), "Give a day that exists.")
    return np.where(np.isnat(days), np.datetime64("1970-01-01"), days)


def dated_columns(cells: Cells) -> list[int]:
    return [column for role, column in cells.layout.keys.items() if role in DATE_ROLES]
