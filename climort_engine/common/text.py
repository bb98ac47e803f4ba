"""Compare names and labels however they are typed."""

import re
import unicodedata
from functools import lru_cache

_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-") | {"≥": ">=", "≤": "<="})


@lru_cache(maxsize=20_000)
def plain(text: str) -> str:
    """Lower case, without accents, with single spaces and one kind of dash."""
    letters = unicodedata.normalize("NFKD", text.translate(_DASHES).casefold()).lower()
    return " ".join("".join(each for each in letters if not unicodedata.combining(each)).split())


def squashed(text: str) -> str:
    """Letters and digits alone."""
    return re.sub(r"[\W_]+", "", plain(text))


def unbroken(text: str) -> str:
    """A number stays on one line with its unit."""
    return text.replace(" %", "\u00a0%").replace(" °C", "\u00a0°C")
