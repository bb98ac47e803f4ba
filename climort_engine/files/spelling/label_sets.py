"""What the labels of one column, or of one row of headings, are together."""

import re

from climort_engine.common.text import squashed
from climort_engine.files.spelling.age_labels import age_of
from climort_engine.files.spelling.age_series import filling_gaps
from climort_engine.files.spelling.count_headings import names_only
from climort_engine.files.spelling.lexicon import WORDS, words_of
from climort_engine.files.spelling.words import is_total, unbracketed
from climort_engine.places.names import is_place

_THE_REST = re.compile(r"\bothers?\b|elsewhere|unknown|not stated")
_PARTS = WORDS["label"]["parts"]


def whole_among(texts: list[str]) -> str:
    whole = [
        text
        for text in texts
        if is_total(text) or squashed(unbracketed(text.split(":")[0])) in WORDS["label"]["everything"]
    ]
    whole = whole or [text for text in texts if names_only("deaths", text)]
    return whole[0] if len(whole) == 1 else ""


def are_places(texts: list[str]) -> bool:
    some = [text for text in texts if text and not is_total(text)][:40]
    return bool(some) and 2 * sum(map(is_place, some)) > len(some)


def are_ages(texts: list[str]) -> bool:
    unknown = [text for text in texts if not age_of(text)]
    if not unknown and (singles := sorted(int(text) for text in texts if text.isdecimal())):
        return singles == list(range(len(singles))) and 80 <= len(singles) <= 125
    return bool(unknown and filling_gaps(unknown, filter(None, map(age_of, texts))))


def name_parts(texts: list[str]) -> bool:
    """Such as home and hospital, or town and country."""
    labels = set(texts)
    known = [each for each in labels if {squashed(each), *words_of(each)[:1]} & _PARTS]
    return len(known) >= max(2, len(labels) / 3)


def are_parts_of_a_whole(texts: list[str]) -> bool:
    """Each is known as one, or as the rest, so none can hold another."""
    labels = map(unbracketed, texts)
    return name_parts(texts) and all(squashed(each) in _PARTS or _THE_REST.search(each) for each in labels)
