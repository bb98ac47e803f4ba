"""Several rows for one place and time. What tells them apart is picked from, summed over, or asked about."""

import re

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array, count_distinct
from climort_engine.common.messages import counted
from climort_engine.common.text import plain
from climort_engine.files.choices import EVERY, Answer, Choices, Question
from climort_engine.files.grid import Grid
from climort_engine.files.layout.layout import Layout
from climort_engine.files.layout.rows import Rows, pick, rough_sums, row_keys
from climort_engine.files.spelling.climate_headings import climate_variable
from climort_engine.files.spelling.dates import year_of
from climort_engine.files.spelling.headings import (
    is_longitude,
    is_mark,
    is_of_birth,
    is_other_figure,
    mentions,
    role_of,
)
from climort_engine.files.spelling.label_sets import are_ages, are_parts_of_a_whole, are_places, name_parts, whole_among
from climort_engine.files.spelling.numbers import is_number

_NO_PLACE = re.compile(
    r"caus|icd|type|tipo|indicator|measure|unit|scenario|model|member|source|status|characteristic|race|ethnic|version"
    r"|flag|am/pm|birth|naci|nasc|naiss|origin|citizen|civil|death|size"
)
_MOST_ANSWERS = 200
_MOST_SEX_CODES = 4


def _in_step_with_longitude(grid: Grid, layout: Layout, rows: Rows, columns: list[int]) -> list[int]:
    """Labels that each have a longitude of their own are places."""
    east = grid.codes[rows.index, list(map(is_longitude, layout.headings)).index(True)].astype(np.int64)

    def is_in_step(labels: Array) -> bool:
        return count_distinct(labels) == count_distinct(east) == count_distinct(east * len(grid.words) + labels)

    return [c for c in columns if not is_other_figure(layout.headings[c]) and is_in_step(grid.codes[rows.index, c])]


def _lies_within_regions(grid: Grid, layout: Layout, rows: Rows, column: int) -> bool:
    """Districts do. The states of counties that share a name do not."""
    role = role_of(layout.headings[column])
    if role != "region" or "region" not in layout.keys:
        return layout.has("region") and role in ("region", "subdivision")
    own, regions = (count_distinct(grid.codes[rows.index, c]) for c in (column, layout.keys["region"]))
    return own > regions


def _may_be_the_region(grid: Grid, layout: Layout, rows: Rows, column: int, kind: str) -> bool:
    """Where there is none, or in place of a coarser one that it is not to be summed to."""
    if column == layout.no_region or _NO_PLACE.search(plain(layout.headings[column])):
        return False
    if "region" not in layout.keys:
        return not layout.has("region")
    if layout.keys["region"] in layout.told:
        return False
    if kind != "climate" and _lies_within_regions(grid, layout, rows, column):
        return False
    own, regions = (grid.codes[rows.index, c].astype(np.int64) for c in (column, layout.keys["region"]))
    return count_distinct(own * len(grid.words) + regions) == count_distinct(own)


def _is_headed_as_places(heading: str, texts: list[str]) -> bool:
    """Anything can have a name, so that word counts only by itself."""
    is_name = plain(heading) in ("nombre", "nom", "nome", "naam", "navn", "namn") and not any(map(is_number, texts))
    return is_name or mentions("region", re.sub("(?i)name", "", heading))


def separate_rows(grid: Grid, layout: Layout, rows: Rows, kind: str, choices: Choices) -> None:
    if kind == "deaths" and layout.across != "death" and _are_single_deaths(grid, layout, rows, choices):
        layout.across = "death"
    if layout.across == "death":
        return
    for column in sorted(layout.summed):
        _without_total(grid, layout, rows, column)
    while splitting := _splitting(grid, layout, rows, kind):
        ranked = sorted(splitting, key=lambda c: (all(map(is_number, splitting[c])), len(splitting[c])))
        if kind == "climate" and (named := [c for c in ranked if _name_variables(layout, splitting[c])]):
            layout.keys["variable"] = named[0]
            continue
        if kind != "climate" and not layout.has("age") and (ages := [c for c in ranked if are_ages(splitting[c])]):
            layout.keys["age"] = ages[0]
            continue
        if years := [c for c in ranked if kind == "population" and _dates_a_population(layout, c, splitting[c])]:
            layout.keys["year"] = years[0]
            layout.constants.pop("year", None)
            continue
        free = [c for c in ranked if _may_be_the_region(grid, layout, rows, c, kind)]
        places = [c for c in free if are_places(splitting[c])] or [
            c for c in free if _is_headed_as_places(layout.headings[c], splitting[c])
        ]
        if kind == "climate" and not (places or layout.has("region")) and any(map(is_longitude, layout.headings)):
            places = _in_step_with_longitude(grid, layout, rows, ranked)
        # A code and its label tell the same rows apart, and only the label can say which is the whole.
        alike = [c for c in ranked if len(splitting[c]) == len(splitting[ranked[0]]) and whole_among(splitting[c])]
        column = (places or alike or ranked)[0]
        texts, name = splitting[column], layout.column_name(column)
        is_sex = column == layout.coded_sex and len(texts) <= _MOST_SEX_CODES
        are_places_of_death = column == layout.no_region and "urban" not in map(str.casefold, texts)
        is_within = (
            are_places_of_death or are_parts_of_a_whole(texts) or _lies_within_regions(grid, layout, rows, column)
        )
        may_be_region = column in (*free, *places) and not is_sex
        if may_be_region and places:
            layout.keys["region"] = column
            layout.keys.pop("alias", None)
            layout.remarks.append(f"{name} holds names of places, and is taken as the region")
        elif whole := whole_among(texts) or (name_parts(texts) and _total_by_figures(grid, layout, rows, column)):
            pick(grid, layout, rows, column, whole)
            layout.remarks.append(f"of {counted(len(texts), 'value')} under {name}, only “{whole}” is read")
        elif kind != "climate" and (is_sex or is_within):
            layout.summed.add(column)
            if not _without_total(grid, layout, rows, column):
                layout.remarks.append(f"the figures are summed over {name}")
        else:
            reference = layout.reference(column)
            is_open = may_be_region or (kind == "climate" and not layout.has("region"))
            others = [Answer("Each is a region", "columns", "region", reference)] * is_open
            others += [Answer("Add them all up", "picks", EVERY, reference)] * (kind != "climate")
            raise Question(
                f"{grid.place} has a figure for each value under {name}, for the same place and time. Which is wanted?",
                "picks",
                {each: each for each in texts[:_MOST_ANSWERS]},
                reference,
                others,
                [column],
            )


def _name_variables(layout: Layout, texts: list[str]) -> bool:
    is_open = not layout.has("variable") or all(each.get("variable") == "unstated" for each in layout.values.values())
    return is_open and "variable" not in layout.keys and any(climate_variable(text).get("measure") for text in texts)


def _dates_a_population(layout: Layout, column: int, texts: list[str]) -> bool:
    """Evenly spaced years, in a table that has no others."""
    is_dated = layout.has_time or (layout.has("year") and "year" not in layout.constants)
    if is_dated or is_of_birth(layout.headings[column]) or not all(map(year_of, texts)):
        return False
    return len(set(np.diff(sorted(year_of(text) or 0 for text in texts)))) == 1


def _are_single_deaths(grid: Grid, layout: Layout, rows: Rows, choices: Choices) -> bool:
    if len(layout.values) != 1 or choices.repeats == "once" or choices.across:
        return False
    texts = set(grid.texts(grid.present(grid.codes[rows.index, next(iter(layout.values))])))
    return texts == {"1"} and count_distinct(row_keys(grid, layout, rows)) < len(rows.index)


def _splitting(grid: Grid, layout: Layout, rows: Rows, kind: str) -> dict[int, list[str]]:
    """The unread columns that tell rows apart, with their labels. Another figure does so too, but labels nothing."""
    keys = row_keys(grid, layout, rows)
    if (distinct := count_distinct(keys)) == len(keys):
        return {}
    splitting = {}
    for column in layout.spare[:100]:
        cells, heading = grid.codes[rows.index, column], layout.headings[column]
        texts = grid.texts(grid.present(cells))
        if len(texts) == 1 or (is_mark(heading) and (len(max(texts, key=len)) < 4 or "" in texts)):
            continue
        gain = count_distinct(keys * len(grid.words) + cells) - distinct
        is_named = column == layout.coded_sex or role_of(heading) in ("region", "subdivision")
        # With time running across, each label needs only one row.
        recurs = len(texts) <= len(keys) / 2 + 1 or layout.across in ("year", "week", "date")
        if all(is_number(text) or not text for text in texts):
            recurs = len(texts) <= 2 * len(keys) / distinct and all(text.isdecimal() for text in texts)
        elif kind == "population" and column < min(layout.values):
            recurs = True
        if gain and (is_named or (recurs and gain >= 0.1 * min(distinct, len(keys) - distinct))):
            splitting[column] = texts
    return splitting


def _without_total(grid: Grid, layout: Layout, rows: Rows, column: int) -> bool:
    """A column that is summed over may hold its own total, by name or as a code whose figures equal all the rest."""
    cells = grid.codes[rows.index, column]
    whole = whole_among(grid.texts(grid.present(cells))) or _total_by_figures(grid, layout, rows, column)
    if whole:
        pick(grid, layout, rows, column, whole)
        layout.remarks.append(f"“{whole}” under {layout.column_name(column)} is the total, so the rest are not added")
    return bool(whole)


def _total_by_figures(grid: Grid, layout: Layout, rows: Rows, column: int) -> str:
    cells = grid.codes[rows.index, column]
    figures = rough_sums(grid, layout, rows)
    sums = pd.Series(figures).groupby(cells).sum()
    if len(sums) < 3 or not 0.45 < sums.max() / max(sums.sum(), 1) < 0.55:
        return ""
    signed = pd.Series(np.where(cells == sums.idxmax(), figures, -figures))
    keys = row_keys(grid, layout, rows, without=column)
    agree = signed.groupby(keys).sum().abs() <= 0.01 * signed.abs().groupby(keys).sum()
    return grid.texts(np.array([sums.idxmax()]))[0] if agree.mean() > 0.9 else ""
