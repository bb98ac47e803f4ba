"""The words that the reader knows, from `resources/words.toml`, and compounds of them."""

import re
import tomllib
from functools import lru_cache

from climort_engine.common.resources import resource
from climort_engine.common.text import plain, squashed

WORDS = {
    part: {meaning: frozenset(map(squashed, words.split())) for meaning, words in meanings.items()}
    for part, meanings in tomllib.loads(resource("words.toml").read_text("utf-8")).items()
}
_KNOWN = frozenset(
    word for part in WORDS.keys() - {"month", "side", "scale"} for words in WORDS[part].values() for word in words
)
_CAMEL = re.compile(
    r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=[A-Z][a-z])(?=[A-Z][a-z]{2})|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})|(?<=[a-z]{3})(?=[A-Z]$)"
    r"|(?<=[a-z]{3})(?=[CF][A-Z][a-z])|(?<=[a-z]{3}[CF])(?=[A-Z][a-z])"
)
_LONGEST_WORD = 40


def needs_no_spaces(word: str) -> bool:
    """Chinese, Japanese or Korean."""
    return word[0] >= "\u1100"


def _can_be_part(word: str) -> bool:
    """Short words of an alphabet turn up by chance inside any long one."""
    return word in _KNOWN and (len(word) > 2 or needs_no_spaces(word))


@lru_cache(maxsize=20_000)
def _parts(word: str) -> tuple[str, ...]:
    """Empty unless known words make up all of it. An s may join them, as in "Altersklassen"."""
    if _can_be_part(word):
        return (word,)
    for end in range(len(word) - 1, 0, -1):
        if _can_be_part(word[:end]):
            rest = word[end:]
            if later := _parts(rest) or (rest[0] == "s" and len(rest) > 1 and _parts(rest[1:])):
                return word[:end], *later
    return ()


def in_words(heading: str) -> str:
    """Plain, with "NumberOfDeaths" and "Sterbejahr" taken apart."""

    def apart(word: re.Match[str]) -> str:
        whole = word[0]
        if len(whole) > _LONGEST_WORD:
            return whole
        # As in "maxtempC".
        with_unit = (*stem, whole[-1]) if whole[-1] in "cf" and (stem := _parts(whole[:-1])) else ()
        return " ".join(_parts(whole) or (with_unit if whole not in _KNOWN else ())) or whole

    return re.sub(r"[^\W\d_]+", apart, plain(_CAMEL.sub(" ", heading)))


def words_of(heading: str) -> list[str]:
    """Without its numbers."""
    return re.findall(r"[^\W\d_]+", in_words(heading))
