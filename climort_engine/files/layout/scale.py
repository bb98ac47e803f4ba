"""Whether people are counted in persons, thousands or more."""

import re
from itertools import compress

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.text import plain
from climort_engine.files.choices import MENUS, Choices, Question
from climort_engine.files.layout.cells import Cells
from climort_engine.files.layout.stated import constant_labels, titles, unit_labels
from climort_engine.files.spelling.count_headings import names
from climort_engine.files.spelling.lexicon import WORDS, needs_no_spaces, words_of

_FACTORS = {"persons": 1, "thousands": 1000, "ten thousands": 10_000, "lakhs": 100_000, "millions": 1_000_000}
_NOT_A_SCALE = re.compile(
    r"\b(per|pour|por|je|pro|na|на|nearest|(over|than)(?= \d| one)) (one |the )?(\d[\d ,.]*)?\S*|thousand oaks"
    r"|round\w+ to \w+|(?<![\d,.])(?<!table )(?<!nuts )(?<!level )(?<!\d{4}[-/])"
    r"(?!1 ?[^\d.,])[1-9]\d{0,2}([.,]\d)? ?[^\W\d_]+"
    r"|(thousands?|millions?) (of )?(eur|usd|us ?(?:\$|dollar)|gbp|dollar|pound|km|sq|ha\b|hect|ton|[$€£])"
)
"""Rates, rounding, sizes of towns and other things' units."""
_FORMS = {
    "thousands": r"(\bin|\ben|\bi|\bx|[(\[×]) ?1[ ,.]?000\b(?![ ,.]\d)|['’(]000|\b1?,?000s|^ths"
    r"|(^|[,:] )1[ ,.]?000 [^\W\d_]+\.?$|\bmil (pess|pers|hab)|\ben miles|\bmiles de|\(miles\)|\bbin kis|\(bin\)",
    "ten thousands": r"\(10[ ,]?000 (persons|people)",
    "lakhs": r"\blakhs?\b",
    "millions": r"\bin millions|[(,] ?millions?\b|^millions|\bmio\b",
}
_ABOUT_THE_UNIT = re.compile(
    r"(?i)^\W*(unit|einheit|in (thou|mill))|(figures|numbers|data|values|population)( are| is)? in (thou|mill|['’]0)"
)
_SMALL_POPULATION = 400_000
_FEW_PLACES_HOLD = 1.5e9
_SHORT_LABEL = 30


def population_factor(cells: Cells, choices: Choices, is_population: Array) -> int:
    where, headings = np.broadcast_to(is_population, cells.kept.shape), _headings(cells, is_population)
    if choices.scale or not headings:
        return _FACTORS[choices.scale or "persons"]
    labels = [text for text in constant_labels(cells) if names("population", text) or len(text) < _SHORT_LABEL]
    units = [label for label, _ in unit_labels(cells)]
    corner = cells.layout.headings[:1] * (cells.layout.across != "none")
    figures = cells.values[where & np.isfinite(cells.values)][:100_000]
    own, around = (*headings[:5], *units, *labels, *corner), (*titles(cells), *_notes(cells, is_population))
    for text in (*own, *around, cells.provider.scale):
        if scale := _scale_in(text):
            if text in around and len(figures) and np.median(figures) * _FACTORS[scale] > _FEW_PLACES_HOLD:
                doubt = f"{cells.grid.place} speaks of {scale}, but has populations such as {np.median(figures):,.0f}."
                raise Question.from_menu(f"{doubt} What do they count?", "scale", about=cells.columns)
            cells.layout.remarks.append(f"the population is given in {scale}, and was multiplied out")
            return _FACTORS[scale]
    # Averages end in halves or run on, and exposures say what they are. Thousands have up to three decimals.
    is_broken = len(figures) and (figures % 0.25 > 0).mean() > 0.5
    is_exposure = re.search("exposure|person.years", " ".join([*headings, *titles(cells)]).lower())
    is_scaled = is_broken and (np.allclose(figures, figures.round(3), rtol=0) or figures.max() < 2000)
    if is_scaled and not is_exposure and figures.max() < _SMALL_POPULATION:
        text = f"{cells.grid.place} has populations such as {figures[figures % 0.25 > 0][0]:.10g}. What do they count?"
        raise Question(text, "scale", MENUS["scale"][1], about=cells.columns)
    return 1


def deaths_factor(cells: Cells, are_deaths: Array) -> int:
    """Only their own heading or unit counts: a title may speak of the population's."""
    units = [label for label, is_only in unit_labels(cells) if is_only] * bool(are_deaths.all())
    if scale := next(filter(None, map(_scale_in, [*_headings(cells, are_deaths)[:1], *units])), ""):
        cells.layout.remarks.append(f"the deaths are given in {scale}, and were multiplied out")
    return _FACTORS[scale or "persons"]


def _columns(cells: Cells, where: Array) -> list[int]:
    return list(compress(cells.columns, np.broadcast_to(where.any(axis=0), len(cells.columns))))


def _headings(cells: Cells, where: Array) -> list[str]:
    return [cells.layout.headings[c] for c in _columns(cells, where)]


def _scale_in(text: str) -> str:
    label = _NOT_A_SCALE.sub("", plain(text)).strip()
    words = set(words_of(label))

    def says(scale: str) -> bool:
        known = WORDS["scale"].get(scale.replace(" ", "_"), frozenset())
        return bool(words & known or re.search(_FORMS[scale], label)) or any(
            word in label for word in known if needs_no_spaces(word)
        )

    return next(filter(says, _FORMS), "")


def _notes(cells: Cells, is_population: Array) -> list[str]:
    """The rows between the header and the figures, and those footnotes that are about the unit."""
    grid, rows = cells.grid, cells.rows.index[cells.rows.has_number]
    if not len(rows):
        return []
    between = range(cells.layout.header + 1, min(rows[0], cells.layout.header + 4))
    below = (" ".join(filter(None, grid.row(at))) for at in range(rows[-1] + 1, min(rows[-1] + 20, len(grid.codes))))
    columns = [0, *_columns(cells, is_population)[:4]]
    return [*(grid.row(at)[c] for at in between for c in columns), *filter(_ABOUT_THE_UNIT.search, below)]
