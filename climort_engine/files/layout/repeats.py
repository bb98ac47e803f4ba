"""Several figures for one place and time. What tells them apart is picked from, summed over, or asked about."""

import re
from collections import defaultdict

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array, count_distinct
from climort_engine.common.messages import InputError, counted, listed
from climort_engine.common.text import plain, squashed
from climort_engine.files.choices import EVERY, TEMPERATURES, VARIABLES, Answer, Choices, Question
from climort_engine.files.grid import Grid
from climort_engine.files.layout.keys import are_parts_of_a_whole
from climort_engine.files.layout.layout import Layout
from climort_engine.files.layout.rows import Rows, pick, rough_sums, row_keys
from climort_engine.files.spelling.age_labels import age_of
from climort_engine.files.spelling.age_series import filling_gaps
from climort_engine.files.spelling.climate_headings import climate_variable
from climort_engine.files.spelling.count_headings import count_variable, names
from climort_engine.files.spelling.dates import time_within_year, year_of, year_within
from climort_engine.files.spelling.headings import (
    is_longitude,
    is_mark,
    is_of_birth,
    is_other_figure,
    mentions,
    role_of,
)
from climort_engine.files.spelling.lexicon import WORDS
from climort_engine.files.spelling.numbers import is_number
from climort_engine.files.spelling.words import is_total, unbracketed
from climort_engine.places.names import is_place

_WHOLE = WORDS["label"]["everything"]
_NO_PLACE = re.compile(
    r"caus|icd|type|tipo|indicator|measure|unit|scenario|model|member|source|status|characteristic|race|ethnic|version"
    r"|flag|am/pm|birth|naci|nasc|naiss|origin|citizen|civil|death|size"
)
_MOST_ANSWERS = 200
_MOST_SEX_CODES = 4


def _whole_among(texts: list[str]) -> str:
    whole = [text for text in texts if is_total(text) or squashed(unbracketed(text.split(":")[0])) in _WHOLE]
    whole = whole or [
        text for text in texts if count_variable(text).keys() - {"total"} == {"variable"} and names("deaths", text)
    ]
    return whole[0] if len(whole) == 1 else ""


def _are_places(texts: list[str]) -> bool:
    some = [text for text in texts if text and not is_total(text)][:40]
    return bool(some) and 2 * sum(map(is_place, some)) > len(some)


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
        if kind != "climate" and not layout.has("age") and (ages := [c for c in ranked if _are_ages(splitting[c])]):
            layout.keys["age"] = ages[0]
            continue
        if years := [c for c in ranked if kind == "population" and _dates_a_population(layout, c, splitting[c])]:
            layout.keys["year"] = years[0]
            layout.constants.pop("year", None)
            continue
        free = [c for c in ranked if _may_be_the_region(grid, layout, rows, c, kind)]
        places = [c for c in free if _are_places(splitting[c])] or [
            c for c in free if _is_headed_as_places(layout.headings[c], splitting[c])
        ]
        if kind == "climate" and not (places or layout.has("region")) and any(map(is_longitude, layout.headings)):
            places = _in_step_with_longitude(grid, layout, rows, ranked)
        # A code and its label tell the same rows apart, and only the label can say which is the whole.
        alike = [c for c in ranked if len(splitting[c]) == len(splitting[ranked[0]]) and _whole_among(splitting[c])]
        column = (places or alike or ranked)[0]
        texts, name = splitting[column], layout.column_name(column)
        is_sex = column == layout.coded_sex and len(texts) <= _MOST_SEX_CODES
        is_within = are_parts_of_a_whole(texts) or _lies_within_regions(grid, layout, rows, column)
        may_be_region = column in (*free, *places) and not is_sex
        if may_be_region and places:
            layout.keys["region"] = column
            layout.keys.pop("alias", None)
            layout.remarks.append(f"{name} holds names of places, and is taken as the region")
        elif whole := _whole_among(texts):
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


def _are_ages(texts: list[str]) -> bool:
    unknown = [text for text in texts if not age_of(text)]
    if not unknown and (singles := sorted(int(text) for text in texts if text.isdecimal())):
        return singles == list(range(len(singles))) and 80 <= len(singles) <= 125
    return bool(unknown and filling_gaps(unknown, filter(None, map(age_of, texts))))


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
    whole = _whole_among(grid.texts(grid.present(cells))) or _total_by_figures(grid, layout, rows, column)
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


def separate_columns(grid: Grid, layout: Layout, kind: str, choices: Choices) -> None:
    """Columns of values that stand for the same thing."""
    parts = list(dict.fromkeys(each.get("part", "") for each in layout.values.values()))
    if len(parts) > 1 and _rivals(layout):
        picked = dict(choices.picks).get(layout.parts_are, "")
        if not picked and layout.parts_are != "model" and not layout.has("region") and _are_places(parts):
            picked = "region"
        if picked == "region":
            layout.values = {c: each | {"region": each.get("part", "")} for c, each in layout.values.items()}
        else:
            _keep_part(grid, layout, parts, picked or _whole_among(parts) or _only_one_naming(kind, parts))
    for rivals in _rivals(layout):
        variable = layout.values[rivals[0]].get("variable", "unstated" if kind == "climate" else kind)
        cells: Array = grid.codes[layout.first :, rivals]
        filled = np.count_nonzero(cells, axis=1)
        if variable in (*TEMPERATURES, "unstated", kind) and (cells != cells[:, :1]).any() and (filled > 1).any():
            raise _which_column(grid, layout, rivals, kind, "mean" if variable == "unstated" else variable)
        for column in rivals[1:] if (filled > 1).any() else ():
            del layout.values[column]
            layout.unread[column] = "another column gives the same"


def _only_one_naming(kind: str, parts: list[str]) -> str:
    naming = [part for part in parts if kind != "climate" and names(kind, part)]
    return naming[0] if len(naming) == 1 else ""


def _rivals(layout: Layout) -> list[list[int]]:
    alike = defaultdict(list)
    for column, each in layout.values.items():
        if column in layout.added:
            continue
        if year := year_within(each.get("year", "")):
            each = each | {"year": f"{year} {time_within_year(each['year'])}"}
        alike[frozenset((role, said) for role, said in each.items() if role not in ("part", "measure"))].append(column)
    return [columns for columns in alike.values() if len(columns) > 1]


def _keep_part(grid: Grid, layout: Layout, parts: list[str], wanted: str) -> None:
    kept = {c: each for c, each in layout.values.items() if each.get("part", "").casefold() == wanted.casefold()}
    if not (wanted and kept):
        as_regions = [Answer("Each is a region", "picks", "region", layout.parts_are)]
        raise Question(
            f"{grid.place} has columns for each of {listed([f'“{part}”' for part in parts], 4)}. Which is wanted?",
            "picks",
            {part: part for part in parts if part},
            layout.parts_are,
            as_regions * (layout.parts_are != "model" and not layout.has("region")),
            list(layout.values),
        )
    layout.unread |= dict.fromkeys(layout.values.keys() - kept.keys(), f"only those for “{wanted}” are read")
    layout.values = kept


def _which_column(grid: Grid, layout: Layout, rivals: list[int], kind: str, variable: str) -> InputError:
    which = listed([f"{layout.column_name(c)} (column {c + 1})" for c in rivals], 4)
    if layout.across != "none":
        return Question(
            f"{grid.place}: {which} are for the same place, age and time. Which is to be left out?",
            "columns",
            {f"#{c + 1}=ignore": f"Column {c + 1}" for c in rivals},
            about=rivals,
        )
    answers = {f"#{c + 1}={variable}": f"{layout.headings[c]} (column {c + 1})" for c in rivals}
    text = f"{grid.place}: {which} could each be the {VARIABLES[kind][variable].lower()}. Which is it?"
    return Question(text, "columns", answers, about=rivals)
