"""Find the key columns: those that say which region, age, sex or time a row is about."""

from collections.abc import Callable

import numpy as np

from climort_engine.files.grid import Grid
from climort_engine.files.layout.layout import TIME_ROLES, Layout
from climort_engine.files.providers import Provider
from climort_engine.files.spelling.age_labels import age_of
from climort_engine.files.spelling.dates import minute_of, month_number, stamp_of, week_of, year_of, year_within
from climort_engine.files.spelling.headings import role_of
from climort_engine.files.spelling.numbers import is_number
from climort_engine.files.spelling.words import plain, sex_of

_SAMPLE_ROWS = 150
_COLUMNS_GUESSED = 20
_FITS: dict[str, Callable[[str], object]] = {
    "date": lambda text: stamp_of(text, serials=True),
    "week": lambda text: (week := week_of(text, bare=True)) and week[1] <= 53,
    "labelled week": lambda text: week_of(text),
    "year": year_of,
    "month": lambda text: 1 <= month_number(plain(text)) <= 12,
    "day": lambda text: text.isdecimal() and len(text) <= 2,
    "day_of_year": lambda text: text.isdecimal() and len(text) <= 3,
    "hour": lambda text: minute_of(text) is not None,
    "clock": lambda text: ":" in text and minute_of(text) is not None,
    "age": lambda text: not is_number(text) and age_of(text),
    "sex": sex_of,
}
# What a column with each kind of heading may turn out to hold, as (test, role).
_READINGS = {
    "date": (("date", "date"), ("labelled week", "week"), ("year", "year"), ("clock", "hour")),
    "week": (("date", "date"), ("week", "week")),
    "week_end": (("date", "week_end"),),
    "week_start": (("date", "week_start"),),
    "day": (("date", "date"), ("day", "day"), ("day_of_year", "day_of_year")),
    "year": (("year", "year"), ("labelled week", "week"), ("date", "date")),
    **{role: ((role, role),) for role in ("month", "day_of_year", "hour")},
}


class Sample:
    """Rows from the top of the data and from all through it."""

    def __init__(self, grid: Grid, first: int) -> None:
        count = len(grid.codes)
        spread = np.linspace(first, count - 1, _SAMPLE_ROWS).astype(int) if first < count else np.zeros(0, int)
        self._grid, self._rows = grid, np.union1d(np.arange(first, min(first + _SAMPLE_ROWS, count)), spread)

    def texts(self, column: int) -> list[str]:
        return [text for text in self._grid.texts(self._grid.codes[self._rows, column]) if text]

    def mostly(self, column: int, test: Callable[[str], object], share: float = 0.5) -> bool:
        texts = self.texts(column)
        passed = {text for text in set(texts) if test(text)}
        return bool(texts) and sum(text in passed for text in texts) >= share * len(texts)


def assign_by_heading(
    layout: Layout, grid: Grid, sample: Sample, kind: str, provider: Provider, skip: set[int]
) -> dict[str, int]:
    """Returns the time columns whose cells do not bear their heading out."""
    doubtful: dict[str, int] = {}
    regions = []
    for column, heading in enumerate(layout.headings):
        role = provider.roles.get(heading.lower()) or role_of(heading)
        if column in skip or not role or not (role in _READINGS or role in ("region", "age", "sex", "variable")):
            continue
        if role in _READINGS:
            found = next((to for test, to in _READINGS[role] if sample.mostly(column, _FITS[test])), "")
            if not found and kind == "population" and role in ("date", "year") and sample.mostly(column, year_within):
                found = "date"
            (layout.keys if found else doubtful).setdefault(found or role, column)
        elif role == "region":
            regions.append(column)
        elif sample.texts(column) and (kind == "climate") == (role == "variable"):
            layout.keys.setdefault(role, column)
    if "region" not in layout.keys:
        _choose_region(layout, grid, regions)
    if "day" in layout.keys and "month" not in layout.keys:
        doubtful["day"] = layout.keys.pop("day")
    return doubtful


def _choose_region(layout: Layout, grid: Grid, columns: list[int]) -> None:
    """The finest of the region columns. One that is as fine gives other names for the same places."""
    sizes = {c: np.count_nonzero(grid.present(grid.codes[layout.first :, c])) for c in columns}
    ranked = sorted((c for c in columns if sizes[c]), key=lambda c: (-sizes[c], plain(layout.headings[c]) != "name"))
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
    named_first = sorted((finest, other), key=lambda c: (plain(layout.headings[c]) != "name", c))
    return named_first[0], named_first[1]


def assign_by_content(layout: Layout, sample: Sample, kind: str, skip: set[int]) -> None:
    """For headings that are missing, or in a language that is not known."""
    for column in [column for column in layout.spare if column not in skip][:_COLUMNS_GUESSED]:
        tests = [] if kind == "climate" else [("sex", "sex"), ("age", "age")]
        if not any(map(layout.has, TIME_ROLES)) and (kind != "population" or not layout.has("year")):
            tests += [("labelled week", "week"), ("written date", "date")]
        for test, role in tests:
            fits = not layout.has(role) and sample.mostly(column, _FITS.get(test, stamp_of), 0.6)
            if fits and _tells_apart(role, set(sample.texts(column))):
                layout.keys[role] = column
                layout.guessed.add(role)
                break


def _tells_apart(role: str, texts: set[str]) -> bool:
    """A column that says only "Total" could be a sex, an age or anything else."""
    if role == "sex":
        return {"male", "female"} <= set(map(sex_of, texts))
    return role != "age" or len(set(map(age_of, texts)) - {None}) > 1
