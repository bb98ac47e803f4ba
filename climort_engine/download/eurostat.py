"""Weekly deaths and population from Eurostat."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from climort_engine.common.progress import Progress
from climort_engine.common.text import plain
from climort_engine.download.replies import Request, reading_of
from climort_engine.download.web import address
from climort_engine.files.choices import Choices
from climort_engine.files.json_stat import json_stat_rows, parsed_json
from climort_engine.files.reading import KEYS, Reading
from climort_engine.places.find import AS_IN_NUTS, by_code, named
from climort_engine.places.place import Place
from climort_engine.places.tables import world_table

_ADDRESS = "https://ec.europa.eu/eurostat/api/dissemination/statistics/1.0/data"
# By the length of a code: a country, then the three levels of NUTS.
_SETS = {
    "deaths": {2: "demo_r_mwk_05", 3: "demo_r_mwk2_05", 4: "demo_r_mwk2_05", 5: "demo_r_mweek3"},
    "population": {2: "demo_pjangroup", 3: "demo_r_pjangroup", 4: "demo_r_pjangroup", 5: "demo_r_pjangrp3"},
}
_MEMBERS = "AT BE BG CY CZ DE DK EE EL ES FI FR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK"
_EFTA_AND_CANDIDATES = "CH IS LI NO AL BA GE MD ME MK RS TR UA"
_FREE_FOR_ALL = f"{_MEMBERS} {_EFTA_AND_CANDIDATES}".split()
_SUPERSEDED = ("2021", "older")
_NOT_FOR_COMMERCE = ("UK", "AD", "AM")
_TERMS = "Free to reuse, with Eurostat named as the source."
NOT_COMMERCIAL = (
    "Eurostat does not license data for countries outside the EU, EFTA and the candidates for commercial use."
)


def is_for_commerce(code: str) -> bool:
    return code[:2] in _FREE_FOR_ALL


def codes_for(place: Place) -> list[str]:
    """The regions whose deaths can stand for the place, the closest fit first. Empty outside Eurostat's reach."""
    country = AS_IN_NUTS.get(place.country, place.country)
    if country not in (*_FREE_FOR_ALL, *_NOT_FOR_COMMERCE):
        return []
    if place.code:
        return [AS_IN_NUTS.get(place.code, place.code)]
    regions = world_table("nuts").dropna(subset="name")
    regions = regions[regions["code"].str.startswith(country) & (regions["level"] > 0)]
    is_largest = (regions["largest_town"] == place.name) & (
        place.kilometres_to(regions["town_lat"], regions["town_lon"]) < 30
    )
    is_namesake = regions["name"].map(
        lambda name: (town := town_in_name(name, place.country)) and town.point == place.point
    )
    around = regions[is_largest | is_namesake.astype(bool)]
    # A city that is split among regions, as London is, needs one above them.
    split = around.loc[around.duplicated(["level", "nuts_version"]), "level"]
    around = around[around["level"] < split.min()] if len(split) else around
    ranked = around.assign(current=~around["nuts_version"].isin(_SUPERSEDED))
    return ranked.sort_values(["level", "current"], ascending=False, kind="stable")["code"].tolist()


def town_in_name(region: str, country: str) -> Place | None:
    """Lisbon, for "Grande Lisboa"."""
    words = [word for word in plain(region).replace("-", " ").replace(",", " ").split() if len(word) > 3]
    towns = [town for name in (region, *words) for town in named(name) if not town.code and town.country == country]
    return max(
        (town for town in towns if town.weight > 30_000 or town.name == region),
        key=lambda town: town.weight,
        default=None,
    )


def _newest() -> pd.DataFrame:
    regions = world_table("nuts")
    return regions[~regions["nuts_version"].isin(_SUPERSEDED)]


def regions_within(place: Place) -> list[Place]:
    """Those at the first level that has several, if each has a point for its weather."""
    code = AS_IN_NUTS.get(place.code, place.code)
    newest = _newest().dropna(subset="lat")["code"]
    levels = ([by_code()[each] for each in newest if each.startswith(code) and len(each) == size] for size in (3, 4, 5))
    return next((regions for regions in levels if len(regions) > 1), []) if code else []


def request_for(dataset: str, codes: Sequence[str], **filters: str) -> Request:
    query = [("format", "JSON"), ("sex", "T"), *filters.items(), *(("geo", code) for code in codes)]
    terms = _TERMS if is_for_commerce(codes[0]) else NOT_COMMERCIAL
    link = address(_ADDRESS, "CLIMORT_EUROSTAT_URL", query, dataset)
    return Request("Eurostat", dataset, terms, link, f"{dataset} {codes[0]}.json")


def dataset_for(kind: str, code: str) -> str:
    return _SETS[kind][len(code)]


def _has_values(content: bytes) -> bool:
    return len(json_stat_rows("It", parsed_json("It", content))) > 2


def observed(kind: str, code: str, name: str, progress: Progress) -> Reading | None:
    reading = reading_of(
        request_for(dataset_for(kind, code), [code]), kind, Choices(region=name), _has_values, progress
    )
    return reading and replace(reading, aliases={name: code})


def projected(code: str, name: str, progress: Progress) -> Reading | None:
    """Above the finest level there is none by region, so a region's parts are summed."""
    nuts = _newest().query("level == 3")["code"]
    codes = [code] if len(code) in (2, 5) else [each for each in nuts if each.startswith(code) and each[-1] != "Z"]
    if not codes:
        return None
    request = request_for("proj_25np" if len(code) == 2 else "proj_25rp5", codes, projection="BSL")
    reading = reading_of(request, "population", Choices(), _has_values, progress)
    if reading is None or len(reading.regions) < len(codes):
        return None
    parts = reading.table.assign(region=name).groupby(KEYS["population"], sort=False, as_index=False)
    return replace(reading, table=parts["population"].sum(min_count=len(codes)), aliases={name: code})
