"""Key columns whose headings are missing, or say too little: they are known by their cells."""

from collections.abc import Callable

from climort_engine.files.grid import Grid
from climort_engine.files.layout.keys import note_rival_dates
from climort_engine.files.layout.layout import TIME_ROLES, Layout
from climort_engine.files.layout.sample import COLUMNS_GUESSED, FITS, Sample
from climort_engine.files.spelling import dates
from climort_engine.files.spelling.age_labels import age_of
from climort_engine.files.spelling.count_headings import count_variable, sex_and_age_of
from climort_engine.files.spelling.headings import is_of_birth, mentions
from climort_engine.files.spelling.numbers import is_number
from climort_engine.files.spelling.words import sex_of


def assign_by_content(layout: Layout, grid: Grid, kind: str, skip: set[int]) -> None:
    """For headings that are missing, or in a language that is not known."""
    sample = Sample(grid, layout.first)

    def assign(test: str, role: str, share: float = 0.6) -> None:
        spare = [column for column in layout.spare if column not in skip][:COLUMNS_GUESSED]
        fitting = [c for c in spare if sample.mostly(c, FITS[test], share) and _tells_apart(role, sample.texts(c))]
        if role == "date":
            varying = [c for c in fitting if len(set(sample.texts(c))) > 1]
            fitting = [c for c in varying or fitting if not is_of_birth(layout.headings[c])]
        if fitting and not layout.has(role):
            layout.keys[role] = fitting[0]
            layout.guessed.add(role)
            if role == "date":
                note_rival_dates(layout, grid, fitting[0], fitting)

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
    if not layout.has_time and kind == "deaths":
        assign("year and week", "week", 0.95)
    if not layout.has_time and kind != "population":
        for role in ("week",) * (kind == "deaths") + ("month", "day"):
            if not layout.has_time and (role != "day" or layout.has("month")):
                assign_mentioned(role, FITS[role])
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
    for column in [c for c in layout.spare if c not in skip][:COLUMNS_GUESSED]:
        said = [() if is_number(text) else sex_and_age_of(text) for text in set(sample.texts(column))]
        counted = {count_variable(text).get("variable") for text in sample.texts(column)} - {None}
        if (
            all(said)
            and len({each[1] for each in said}) > 1
            and len(counted) < 2
            and (counted or len({each[0] for each in said}) > 1)
        ):
            layout.keys["sex"] = layout.keys["age"] = column
            return


def _tells_apart(role: str, texts: list[str]) -> bool:
    """A column that says only "Total" could be a sex, an age or anything else. Counts near 2000 are not years."""
    if role == "sex":
        return {"male", "female"} <= set(map(sex_of, texts))
    if role == "week" and all(map(str.isdecimal, texts)):
        return len({text[4:] for text in texts}) > 12
    if role == "year":
        return len(set(texts)) <= 1 + len(texts) / 8
    if role != "age":
        return True
    # 01-31 may be a month and a day.
    ages = {age for text in set(texts) if (age := age_of(text)) and age.first >= 0}
    return len(ages) > 1 and max(age.last for age in ages) > 31
