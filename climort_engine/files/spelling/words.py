"""Reduce a label to what matters for recognising it."""

import re
from functools import lru_cache

from climort_engine.common.text import plain, squashed

_BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=[A-Z][a-z])(?=[A-Z][a-z]{2})|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_CODE_FIRST = re.compile(r"(?:\S*\d\S*|[A-Z]{1,3}) +(?:- +)?(.*(?:[^\W\d_]|\+|\d-\d).*)")


def unbracketed(text: str) -> str:
    return _BRACKETS.sub(" ", plain(text)).strip()


def spaced(heading: str) -> str:
    """NumberOfDeaths as Number Of Deaths."""
    return _CAMEL.sub(" ", heading)


def without_code(label: str) -> str:
    """The text of a cell such as "U01 Week 1", which has its code first; empty for any other."""
    return match[1] if (match := _CODE_FIRST.fullmatch(label)) else ""


def tokens(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text)


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_TOTALS = word_set(
    "total totals totale totaal totalt all insgesamt gesamt zusammen ensemble tous todos todas alle sum summe overall "
    "grandtotal ialt ogolem celkem συνολο yhteensa totalnacional helelandet samtliga razem osszesen kokku toplam"
)
_SEXES = {
    "both": _TOTALS
    | word_set(
        "t b both bothsexes allsex allsexes persons people allpersons mf ambossexos totalpeople allgenders totalgender "
        "ambos totaalmannenenvrouwen mannenenvrouwen badakonen beggekjonn total2sexes"
    ),
    "male": word_set(
        "m male males men man mannlich manner hommes homme masculin maschi hombres homens mannen "
        "hombre masculino maschio menn mænd miehet muzi mezczyzni"
    ),
    "female": word_set(
        "f w v female females women woman weiblich frauen femmes femme feminin femmine mujeres mulheres vrouwen "
        "mujer femenino feminino femmina kvinnor kvinner kvinder naiset zeny kobiety"
    ),
    "unknown": word_set("u unk unknown notstated other unspecified x na ignorado indeterminado unbekannt inconnu"),
}


def is_total(text: str) -> bool:
    # A century of dates is asked, and has no letters.
    return any(map(str.isalpha, text)) and squashed(unbracketed(text)) in _TOTALS


@lru_cache(maxsize=20_000)
def sex_of(text: str) -> str:
    """both, male, female or unknown; empty when it is no sex."""
    word = squashed(unbracketed(text))
    found = next((sex for sex, words in _SEXES.items() if word in words), "")
    return found or (sex_of(rest) if len(rest := without_code(text)) > 2 else "")


def sex_within(title: str) -> str:
    """The one sex that a title or a sheet's name speaks of."""
    found = {sex_of(word) for word in tokens(plain(title)) if len(word) > 2 and word not in _TOTALS} - {"", "unknown"}
    return found.pop() if len(found) == 1 else ""
