"""The last day of each week that is given by its number."""

import re
from itertools import product

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError
from climort_engine.common.weeks import DAY, WEEK, calendar_years
from climort_engine.files.choices import Choices, Question
from climort_engine.files.grid import text_of
from climort_engine.files.layout.cells import Cells
from climort_engine.files.layout.date_columns import days_in
from climort_engine.files.layout.days import years_of
from climort_engine.files.observations import IN_DECEMBER, IN_JANUARY
from climort_engine.files.spelling.dates import last_day_in, season_of, stamp_of, week_of
from climort_engine.files.spelling.headings import side_of_week
from climort_engine.places.names import are_states_of_the_us

_UNKNOWN_WEEK = 99
_SUNDAY = 6
_LARGEST_STUB = 0.65
"""A week 53 that the ISO year does not have is at most three days long, if it is cut at New Year."""


def weekdays(days: Array) -> Array:
    return (days.astype(int) + 3) % 7


def has_years(cells: Cells) -> bool:
    in_labels = any((week_of(text, bare=True) or (0,))[0] for text in cells.labels("week")[0])
    return in_labels or cells.layout.has("year") or cells.layout.has("season")


def _week_ends(years: Array, numbers: Array, last_weekday: int) -> tuple[Array, Array]:
    """Week 1 holds 4 January, in both ISO and US weeks. Also returns which weeks their year has."""
    fourth = (years - 1970).astype("datetime64[Y]") + 3 * DAY
    ends = fourth + (last_weekday - weekdays(fourth)) % 7 * DAY + (numbers - 1) * WEEK
    return ends, calendar_years(ends - 3 * DAY) == years


def numbered_weeks(cells: Cells, choices: Choices) -> tuple[Array, Array]:
    """Also which piece of its week a value is, where weeks are cut at New Year; 0 for a whole week."""
    numbers = cells.parsed("week", lambda text: (week := week_of(text, bare=True)) and week[1])
    cells.reject(numbers < 0, "week", "Give a week like 2015-W02.")
    years = _years(cells, numbers, choices)
    if unknown := cells.set_aside(numbers == _UNKNOWN_WEEK, "of unknown week"):
        cells.layout.remarks.append(
            f"{unknown:,.0f} deaths of unknown week (week 99), counted over all rows read, are set aside"
        )
    iso, in_iso = _week_ends(years, numbers, _SUNDAY)
    us, in_us = _week_ends(years, numbers, _SUNDAY - 1)
    filled = cells.kept & ~np.isnan(cells.values)
    if not choices.weeks:
        _require_no_months(cells, years, numbers, filled)
    convention = next((each for each in (choices.weeks, cells.provider.weeks) if each in ("iso", "us")), "")
    convention = convention or ((in_us | ~filled).all() and _shown_to_be_us(cells, iso, us, filled)) or ""
    spans_new_year = calendar_years(iso) != calendar_years(iso - 6 * DAY)
    stubs = ~in_iso & spans_new_year & (numbers <= 53)
    if convention != "us" and _are_cut(cells, numbers, filled & stubs, filled):
        cells.layout.remarks.append("its weeks are cut at New Year, and the two pieces of each are joined")
        cells.reject(~(in_iso | stubs), "week", "Its year has no such week. Correct it, or give the weeks' dates.")
        return iso, np.where(spans_new_year, np.where(numbers < 2, IN_JANUARY, IN_DECEMBER), 0)
    if not convention and (filled & in_us & ~in_iso).any() and not (filled & in_iso & ~in_us).any():
        year = np.broadcast_to(years, filled.shape)[filled & in_us & ~in_iso][0]
        convention = "us"
        cells.layout.remarks.append(
            f"{year} has a week 53, so these are read as US weeks, Sunday to Saturday (see --weeks)"
        )
    _set_aside_short_weeks(cells)
    name, ends, exists = ("US", us, in_us) if convention == "us" else ("ISO", iso, in_iso)
    cells.set_aside(~exists & (cells.values == 0), "in a week that does not exist")
    cure = f"Its year has no such week in the {name} calendar. Correct it, or give the weeks' dates."
    cells.reject(~exists, "week", cure)
    return ends, np.zeros((1, 1), int)


def _shown_to_be_us(cells: Cells, iso: Array, us: Array, filled: Array) -> str:
    """By the dates beside the weeks; or by the places, in the years when the two calendars lie a week apart."""
    grid, layout, first = cells.grid, cells.layout, cells.grid.row(cells.rows.index[0])
    columns = [c for c in (*layout.spare[:30], *layout.keys.values()) if stamp_of(last_day_in(first[c]) or first[c])]
    for column, month_first in product(columns * (cells.provider.weeks != "cut"), (False, True)):
        days = days_in(grid, grid.codes[cells.rows.index, column, None], month_first)
        in_us, in_iso = (((days <= ends) & (days > ends - WEEK) | ~filled).all() for ends in (us, iso))
        starts = side_of_week(layout.headings[column]) == "starting" and (days == us - 6 * DAY).any()
        if in_us and (starts or not in_iso):
            return "us"
    is_apart = (filled & (us > iso)).any() and cells.layout.has("region") and not cells.provider.name
    said = " ".join([*layout.headings[:40], *cells.labels("week")[0][:1]])
    if is_apart and not re.search(r"(?i)\biso|\d-w\d", said) and are_states_of_the_us(cells.labels("region")[0]):
        cells.layout.remarks.append(
            "its places are in the US, so its weeks are read as Sunday to Saturday (see --weeks)"
        )
        return "us"
    return ""


def _years(cells: Cells, numbers: Array, choices: Choices) -> Array:
    years = cells.parsed("week", lambda text: (week := week_of(text, bare=True)) and week[0])
    if not (years == 0).any():
        return years
    if cells.layout.has("year") or not cells.layout.has("season"):
        years = np.where(years == 0, years_of(cells, choices, "week numbers"), years)
        cells.reject(years < 0, "year", "Give a year like 2015.")
        if not choices.weeks:
            _require_calendar_years(cells, years, numbers)
        return years
    seasons = cells.parsed("season", season_of)
    cells.reject(seasons < 0, "season", "Give a season like 2017-18.")
    first = cells.provider.season_starts or int(numbers.flat[0])
    if not 20 < first <= 45:
        raise InputError(
            f"{cells.grid.place} does not show in which week a season starts. Add a column of calendar years."
        )
    cells.layout.remarks.append(f"each season is taken to start in week {first}")
    return seasons + (numbers < first)


def _require_calendar_years(cells: Cells, years: Array, numbers: Array) -> None:
    if years.size > 1 and numbers.shape != years.shape:
        return
    dated = [column for role, column in cells.layout.keys.items() if role == "year"]
    weeks = pd.unique(numbers[np.broadcast_to(years == years.flat[0], numbers.shape)])
    steps = np.diff(weeks)
    wraps = 20 < weeks[0] <= 45 and len(weeks) > 8 and (steps != 1).sum() == 1 and 1 in weeks
    if wraps or any(re.search(r"fiscal|financial|^fy\b", cells.layout.headings[c].lower()) for c in dated):
        raise Question(
            f"{cells.grid.place}: its years do not seem to start in January. If so, give seasons like 2017-18, or the "
            "weeks' dates. Are they calendar years?",
            "weeks",
            {"iso": "Yes, they are calendar years"},
            about=dated,
        )


def _set_aside_short_weeks(cells: Cells) -> None:
    for column in (c for c in cells.layout.spare if cells.layout.headings[c].lower() in ("days", "n_days", "ndays")):
        is_whole = cells.grid.lookup(
            cells.grid.codes[cells.rows.index, column, None], lambda n: text_of(n) == "7", bool
        )
        if is_whole.mean() > 0.8 and cells.set_aside(~is_whole, "in periods that are not a week"):
            cells.layout.remarks.append("periods that are longer or shorter than a week are left out")


def _are_cut(cells: Cells, numbers: Array, stubs: Array, filled: Array) -> bool:
    if cells.provider.weeks == "cut" or (stubs & (numbers == 0)).any():
        return True
    before = filled & (numbers == 52)
    usual = cells.values[before].mean() if before.any() else 0
    return bool(stubs.any() and usual > 10 and 0 < cells.values[stubs].mean() < _LARGEST_STUB * usual)


def _require_no_months(cells: Cells, years: Array, numbers: Array, filled: Array) -> None:
    regions = cells.labels("region")[1] if cells.layout.has("region") else np.zeros((1, 1), int)
    region, year, number = (np.broadcast_to(each, filled.shape)[filled] for each in (regions, years, numbers))
    highest = np.zeros(regions.max() + 1, int)
    np.maximum.at(highest, region, number)
    for place in np.flatnonzero(np.isin(highest, (4, 12))):
        if len(np.unique(year[(region == place) & (number == highest[place])])) > 1:
            name = f" of {cells.labels('region')[0][place]}" if cells.layout.has("region") else ""
            raise Question(
                f"{cells.grid.place}: the weeks{name} run from 1 to {highest[place]} every year, as "
                f"{'months' if highest[place] == 12 else 'quarters'} do, and those "
                "cannot be used. Get the weekly figures, or choose other regions (--regions). Are these really weeks?",
                "weeks",
                {"iso": "Yes, they are weeks"},
                about=[column for role, column in cells.layout.keys.items() if role == "week"],
            )
