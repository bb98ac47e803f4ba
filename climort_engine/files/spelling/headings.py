"""What a heading says of a column that is not a value: its role, or its unit."""

import re
from functools import lru_cache

from climort_engine.common.text import plain, squashed
from climort_engine.files.spelling.count_headings import COUNTS
from climort_engine.files.spelling.lexicon import WORDS, in_words, words_of
from climort_engine.files.spelling.words import unbracketed

_FILLER = WORDS["key"]["filler"]
_ROLE_OF = {word: role for role, words in WORDS["key"].items() if role != "filler" for word in words}
_TOGETHER = {
    frozenset(roles.split()): role
    for roles, role in {
        "week year": "week",
        "week date": "week",
        "date year": "date",
        "date hour": "date",
        "date day": "date",
        "week week_end": "week_end",
        "date week week_end": "week_end",
        "week week_start": "week_start",
        "date week week_start": "week_start",
        "age year": "age",
    }.items()
}
_MARKS = re.compile("|".join(["^q_", "(?<=[a-z])qf$", *sorted(WORDS["other"]["marks"])]))
_LEVELS = dict.fromkeys(("country", "state", "province", "uf", "stname"), 1) | {"county": -1, "ctyname": -1}
_LEVELS |= dict.fromkeys(("city", "town", "place"), -2)
# TA_F is FLUXNET's temperature with its gaps filled, in °C.
_UNITS = {
    "F": r"[°º] ?f\b|(?<!^ta)[(\[_ ]f[)\]]?$|fahrenheit|deg(rees?)?[ _]?f\b|^tmpf$",
    "K": r"(^|[(\[_ ])k[)\]]?$|kelvin|deg(rees?)?[ _]?k\b",
    "tenths": r"0[.,]1 ?([°º]|deg(rees?)?)? ?c|1/10 ?°|tenths",
    "C": r"[°º] ?c\b|(^|[(\[_ ])c[)\]]?$|celsius|deg(rees?)?[ _]?c\b",
    "km/h": r"km/?h",
    "mph": r"mp/?h",
    "knots": r"\b(kn|kt|knots)\b",
}


@lru_cache(maxsize=20_000)
def role_of(heading: str) -> str:
    """Every word must bear the role out. Eurostat writes `geo\\TIME_PERIOD` and `geo: Geopolitical entity`."""
    heading = re.sub(r"\s\d ?= ?[^\W\d_]+", "", heading)
    label = re.split(r"[\\:]", unbracketed(in_words(heading)))[0]
    without_footnote = re.sub(r"(?<=[a-z]{8})\d$", "", squashed(label))
    if squashed(label) == "landarea":
        return ""
    if role := _ROLE_OF.get(squashed(label)) or _ROLE_OF.get(without_footnote):
        return role
    words = [word for word in re.findall(r"[^\W_]+", re.sub(r"\w+[- ]year (?=age)", "", label)) if word not in _FILLER]
    # "Week of death" is a week, and "deaths in week" is not. Nor is "place of death" a region.
    own = words[:1] + [word for word in words[1:] if word not in COUNTS["deaths"]]
    if len(own) == 2 and own[0] in COUNTS["deaths"] and _ROLE_OF.get(own[1]) in ("date", "year"):
        own = own[1:]
    roles = {_ROLE_OF.get(word, "") for word in own}
    # Places are numbered by their level or their edition, as in ADM1_NAME or ladcode21.
    if "" in roles and {_ROLE_OF.get(word.rstrip("0123456789")) for word in own if not word.isdecimal()} == {"region"}:
        return "region" * (own == words and len(max(re.findall(r"\d+", label), key=len)) < 3)
    if len(roles - {"region"}) == 1 and "name" in own:
        roles.discard("region")
    if roles == {"region"} and own != words and own[0] in ("place", "location", "site", "ort"):
        return ""
    return min(roles) if len(roles) == 1 else _TOGETHER.get(frozenset(roles), "")


def mentions(role: str, heading: str) -> bool:
    """Among words that are not known. That is enough only where nothing else has the role, and the cells fit it."""
    words = words_of(unbracketed(heading))
    is_figure = is_other_figure(heading) or any(word in counts for counts in COUNTS.values() for word in words[:1])
    return {_ROLE_OF.get(word) for word in words} - {None} == {role} and not (is_figure or is_of_birth(heading))


def side_of_week(heading: str) -> str:
    """starting or ending, if the heading of a column of dates says which."""
    words, own = {*words_of(heading), squashed(heading)}, set(words_of(unbracketed(heading)))
    # A little word counts only by itself: "From" does, and "Mon to Sun" does not.
    alone = own - _ROLE_OF.keys() - _FILLER
    sides = [
        side
        for side in ("starting", "ending")
        if words & WORDS["side"][side] or (len(alone) == 1 and alone <= WORDS["side"][f"{side}_alone"])
    ]
    return sides[0] if len(sides) == 1 else ""


def unit_of(label: str) -> str:
    if lettered := re.search(r"(?:[Tt]emp[A-Za-z]*[a-z]|[Tt]emp)([CF])$", label):
        return lettered[1]
    return next(
        (unit for unit, form in _UNITS.items() if re.search(form, label.lower().replace("℃", "°c").replace("℉", "°f"))),
        "",
    )


def is_other_figure(heading: str) -> bool:
    """A number that is plainly not what is wanted, such as rainfall or a rate."""
    is_rate = re.search(r"%|\bper[ _]?(\d|cent|thousand|million)", heading.lower())
    return bool(is_rate) or plain(heading) == "x" or not WORDS["other"]["figures"].isdisjoint(words_of(heading))


def level_of(heading: str) -> int:
    """Of a column of places: the smaller they are, the lower; 0 if it does not say."""
    return min((_LEVELS[word] for word in words_of(heading) if word in _LEVELS), default=0)


def is_longitude(heading: str) -> bool:
    return squashed(unbracketed(heading)) in ("lon", "long", "longitude", "lng", "longitud")


def is_of_birth(heading: str) -> bool:
    return bool(re.search(r"birth|cohort|nais|nac|nasc|geb(urt|oor)|\bdob\b", plain(heading)))


def is_mark(heading: str) -> bool:
    """Of a column that says how good the values are."""
    return bool(_MARKS.search(plain(heading)))
