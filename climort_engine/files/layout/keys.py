"""Find the key columns: those that say which region, age, sex or time a row is about.

A role needs both a heading that names it and cells that fit it, or cells that can be nothing else.
"""

import re
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from climort_engine.common.text import plain
from climort_engine.files.grid import Grid
from climort_engine.files.layout.layout import TIME_ROLES, Layout
from climort_engine.files.providers import Provider
from climort_engine.files.spelling import dates
from climort_engine.files.spelling.age_labels import age_of
from climort_engine.files.spelling.count_headings import names, sex_and_age_of
from climort_engine.files.spelling.headings import is_of_birth, mentions, role_of
from climort_engine.files.spelling.numbers import as_whole, is_missing, is_number
from climort_engine.files.spelling.words import sex_of

_SAMPLE_ROWS = 150
_COLUMNS_GUESSED = 20
_PLACE_OF_DEATH = re.compile(r"(care |nursing |at |own )?(home|hospi(tal|ce)|hopital|domicil\w*|ospedale)\b")
_FITS: dict[str, Callable[[str], object]] = {
    "date": lambda text: dates.stamp_of(text, serials=True),
    "written date": dates.stamp_of,
    "last day": dates.last_day_in,
    "week": lambda text: (week := dates.week_of(text, bare=True)) and week[1] <= 53,
    "labelled week": lambda text: dates.week_of(text),
    "year": dates.year_of,
    "short year": re.compile(r"\d\d").fullmatch,
    "dated": lambda text: dates.year_within(text) and not is_number(text),
    "season": dates.season_of,
    "month": lambda text: 1 <= dates.month_number(plain(text)) <= 12,
    "day": lambda text: text.isdecimal() and len(text) <= 2,
    "day_month": dates.day_and_month_of,
    "day_of_year": lambda text: text.isdecimal() and len(text) <= 3,
    "hour": lambda text: dates.minute_of(text) is not None,
    "clock": lambda text: ":" in text and dates.minute_of(text) is not None,
    "age": lambda text: not is_number(text) and age_of(text),
    "sex": sex_of,
    "frequency": lambda text: frequency_of(text),
}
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


def frequency_of(text: str) -> str:
    match = re.fullmatch(r"(?:by )?(da|week|month|quarter|year|annual)(?:y|ily|ly)?", text.lower())
    return match[1] if match else ""


class Sample:
    """Rows from the top of the data and from all through it."""

    def __init__(self, grid: Grid, first: int) -> None:
        count = len(grid.codes)
        spread = np.linspace(first, count - 1, _SAMPLE_ROWS).astype(int) if first < count else np.zeros(0, int)
        rows = np.union1d(np.arange(first, min(first + _SAMPLE_ROWS, count)), spread)
        # A row with one cell is a note.
        is_row = np.count_nonzero(grid.codes[rows], axis=1) > 1
        self._grid, self._rows = grid, rows[is_row] if is_row.any() else rows

    def texts(self, column: int) -> list[str]:
        return [as_whole(text) for text in self._grid.texts(self._grid.codes[self._rows, column]) if text]

    def mostly(self, column: int, test: Callable[[str], object], share: float = 0.5) -> bool:
        texts = self.texts(column)
        passed = {text for text in set(texts) if test(text)}
        return bool(texts) and sum(text in passed for text in texts) >= share * len(texts)

    def may_be_figures(self, column: int) -> bool:
        texts = set(self.texts(column))
        return any(map(is_number, texts)) or not texts or any(map(is_missing, texts))


def assign_by_heading(
    layout: Layout, grid: Grid, sample: Sample, kind: str, provider: Provider, skip: set[int]
) -> dict[str, int]:
    """Returns the time columns whose cells do not bear their heading out."""
    doubtful: dict[str, int] = {}
    found: dict[str, list[int]] = defaultdict(list)
    untold = [column for column in range(len(layout.headings)) if column not in skip]
    if kind != "population":
        found["frequency"] = [c for c in untold[:_COLUMNS_GUESSED] if sample.mostly(c, frequency_of, 0.8)]
    for column in untold:
        heading = layout.headings[column]
        role = provider.roles.get(heading.lower()) or role_of(heading)
        if role in _READINGS:
            readings = (*_READINGS[role], *[("week", "week")] * (role == "date" and bool(found["frequency"])))
            fitting = next((to for test, to in readings if sample.mostly(column, _FITS[test])), "")
            if not fitting and kind == "population" and role in ("date", "year"):
                fitting = "date" * sample.mostly(column, dates.year_within)
            if fitting:
                found[fitting].append(column)
            else:
                doubtful.setdefault(role, column)
        elif role == "region" and _are_places_of_death(sample.texts(column)):
            layout.places_of_death = column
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
    if "day" in layout.keys and "month" not in layout.keys:
        doubtful["day"] = layout.keys.pop("day")
    return doubtful


def _are_places_of_death(texts: list[str]) -> bool:
    labels = set(texts)
    return sum(bool(_PLACE_OF_DEATH.match(plain(label))) for label in labels) >= max(2, len(labels) / 3)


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
                return sample.mostly(column, age_of, 0.9), distinct, sample.mostly(column, _FITS["age"])
            case "sex":
                return (sample.mostly(column, sex_of, 0.9),)
            case "year":
                return (bool(re.search("iso|mmwr|epi", heading)),)
            case "week":
                return (sample.mostly(column, lambda text: (dates.week_of(text, bare=True) or (0,))[0]),)
        return names("deaths", layout.headings[column]), len(set(sample.texts(column))) > 1

    best = max(columns, key=rank)
    if role == "date":
        _note_rival_dates(layout, grid, best, [c for c in columns if rank(c) == rank(best)])
    return best


def _note_rival_dates(layout: Layout, grid: Grid, chosen: int, columns: list[int]) -> None:
    def days(column: int) -> list[object]:
        texts = grid.texts(grid.codes[layout.first :, column][:_SAMPLE_ROWS])
        return [(dates.stamp_of(text, serials=True) or ())[:3] for text in texts]

    if others := [column for column in columns if days(column) != days(chosen)]:
        layout.rival_dates = [chosen, *others]


def _choose_region(layout: Layout, grid: Grid, columns: list[int]) -> None:
    """The finest of the region columns. One that is as fine gives other names for the same places."""
    labels = {c: set(grid.texts(grid.present(grid.codes[layout.first :, c]))) - {""} for c in columns}
    # "Area" may be in square kilometres.
    sizes = {c: len(texts) for c, texts in labels.items() if not any(re.fullmatch(r"\d+\.\d*[1-9]", t) for t in texts)}
    ranked = sorted(filter(sizes.get, sizes), key=lambda c: (-sizes[c], plain(layout.headings[c]) != "name"))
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


def assign_by_content(layout: Layout, grid: Grid, kind: str, skip: set[int]) -> None:
    """For headings that are missing, or in a language that is not known."""
    sample = Sample(grid, layout.first)

    def assign(test: str, role: str, share: float = 0.6) -> None:
        spare = [column for column in layout.spare if column not in skip][:_COLUMNS_GUESSED]
        fitting = [c for c in spare if sample.mostly(c, _FITS[test], share) and _tells_apart(role, sample.texts(c))]
        if role == "date":
            varying = [c for c in fitting if len(set(sample.texts(c))) > 1]
            fitting = [c for c in varying or fitting if not is_of_birth(layout.headings[c])]
        if fitting and not layout.has(role):
            layout.keys[role] = fitting[0]
            layout.guessed.add(role)
            if role == "date":
                _note_rival_dates(layout, grid, fitting[0], fitting)

    def assign_mentioned(role: str, fits: Callable[[str], object]) -> None:
        named = [c for c in layout.spare if c not in skip and mentions(role, layout.headings[c])]
        if len(fitting := [c for c in named if sample.mostly(c, fits, 0.95)]) == 1 and not layout.has(role):
            layout.keys[role] = fitting[0]

    if kind != "climate":
        assign("sex", "sex")
        assign_mentioned("age", age_of)
        assign("age", "age")
        if layout.across in ("week", "date"):
            # Such sheets stack blocks by age, by region and by cause.
            assign("age", "age", 0.25)
        _assign_sex_with_age(layout, sample, skip)
    tests = [("labelled week", "week"), ("written date", "date"), ("last day", "week_end")]
    for test, role in [*tests, ("dated", "date") if kind == "population" else ("day_month", "day_month")]:
        if not any(map(layout.has, TIME_ROLES)) and (kind != "population" or not layout.has("year")):
            assign(test, role)
    if not layout.has_time and kind != "population":
        for role in ("week",) * (kind == "deaths") + ("month", "day"):
            if not layout.has_time and (role != "day" or layout.has("month")):
                assign_mentioned(role, _FITS[role])
    if not layout.keys.keys() & {"date", "week_end", "week_start", "season"}:
        assign_mentioned("year", dates.year_of)
    if kind == "population" and not (layout.has_time or layout.has("year")):
        unheaded = [
            c for c in layout.spare[:3] if c not in skip and not layout.headings[c] and sample.mostly(c, dates.year_of)
        ]
        layout.keys |= {"year": unheaded[0]} if unheaded else {}
    if "week" in layout.keys and not any(map(layout.has, ("year", "season", "date", "week_end", "week_start"))):
        texts = sample.texts(layout.keys["week"])
        if not any((dates.week_of(text, bare=True) or (0,))[0] for text in texts):
            assign("written date", "date")
            assign("year", "year", 0.95)


def _assign_sex_with_age(layout: Layout, sample: Sample, skip: set[int]) -> None:
    """One column with labels such as "Female 65 to 79"."""
    if layout.has("sex") or layout.has("age"):
        return
    for column in [c for c in layout.spare if c not in skip][:_COLUMNS_GUESSED]:
        said = [sex_and_age_of(text) for text in set(sample.texts(column))]
        if all(said) and all(len(set(labels)) > 1 for labels in zip(*said, strict=True)) and said:
            layout.keys["sex"] = layout.keys["age"] = column
            return


def _tells_apart(role: str, texts: list[str]) -> bool:
    """A column that says only "Total" could be a sex, an age or anything else. Counts near 2000 are not years."""
    if role == "sex":
        return {"male", "female"} <= set(map(sex_of, texts))
    if role == "year":
        return len(set(texts)) <= 1 + len(texts) / 8
    return role != "age" or len({age for text in set(texts) if (age := age_of(text)) and age.first >= 0}) > 1
