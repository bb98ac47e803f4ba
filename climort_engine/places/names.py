"""Whether a label is the name of a place."""

import re
from collections.abc import Collection

from climort_engine.common.text import plain
from climort_engine.places.find import by_code, named

_SOUNDS_LIKE_ONE = re.compile(
    r"\b(north|south|east|west|nord|sud|ost|oost|noord|zuid|norte|sur|sul|oeste|ouest|centr|midland)"
    r"(ern|e|o|al|s|en|east|west|land)?\b|\b(region|county|province|district|city|station|area|zone|site)[ _]?\w"
    r"|\w (region|county|province|district|city)$|^[eswn]\d{8}$|\w{3}(land|shire|burg|borough|ville)$"
)


def is_place(label: str) -> bool:
    name = re.sub(r"\(.*\)|[,/].*|^\d+ ", "", label).strip()
    return bool(_SOUNDS_LIKE_ONE.search(plain(name))) or (not name[:1].isdigit() and bool(named(name)))


def are_states_of_the_us(labels: Collection[str]) -> bool:
    states = {place.name for code, place in by_code().items() if code.startswith("US.")} - {"Georgia"}
    return 2 * len(states.intersection(labels)) > len(labels)
