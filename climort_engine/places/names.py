"""Whether a label is the name of a place."""

import re
from functools import cache

from climort_engine.common.text import plain, squashed
from climort_engine.places.tables import world_table

_SOUNDS_LIKE_ONE = re.compile(
    r"\b(north|south|east|west|nord|sud|ost|oost|noord|zuid|norte|sur|sul|oeste|ouest|centr|midland)"
    r"(ern|e|o|al|s|en|east|west|land)?\b|\b(region|county|province|district|city|station|area|zone|site)[ _]?\w"
    r"|\w (region|county|province|district|city)$|\w{3}(land|shire|burg|borough|ville)$"
)


@cache
def _names() -> frozenset[str]:
    towns = world_table("towns")
    names = [name for table in ("countries", "nuts", "towns") for name in world_table(table)["name"].dropna()]
    others = "|".join(towns["other_names"].dropna()).replace(" ", "").replace("-", "").split("|")
    return frozenset([*(squashed(part) for name in names for part in name.split("/")), *others])


@cache
def _codes() -> frozenset[str]:
    return frozenset([*world_table("countries")["code"], *world_table("nuts")["code"]])


def is_place(label: str) -> bool:
    name = re.sub(r"\(.*\)|,.*|^\d+ ", "", label).strip()
    return bool(_SOUNDS_LIKE_ONE.search(plain(name))) or name in _codes() or squashed(name) in _names()
