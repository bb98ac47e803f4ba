"""The day of the year that a table's populations are for, where the file says."""

import re
from pathlib import PurePath

import numpy as np

from climort_engine.common.text import plain
from climort_engine.files.layout.cells import Cells
from climort_engine.files.layout.stated import constant_labels
from climort_engine.files.spelling.count_headings import names
from climort_engine.files.spelling.dates import ABOUT_THE_FILE, month_number, stamp_of, year_within

JANUARY, DECEMBER = "january", "december"
_DAYS = {(1, 1): JANUARY, (31, 12): DECEMBER}
_OTHER = "other"
_MONTH = r"(?P<month>[^\W\d_]{3,10})\.?"
_YEAR = r"(?:[ ,_/-]*(?:de )?(?P<year>\d{4}|(?<![ ,])\d\d))?"
_DATES = tuple(
    re.compile(form + _YEAR)
    for form in (
        rf"(?<![\d.])(?P<day>\d\d?)(?:st|th|er|\.?[o°]|ησ?|\.)?[ _-]?(?:of |de |di )?{_MONTH}",
        rf"(?<!\d{{4}}[ _-])\b{_MONTH}[ _-]?(?P<day>\d\d?)(?:st|th)?(?!\d)",
        r"\b(?:am|zum|per|op|au|al|at|on|stand:?) (?P<day>\d\d?)[./](?P<month>\d\d?)(?!\d)[./]?",
    )
)
_WORDS = {
    JANUARY: r"demo_(r_)?(pjan|d2jan)|(?<![a-z])proj_(stp)?\d\d|(start|beginning) of (the )?year|jahres(anfang|beginn)",
    DECEMBER: r"end of (the )?year|year[ -]end\b|jahresende",
    _OTHER: r"\bmid[ _-]?(year|\d{4})|jahresmitte|exposure|person[ -]years|durchschnitt|\bmittlere|gemiddeld"
    r"|\b(average|avg|mean|moyenne|medi[ao])\b",
}


def population_day(cells: Cells, kind: str) -> str:
    """JANUARY for the year's first day, DECEMBER for its last; empty without evidence, or with any against."""
    layout, grid = cells.layout, cells.grid
    if kind == "climate" or cells.provider.repeated_headings:
        return ""
    headings = [layout.headings[c] for c, each in layout.values.items() if each.get("variable", kind) == "population"]
    found = {day for text in headings for day in _days_in(text)}
    if kind == "population":
        periods = _periods(cells)
        # A date among the periods outweighs a title, and one period without a date leaves the others' in doubt.
        dated = {next(iter(_days_in(text)), "") for text in periods}
        found |= dated - {""} if len(dated) == 1 else {_OTHER} if dated else set()
        years = set(map(year_within, periods))
        titles = layout.titles(grid)
        keys = [layout.headings[c] for role, c in layout.keys.items() if role in ("year", "date")]
        for text in (PurePath(grid.name).stem, grid.sheet, *titles, *keys, *constant_labels(cells)):
            text = ABOUT_THE_FILE.sub("", plain(text))
            found |= _days_in(text, years if names("population", text) else set())
        if re.search(cells.provider.january or "(?!)", " ".join(titles), re.IGNORECASE):
            found.add(JANUARY)
    return found.pop() if len(found) == 1 and _OTHER not in found else ""


def _days_in(text: str, years: set[int | None] | None = None) -> set[str]:
    """Given `years`, a date with a year counts only if that is the table's one year: it may be the file's own date."""
    if years is None and (stamp := stamp_of(text)):
        return {_DAYS.get((max(stamp.day, stamp.month), min(stamp.day, stamp.month)), _OTHER)}
    text = plain(text)
    found = {day for day, words in _WORDS.items() if re.search(words, text)}
    for match in (match for form in _DATES for match in form.finditer(text)):
        month = 1 if match["month"].startswith("ιαν") else month_number(match["month"])
        if month and (years is None or not match["year"] or years == {int(match["year"])}):
            found.add(_DAYS.get((int(match["day"]), month), _OTHER))
    return found


def _periods(cells: Cells) -> list[str]:
    """The labels of the periods that have figures."""
    if not (role := next(filter(cells.layout.has, ("date", "year")), "")):
        return []
    filled, (texts, places) = cells.kept & ~np.isnan(cells.values), cells.labels(role)
    return [texts[at] for at in np.unique(np.broadcast_to(places, filled.shape)[filled])]
