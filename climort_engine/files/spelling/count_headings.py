"""What a heading says of a column of deaths or people."""

import re
from functools import lru_cache

from climort_engine.common.ages import ALL_AGES
from climort_engine.common.text import plain, squashed
from climort_engine.files.spelling.age_labels import age_of
from climort_engine.files.spelling.dates import month_number
from climort_engine.files.spelling.lexicon import WORDS, in_words, needs_no_spaces, words_of
from climort_engine.files.spelling.words import BRACKETS, is_total, sex_of, tokens, unbracketed

COUNTS = {variable: WORDS["count"][variable] for variable in ("deaths", "population")}
_ANY = WORDS["count"]["any"]
_FILLER = WORDS["count"]["filler"]
_DAY_OF_THE_COUNT = re.compile(
    r"(?<=[a-z,]) (?:(?:on|at|am|au|al|a|op|per) )?(?:1|30|31)(?:st|th|er|\.|o|°)? ?(?:de |of )?([a-z]{3,10})"
)
SOME_DEATHS = re.compile(
    r"covid|flu|pneum|cancer|cardio|cvd|resp|heart|infant|suicide|accident|natural|cum|other|outr|otr|non|lag", re.I
)
_NOT_OBSERVED = WORDS["other"]["derived"]
_FOUR_DIGITS = re.compile(r"(?<![\d-])\d{4}(?![\d-])")


def is_any_value(heading: str) -> bool:
    """Perhaps in two languages, as in "Valeur / Value"."""
    labels = unbracketed(heading).split(":")[0].split("/")
    in_words_that_say_so = all(squashed(label) in _ANY or _ANY.issuperset(tokens(label) or [""]) for label in labels)
    return in_words_that_say_so or bool(re.fullmatch(r"[vV]4_\d", heading))


def names(variable: str, text: str) -> bool:
    is_within = not text.isascii() and any(word in plain(text) for word in COUNTS[variable] if needs_no_spaces(word))
    return is_within or not COUNTS[variable].isdisjoint(words_of(text))


@lru_cache(maxsize=20_000)
def count_variable(heading: str) -> dict[str, str]:
    """What a heading such as "Total deaths", "Males 85+" or "R0_14" says. Four `digits` may be a year or ages."""
    if "\n" in heading:
        return count_variable(heading.replace("\n", " ")) or _in_one_language(heading.split("\n"))
    heading = re.sub(";|:?!!|:$", " ", heading).strip()
    if coded := re.fullmatch(r"([dr])(\d+_\d+|\d+p|total)", unbracketed(heading)):
        return {"variable": "deaths" if coded[1] == "d" else "rate", "age": coded[2]}
    # In a row of figures, 31 240 is no age group.
    if re.fullmatch(r"\d{1,3}(\s\d{3})+", heading) or re.search(r"rate|%|\bper\b(?! (week|day))", plain(heading)):
        return {}
    whole = re.sub(r"[()\[\]]|(?<=[a-z] )(31\.12|1\.1)\.", " ", in_words(heading))
    whole = _DAY_OF_THE_COUNT.sub(lambda day: " " if month_number(day[1]) else day[0], whole)
    said = _meaning(whole.strip()) or _meaning(unbracketed(in_words(heading)))
    return {} if said.get("variable") != "population" and _is_qualified(heading) else said


def _in_one_language(lines: list[str]) -> dict[str, str]:
    """A heading of two lines may say the same in each."""
    said = list(map(count_variable, lines))
    return said[0] if all(each == said[0] for each in said) else {}


def _is_qualified(heading: str) -> bool:
    """The figures are of one cause, or its brackets show that they were not observed."""
    aside = " ".join(BRACKETS.findall(plain(heading)))
    return is_of_a_cause(heading) or not _NOT_OBSERVED.isdisjoint(words_of(aside))


def is_of_a_cause(heading: str) -> bool:
    label = plain(heading)
    return bool(re.search(r"covid|influenza|cancer|cardio|respirat", label)) and not re.search("all.c|in[ck]l", label)


def names_only(variable: str, text: str) -> bool:
    """With no age, sex or year."""
    return count_variable(text).keys() - {"total"} == {"variable"} and names(variable, text)


def sex_and_age_of(label: str) -> tuple[str, ...]:
    """Empty unless the label says nothing else."""
    said = count_variable(label)
    return (
        (said.get("sex", "total"), said.get("age", "total"))
        if said and said.keys() <= {"sex", "age", "total", "variable"}
        else ()
    )


def _meaning(label: str) -> dict[str, str]:
    if re.fullmatch(r"(all|total)[ _-]*causes?", label):
        return {"variable": "deaths"}
    found: dict[str, str] = {}
    if len(digits := _FOUR_DIGITS.findall(label)) == 1:
        found["digits"], label = digits[0], _FOUR_DIGITS.sub(" ", label).strip(" _-.,:")
    if age := age_of(bare := re.sub(r"^[xa](?=\d)", "", label).replace(".", " ")):
        return (
            {} if age.first < 0 and len(bare) < 5 else found | ({"total": "all"} if age == ALL_AGES else {"age": bare})
        )

    def take(match: re.Match[str]) -> str:
        word = match[0]
        if variable := next((name for name, words in COUNTS.items() if word in words), ""):
            found["variable"] = variable
        elif (sex := sex_of(word)) in ("male", "female") or word in ("both", "persons"):
            found["sex"] = sex
        elif is_total(word) or word == "tot":
            found["total"] = "all"
        elif word not in _FILLER:
            return word
        return " "

    rest = re.sub(r"[^\W\d_]+", take, label).replace(".", " ").strip(" _-,:")
    if not rest:
        return found if found.keys() - {"digits"} else {}
    # Words that only fill cannot make a number an age: no2 is a gas.
    is_age = age_of(rest) and (found.keys() & {"variable", "sex"} or not rest.isdecimal()) and tokens(rest)
    return {name: said for name, said in found.items() if name != "total"} | {"age": rest} if is_age else {}
