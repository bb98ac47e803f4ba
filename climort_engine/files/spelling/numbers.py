"""Numbers as people write them: separators, flags and the signs for a missing value."""

import math
import re
from collections.abc import Iterable

from climort_engine.common.text import squashed
from climort_engine.files.grid import Word
from climort_engine.files.spelling.lexicon import WORDS
from climort_engine.files.spelling.words import word_set

_MISSING = word_set(
    ". .. ... … - -- --- – — / // //0 //// x f na n/a n.a. n.a nd n.d. s/d k.a. #n/a #nv #n/d * *** ? m"
)
_MISSING_FORM = re.compile(r":( ?@?[a-z]{1,4})?|\[[a-z]{1,3}\]|< ?\d\d?")
_NUMBER = re.compile(
    r"([-+−–]?) ?(\d[\d.,]*(?:[ '’\u00a0\u202f\u2009]\d{3}[\d.,]*)*|[.,]\d+)(e[-+]?\d{1,3})?"
    r"(?: [bcdefimnprsuz]{1,4}| ?\*+| ?[(\[][a-z]{1,3}[)\]]| ?[°º] ?[cf]?| ?%| ?[¹²³⁴-⁹][¹²³⁴-⁹,⁾]*)?"
)
_SPACING = dict.fromkeys(map(ord, " '’\u00a0\u202f\u2009"))
_WELL_FORMED = {
    "point": re.compile(r"(\d*|[1-9]\d{0,2}(,\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?"),
    "comma": re.compile(r"(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?"),
}
_PLAIN = re.compile(r"-?\d+(\.\d+)?")
_PACKED = re.compile(r"[-+]0\d{3},\w")
"""NOAA's hourly archive packs tenths and a mark into one cell, which looks like a decimal."""
UNREADABLE = -math.inf


def is_missing(word: Word) -> bool:
    return isinstance(word, str) and (
        not word
        or word.lower() in _MISSING
        or _is_said_to_be_missing(word)
        or bool(_MISSING_FORM.fullmatch(word.lower()))
    )


def _is_said_to_be_missing(word: str) -> bool:
    return word[0].isalpha() and squashed(word) in WORDS["label"]["missing"]


def as_whole(label: str) -> str:
    """Programs write a column of whole numbers as 7.0 once it has an empty cell."""
    return label[:-2] if label.endswith((".0", ",0")) and label[:-2].isdecimal() else label


def mark_of(word: Word) -> str:
    """The letters that a provider put after a number, as in "4021 p"."""
    match = re.search(r"\d(?: ([a-z]{1,4})| ?[(\[]([a-z]{1,3})[)\]])$", word.lower()) if isinstance(word, str) else None
    return match[1] or match[2] if match else ""


def is_number(word: Word) -> bool:
    return isinstance(word, float) or bool(_NUMBER.fullmatch(word.lower()))


def number_of(word: Word, decimal: str) -> float:
    """NaN for a missing value, and UNREADABLE for anything else that is no number."""
    if isinstance(word, float):
        return word
    if decimal == "point" and len(word) < 30 and _PLAIN.fullmatch(word):
        return float(word)
    if is_missing(word):
        return math.nan
    match = None if _PACKED.fullmatch(word) else _NUMBER.fullmatch(word.lower())
    if not match or not _WELL_FORMED[decimal].fullmatch(digits := match[2].translate(_SPACING)):
        return UNREADABLE
    digits = digits.replace(",", "") if decimal == "point" else digits.replace(".", "").replace(",", ".")
    value = float(digits + (match[3] or ""))
    return UNREADABLE if value > 1e100 else -value if match[1] not in ("", "+") else value


def roughly(word: Word) -> float:
    """Before the decimal mark is known."""
    return max(number_of(re.sub(r"[.,](?=\d{3}(?!\d))", "", word) if isinstance(word, str) else word, "point"), 0)


def decimal_evidence(words: Iterable[Word]) -> tuple[str, str]:
    """The decimal mark that the numbers prove, if any, and otherwise one that could be read both ways, if any."""
    votes = {"point": 0, "comma": 0}
    doubtful = ""
    for word in words:
        if isinstance(word, str) and ("." in word or "," in word) and (match := _NUMBER.fullmatch(word.lower())):
            digits = match[2].translate(_SPACING)
            fits = [mark for mark, form in _WELL_FORMED.items() if form.fullmatch(digits)]
            if match[3] and len(fits) > 1:
                # No one groups thousands before an exponent.
                fits = ["point" if "." in digits else "comma"]
            if len(fits) == 1:
                votes[fits[0]] += 1
                if votes[fits[0]] > 500:
                    break
            elif fits:
                doubtful = word
    return (max(votes, key=votes.__getitem__), "") if any(votes.values()) else ("", doubtful)
