"""What a heading says of a column of weather."""

import re
from functools import lru_cache

from climort_engine.common.text import plain, squashed
from climort_engine.files.spelling.headings import is_mark
from climort_engine.files.spelling.lexicon import WORDS, in_words
from climort_engine.files.spelling.words import BRACKETS, tokens, unbracketed, word_set

_STATISTICS, _AIR, _CLIMATE_FILLER = WORDS["statistic"], WORDS["weather"]["air"], WORDS["weather"]["filler"]
_AIR_CODES = {name: WORDS["weather"][name] for name in _STATISTICS}
_ANY_AIR = _AIR.union(*_AIR_CODES.values())
_UTCI_INPUTS = {
    "humidity": word_set(
        "humidity relativehumidity rh2m hurs rhum relhum ug upm rftu relativehumidity2m relativehumidity2mmean rh"
    ),
    "dew_point": word_set("dewpoint dewpoint2m dewpoint2mmean dewpointtemperature d2m tdps dwpt t2mdew td"),
    "wind": word_set("wind windspeed windspeed10m windspeed10mmean sfcwind ws10m ws wspd si10 fg fh fm va v"),
    "wind_u": word_set("u10 uas"),
    "wind_v": word_set("v10 vas"),
    "radiant": word_set("mrt tmrt tr radiant radianttemperature meanradianttemperature"),
}


def statistic_within(label: str) -> str:
    """mean, min or max, if the label names just one."""
    words = set(tokens(in_words(label)))
    found = [name for name in _STATISTICS if words & _STATISTICS[name]]
    found = found or [name for name in _STATISTICS if words & _AIR_CODES[name]]
    return found[0] if len(found) == 1 else ""


def without_statistic(heading: str) -> str:
    known = frozenset().union(*_STATISTICS.values(), *_AIR_CODES.values(), _AIR, {"utci"})
    return re.sub(r"[^\W_]+", lambda word: "" if plain(word[0]) in known else word[0], heading).strip(" _-.:")


@lru_cache(maxsize=20_000)
def climate_variable(heading: str) -> dict[str, str]:
    """The variable, and for a temperature its measure where the heading gives it."""
    label = unbracketed(heading)
    for name, codes in _UTCI_INPUTS.items():
        if squashed(label) in codes:
            return {"variable": name}
    for name, codes in _AIR_CODES.items():
        if squashed(label).removesuffix("adjust") in codes:
            return {"variable": name, "measure": "air"}
    words = _telling_words(heading)
    # degT is a bearing.
    if not words or squashed(label) == "degt" or words - _ANY_AIR.union(*_STATISTICS.values(), {"utci"}):
        return {}
    # Such as "average minimum", which is of many days.
    if sum(bool(words & each) for each in _STATISTICS.values()) > 1:
        return {}
    measure = "utci" if "utci" in plain(heading) else "air" if words & _ANY_AIR else ""
    return {"variable": statistic_within(heading) or "unstated", "measure": measure}


def _telling_words(heading: str) -> set[str]:
    return set(tokens(in_words(re.sub("(?i)(?<=tas)adjust", "", BRACKETS.sub(" ", heading))))) - _CLIMATE_FILLER


def qualified_temperature(heading: str, short_codes: bool = False) -> dict[str, str]:
    """Of a heading such as "Max temperature at Kew", whose other words are its `part`."""
    words = _telling_words(heading)
    is_air = any(len(word) > 2 or not word.isascii() or short_codes for word in words & _ANY_AIR)
    if (
        not is_air
        or words & WORDS["other"]["figures"] - _STATISTICS["mean"]
        or is_not_the_air(heading)
        or is_mark(heading)
    ):
        return {}
    part = " ".join(sorted(words - _ANY_AIR.union(*_STATISTICS.values())))
    return {"variable": statistic_within(heading) or "unstated", "measure": "air", "part": part}


def is_not_the_air(heading: str) -> bool:
    """Such as the soil's temperature, or an anomaly."""
    return not WORDS["other"]["temperatures"].isdisjoint(_telling_words(heading))


def names_temperature(text: str) -> bool:
    is_named = any(len(word) > 3 or not word.isascii() for word in _AIR.intersection(tokens(in_words(text))))
    return is_named or bool(
        re.search(r"temp(?!o)|utci|°[cf]|celsius|fahrenheit|t2m|\bt(mean|min|max|avg)", plain(text))
    )
