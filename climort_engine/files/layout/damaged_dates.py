"""Dates that a program has bent: counted in days, swapped with their months, or moved to UTC."""

import re

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.weeks import DAY
from climort_engine.files.choices import Choices, Question
from climort_engine.files.layout.cells import Cells
from climort_engine.files.observations import day_numbers, real_days

_DAY_ZERO = {"1900": "1899-12-30", "1960": "1960-01-01", "1970": "1970-01-01"}
_START_OF_1990 = 32_874
"""A spreadsheet's counts below this are also what R and Stata write for our own time."""

_MIDNIGHTS = ({22}, {23}, {23, 0}, {22, 23}, {21, 22}, {13, 14})
"""The hours in UTC at which a day starts in Europe or Australia, in winter and summer."""


def with_counted_days_written(cells: Cells, texts: list[str], choices: Choices, about: list[int]) -> list[str]:
    counts = [int(text) for text in texts if re.fullmatch(r"\d{5}", text)]
    if choices.date_order in _DAY_ZERO:
        zero = np.datetime64(_DAY_ZERO[choices.date_order])
        return [str(zero + int(text) * DAY) if re.fullmatch(r"\d{1,5}", text) else text for text in texts]
    if 2 * len(counts) > len(texts) and max(counts) < _START_OF_1990 and not choices.date_order:
        answers = {name: str(np.datetime64(zero) + min(counts) * DAY) for name, zero in _DAY_ZERO.items()}
        text = f"{cells.grid.place} has dates that are counted in days. Which day is {min(counts)}?"
        raise Question(text, "date_order", answers, about=about)
    return texts


def swapped_by_a_program(year: Array, month: Array, day: Array, places: Array) -> Array:
    """One that expects the other order swaps only the days up to 12. The rows' order then shows it."""
    is_early, top = (year > 0) & (day <= 12), places.ravel()[:2000]
    top = top[(year[top] > 0) & (month[top] <= 12)]
    as_given, swapped = year * 10_000 + month * 100 + day, year * 10_000 + day * 100 + month
    if is_early[top].all():
        return np.zeros(len(year), bool)
    leaps = [
        np.abs(np.diff(days[~np.isnat(days)])).astype(int).sum()
        for days in (real_days(as_given[top]), real_days(np.where(is_early, swapped, as_given)[top]))
    ]
    return is_early & (leaps[1] < 0.4 * leaps[0])


def from_local_midnight(cells: Cells, texts: list[str], numbers: Array, minutes: Array) -> tuple[Array, Array]:
    """East of Greenwich, a day's midnight is written in UTC as the evening before."""
    dated = numbers > 0
    is_utc = all(re.search(r"(?i)(z|utc|\+00:?0?0?)$", text) for text in texts if text)
    if not is_utc or set((minutes[dated] / 60).tolist()) not in _MIDNIGHTS:
        return numbers, minutes
    days = np.where(dated & (minutes > 0), day_numbers(real_days(numbers) + DAY), numbers)
    if not 1 < len(set(days[dated].tolist())) == dated.sum():
        return numbers, minutes
    example = texts[minutes.argmax()]
    cells.layout.remarks.append(f"times such as {example} are read as local midnight, and so as the next day")
    return days, np.zeros_like(minutes)
