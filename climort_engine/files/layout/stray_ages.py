"""Columns that stand among the age groups, and whose headings were not understood."""

import re

import numpy as np

from climort_engine.common.ages import ALL_AGES, AgeGroup
from climort_engine.files.choices import Question
from climort_engine.files.grid import Grid
from climort_engine.files.layout.layout import Layout
from climort_engine.files.layout.sample import Sample
from climort_engine.files.spelling.age_labels import age_of, as_meant
from climort_engine.files.spelling.age_series import filling_gaps, gaps_in
from climort_engine.files.spelling.count_headings import count_variable, is_of_a_cause
from climort_engine.files.spelling.headings import is_mark, is_other_figure, role_of
from climort_engine.files.spelling.numbers import is_number, roughly
from climort_engine.files.spelling.words import sex_of, sex_within

_TIME_OF_LIFE = re.compile(r"(?i)young|child|infant|natal|adult|elder|\bold|senior|\d+ (days|months|years)")


def place_stray_ages(layout: Layout, grid: Grid) -> None:
    """To pass one over would lose its people without a word."""
    aged = {c: group for c, each in layout.values.items() if (group := age_of(each.get("age", "")))}
    if not aged:
        _place_parts_of_the_total(layout, grid)
    meant = as_meant(aged.values())[0]
    known = {meant.get(group, group) for group in aged.values()}
    if not ((gaps := gaps_in(known)) and (stray := _strays(layout, grid, aged, gaps))):
        return
    found = filling_gaps({layout.headings[c] for c in stray}, known)
    groups = [c for c, group in aged.items() if group != ALL_AGES]
    totals = [c for c in aged if c not in groups and sex_of(layout.values[c].get("sex", "total")) == "both"]
    are_alike = len({frozenset((layout.values[c] | {"age": "", "variable": ""}).items()) for c in groups}) == 1
    if totals and not (found and are_alike):
        return
    if not (found and are_alike):
        raise _which_ages(layout, grid, stray[0], gaps)
    if totals and not _add_up(layout, grid, totals[0], [*groups, *stray]):
        layout.unread |= dict.fromkeys([*groups, *stray], "by age, and they do not add up to the total")
        layout.values = {c: each for c, each in layout.values.items() if c not in groups}
        layout.remarks.append("its columns by age do not add up to its total, so only the total is read")
        return
    for column in stray:
        label = found[layout.headings[column]].label
        layout.values[column] = layout.values[groups[0]] | {"age": label}
        layout.remarks.append(f"going by the other age groups, {layout.column_name(column)} is {label}")


def _add_up(layout: Layout, grid: Grid, total: int, parts: list[int]) -> bool:
    figures = grid.lookup(grid.codes[layout.first : layout.first + 50, [total, *parts]], roughly, float)
    return bool(abs(np.nansum(figures[:, 0]) - np.nansum(figures[:, 1:])) < 0.02 * np.nansum(figures[:, 0]))


def _place_parts_of_the_total(layout: Layout, grid: Grid) -> None:
    """Headings such as "Children (0-14)" are ages if they run through a life, and their figures make the total."""
    if len(layout.values) != 1 or layout.has("age") or layout.across != "none" or layout.unread:
        return
    [(total, said)] = layout.values.items()
    numbered = [c for c in layout.spare[:100] if re.search(r"(?<!\d)\d{1,3}(?!\d)", layout.headings[c])]
    runs = np.split(np.array(numbered, int), np.flatnonzero(np.diff(numbered) > 1) + 1)
    for columns in (run.tolist() for run in runs):
        found = filling_gaps([layout.headings[c] for c in columns], ())
        if found and not gaps_in(found.values()) and _add_up(layout, grid, total, columns):
            layout.across = "age"
            layout.values = {total: said | {"age": "total"}} | {
                c: said | {"age": found[layout.headings[c]].label} for c in columns
            }
            return


def _strays(layout: Layout, grid: Grid, aged: dict[int, AgeGroup], gaps: list[AgeGroup]) -> list[int]:
    """Beside the age groups, and headed like them, by an age that borders on a gap, or by a time of life."""
    sample, edges = Sample(grid, layout.first), {age for gap in gaps for age in (gap.first, gap.last) if age}
    stem = re.sub(r"\d+\D*$", "", layout.headings[max(aged)])

    def could_be_ages(heading: str) -> bool:
        numbers = map(int, re.findall(r"(?<!\d)\d{1,3}(?!\d)", heading))
        is_other = is_other_figure(heading) or is_mark(heading) or role_of(heading) or count_variable(heading)
        borders = any(abs(number - edge) <= 1 for number in numbers for edge in edges)
        is_a_sibling = len(stem) > 2 and heading.startswith(stem) and re.search(r"\d", heading[len(stem) :])
        return bool(borders or is_a_sibling or _TIME_OF_LIFE.search(heading)) and not (
            is_other or is_of_a_cause(heading)
        )

    beside = (c for c in layout.spare if min(aged) - 1 <= c <= max(aged) + 1 and c not in layout.unread)
    return [c for c in beside if could_be_ages(layout.headings[c]) and sample.mostly(c, is_number)]


def _which_ages(layout: Layout, grid: Grid, column: int, gaps: list[AgeGroup]) -> Question:
    sex = sex_within(layout.headings[column])
    answers = {f"{sex} {gap.label}".strip(): f"Ages {gap.label}" for gap in gaps} | {"ignore": "None: leave it out"}
    text = f"{grid.place}: {layout.column_name(column)} stands among the age groups. Which ages does it hold?"
    return Question(text, "columns", answers, layout.reference(column), about=[column])
