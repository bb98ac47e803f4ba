"""What the rows above and below the header add to it."""

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import accumulate

from climort_engine.common.text import plain
from climort_engine.files.grid import Grid
from climort_engine.files.layout.across import times_across
from climort_engine.files.layout.layout import Layout
from climort_engine.files.providers import Provider, named_place
from climort_engine.files.spelling.age_labels import age_of
from climort_engine.files.spelling.climate_headings import climate_variable, statistic_within
from climort_engine.files.spelling.count_headings import names
from climort_engine.files.spelling.dates import ABOUT_THE_FILE, stamp_of, week_of, year_of, year_within
from climort_engine.files.spelling.headings import is_mark, role_of, unit_of
from climort_engine.files.spelling.numbers import is_missing, is_number
from climort_engine.files.spelling.words import is_total, sex_of, sex_within
from climort_engine.places.find import named

_Tests = dict[str, Callable[[str], object]]
_NOT_THE_WEEKS_YEAR = re.compile(
    r"\d{4}[/-]\d\d\b(?!-)|fiscal|financial|(version|edition|revision|by|census) \d{4}|\d{4} (census|version|local)"
)
_STACKED_ROWS = 3


def merge_key_names(layout: Layout, grid: Grid) -> str:
    """Key columns may be named in the row above or below. Returns the role, if any, that labels the headings."""
    own, below, above = layout.headings, grid.row(layout.header + 1), grid.row(layout.header - 1)
    filled = [c for c, text in enumerate(below) if text]
    lead = role_of(own[0])
    if layout.header < 0:
        return ""
    if (
        filled
        and all(role_of(below[c]) or not is_number(below[c]) for c in filled)
        and role_of(below[filled[0]])
        and any(own[filled[-1] + 1 :])
        and not any(stamp_of(below[c]) or week_of(below[c]) for c in filled)
        and lead != role_of(below[filled[0]])
    ):
        own[: filled[-1] + 1] = below[: filled[-1] + 1]
        layout.first += 1
        return lead if lead in ("region", "age", "sex") else ""
    if (
        above
        and grid.row_numbers[layout.header - 1] == grid.row_numbers[layout.header] - 1
        and sum(map(bool, above)) > 1
    ):
        unnamed = next((c for c, text in enumerate(own) if text), 0)
        for c, text in enumerate(above):
            if (
                (role_of(text) or c < unnamed)
                and not role_of(own[c])
                and not any(map(str.isdigit, own[c]))
                and (not own[c] or any(map(is_number, own[c:])))
            ):
                own[c] = text
    return ""


def is_upper_tier(layout: Layout, grid: Grid) -> bool:
    """Whether a value's heading spans several columns, which the next row tells apart. That row is the header."""
    own, below = layout.headings, grid.row(layout.first)
    spans = [below[c : c + 2] for c in layout.values if c + 1 < len(below) and not own[c + 1]]
    # Counts near 2000 beside their flags are no years.
    return any(
        all(map(year_of, pair)) or not any(is_number(text) or is_missing(text) for text in pair) for pair in spans
    )


def merge_row_below(layout: Layout, grid: Grid) -> None:
    """A row of units under the headings, or of words that tell apart the columns under one heading."""
    own, below = layout.headings, grid.row(layout.first)
    if layout.header < 0 or not any(below) or any(is_number(text) or stamp_of(text) for text in below):
        return
    if sum(climate_variable(text).get("measure") == "air" for text in below) > 1 and role_of(below[0]) == "date":
        return
    spanned = [own[c] for c in accumulate((c * bool(text) for c, text in enumerate(own)), max)]
    if any(not own[c] and statistic_within(text) for c, text in enumerate(below)):
        own[:] = [
            f"{upper} {lower}".strip() if lower else text
            for text, upper, lower in zip(own, spanned, below, strict=True)
        ]
        layout.first += 1
        return
    units = [c for c, text in enumerate(below) if len(text) < 20 and unit_of(text)]
    marks = [c for c, text in enumerate(below) if text and own[c] and own.count(own[c]) > 1]
    if any(is_mark(below[c]) for c in marks):
        units = []
    elif not units:
        return
    for c in units:
        own[c] = f"{own[c]} ({below[c].strip('()[]')})"
    for c in marks * (not units):
        own[c] = f"{own[c]} {below[c]}"
    layout.first += 1


def add_stacked_headings(layout: Layout, grid: Grid, kind: str) -> None:
    """Further rows of headings, such as the week's date under its number, or the year over its weeks."""
    repeated = len({str(each) for each in layout.values.values()}) < len(layout.values)
    if not layout.values or (layout.across == "none" and not repeated):
        return
    start = min(layout.values)
    below = {c: text for c, text in enumerate(grid.row(layout.first)) if text and c in layout.values}
    role, columns = times_across(below, kind)
    if role == "date" and kind != "population" and not any(map(is_number, below.values())):
        label = role_of(next(filter(None, grid.row(layout.first)), ""))
        for c, each in columns.items():
            layout.values[c] |= {label: each["date"]} if label in ("week_end", "week_start") else each
        layout.first += 1
    for row in range(layout.header - 1, max(layout.header - 1 - _STACKED_ROWS, -1), -1):
        texts = grid.row(row)
        labels_columns = repeated and len(set(texts[start:]) - {""}) > 1
        role = _role_of_row(texts, start) or "part" * labels_columns
        if not role or grid.row_numbers[row] != grid.row_numbers[layout.header] - (layout.header - row):
            break
        if role == "part":
            layout.values = {c: {k: v for k, v in each.items() if k != role} for c, each in layout.values.items()}
        if not layout.has(role) or role == "region":
            # A merged cell holds its text at its left end only.
            current = ""
            for c in range(start, len(texts)):
                current = texts[c] or current
                if c in layout.values and not current and role == "year":
                    del layout.values[c]
                    layout.unread[c] = "under no year"
                elif c in layout.values:
                    layout.values[c].setdefault(
                        "alias" if role == "region" and role in layout.values[c] else role, current
                    )


def _role_of_row(texts: list[str], start: int) -> str:
    cells = [text for text in texts[start:] if text]
    tests: _Tests = {
        "year": year_of,
        "week": week_of,
        "sex": sex_of,
        "age": lambda text: not is_number(text) and age_of(text),
    }
    shown = next((role for role, test in tests.items() if cells and all(map(test, cells))), "")
    label = role_of(texts[0]) if cells and len(set(texts[:start]) - {""}) == 1 else ""
    # The row's first cell may instead name the column under it.
    fits = {"region": shown != "sex" or all(map(is_total, cells)), "age": any(map(age_of, cells))}
    return label if fits.get(label, label == "sex" and any(map(sex_of, cells))) else shown


def sex_of_sheet(name: str) -> str:
    """The Isle of Man has none."""
    return "" if " " in name and named(name) else sex_within(name)


def add_constants(layout: Layout, grid: Grid, provider: Provider) -> None:
    """Lines above the table such as "Sex | Males", and what the sheet's name says."""
    stated = {
        "sex": sex_of_sheet(grid.sheet),
        "year": grid.sheet if year_of(grid.sheet) else "",
        "region": named_place(grid, provider),
    }
    tests: _Tests = {"region": bool, "age": age_of, "sex": sex_of, "year": year_of, "date": year_of}
    for row in range(max(layout.header - 30, 0), layout.header):
        with suppress(ValueError, KeyError):
            label, text = filter(None, grid.row(row))
            if tests[role := role_of(label.rstrip(":"))](text):
                stated["year" if role == "date" else role] = text
    layout.constants = {role: text for role, text in stated.items() if text and not layout.has(role)}


def add_year_of_title(layout: Layout, grid: Grid, kind: str) -> None:
    """For counts that are dated nowhere else."""
    if kind == "climate" or layout.has("year") or (layout.has_time and kind == "population"):
        return
    titles = [ABOUT_THE_FILE.sub("", plain(title)) for title in layout.titles(grid) if names(kind, title)]
    years = (
        set()
        if kind == "deaths" and any(map(_NOT_THE_WEEKS_YEAR.search, titles))
        else {year_within(title) for title in titles} - {None}
    )
    if len(years) == 1 and kind == "population":
        layout.constants["year"] = str(years.pop())
    elif len(years) == 1:
        layout.titled_year = years.pop()
