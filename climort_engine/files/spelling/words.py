"""Reduce a label to what matters for recognising it."""

import re
import unicodedata
from functools import lru_cache

_BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]")
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-") | {"≥": ">=", "≤": "<="})


@lru_cache(maxsize=20_000)
def plain(text: str) -> str:
    """Lower case, without accents, with single spaces and one kind of dash."""
    letters = unicodedata.normalize("NFKD", text.translate(_DASHES).casefold())
    return " ".join("".join(each for each in letters if not unicodedata.combining(each)).split())


def unbracketed(text: str) -> str:
    return _BRACKETS.sub(" ", plain(text)).strip()


def squashed(text: str) -> str:
    """Letters and digits alone."""
    return re.sub(r"[\W_]+", "", plain(text))


def tokens(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text)


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_TOTALS = word_set(
    "total totals totale totaal totalt all insgesamt gesamt zusammen ensemble tous todos todas alle sum summe overall "
    "grandtotal ialt ogolem celkem συνολο yhteensa"
)
_SEXES = {
    "both": _TOTALS
    | word_set(
        "t b both bothsexes allsex allsexes persons people allpersons mf ambossexos totalpeople allgenders totalgender"
    ),
    "male": word_set("m male males men man mannlich manner hommes homme masculin maschi hombres homens mannen"),
    "female": word_set(
        "f w v female females women woman weiblich frauen femmes femme feminin femmine mujeres mulheres vrouwen"
    ),
    "unknown": word_set("u unk unknown notstated other unspecified x"),
}


def is_total(text: str) -> bool:
    # A century of dates is asked, and has no letters.
    return any(map(str.isalpha, text)) and squashed(unbracketed(text)) in _TOTALS


@lru_cache(maxsize=20_000)
def sex_of(text: str) -> str:
    """both, male, female or unknown; empty when it is no sex."""
    word = squashed(unbracketed(text))
    return next((sex for sex, words in _SEXES.items() if word in words), "")


def sex_within(title: str) -> str:
    """The one sex that a title or a sheet's name speaks of."""
    found = {sex_of(word) for word in tokens(plain(title)) if len(word) > 2 and word not in _TOTALS} - {"", "unknown"}
    return found.pop() if len(found) == 1 else ""
