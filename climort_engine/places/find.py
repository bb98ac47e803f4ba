"""Find places by their codes and names."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from climort_engine.common.text import plain, squashed
from climort_engine.places.place import Place
from climort_engine.places.tables import world_table

AS_IN_NUTS = {"GR": "EL", "GB": "UK"}
_WEIGHTS = {"country": 2e7, "state": 5e6, "region": 1e6}
_OTHER_NAME = 0.4
_CLEARLY_LARGER = 5
_SAME_PLACE_KM, _NEIGHBOURS_KM = 150, 2500
_ONLY_A_DIRECTION = re.compile(
    r"((north|south|east|west|nord|sud|ost|est|oest|ouest|sur|centr|zuid|noord|oost)[a-z]{0,3})+|unnamed"
)


def _key(name: str) -> str:
    return squashed(re.sub(r"^the ", "", plain(name)))


def _from_row(row: Any, what: str, country: str, kind: str) -> Place:
    shares = row.ar6_shares if isinstance(row.ar6_shares, str) and not row.outside_ar6_land else ""
    name = row.name.removeprefix("The ")
    return Place(name, row.lat, row.lon, what, row.code, country, _WEIGHTS[kind], np.nan_to_num(row.spread_km), shares)


@cache
def by_code() -> dict[str, Place]:
    rows = list(world_table("countries").dropna(subset="lat").itertuples(index=False))
    places = {row.code: _from_row(row, "country", row.code, "country") for row in rows if row.level == "country"}
    for row in (row for row in rows if row.level != "country"):
        places[row.code] = _from_row(row, f"state of {places[row.code[:2]].name}", row.code[:2], "state")
    places |= {nuts: replace(places[code], code=nuts) for code, nuts in AS_IN_NUTS.items()}
    for row in world_table("nuts").sort_values("level", kind="stable").dropna(subset="name").itertuples(index=False):
        if row.level and (country := places.get(row.code[:2])):
            place = _from_row(row, f"region {row.code} of {country.name}", country.country, "region")
            if np.isnan(row.lat):
                around = next(
                    places[code] for end in range(len(row.code) - 1, 1, -1) if (code := row.code[:end]) in places
                )
                place = replace(
                    around, name=place.name, what=place.what, code=row.code, weight=place.weight, has_own_point=False
                )
            places[row.code] = place
    three_letters = world_table("country_codes").itertuples(index=False)
    return {long: places[short] for short, long in three_letters if short in places} | places


@cache
def _by_name() -> dict[str, list[tuple[Place | int, bool]]]:
    """A town stands as its row, since few are ever asked for. True marks a name that is not its usual one."""
    index: dict[str, list[tuple[Place | int, bool]]] = defaultdict(list)
    for code, place in by_code().items():
        for name in re.split("/", place.name) if code == place.code and code not in AS_IN_NUTS.values() else ():
            index[_key(name)].append((place, False))
    towns = world_table("towns")
    for row, (name, others) in enumerate(
        zip(towns["name"].tolist(), towns["other_names"].fillna("").tolist(), strict=True)
    ):
        index[_key(name)].append((row, False))
        for other in set(re.sub(r"[^a-z0-9|]", "", others).split("|")) - {"", _key(name)} if others else ():
            index[other].append((row, True))
    return dict(index)


def _place(entry: Place | int, is_other_name: bool) -> Place:
    if isinstance(entry, Place):
        return entry
    town = world_table("towns").iloc[entry]
    around = by_code().get(f"{town['country']}.{town['state']}") or by_code().get(town["country"])
    what, weight = (
        f"town of {round(town['people'], -3):,.0f} in {around.name if around else town['country']}",
        town["people"] * (_OTHER_NAME if is_other_name else 1),
    )
    return Place(town["name"], float(town["lat"]), float(town["lon"]), what, "", town["country"], float(weight))


def named(text: str) -> list[Place]:
    """All that have exactly this code or name, the likeliest first. "Córdoba, Spain" narrows them down."""
    if place := by_code().get(text.strip()) or Place.at(text):
        return [place]
    found = [_place(*entry) for entry in _by_name().get(_key(text), ())]
    name, comma, within = text.rpartition(",")
    if comma and not found:
        areas = [place for place in named(within.strip()) or named(f"US.{within.strip()}") if place.code]
        found = [
            place
            for place in named(name)
            if any(area.name in place.what or area.code == place.country for area in areas)
        ]
    return sorted(found, key=lambda place: -place.weight)


def search(text: str, most: int = 8) -> list[Place]:
    """For a box that is being typed in."""
    exact, key = named(text) or named(text.upper()), _key(text)
    longer = [
        entry
        for name, entries in _by_name().items()
        if len(key) > 2 and name.startswith(key)
        for entry in entries
        if not entry[1]
    ]
    # Towns are listed from the largest down.
    likely = sorted(longer, key=lambda entry: entry[0] if isinstance(entry[0], int) else 500)[: 3 * most]
    return list({place.label: place for place in (*exact, *(_place(*entry) for entry in likely))}.values())[:most]


def distinct(places: Sequence[Place]) -> list[Place]:
    """A town and the region around it are one place, of their joint weight."""
    kept: list[Place] = []
    for place in sorted(places, key=lambda place: (not place.has_own_point, -place.weight)):
        near = [at for at, other in enumerate(kept) if _is_same(place, other)]
        if near:
            kept[near[0]] = replace(kept[near[0]], weight=kept[near[0]].weight + place.weight)
        else:
            kept.append(place)
    return sorted(kept, key=lambda place: -place.weight)


def _is_same(one: Place, other: Place) -> bool:
    is_near = one.kilometres_to(other.latitude, other.longitude) < _SAME_PLACE_KM + max(one.spread_km, other.spread_km)
    return bool(is_near or (one.country == other.country and not (one.has_own_point and other.has_own_point)))


def is_clear(places: Sequence[Place]) -> bool:
    return len(places) == 1 or (len(places) > 1 and places[0].weight >= _CLEARLY_LARGER * places[1].weight)


def locate(names: Sequence[Sequence[str]]) -> list[list[Place]]:
    """For each region, from the names that it goes by: one place; or several, to ask about; or none."""
    known = ([name for name in own if not _ONLY_A_DIRECTION.fullmatch(_key(name))] for own in names)
    found = [next(filter(None, (distinct(named(name)) for name in own if not name.isdecimal())), []) for own in known]
    sure = [places[0] for places in found if is_clear(places)]
    latitudes, longitudes = (np.array([getattr(place, axis) for place in sure]) for axis in ("latitude", "longitude"))

    def settled(places: list[Place]) -> list[Place]:
        """The other regions show which part of the world is meant."""
        if len(sure) > is_clear(places):
            near = [each for each in places if np.median(each.kilometres_to(latitudes, longitudes)) < _NEIGHBOURS_KM]
            at_home = [each for each in near if {each.country} == {place.country for place in sure}]
            places = at_home or near or places
        return places[:1] if is_clear(places) else places

    return list(map(settled, found))
