"""Tables that stand one under another with the same rows, and are told apart only by their titles."""

import re
from dataclasses import replace
from itertools import compress

import numpy as np

from climort_engine.common.arrays import Array, count_distinct
from climort_engine.common.messages import listed
from climort_engine.files.choices import TEMPERATURES, Answer, Choices, Question
from climort_engine.files.grid import Grid
from climort_engine.files.layout.blocks import with_key
from climort_engine.files.layout.layout import BLOCK, Layout
from climort_engine.files.layout.rows import Rows, rough_sums, row_keys
from climort_engine.files.observations import SEXES
from climort_engine.files.spelling.climate_headings import climate_variable
from climort_engine.files.spelling.count_headings import count_variable, names_only
from climort_engine.files.spelling.dates import year_within
from climort_engine.files.spelling.numbers import is_number
from climort_engine.files.spelling.words import is_total, sex_of, sex_within
from climort_engine.places.names import is_place

_MOST_BLOCKS = 2000
_MOST_LINES = 8
_NUMBER = re.compile(
    r"(?i)^(?:(?:tab\w*|sheet|cuadro|quadro) ?[\d.]+[a-z]?\b|\(?(?:[a-z]|\d\d?)[.)] )\W*| ?\[note.*| \d$"
)
"""A table's own number, or its footnote's."""
_UNTITLED = "The first table"


def with_blocks_apart(grid: Grid, layout: Layout, rows: Rows, kind: str, choices: Choices) -> Grid:
    """A title's sex and year become its rows'. Of titles that differ otherwise, one is read or each is a region."""
    starts = np.flatnonzero(np.diff(rows.index, prepend=-2) > 1)
    if not layout.values or not 1 < len(starts) <= _MOST_BLOCKS:
        return grid
    # A row with figures heads a block only if it was passed over for its label, and not for a pick.
    any_row = "age" in layout.guessed and all(name == BLOCK for name, _ in choices.picks)
    titles = _titles(grid, layout, rows, starts, any_row)
    block = np.searchsorted(starts, np.arange(len(rows.index)), side="right") - 1
    keys = row_keys(grid, layout, replace(rows, section_sex=np.zeros(len(block), int)))
    title_numbers = np.unique(titles, return_inverse=True)[1][block]
    if count_distinct(keys * len(titles) + title_numbers) < 1.5 * count_distinct(keys):
        return grid
    written, titles = titles, [_NUMBER.sub("", title) or title for title in titles]
    # Tables that differ in nothing but their numbers still differ.
    titles = titles if len(set(titles)) == len(set(written)) else written
    if 2 * sum(map(is_place, titles)) > len(titles) and not {"male", "female"} <= set(map(sex_within, titles)):
        rows.section_sex = np.full(len(block), -1)
    elif "sex" not in layout.keys and not layout.in_headings("sex") and any(map(sex_within, titles)):
        layout.constants.pop("sex", None)
        sexes, titles = _sexes_apart(titles, np.bincount(block, rough_sums(grid, layout, rows)))
        rows.section_sex = np.array(list(map(SEXES.index, sexes)))[block]
    years = [year_within(title) for title in titles]
    if all(years) and len(set(years)) > 1 and "year" not in layout.keys and not layout.in_headings("year"):
        grid = with_key(grid, layout, rows, "year", [str(year) for year in years], block)
        titles = [title.replace(str(year), "").strip() for title, year in zip(titles, years, strict=True)]
    role, said = _said_by_titles(titles, kind)
    if len(set(said)) > 1 and all(said) and role not in layout.keys and (role != "age" or not layout.has(role)):
        return with_key(grid, layout, rows, role, said, block)
    labels = list(dict.fromkeys(titles))
    if len(labels) == 1:
        return grid
    are_places = "region" not in layout.keys and 2 * sum(map(is_place, labels)) > len(labels)
    wanted = dict(choices.picks).get(BLOCK) or "region" * are_places or _whole(labels, kind)
    if wanted == "region":
        return with_key(grid, layout, rows, "region", titles, block)
    if wanted not in labels:
        shown = listed([f"“{each[:40]}”" for each in labels], 4)
        raise Question(
            f"{grid.place} has a table for each of {shown}. Which is wanted?",
            "picks",
            {each: each for each in labels},
            BLOCK,
            [Answer("Each is a region", "picks", "region", BLOCK)] * ("region" not in layout.keys),
        )
    layout.titled_year = layout.titled_year and year_within(written[titles.index(wanted)])
    layout.retitled = {written[0]: written[titles.index(wanted)]}
    layout.remarks.append(f"of {len(labels)} tables, only “{wanted[:60]}” is read")
    rows.keep((np.array(titles) == wanted)[block], "of other tables")
    return grid


def _titles(grid: Grid, layout: Layout, rows: Rows, starts: Array, any_row: bool) -> list[str]:
    """The nearest label above each run of rows. A run with none goes on from the one before."""
    header, gaps = grid.row(layout.header), []
    for start in starts.tolist():
        after = rows.index[start - 1] if start else max(layout.header - _MOST_LINES, 0) - 1
        above = (grid.row(at) for at in range(rows.index[start] - 1, after, -1)[: 2 * _MOST_LINES])
        lines = (cells for cells in above if any_row or not any(is_number(cells[c]) for c in layout.values if c))
        gaps.append([list(filter(None, cells)) for cells in lines if cells != header and any(cells)])
    # Of lines such as "Area: | Leeds", those that differ between the tables.
    stated = [
        {line[0]: line[1] for line in gap if len(line) == 2 and (line[0].endswith(":") or line[0].isupper())}
        for gap in gaps
    ]
    if varying := [name for name in stated[0] if len({each.get(name) for each in stated} - {None}) > 1]:
        gaps = [[[" ".join(each[name] for name in varying)]] if each.keys() >= {*varying} else [] for each in stated]
    # A subtitle that every table has tells none of them apart.
    gaps = [[line for line in gap if not all(line in other for other in gaps)] for gap in gaps]
    titles = [_UNTITLED]
    for gap in gaps:
        titles.append(
            next(
                (line[0] for line in gap if not is_number(line[0]) or year_within(line[0]) or sex_within(line[0])),
                titles[-1],
            )
        )
    return titles[1:]


def _said_by_titles(titles: list[str], kind: str) -> tuple[str, list[str]]:
    """The statistic or the age group that each title names, and nothing else."""
    if kind == "climate":
        named = (climate_variable(title).get("variable", "") for title in titles)
        return "variable", [title * (name in TEMPERATURES) for title, name in zip(titles, named, strict=True)]
    said = (each if (each := count_variable(title)).get("variable", kind) == kind else {} for title in titles)
    return "age", [each.get("age", "total" * bool(each)) for each in said]


def _sexes_apart(titles: list[str], sums: Array) -> tuple[list[str], list[str]]:
    """Each title's sex, and the rest of it. One that names no sex is the others' total only if its figures are."""
    sexes = [sex_within(title) or sex_of(title) for title in titles]
    rests = [_without_sex(title) for title in titles]
    of_one = [sex in ("male", "female") for sex in sexes]
    usual, together = rests[of_one.index(True)] if any(of_one) else rests[0], sums[of_one].sum()
    if len(set(compress(rests, of_one))) == 1:
        belong = (
            one or sex_of(title) or abs(size - together) < 0.02 * together
            for one, title, size in zip(of_one, titles, sums, strict=True)
        )
        rests = [usual if does else rest for does, rest in zip(belong, rests, strict=True)]
    return [sex or "both" for sex in sexes], rests


def _without_sex(title: str) -> str:
    words = re.split(r"[\s,:;]+", title)
    return " ".join(word for word in words if len(word) < 3 or sex_of(word) in ("", "unknown")).strip(" -–") or "Total"


def _whole(labels: list[str], kind: str) -> str:
    """The one title that says no more than "all" or what is counted."""
    whole = [each for each in labels if is_total(each) or names_only(kind, each)]
    return whole[0] if len(whole) == 1 and kind != "climate" else ""
