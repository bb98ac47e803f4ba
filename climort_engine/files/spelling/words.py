"""Reduce a label to what matters for recognising it."""

import re
from functools import lru_cache

from climort_engine.common.text import plain, squashed
from climort_engine.files.spelling.lexicon import WORDS, words_of

BRACKETS = re.compile(r"[(（][^)）]*[)）]|\[[^\]]*\]")
_FOOTNOTE = re.compile("[¹²³⁰⁴-⁹][¹²³⁰⁴-⁹,⁾]*")
_CODE_FIRST = re.compile(r"(?:\S*\d\S*|[A-Z]{1,3}):? +(?:- +)?(.*(?:[^\W\d_]|\+|\d ?- ?\d).*)")


def unbracketed(text: str) -> str:
    return BRACKETS.sub(" ", plain(_FOOTNOTE.sub("", text))).strip()


def without_code(label: str) -> str:
    """The text of a cell such as "U01 Week 1", which has its code first; empty for any other."""
    return match[1] if (match := _CODE_FIRST.fullmatch(label)) else ""


def tokens(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text)


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_LABELS = WORDS["label"]
_TOTALS = _LABELS["total"]
_SEXES = {
    "both": _TOTALS | _LABELS["both"],
    "male": _LABELS["male"],
    "female": _LABELS["female"],
    "unknown": _LABELS["other_sex"] | _LABELS["unknown"],
}


def is_total(text: str) -> bool:
    # A century of dates is asked, and has no letters.
    if not any(map(str.isalpha, text)):
        return False
    label = unbracketed(text)
    in_each_language = len(words := tokens(label)) == 2 and _TOTALS.issuperset(words)
    return squashed(label) in _TOTALS or text.upper() == "_T" or in_each_language


def says_total(label: str) -> bool:
    """Among other words, as in "North total" or "All districts"."""
    words = words_of(label)
    return bool(words) and not {words[0], words[-1]}.isdisjoint(_TOTALS | _LABELS["whole"])


@lru_cache(maxsize=20_000)
def sex_of(text: str) -> str:
    """both, male, female or unknown; empty when it is no sex."""
    word = squashed(unbracketed(text))
    found = next((sex for sex, words in _SEXES.items() if word in words), "")
    return found or _both_in_words(text) or (sex_of(rest) if len(rest := without_code(text)) > 2 else "")


def _both_in_words(text: str) -> str:
    """Such as "Men and women" or "Sex, total"."""
    words = set(words_of(unbracketed(text))) - _LABELS["and"] - WORDS["key"]["sex"]
    names_each = words & _SEXES["male"] and words & _SEXES["female"]
    is_both = (names_each or words & _TOTALS) and words <= _SEXES["male"] | _SEXES["female"] | _TOTALS
    is_one = not names_each and words - _TOTALS
    return "both" if is_both and not is_one and not any(map(str.isdigit, text)) else ""


def sex_within(title: str) -> str:
    """The one sex that a title or a sheet's name speaks of."""
    found = {
        sex_of(word) for word in tokens(plain(_FOOTNOTE.sub("", title))) if len(word) > 2 and word not in _TOTALS
    } - {"", "unknown"}
    return found.pop() if len(found) == 1 else ""
