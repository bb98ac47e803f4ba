"""Find the value columns, and what each one's heading adds to its coordinates."""

from collections.abc import Callable
from itertools import pairwise

from climort_engine.common.messages import listed
from climort_engine.files.choices import TEMPERATURES, Question
from climort_engine.files.layout.keys import Sample
from climort_engine.files.layout.layout import Layout
from climort_engine.files.providers import Provider
from climort_engine.files.spelling import headings as spelt
from climort_engine.files.spelling.dates import day_and_month_of, stamp_of, week_of, year_of, year_within
from climort_engine.files.spelling.numbers import is_missing, is_number
from climort_engine.files.spelling.words import sex_of

Columns = dict[int, dict[str, str]]
_FEWEST_NUMBERED_WEEKS = 6


def times_across(texts: dict[int, str], kind: str) -> tuple[str, Columns]:
    """The columns of a row whose headings are weeks, dates or years, and which of those they are."""
    tests: dict[str, Callable[[str], object]] = {
        "week": week_of,
        "date": stamp_of,
        "day": day_and_month_of,
        "year": year_of,
    }
    if kind == "population":
        tests = {"year": lambda text: len(text) < 30 and year_within(text)}
    for role, test in tests.items():
        passed = [c for c, text in texts.items() if test(text)]
        # A misspelt week among the others is kept, to be reported.
        rest = [c for c, text in texts.items() if passed and c >= passed[0] and any(map(str.isdigit, text))]
        if passed and len(passed) >= 0.6 * len(rest) and len(passed) >= 0.5 * sum(c >= passed[0] for c in texts):
            if role == "day":
                days = {c: day_and_month_of(texts[c]) or (0, 0) for c in rest}
                return "date", {c: {"day": str(day), "month": str(month)} for c, (day, month) in days.items()}
            return role, {c: {role: texts[c]} for c in (passed if role == "year" else rest)}
    numbers = {c: int(text) for c, text in texts.items() if text.isdecimal() and len(text) <= 3}
    steps = [later - earlier for earlier, later in pairwise(numbers.values())]
    counts_up = steps.count(1) >= max(_FEWEST_NUMBERED_WEEKS - 1, 0.9 * len(steps))
    if kind == "deaths" and counts_up and min(numbers.values()) >= 1 and max(numbers.values()) <= 53:
        return "week", {c: {"week": texts[c]} for c in numbers}
    return "", {}


def named_values(layout: Layout, texts: dict[int, str], kind: str, provider: Provider) -> tuple[str, Columns]:
    """The columns whose headings say what they hold."""
    across, columns = (
        _climate_columns(layout, texts, provider) if kind == "climate" else _count_columns(layout, texts, kind)
    )
    if provider.repeated_headings:
        first_with = {texts[c]: c for c in reversed(columns)}
        columns = {
            c: {"variable": provider.repeated_headings[first_with[texts[c]] != c]} | each for c, each in columns.items()
        }
    wanted = TEMPERATURES if kind == "climate" else (kind, "rate") if kind == "population" else (kind,)
    if any(each.get("variable", wanted[0]) in (*wanted, "unstated") for each in columns.values()):
        return across, columns
    return "none", columns | {c: {} for c, text in texts.items() if spelt.is_any_value(text)}


def _count_columns(layout: Layout, texts: dict[int, str], kind: str) -> tuple[str, Columns]:
    said = {c: dict(found) for c, text in texts.items() if (found := spelt.count_variable(text))}
    said |= {
        c: {"sex": text} for c, text in texts.items() if c not in said and len(text) > 1 and sex_of(text) == "both"
    }
    for role in ("age", "sex"):
        if role not in layout.keys and any(role in each for each in said.values()):
            for each in said.values():
                if each.pop("total", None) or ("variable" in each and role == "sex"):
                    each.setdefault(role, "total")
            beside = {c: each for c, each in said.items() if each.get("variable", kind) != kind and role == "sex"}
            return role, {c: each for c, each in said.items() if role in each} | beside
    named = {c: {"variable": each["variable"]} for c, each in said.items() if each.keys() - {"total"} == {"variable"}}
    if any(each["variable"] == kind for each in named.values()) or any(map(spelt.is_any_value, texts.values())):
        return "none", named
    return "none", named | {c: {} for c, each in said.items() if each.keys() == {"total"} and len(texts) == 1}


def _climate_columns(layout: Layout, texts: dict[int, str], provider: Provider) -> tuple[str, Columns]:
    said = {}
    for c, text in texts.items():
        role = provider.roles.get(text.lower())
        if role != "ignore" and (found := {"variable": role} if role else spelt.climate_variable(text)):
            said[c] = dict(found)
    measures = {each.get("measure") for each in said.values()}
    if {"utci", "air"} <= measures:
        layout.remarks.append("it has both UTCI and air temperature, and UTCI is used")
        said = {c: each for c, each in said.items() if each.get("measure") != "air"}
    if any(each["variable"] == "mean" for each in said.values()):
        said = {c: each for c, each in said.items() if each["variable"] != "unstated"}
    return "none", said


def unnamed_values(layout: Layout, texts: dict[int, str], sample: Sample, kind: str, place: str) -> tuple[str, Columns]:
    """With no telling heading, the columns of numbers are the values: one for each region, if there are several."""
    numbers = {
        c: text
        for c, text in texts.items()
        if sample.mostly(c, lambda cell: is_number(cell) or is_missing(cell), 0.8)
        and any(map(is_number, sample.texts(c)))
    }
    numeric = {c: text for c, text in numbers.items() if not (spelt.is_other_figure(text) or spelt.role_of(text))}
    if numeric and (others := [layout.column_name(c) for c in numbers if c not in numeric]):
        layout.remarks.append(f"the numbers under {listed(others)} are not read")
    names = listed(map(layout.column_name, numeric))
    if not numeric:
        return "none", {}
    if "region" not in layout.keys and (len(numeric) > 1 or kind == "climate"):
        layout.remarks.append(
            f"the headings {names} are taken as names of regions"
            if len(numeric) > 1
            else f"the heading {names} is taken as the region's name"
        )
        return "region", {c: region_heading(text, kind) for c, text in numeric.items()}
    if len(numeric) > 1:
        role = "mean" if kind == "climate" else kind
        answers = {f"{text}={role}": text for text in numeric.values()}
        raise Question(f"{place}: no heading says which column holds the {kind}.", "columns", answers)
    layout.remarks.append(f"the {kind} values are taken from {names}, its only other column of numbers")
    return "none", {c: {} for c in numeric}


def region_heading(text: str, kind: str) -> dict[str, str]:
    """Such as "Athens", or "Athens_max"."""
    name = spelt.without_statistic(text)
    if kind == "climate" and name and (statistic := spelt.statistic_within(text)):
        return {"region": name, "variable": statistic}
    return {"region": text}
