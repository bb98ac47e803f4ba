"""Find the key columns: those that say which region, age, sex or time a row is about.

A role needs both a heading that names it and cells that fit it, or cells that can be nothing else.
"""

import re
from collections import defaultdict

import numpy as np

from climort_engine.common.text import plain
from climort_engine.files.grid import Grid
from climort_engine.files.layout.layout import Layout
from climort_engine.files.layout.sample import COLUMNS_GUESSED, FITS, SAMPLE_ROWS, Sample, frequency_of
from climort_engine.files.providers import Provider
from climort_engine.files.spelling import dates
from climort_engine.files.spelling.age_labels import age_of
from climort_engine.files.spelling.count_headings import names
from climort_engine.files.spelling.headings import level_of, role_of
from climort_engine.files.spelling.label_sets import name_parts
from climort_engine.files.spelling.words import sex_of

_NO_NAME = re.compile(r"\d+\.\d*[1-9]$|\{|(MULTI)?(POINT|POLYGON) ?\(")
"""An area in square kilometres, or a shape."""
# What a column with each kind of heading may turn out to hold, as (test, role).
_READINGS = {
    "date": (
        *(("date", "date"), ("labelled week", "week"), ("last day", "week_end")),
        *(("year", "year"), ("clock", "hour"), ("day_month", "day_month")),
    ),
    "week": (("date", "date"), ("last day", "week_end"), ("week", "week")),
    "week_end": (("date", "week_end"),),
    "week_start": (("date", "week_start"),),
    "day": (("date", "date"), ("day", "day"), ("day_of_year", "day_of_year"), ("day_month", "day_month")),
    "year": (
        ("year", "year"),
        ("labelled week", "week"),
        ("date", "date"),
        ("season", "season"),
        ("short year", "year"),
    ),
    **{role: ((role, role),) for role in ("month", "day_of_year", "hour", "season")},
}


def assign_by_heading(
    layout: Layout, grid: Grid, sample: Sample, kind: str, provider: Provider, skip: set[int]
) -> dict[str, int]:
    """Returns the time columns whose cells do not bear their heading out."""
    doubtful: dict[str, int] = {}
    found: dict[str, list[int]] = defaultdict(list)
    untold = [column for column in range(len(layout.headings)) if column not in skip]
    if kind != "population":
        found["frequency"] = [c for c in untold[:COLUMNS_GUESSED] if sample.mostly(c, frequency_of, 0.8)]
    for column in untold:
        heading = layout.headings[column]
        role = provider.roles.get(heading.lower()) or role_of(heading)
        if role in _READINGS:
            readings = (*_READINGS[role], *[("week", "week")] * (role == "date" and bool(found["frequency"])))
            fitting = next((to for test, to in readings if sample.mostly(column, FITS[test])), "")
            if not fitting and kind == "population" and role in ("date", "year"):
                fitting = "date" * sample.mostly(column, dates.year_within)
            if fitting:
                found[fitting].append(column)
            else:
                doubtful.setdefault(role, column)
        elif role == "region" and name_parts(sample.texts(column)):
            layout.no_region = column
        elif role in ("region", "subdivision") or (
            role in (("variable",) if kind == "climate" else ("age", "age_span", "age_end", "sex"))
            and sample.texts(column)
        ):
            found[role].append(column)
    # One country over its districts says nothing of where a row is.
    named = [c for c in found.pop("region", []) if not (found["subdivision"] and _is_one_country(layout, sample, c))]
    regions = named or found["subdivision"]
    found.pop("subdivision", None)
    if "region" not in layout.keys:
        _choose_region(layout, grid, regions)
    for role, columns in found.items():
        if columns and role not in layout.keys:
            layout.keys[role] = _best(layout, grid, sample, role, columns)
    # Codes for the sexes differ between publishers. Such a column is summed over, which needs no key to them.
    if "sex" in layout.keys and not sample.mostly(layout.keys["sex"], sex_of, 0.9):
        layout.coded_sex = layout.keys.pop("sex")
    # Programs count days from different years.
    is_counted = "date" in layout.keys and not sample.mostly(layout.keys["date"], FITS["written date"])
    if is_counted and {"year", "month", "day"} <= layout.keys.keys() and layout.keys["date"] not in skip:
        del layout.keys["date"]
    if "day" in layout.keys and "month" not in layout.keys:
        doubtful["day"] = layout.keys.pop("day")
    return doubtful


def _is_one_country(layout: Layout, sample: Sample, column: int) -> bool:
    names = set(sample.texts(column))
    return len(names) == 1 and plain(layout.headings[column]) in ("country", "land", "pais", "pays")


def _best(layout: Layout, grid: Grid, sample: Sample, role: str, columns: list[int]) -> int:
    """Of several columns for one role, such as a code and its label."""

    def rank(column: int) -> tuple[object, ...]:
        heading = plain(layout.headings[column])
        match role:
            case "age":
                distinct = len(set(map(age_of, sample.texts(column))))
                return sample.mostly(column, age_of, 0.9), distinct, sample.mostly(column, FITS["age"])
            case "sex":
                return (sample.mostly(column, sex_of, 0.9),)
            case "year":
                return (bool(re.search("iso|mmwr|epi", heading)),)
            case "week":
                return (sample.mostly(column, lambda text: (dates.week_of(text, bare=True) or (0,))[0]),)
        return names("deaths", layout.headings[column]), len(set(sample.texts(column))) > 1

    best = max(columns, key=rank)
    if role == "date":
        note_rival_dates(layout, grid, best, [c for c in columns if rank(c) == rank(best)])
    return best


def note_rival_dates(layout: Layout, grid: Grid, chosen: int, columns: list[int]) -> None:
    def days(column: int) -> list[object]:
        texts = grid.texts(grid.codes[layout.first :, column][:SAMPLE_ROWS])
        return [(dates.stamp_of(text, serials=True) or ())[:3] for text in texts]

    if others := [column for column in columns if days(column) != days(chosen)]:
        layout.rival_dates = [chosen, *others]


def _choose_region(layout: Layout, grid: Grid, columns: list[int]) -> None:
    """The finest of the region columns. One that is as fine gives other names for the same places."""
    labels = {c: set(grid.texts(grid.present(grid.codes[layout.first :, c]))) - {""} for c in columns}
    sizes = {c: len(texts) for c, texts in labels.items() if not any(map(_NO_NAME.match, texts))}
    ranked = sorted(
        filter(sizes.get, sizes),
        key=lambda c: (-sizes[c], plain(layout.headings[c]) != "name", level_of(layout.headings[c]) > -2),
    )
    finer = [
        c for c in ranked if level_of(layout.headings[c]) < 0 and 2 * sizes[c] >= sizes[ranked[0]] and sizes[c] > 1
    ]
    if finer and 0 != level_of(layout.headings[ranked[0]]) > level_of(layout.headings[finer[0]]):
        ranked = [finer[0], *(c for c in ranked if c != finer[0])]
    if ranked:
        layout.keys["region"] = ranked[0]
    if len(ranked) > 1 and sizes[ranked[1]] >= sizes[ranked[0]] - 8:
        # Footnotes under the table add a few names to one column and not to the other.
        layout.keys["region"], layout.keys["alias"] = _in_step(layout, grid, *ranked[:2])


def _in_step(layout: Layout, grid: Grid, finest: int, other: int) -> tuple[int, int]:
    pairs = grid.codes[layout.first :][:, [finest, other]]
    pairs = np.unique(pairs[(pairs > 0).all(axis=1)], axis=0)
    if not len(pairs) == len(set(pairs[:, 0])) == len(set(pairs[:, 1])):
        return finest, finest
    # The Office for National Statistics heads a code "administrative-geography", and its label "Geography".
    texts = {c: plain(layout.headings[c]) for c in (finest, other)}
    # With one city in each country, the figures are still the city's.
    named_first = sorted(
        texts, key=lambda c: (texts[c] != "name", "-" in texts[c], not re.search("city|town|local", texts[c]), c)
    )
    return named_first[0], named_first[1]
