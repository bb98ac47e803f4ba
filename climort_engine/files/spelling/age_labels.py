"""Age groups as providers write them."""

import re
from collections.abc import Iterable
from functools import lru_cache

from climort_engine.common.ages import ALL_AGES, OPEN, AgeGroup
from climort_engine.common.text import squashed
from climort_engine.files.spelling.dates import month_number
from climort_engine.files.spelling.lexicon import WORDS, in_words
from climort_engine.files.spelling.words import is_total, unbracketed, without_code, word_set

UNKNOWN_AGE = AgeGroup(-1, -1)
OPEN_ENDED = AgeGroup(-2, -2)
"""Eurostat's Y_OPEN: everyone older than the last age given for that region and year."""
NOT_A_GROUP = AgeGroup(-3, -3)
"""A row such as "Median age"."""

_OLDEST = 130
_FILLER = re.compile(
    r"age at time of death|age au moment du deces|age group|"
    r"(?<![a-z])(ages?d?|years?|yrs?|old|of|from|between|jahren?|j|alter|von|ans?|de|"
    r"des|"
    r"jahrigen?|anos?|anni|jaar|ar|lat|let|v|y|a(?=\s*\d+\s*(?:$|[-+p])))(?![a-z])"
)
_UP_TO = r"(?:-|to?|through|thru|and|bis|a|al|tot en met|t/m|\.\.|\s)"
_OR_MORE = (
    r"(?:\+|-|p|plus|max|inf|w|and (?:over|older|above|up|more)|or (?:over|older|more|above)|& over|u\.? mehr|"
    r"und (?:mehr|alter)|"
    r"oder mehr|(?:et|ou) plus|(?:o |e |ou |y )?(?:mas|mais|piu|oltre)|(?:en |of )?ouder|over|"
    r"(?:eller|og) (?:eldre|aldre|mer|over|derover)|[ai] (?:vice|wiecej))"
)
_FORMS = (
    (r"(\d+)", lambda a: (a, a)),
    (r"(\d+) ?(?:to (?:under|less than|<)|bis unter|tot|- ?<) ?(\d+)", lambda a, b: (a, b - 1)),
    (rf"(\d+) ?{_UP_TO} ?(\d+)", lambda a, b: (a, b if b < _OLDEST else OPEN)),
    (rf"(\d+) ?{_OR_MORE}", lambda a: (a, OPEN)),
    (r"(?:> ?=|ge|\+|ab) ?(\d+)", lambda a: (a, OPEN)),
    # Strictly one year more, but tables use these beside a group that ends the year before.
    (r"(?:>|gt|over|above|uber|plus|mas) ?(\d+)", lambda a: (a + (a % 5 == 4), OPEN)),
    (r"(?:<|lt|under|less than|younger than|below|unter|moins|menos|jonger dan) ?(\d+)", lambda a: (0, a - 1)),
    (r"(?:<=|le|up to|fino a|bis|hasta|ate|jusqu'a) ?(\d+)", lambda a: (0, a)),
    (r"(\d+) (?:and|or) (?:under|younger|less)", lambda a: (0, a)),
)
_MEANINGS = {
    "over": WORDS["age"]["older"],
    "under": WORDS["age"]["younger"],
    "-": WORDS["age"]["to"],
    "unknown": WORDS["label"]["unknown"],
    "": WORDS["age"]["years"].union(
        WORDS["key"]["age"], WORDS["key"]["filler"], WORDS["label"]["and"], WORDS["label"]["total"], ["than", "las"]
    ),
}
_YEARS = WORDS["age"]["years"]
_OF_AGE = WORDS["key"]["age"].union(*WORDS["age"].values())
_NAMED = {
    ALL_AGES: word_set(
        "allages allage allagegroups totalallages alleleeftijden totaalleeftijd tousages touslesages "
        "ageaumomentdudecestouslesages ageattimeofdeathallages tot "
        "todaslasedades todasasidades tutteleeta allealtersgruppen allaaldrar allealdre alderialt totalage agetotal"
    ),
    UNKNOWN_AGE: word_set("agenotstated ageattimeofdeathnotstated na nan null ns missing") | WORDS["label"]["unknown"],
    AgeGroup(0, 0): word_set("infants infant underone underoneyear"),
    OPEN_ENDED: word_set("yopen openendedageclass"),
    NOT_A_GROUP: word_set("medianage averageage meanage 999"),
}


@lru_cache(maxsize=20_000)
def age_of(text: str) -> AgeGroup | None:
    if bounds := re.fullmatch(r"([(\[]) ?(\d{1,3}|-1|-inf) ?[,;] ?(\d{1,3}|inf) ?([)\]])", text.lower()):
        first = 0 if bounds[2][0] in "-0" else int(bounds[2]) + (bounds[1] == "(")
        text = f"{first}+" if bounds[3] == "inf" else f"{first}-{int(bounds[3]) - (bounds[4] == ')')}"
    # The US Census Bureau indents with a full stop.
    label = re.sub(r"^\.(?=.*[a-z])", "", unbracketed(text))
    # The hyphen in "1-Jährige" only joins the words.
    label = joined = re.sub(
        r"(?<=\d)-(?= bis )|(?<=\d)-([^\W\d_]{2,})", lambda word: _unjoined(word[0], word[1]), label
    )
    if is_total(label):
        return ALL_AGES
    for group, names in _NAMED.items():
        if squashed(label) in names:
            return group
    label = " ".join(_FILLER.sub(" ", re.sub(r"[_,]|\.0$", " ", _undo_date(label))).split())
    for pattern, bounds_of in _FORMS:
        if match := re.fullmatch(pattern, label):
            first, last = bounds_of(*(int(number[:6]) for number in match.groups()))
            return AgeGroup(first, last) if 0 <= first <= last and first < _OLDEST else None
    if (translated := _translated(joined)) and translated != text:
        return age_of(translated)
    if not (rest := without_code(text)):
        return None
    # "0-4 total" is of both sexes, and not of all ages.
    lead = age_of(text.split()[0].rstrip(":"))
    return lead if lead and lead.first < lead.last and age_of(rest) == ALL_AGES else age_of(rest)


def is_an_age_group(name: str) -> bool:
    """Of a sheet, which may also be called 3, 12-13 or 1-52."""
    group = age_of(name)
    return bool(
        group and group != ALL_AGES and group.last - group.first > 3 and (group.last % 5 == 4 or group.last == OPEN)
    )


def _unjoined(whole: str, word: str | None) -> str:
    return f" {word or ''}" if not word or word.removesuffix("n") in _YEARS or word in _YEARS else whole


def _translated(text: str) -> str:
    """Into English, word by word; empty if any word is not known."""
    words = re.findall(r"\d+|[^\W\d_]+|[-+<>=~]", in_words(text))
    says = [
        next((meaning for meaning, known in _MEANINGS.items() if word in known), None) if word.isalpha() else word
        for word in words
    ]
    # Little words alone cannot make a number an age: o3 is a gas.
    if None in says or _OF_AGE.isdisjoint(words):
        return ""
    label = " ".join(filter(None, says)).replace("~", "-")
    if not any(map(str.isdigit, label)):
        return "total" if WORDS["label"]["total"].intersection(words) else "unknown" * (label == "unknown")
    # In some languages the word comes after the number.
    return re.sub(r"^(\d+) under$", r"under \1", re.sub(r"^(\d+) (?:[-+] )?over$", r"\1+", label))


def _undo_date(label: str) -> str:
    """A spreadsheet turns 5-9 into 05-Sep, and 10-14 into Oct-14."""
    match = re.fullmatch(r"(\d\d?)[-. ]+([a-z]{3})|([a-z]{3})[-. ]+(\d\d?)", label)
    if match and (month := month_number(match[2] or match[3])):
        return "{}-{}".format(*sorted((int(match[1] or match[4]), month)))
    return label


def as_meant(groups: Iterable[AgeGroup]) -> tuple[dict[AgeGroup, AgeGroup], str]:
    """Groups whose meaning shows only beside their neighbours, and the rule that was applied."""
    real = sorted({group for group in groups if group.first >= 0 and group != ALL_AGES})
    ranges = [group for group in real if group.first < group.last < OPEN]
    firsts = {group.first for group in real}
    if ranges and ranges[-1].first % 5 == 1 < ranges[-1].first and real[-1] == AgeGroup(ranges[-1].last):
        top = AgeGroup(real[-1].first + 1)
        return {real[-1]: top}, f"after {ranges[-1].label}, the top age group is read as {top.label}"
    # "Under 3" is exact, whatever follows it.
    inexact = [group for group in ranges if group.first or group.last + 1 not in firsts]
    shared_edges = sum(group.last in firsts for group in inexact)
    if shared_edges and shared_edges >= len(inexact) - 1 and not any(group.last + 1 in firsts for group in inexact):
        shortened, first = {group: AgeGroup(group.first, group.last - 1) for group in inexact}, inexact[0]
        return (
            shortened,
            f"each age group ends where the next begins, so {first.label} is read as {shortened[first].label}",
        )
    if AgeGroup(0, 1) in ranges and 1 in firsts:
        return {AgeGroup(0, 1): AgeGroup(0, 0)}, "the age group 0-1 is read as under 1, since the next begins at 1"
    starts = [group.first for group in real]
    are_enough = len(real) > 2 or (len(real) == 2 and starts[0] == 0 and 1 < starts[1] == real[1].last)
    if not ranges and are_enough and all(start % 5 == 0 or start in (1, 18) for start in starts):
        ends = [*(start - 1 for start in starts[1:]), OPEN]
        widened = {group: AgeGroup(group.first, end) for group, end in zip(real, ends, strict=True)}
        return widened, f"ages are given by their lower ends, so {real[-2].label} is read as {widened[real[-2]].label}"
    return {}, ""
