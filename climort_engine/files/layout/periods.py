"""The day, week or year of each value."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, listed
from climort_engine.common.text import plain
from climort_engine.common.weeks import DAY, WEEK, iso_years
from climort_engine.files.choices import Choices, Question
from climort_engine.files.layout.cells import Cells
from climort_engine.files.layout.days import dated_columns, days_of, real_days_of
from climort_engine.files.layout.layout import TIME_ROLES
from climort_engine.files.layout.weeks import has_years, numbered_weeks, weekdays
from climort_engine.files.observations import day_numbers, real_days
from climort_engine.files.reading import UNDATED
from climort_engine.files.spelling.climate_headings import statistic_within
from climort_engine.files.spelling.dates import (
    YEARS,
    is_whole_year,
    time_within_year,
    week_of,
    year_of,
    year_within,
)
from climort_engine.files.spelling.headings import side_of_week
from climort_engine.files.spelling.words import is_total

_MONDAY, _FRIDAY = 0, 4
_UNKNOWN = re.compile("unknown|not stated|okand|unbekannt|onbekend|inconnu|desconocid|^na$")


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
    _set_aside_other_periods(cells, kind)
    if kind == "population":
        return _population_years(cells)
    periods = _weeks_or_days(cells, kind, choices, regions)
    if layout.across == "year" and layout.has("year") and "year" not in layout.keys:
        years = cells.parsed("year", year_of)
        if cells.set_aside(
            (years != periods.years) & (periods.minute == 0) & _has_dates(cells), "for other years than their row's"
        ):
            layout.remarks.append(
                "each row's figure is taken from the column for its date's year, and the rest are left out"
            )
    return periods


def _has_dates(cells: Cells) -> bool:
    return bool(cells.layout.keys.keys() & {"date", "week_end", "week_start"}) or (
        "week" in cells.layout.keys and bool((week_of(cells.labels("week")[0][0], bare=True) or (0,))[0])
    )


def _set_aside_other_periods(cells: Cells, kind: str) -> None:
    for role in filter(cells.layout.has, ("week", "date", "day_month", "year", "month", "day")):
        totals = cells.parsed(
            role,
            lambda text: (
                is_total(text) or _is_a_statistic(text) or (cells.layout.has("week") and text.endswith("JJ00"))
            ),
        )
        if role == "week" and any(map(week_of, cells.labels(role)[0])):
            totals |= cells.parsed(role, is_whole_year)
        if cells.set_aside(totals == 1, "totals over time"):
            cells.layout.remarks.append("totals over time are left out")
        is_unknown = cells.parsed(role, lambda text: not text[:1].isdigit() and bool(_UNKNOWN.search(plain(text))))
        is_unknown |= cells.parsed(role, lambda text: text == "0") * (role == "year")
        if kind == "deaths" and (unknown := cells.set_aside(is_unknown == 1, "of unknown date")):
            cells.layout.remarks.append(f"{unknown:,.0f} deaths of unknown date are set aside")


def _is_a_statistic(label: str) -> bool:
    return label.isalpha() and bool(statistic_within(label))


def _weeks_or_days(cells: Cells, kind: str, choices: Choices, regions: Array) -> Periods:
    layout = cells.layout
    has_days = any(map(layout.has, ("date", "day", "day_month", "day_of_year")))
    if kind == "climate":
        if not has_days:
            raise InputError(
                f"{cells.grid.place} has weekly values, and daily temperature is needed. Get daily or hourly data."
            )
        return Periods("day", *days_of(cells, "date", choices))
    if layout.has("week_start") and layout.has("week_end") and all(cells.labels("week_start")[0]):
        first, last = (real_days_of(cells, role, choices) for role in ("week_start", "week_end"))
        if (first == last).all() and _is_daily(cells, "week_end", choices, regions):
            return Periods("day", day_numbers(last))
        _set_aside_other_lengths(cells, (last - first).astype(int))
    for role, shift in (("week_end", 0), ("week_start", 6)):
        if layout.has(role) and not (has_days and _is_daily(cells, "date", choices, regions)):
            return _dated_weeks(cells, role, choices, regions, {"ending": 0, "starting": 6}.get(choices.weeks, shift))
    if layout.has("week") and not (has_days and (not has_years(cells) or _is_daily(cells, "date", choices, regions))):
        ends, pieces = numbered_weeks(cells, choices)
        return Periods("week", ends.astype(int), pieces)
    if _is_daily(cells, "date", choices, regions):
        return Periods("day", day_numbers(real_days_of(cells, "date", choices)))
    return _dated_weeks(cells, "date", choices, regions, None)


def _set_aside_other_lengths(cells: Cells, days_apart: Array) -> None:
    if (days_apart > 7).all():
        raise InputError(f"{cells.grid.place} has monthly or yearly figures. Weekly or daily deaths are needed.")
    if (days_apart == 6).any() and cells.set_aside(
        (days_apart != 6) & (days_apart >= 0), "in periods that are not a week"
    ):
        cells.layout.remarks.append("periods that are longer or shorter than a week are left out")


def _population_years(cells: Cells) -> Periods:
    """A year's several dates, such as its quarters, are told apart as its minutes."""
    role = next(filter(cells.layout.has, ("year", "date", "week_end", "week_start", "week")), "")
    if not role:
        return Periods("year", np.full((1, 1), UNDATED))
    # The Human Mortality Database gives a year twice when borders change: before (-) and after (+).
    cells.set_aside(
        cells.parsed(role, lambda text: text.endswith("-") and bool(year_of(text[:-1]))) == 1,
        "before a change of borders",
    )
    if cells.set_aside(
        cells.parsed(role, lambda text: text.isdecimal() and 1000 < int(text[:5]) < YEARS[0]) == 1, "too early"
    ):
        cells.layout.remarks.append(f"years before {YEARS[0]} are left out")
    years = cells.parsed(role, lambda text: year_of(text) or year_within(text))
    cells.reject(years < 0, role, "Give a year like 2015.")
    dates = np.zeros((1, 1), int)
    for finer in filter(cells.layout.has, (role, *(each for each in (*TIME_ROLES, "month") if each != role))):
        texts, places = cells.labels(finer)
        within = pd.factorize(np.array([time_within_year(text) for text in texts]))[0]
        dates = dates * len(texts) + within[places]
    return Periods("year", years, np.unique(dates, return_inverse=True)[1].reshape(dates.shape))


def _usual_days(cells: Cells, days: Array, regions: Array) -> tuple[Array, float]:
    """The commonest weekday of each value's region, and the share of values that fall on it."""
    counted = cells.kept & ~np.isnat(days)
    pairs = np.broadcast_to(regions.clip(0) * 7 + weekdays(days), counted.shape)[counted]
    counts = np.bincount(pairs, minlength=7 * (max(int(regions.max()), 0) + 1)).reshape(-1, 7)
    return counts.argmax(axis=1)[regions.clip(0)], counts.max(axis=1).sum() / max(counts.sum(), 1)


def _is_daily(cells: Cells, role: str, choices: Choices, regions: Array) -> bool:
    days = real_days(days_of(cells, role, choices, strict=False)[0])
    steps = np.diff(np.unique(days[~np.isnat(days)]))
    if cells.layout.across == "death" and _usual_days(cells, days, regions)[1] < 0.9:
        return True
    return bool((steps == DAY).sum() > len(steps) / 3 and _usual_days(cells, days, regions)[1] < 0.6)


def _set_aside_monthly_regions(cells: Cells, days: Array, regions: Array) -> None:
    if regions.shape[1] > 1 or days.shape[1] > 1 or not regions.any():
        return
    dated = pd.DataFrame({"region": regions[:, 0], "day": days[:, 0].astype(int)}).drop_duplicates().sort_values("day")
    steps = dated.groupby("region")["day"].diff().groupby(dated["region"]).min()
    if 0 < len(monthly := steps.index[steps > 21]) < len(steps):
        cells.set_aside(np.isin(regions, monthly), "in regions with monthly figures")
        cells.layout.remarks.append(f"regions with monthly figures cannot be used ({len(monthly)} of {len(steps)})")


def _dated_weeks(cells: Cells, role: str, choices: Choices, regions: Array, shift: int | None) -> Periods:
    days = real_days_of(cells, role, choices)
    _set_aside_monthly_regions(cells, days, regions)
    known = np.unique(np.broadcast_to(days, cells.kept.shape)[cells.kept])
    if len(known) > 2 and np.diff(known).min() > 3 * WEEK:
        raise InputError(f"{cells.grid.place} has monthly or yearly figures. Weekly or daily deaths are needed.")
    usual, _ = _usual_days(cells, days, regions)
    cells.reject(
        weekdays(days) != usual,
        role if cells.layout.has(role) else "day",
        "The other weeks are dated by another weekday. Correct this date.",
    )
    if shift is None and len(known):
        usual_days = sorted(set(weekdays(known).tolist()))
        names = listed(dict.fromkeys(f"{day.item():%A}s" for day in known[:14]))
        headed = side_of_week(" ".join(cells.layout.headings[c] for c in dated_columns(cells)))
        convention = next(
            (each for each in (choices.weeks, headed, cells.provider.weeks) if each in ("ending", "starting")), ""
        )
        if not convention:
            if usual_days != [_MONDAY] and not (len(usual_days) == 1 and usual_days[0] >= _FRIDAY):
                text = f"{cells.grid.place}: the weeks are dated by {names}. Is that each week's first day or its last?"
                raise Question.from_menu(text, "weeks", "ending", "starting", about=dated_columns(cells))
            convention = "starting" if usual_days == [_MONDAY] else "ending"
            side = "first" if convention == "starting" else "last"
            cells.layout.remarks.append(
                f"the dates are {names}, and are taken as the {side} day of each week (see --weeks)"
            )
        shift = 6 * (convention == "starting")
    return Periods("week", (days + (shift or 0) * DAY).astype(int))
