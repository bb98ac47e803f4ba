"""Headings that say too little alone, spelt out from their fellows."""

import datetime
import re

_SEX_LETTERS = ("mf", "hf", "hm", "hd", "mv", "mk", "mz", "mž", "mn", "md", "ek", "мж")
"""The initials of men and of women."""
_LETTER = re.compile(r"(?<![^\W\d_])[^\W\d_](?![^\W\d_])")


def with_sexes_in_full(texts: dict[int, str]) -> dict[int, str]:
    """The same headings come twice, once with each of a pair of letters, and no other letter takes their place."""
    letters: dict[tuple[str, str], dict[str, int]] = {}
    for column, text in texts.items():
        for match in _LETTER.finditer(text.lower()):
            letters.setdefault((text[: match.start()], text[match.end() :]), {})[match[0]] = column
    # Without its accent, the Hungarian for woman would be "number".
    spelt = {column: re.sub(r"(?i)\bn[őõ]\b", "female", text) for column, text in texts.items()}
    for (before, after), columns in letters.items():
        if pair := next((pair for pair in _SEX_LETTERS if columns.keys() - {"t", "p"} == set(pair)), ""):
            words = {pair[0]: "male", pair[1]: "female", "t": "both", "p": "both"}
            spelt |= {column: f"{before} {words[letter]} {after}".strip() for letter, column in columns.items()}
    return spelt


def with_ages_in_full(texts: dict[int, str]) -> dict[int, str]:
    """Beside age6574, age064 is 0-64."""
    ends = {c: match for c, text in texts.items() if (match := re.fullmatch(r"(\D+)(\d\d?)(\d\d)", text))}
    bounds = {c: (int(match[2]), int(match[3])) for c, match in ends.items()}
    lasts = {last for first, last in bounds.values() if first < last}
    firsts = {first for first, last in bounds.values() if first < last}
    meeting = [c for c, (first, last) in bounds.items() if first < last and (first - 1 in lasts or last + 1 in firsts)]
    are_ages = len(meeting) > 1 and max(bounds[c][1] for c in meeting) > 40 and len({bounds[c][0] for c in meeting}) > 1
    is_padded = sum(len(match[2]) == 1 for match in ends.values()) > 20
    if not are_ages or is_padded:
        return texts
    return texts | {c: "{} {}-{}".format(ends[c][1], *bounds[c]) for c in meeting}


def with_years_in_full(texts: dict[int, str]) -> dict[int, str]:
    """In a table that has no other years, deaths_18, deaths_19 and deaths_20 are years and not ages."""
    ends = {c: match for c, text in texts.items() if (match := re.fullmatch(r"(\D+[ _.])([0-3]\d)", text))}
    numbers = sorted({int(match[2]) for match in ends.values()})
    if (
        len(numbers) < 3
        or not 12 < numbers[-1] <= datetime.date.today().year % 100
        or numbers[-1] - numbers[0] >= len(numbers)
    ):
        return texts
    return texts | {c: f"{match[1]}20{match[2]}" for c, match in ends.items()}
