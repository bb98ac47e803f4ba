"""The region, age group and sex of each value."""

from functools import partial

import numpy as np

from climort_engine.common.ages import ALL_AGES, OPEN, AgeGroup
from climort_engine.common.arrays import Array
from climort_engine.common.messages import listed
from climort_engine.common.text import squashed
from climort_engine.files.choices import EVERY, Answer, Choices, Question
from climort_engine.files.grid import Word, text_of
from climort_engine.files.layout.cells import Cells
from climort_engine.files.observations import SEXES
from climort_engine.files.reading import UNNAMED
from climort_engine.files.spelling.age_labels import UNKNOWN_AGE, age_of
from climort_engine.files.spelling.age_series import filling_gaps
from climort_engine.files.spelling.lexicon import WORDS, words_of
from climort_engine.files.spelling.words import is_total, says_total, sex_of

_MOST_CODES = 25
_ALL = np.zeros((1, 1), int)


def regions_of(cells: Cells) -> tuple[list[str], Array]:
    if not cells.layout.has("region"):
        return [UNNAMED], _ALL
    texts, places = cells.labels("region")
    counts = np.bincount(places.ravel(), minlength=len(texts))
    spelling: dict[str, str] = {}
    for at in np.argsort(-counts, kind="stable"):
        spelling.setdefault(" ".join(texts[at].casefold().split()), texts[at])
    same = {text: spelling[" ".join(text.casefold().split())] for text in texts}
    if merged := [f"“{text}” as “{name}”" for text, name in same.items() if text != name]:
        cells.layout.remarks.append(f"names that differ only in case or spacing are one region ({listed(merged, 3)})")
    names = sorted(set(same.values()) - {""})
    is_sum = cells.parsed("region", lambda text: len(text) > 3 and is_total(text)) == 1
    if len(names) > 1 and cells.set_aside(is_sum, "totals over regions"):
        cells.layout.remarks.append("the total over regions is left out")
    if not names:
        return [UNNAMED], _ALL
    place = {name: at for at, name in enumerate(names)}
    region = cells.parsed("region", lambda text: place.get(same[text]))
    cells.reject(region < 0, "region", "Give the region's name.")
    return names, region


def ages_of(cells: Cells, choices: Choices) -> tuple[list[AgeGroup], Array]:
    layout = cells.layout
    if not layout.has("age"):
        return [ALL_AGES], _ALL
    texts, places = cells.labels("age")
    meant = [age_of(text) if text or layout.across != "death" else UNKNOWN_AGE for text in texts]
    meant = [
        group or (ALL_AGES if _is_a_total(cells, "age", text) else None)
        for text, group in zip(texts, meant, strict=True)
    ]
    unknown = {text for text, group in zip(texts, meant, strict=True) if text and not group}
    if found := unknown and filling_gaps(unknown, filter(None, meant)):
        meant = [found.get(text, group) for text, group in zip(texts, meant, strict=True)]
        shown = listed([f"“{text[:40]}” as {group.label}" for text, group in sorted(found.items())], 3)
        layout.remarks.append(f"going by their numbers, it reads {shown}")
    if role := next(filter(layout.has, ("age_span", "age_end")), ""):
        extents, of_extent = cells.labels(role)
        pairs, inverse = np.unique(places * len(extents) + of_extent, return_inverse=True)
        places = inverse.reshape(np.broadcast_shapes(places.shape, of_extent.shape))
        meant = [_extended(meant[pair // len(extents)], extents[pair % len(extents)], role) for pair in pairs.tolist()]
    elif "age" in layout.keys and not choices.top_age:
        _require_no_codes(cells, [text for text in texts if text.isdecimal()], texts)
    if layout.across == "death" and (in_days := _are_not_in_years(cells)).any():
        places, meant = np.where(in_days, len(meant), places), [*meant, AgeGroup(0, 0)]
    groups = sorted(set(filter(None, meant)))
    age = np.array([groups.index(group) if group else -1 for group in meant])[places]
    cure = "Give an age group like 20-64 or 85+. If a spreadsheet made it a date, format the column as text."
    cells.reject(age < 0, "age", cure)
    return groups, age


def _is_a_total(cells: Cells, role: str, label: str) -> bool:
    """Of a label that is empty or not understood: its figures are as large as the other labels' together."""
    texts, places = cells.labels(role)
    if role not in cells.layout.keys or (label and not says_total(label)) or any(map(str.isdigit, label)):
        return False
    own = np.nansum(cells.values, where=places == texts.index(label))
    return bool(0.45 < own / max(np.nansum(cells.values), 1) < 0.55 and len(texts) > 2)


def _are_not_in_years(cells: Cells) -> Array:
    """Lists of deaths give an infant's age in months, days or hours, and the unit in a column of its own."""
    layout = cells.layout
    for column in layout.spare:
        words = set(words_of(layout.headings[column]))
        if words & WORDS["key"]["age"] and words & WORDS["label"]["unit"]:
            units = cells.grid.codes[cells.rows.index, column, None]
            usual = text_of(cells.grid.words[int(np.bincount(units[:, 0]).argmax())])
            is_other = cells.grid.lookup(units, partial(_is_another_unit, usual), bool)
            layout.unread[column] = "the unit of the age"
            layout.remarks += [f"ages in a rarer unit under {layout.column_name(column)} are under 1"] * bool(
                is_other.any()
            )
            return is_other
    return np.zeros((1, 1), bool)


def _is_another_unit(usual: str, word: Word) -> bool:
    unit = squashed(text_of(word))
    return unit not in ("", "9", "99", squashed(usual), *WORDS["age"]["years"]) and age_of(unit) != UNKNOWN_AGE


def _extended(start: AgeGroup | None, extent: str, role: str) -> AgeGroup | None:
    if not start or start.first != start.last or start.first < 0:
        return start
    if not extent.isdecimal():
        return AgeGroup(start.first) if extent.lower() in ("+", "-1", "inf", "open", "", "na") else None
    last = int(extent) if role == "age_end" else start.first + int(extent) - 1
    return AgeGroup(start.first, last if last < 130 else OPEN) if last >= start.first else None


def _require_no_codes(cells: Cells, numbers: list[str], texts: list[str]) -> None:
    ages = sorted(map(int, numbers))
    are_all = all(text.isdecimal() or not text or age_of(text) in (ALL_AGES, UNKNOWN_AGE) for text in texts)
    usual = [age for age in ages if age not in (98, 99, 999)]
    if len(usual) < 2 or not are_all:
        return
    steps_by_one = usual[-1] <= _MOST_CODES and usual[-1] - usual[0] < len(usual) + 2
    if steps_by_one or sum(age >= 130 for age in usual) > len(usual) / 2:
        column = cells.layout.keys["age"]
        raise Question(
            f"{cells.grid.place}: the ages under {cells.layout.column_name(column)} run from {usual[0]} to "
            f"{usual[-1]}, "
            "as codes do. To keep age groups, write them like 65-74 in the file. What is to be done with these?",
            "picks",
            {EVERY: "Add all ages together"},
            cells.layout.reference(column),
            [Answer("They are ages in years", "top_age", "single")] * steps_by_one,
            [column],
        )


def sexes_of(cells: Cells, ages: list[AgeGroup], age: Array) -> Array:
    layout = cells.layout
    if not layout.has("sex"):
        return cells.rows.section_sex.clip(0)[:, None]
    unstated = "both" if "sex" not in layout.keys else "unknown" if layout.across == "death" else ""
    if not unstated and "" in cells.labels("sex")[0] and _is_a_total(cells, "sex", ""):
        unstated = "both"
    sex = cells.parsed(
        "sex", lambda text: SEXES.index(found) if (found := sex_of(text) if text else unstated) else None
    )
    if UNKNOWN_AGE in ages:
        sex = np.where((sex < 0) & (age == ages.index(UNKNOWN_AGE)), SEXES.index("unknown"), sex)
    cells.reject(sex < 0, "sex", "Give male, female or total.")
    return sex
