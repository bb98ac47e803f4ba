"""Dates and weeks as people write them. A date is not checked against a calendar here, since it may be a model's."""

import datetime
import re
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from climort_engine.common.text import plain
from climort_engine.files.spelling.lexicon import WORDS
from climort_engine.files.spelling.words import BRACKETS, unbracketed, without_code

_CLOCK = r"(?:[t ,]+(\d\d?)(?::(\d\d))?(?::\d\d(?:\.\d+)?)? ?([ap]m)? ?(?:z|[+-]\d\d(?::?\d\d)?)?(?: ?utc| ?gmt)?)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})(?:[-/. m]|\. )(\d\d?|[a-z]{{3,10}})(?:[-/. d]|\. )(\d\d?)\.?{_CLOCK}")
_EAST_ASIAN = re.compile(r"(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]")
_COMPACT_YEAR_LAST = re.compile(r"(\d\d)(\d\d)((?:19|20)\d\d)")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:[t :]?(\d\d):?(\d\d)?(?::?\d\d)?z?)?")
_YEAR_LAST = re.compile(rf"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{{4}}|\d\d){_CLOCK}")
_DAY_NAME = r"(?:[a-z]{3,10}\.?,? )?"
_DAY_MONTH = re.compile(
    rf"{_DAY_NAME}(\d\d?)(?:st|nd|rd|th|er)?[-/. ]*(?:de )?([a-z]{{3,10}})[-/., ]*(?:de )?(\d{{4}}|\d\d){_CLOCK}"
)
_MONTH_DAY = re.compile(rf"{_DAY_NAME}([a-z]{{3,10}})[-/. ]+(\d\d?)(?:st|nd|rd|th)?[-/, ]+(\d{{4}}|\d\d){_CLOCK}")
_SERIAL = re.compile(r"[1-7]\d{4}(?:[.,]\d+)?")
_WEEK_WORD = f"(?:{'|'.join(sorted(WORDS['key']['week']))}|calendar week|cw|sem|sm|se|[wusvt])"
_WEEK_FORMS = tuple(
    re.compile(form)
    for form in (
        rf"(?P<year>\d{{4}})[-_/., ]*{_WEEK_WORD}[-_. ]*(?P<week>\d\d?)(?:-\d)?",
        r"(?P<year>\d{4})(?:w1|x0)(?P<week>\d\d)",
        r"(?:kalw|week|wk|kw)[-_ ]?(?P<year>\d{4})(?P<week>\d\d)",
        rf"{_WEEK_WORD}[-_. ]*(?P<week>\d\d?)(?:(?:[-_/., ]+| of )(?P<year>\d{{4}}))?",
        rf"(?P<week>\d\d?)\.?(?:a|o|e|st|nd|rd|th)? ?{_WEEK_WORD}[-_/., ]*(?:(?:de |of |del )?(?P<year>\d{{4}}))?",
    )
)
_BARE_WEEK_FORMS = tuple(
    re.compile(form)
    for form in (
        r"(?P<year>\d{4})[-_/ ]?(?P<week>\d\d?)",
        r"(?P<year>\d{4})\.(?P<week>\d\d)",
        r"(?P<week>\d\d?)(?:[-_/. ](?P<year>\d{4})|\.0?|[ηaoe]|st|nd|rd|th)?",
    )
)
_WEEK_ENDING = re.compile(r"(?:week ?\d* end(?:ing|ed)(?: on)?|w/e):? (.*)", re.IGNORECASE)
_FROM_TO = re.compile(r"(.{8,}) (?:to|-|–|bis) (.{8,})")
ABOUT_THE_FILE = re.compile(
    r"(last\W+modified|updated?|extracted|published|released?|downloaded|(\d{4} )?boundaries)\b.*"
)
YEARS = range(1750, 2351)
_CENTURY_PIVOT = 69


class Stamp(NamedTuple):
    year: int
    month: int
    day: int
    minute: int = 0
    unordered: bool = False
    """Written like 03/04/2019, so that month and day may be the other way round."""
    short_year: bool = False


@lru_cache(maxsize=256)
def month_number(name: str) -> int:
    """0 when it is no month."""
    if name.isdecimal():
        return int(name[:4])
    # "Mar" also starts the Finnish November, and is March in more languages.
    votes = Counter(
        int(number) for number, names in WORDS["month"].items() for each in names if each.startswith(name)
    ).most_common(2)
    whole = (int(number) for number, names in WORDS["month"].items() if name in names)
    is_clear = len(name) > 2 and votes and (len(votes) == 1 or votes[0][1] > 2 * votes[1][1])
    return next(whole, votes[0][0] if is_clear else 0)


def stamp_of(text: str, serials: bool = False) -> Stamp | None:
    """With `serials`, also a spreadsheet's count of days."""
    text = text.lower() if text.isascii() else plain(_EAST_ASIAN.sub(r"\1-\2-\3", text))
    text = (serials and written_out(text)) or text
    clock: list[str | None] = []
    unordered = False
    # No month is numbered 19 or 20, so eight digits cannot be read both ways.
    if match := _COMPACT_YEAR_LAST.fullmatch(text) or _YEAR_LAST.fullmatch(text):
        (day, month, year, *clock), unordered = match.groups(), True
    elif match := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        year, month, day, *clock = match.groups()
    elif match := _DAY_MONTH.fullmatch(text):
        day, month, year, *clock = match.groups()
    elif match := _MONTH_DAY.fullmatch(text):
        month, day, year, *clock = match.groups()
    elif serials and _SERIAL.fullmatch(text):
        moment = datetime.datetime(1899, 12, 30) + datetime.timedelta(float(text.replace(",", ".")), 30)
        return Stamp(moment.year, moment.month, moment.day, moment.hour * 60 + moment.minute)
    else:
        return None
    full_year = in_full(year)
    stamp = Stamp(full_year, month_number(month), int(day), _minute(*clock), unordered, len(year) == 2)
    small, large = sorted((stamp.month, stamp.day)) if unordered else (stamp.month, stamp.day)
    return stamp if full_year in YEARS and 1 <= small <= 12 and 1 <= large <= 31 else None


def written_out(text: str) -> str:
    """Seconds or milliseconds since 1970, as a time in UTC; empty for anything else."""
    if not re.fullmatch(r"1[0-7]\d{8}|1\d{9}000", text):
        return ""
    return f"{datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=int(text[:10])):%Y-%m-%dt%H:%M}z"


def in_full(year: str) -> int:
    return int(year) if len(year) == 4 else int(year) + (2000 if int(year) < _CENTURY_PIVOT else 1900)


def _minute(hour: str | None = None, minute: str | None = None, half: str | None = None) -> int:
    hours = int(hour or 0)
    return (hours % 12 + 12 * (half == "pm") if half else hours) * 60 + int(minute or 0)


def minute_of(text: str) -> int | None:
    """From an hour or a time of day."""
    match = re.fullmatch(r"(\d\d?)(?::?(\d\d))?(?::\d\d)? ?([ap]m)? ?(?:utc|z|h)?", text.lower())
    return _minute(*match.groups()) if match else None


@lru_cache(maxsize=20_000)
def week_of(text: str, bare: bool = False) -> tuple[int, int] | None:
    """The year, 0 if it is not given, and the number. With `bare`, also forms that only a week column explains."""
    label = unbracketed(text).rstrip("* ")
    for form in _WEEK_FORMS + _BARE_WEEK_FORMS * bare:
        if match := form.fullmatch(label):
            year = int(match["year"] or 0)
            return (year, int(match["week"])) if not year or year in YEARS else None
    return week_of(rest) if (rest := without_code(text)) else None


def last_day_in(label: str) -> str:
    """The last day in "Week 1 ending 5 January 2019" or "2019-01-07 to 2019-01-13"; empty for anything else."""
    if match := _WEEK_ENDING.fullmatch(BRACKETS.sub("", label).strip()):
        return match[1] if stamp_of(match[1]) else ""
    match = _FROM_TO.fullmatch(label)
    return match[2] if match and stamp_of(match[1]) and stamp_of(match[2]) else ""


def season_of(text: str) -> int | None:
    """The first year of a season such as 2017-18 or 2017/2018."""
    match = re.fullmatch(r"(\d{4}) ?[-/–] ?(\d\d|\d{4})", text)
    return int(match[1]) if match and (int(match[1]) + 1) % 100 == int(match[2]) % 100 else None


def is_whole_year(text: str) -> bool:
    """A year's total among its weeks, as 2019 or 2019JJ00."""
    return bool(re.fullmatch(r"(19|20)\d\d(JJ00)?\**", text))


def year_of(text: str) -> int | None:
    match = re.fullmatch(
        r"(?:[xy]|year |anul |jahr |año |ano |anno )?"
        r"(\d{4})(?:[.,]0|[+*]| ?\d\)|[¹²³⁴-⁹⁾]+| ?[(\[][^)\]]*[)\]]| [a-z]{1,2})?",
        text.lower(),
    )
    return int(match[1]) if match and int(match[1]) in YEARS else None


def year_within(text: str) -> int | None:
    """The one year that a label such as "1 January 2015" or "2015-Q3" holds."""
    years = [int(each) for each in re.findall(r"(?<!\d)\d{4}(?!\d)", text) if int(each) in YEARS]
    stamp = stamp_of(text)
    return stamp.year if stamp else years[0] if len(years) == 1 else year_of(text)


def time_within_year(label: str) -> str:
    """What a label such as 2019Q1 or "1 July 2019" says beyond its year; empty if that is not a time."""
    words = re.findall(r"\d+|[a-z]+", re.sub(r"(?<!\d)(19|20)\d\d(?!\d)", " ", unbracketed(label)))
    return "" if year_of(label) else " ".join(word for word in words if word.isdecimal() or month_number(word))


def day_and_month_of(text: str) -> tuple[int, int] | None:
    """From 31.1., 31 January or Jan-31."""
    label = plain(text)
    if match := re.fullmatch(r"(\d\d?)\.(\d\d?)\.", label) or re.fullmatch(r"(\d\d?)[-/. ]*([a-z]{3,10})\.?", label):
        day, month = match.groups()
    elif match := re.fullmatch(r"([a-z]{3,10})[-/. ]*(\d\d?)", label):
        month, day = match.groups()
    else:
        return None
    return (int(day), month_number(month)) if 1 <= int(day) <= 31 and 1 <= month_number(month) <= 12 else None
