"""Dates that a program has bent: counted in days, swapped by a spreadsheet, or moved to UTC."""

import re

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.weeks import DAY
from climort_engine.files.choices import Choices, Question
from climort_engine.files.layout.cells import Cells
from climort_engine.files.observations import day_numbers, real_days

_DAY_ZERO = {"1900": "1899-12-30", "1960": "1960-01-01", "1970": "1970-01-01"}
_START_OF_1970 = 25_569
"""A spreadsheet's counts below this are also what R and Stata write for our own time."""
_NIGHT = (21 * 60, 22 * 60, 23 * 60)


def with_counted_days_written(cells: Cells, texts: list[str], choices: Choices, about: list[int]) -> list[str]:
    counts = [int(text) for text in texts if re.fullmatch(r"\d{5}", text)]
    if choices.date_order in _DAY_ZERO:
        zero = np.datetime64(_DAY_ZERO[choices.date_order])
        return [str(zero + int(text) * DAY) if re.fullmatch(r"\d{1,5}", text) else text for text in texts]
    if 2 * len(counts) > len(texts) and max(counts) < _START_OF_1970 and not choices.date_order:
        answers = {name: str(np.datetime64(zero) + min(counts) * DAY) for name, zero in _DAY_ZERO.items()}
        text = f"{cells.grid.place} has dates that are counted in days. Which day is {min(counts)}?"
        raise Question(text, "date_order", answers, about=about)
    return texts


def swapped_by_a_spreadsheet(stamps: Array, places: Array, month: Array, day: Array) -> Array:
    """One that expects the other order turns the days up to 12 into wrong dates, and leaves the rest as text."""
    year, is_text = stamps[:, 0], stamps[:, 4] == 1
    is_cell = (year > 0) & ~is_text
    if not (is_cell.any() and is_text.any()) or day[is_cell].max() > 12 or day[is_text].min() <= 12:
        return np.zeros(len(stamps), bool)
    as_given, swapped = year * 10_000 + month * 100 + day, year * 10_000 + day * 100 + month
    leaps = [
        np.abs(np.diff(real_days(numbers[places.ravel()][year[places.ravel()] > 0]))).astype(int).sum()
        for numbers in (as_given, np.where(is_cell, swapped, as_given))
    ]
    return is_cell & (leaps[1] < leaps[0])


def from_local_midnight(cells: Cells, texts: list[str], numbers: Array, minutes: Array) -> tuple[Array, Array]:
    """East of Greenwich, a day's midnight is written in UTC as the evening before."""
    dated = numbers > 0
    is_utc = all(re.search(r"(?i)(z|utc|\+00:?0?0?)$", text) for text in texts if text)
    clocks = set(minutes[dated].tolist())
    is_night = bool(clocks) and (clocks <= set(_NIGHT) or (len(clocks) == 2 and min(clocks) == max(clocks) - 60 >= 660))
    if not (is_utc and is_night and 1 < len(set(numbers[dated].tolist())) == dated.sum()):
        return numbers, minutes
    cells.layout.remarks.append(
        f"times such as {texts[dated.argmax()]} are read as local midnight, and so as the next day"
    )
    return np.where(dated, day_numbers(real_days(numbers) + DAY), numbers), np.zeros_like(minutes)
