"""Headings that run through time: weeks, dates, months, days or years."""

import re
from collections.abc import Callable, Collection
from difflib import SequenceMatcher
from itertools import pairwise
from statistics import median

from climort_engine.common.text import plain
from climort_engine.files.layout.layout import Columns
from climort_engine.files.spelling.count_headings import count_variable
from climort_engine.files.spelling.dates import (
    day_and_month_of,
    month_number,
    season_of,
    stamp_of,
    week_of,
    year_of,
    year_within,
)
from climort_engine.files.spelling.headings import is_mark

_HOUR = r"(?:h|hr|hour)?[ _]?([012]?\d)(?::00|h)?"
_NOTED_YEAR = r"(\d{4})(?:\d|\W*(?:[pr]|ytd|so far|to date|pr[eo][lv]i?\w*|vorl\w*|voorl\w*)\W*)"
_FEWEST_NUMBERED = 6
_WIDEST_STEP_IN_YEARS = 10


def times_across(texts: dict[int, str], kind: str, keys: Collection[str] = ()) -> tuple[str, Columns]:
    """Which of them a row's headings are, and their columns. `keys` are the roles that run down the sheet."""
    texts = {c: _without_noun(text, kind) for c, text in texts.items() if not is_mark(text)}
    tests: dict[str, Callable[[str], object]] = {
        "week": week_of,
        "date": stamp_of,
        "day_month": day_and_month_of,
        "year": year_of,
    }
    if kind == "population":
        tests = {"year": lambda text: len(text) < 30 and year_within(text)}
    for role, test in tests.items():
        passed = [c for c, text in texts.items() if test(text)]
        if role == "week" and 2 * len(dated := [c for c in passed if (week_of(texts[c]) or (0,))[0]]) > len(passed):
            passed = dated
        if role == "year" and kind != "population" and len(passed) > 1:
            texts = texts | (noted := _noted_years(texts, {year_of(texts[c]) or 0 for c in passed}))
            passed = sorted({*passed, *noted})
        if kind == "population":
            passed = _without_censuses(passed, texts)
        rest = [c for c, text in texts.items() if passed and c >= passed[0] and any(map(str.isdigit, text))]
        is_a_run = role == "year" and len(passed) > 3 and passed[-1] - passed[0] < len(passed) and "week" in keys
        are_most = passed and len(passed) >= max(0.6 * len(rest), 0.5 * sum(c >= passed[0] for c in texts))
        if is_a_run or are_most:
            if role != "year":
                return "week" if role == "week" else "date", {
                    c: {role: texts[c]} for c in rest if c in passed or _is_misspelt(texts[c], texts[passed[0]])
                }
            if _run_like_years([year_of(texts[c]) or year_within(texts[c]) or 0 for c in passed], bool(keys)):
                return role, {c: {role: texts[c], "part": re.sub(r"[\d\W_]+", " ", texts[c]).strip()} for c in passed}
    if "week" in keys and len(seasons := {c: {"season": text} for c, text in texts.items() if season_of(text)}) > 1:
        return "year", seasons
    hours = {c: {"hour": match[1]} for c, text in texts.items() if (match := re.fullmatch(_HOUR, text.lower()))}
    if kind == "climate" and "date" in keys and "hour" not in keys and len(hours) == 24:
        return "hour", hours
    months = {c: text for c, text in texts.items() if not text[:1].isdigit() and month_number(plain(text).rstrip("."))}
    if len(months) >= _FEWEST_NUMBERED and kind != "population":
        return "month", {c: {"month": text.rstrip(".")} for c, text in months.items()}
    return _numbered(texts, kind, keys)


def _without_noun(heading: str, kind: str) -> str:
    """PxWeb writes what is counted before each week."""
    noun, _, rest = heading.rpartition(" ")
    is_dated = kind == "deaths" and noun and (week_of(rest) or (0,))[0] and count_variable(noun) == {"variable": kind}
    return rest if is_dated else heading


def _without_censuses(columns: list[int], texts: dict[int, str]) -> list[int]:
    """Where the count that the estimates start from stands beside the estimate for its year."""
    bases = [c for c in columns if re.search(r"(?i)census|estimates? ?base", texts[c])]
    estimated = {year_within(texts[c]) for c in columns if c not in bases}
    return [c for c in columns if c not in bases or year_within(texts[c]) not in estimated]


def _noted_years(texts: dict[int, str], years: set[int]) -> dict[int, str]:
    """Such as "2021 so far" after 2020, or 2021 with a footnote's number run into it."""
    noted = {c: re.fullmatch(_NOTED_YEAR, text.lower()) for c, text in texts.items()}
    return {
        c: match[1]
        for c, match in noted.items()
        if match and int(match[1]) not in years and min(years) - 1 <= int(match[1]) <= max(years) + 1
    }


def _is_misspelt(heading: str, sound: str) -> bool:
    """Such a week is kept among the others, to be reported."""
    return SequenceMatcher(None, re.sub(r"\d", "0", heading), re.sub(r"\d", "0", sound)).ratio() > 0.7


def _run_like_years(years: list[int], beside_keys: bool) -> bool:
    """A row of counts near 2000 leaps about. Censuses can lie far apart, but their row names its keys too."""
    steps = [later - earlier for earlier, later in pairwise(years) if later != earlier]
    rising = sum(step > 0 for step in steps)
    one_way = max(rising, len(steps) - rising) >= 0.7 * len(steps)
    return len(steps) < 2 or (one_way and median(map(abs, steps)) <= _WIDEST_STEP_IN_YEARS * (1 + beside_keys))


def _numbered(texts: dict[int, str], kind: str, keys: Collection[str]) -> tuple[str, Columns]:
    form = r"(?:d|day|dia|tag|val|value|v)?[ _]?(\d\d?)\.?" if "month" in keys else r"(\d{1,3})\.?"
    numbers = {c: int(match[1]) for c, text in texts.items() if (match := re.fullmatch(form, text.lower()))}
    steps = [later - earlier for earlier, later in pairwise(numbers.values())]
    if kind == "population" or steps.count(1) < max(_FEWEST_NUMBERED - 1, 0.9 * len(steps)):
        return "", {}
    role, most = ("day", 31) if "month" in keys else ("month", 12) if "day" in keys else ("week", 53)
    if min(numbers.values()) < 1 or max(numbers.values()) > most or (role == "week" and kind == "climate"):
        return "", {}
    return role, {c: {role: str(number)} for c, number in numbers.items()}
