"""Where in the world each region is."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from climort_engine.common.messages import InputError, Notice, listed
from climort_engine.common.settings import Settings
from climort_engine.data.dataset import Dataset
from climort_engine.data.regions import Regions, paired_with
from climort_engine.files.reading import Reading
from climort_engine.places.find import by_code, distinct, locate, named
from climort_engine.places.place import Place
from climort_engine.places.tables import world_table

_COAST_KM = 25


def options_for(names: Sequence[Sequence[str]], where: Sequence[str]) -> list[list[Place]]:
    """For each region, from all its names: one place, several to choose from, or none. The user's word comes first."""
    told = [next(filter(None, (paired_with(name, where) for name in own)), "") for own in names]
    found = locate([[] if said else own for own, said in zip(names, told, strict=True)])
    return [_as_told(said) if said else places for said, places in zip(told, found, strict=True)]


class Region(NamedTuple):
    in_file: str
    shown: str
    options: list[Place]


def whereabouts(readings: Sequence[Reading], settings: Settings) -> list[Region]:
    """Of the regions in use, before there is a dataset."""
    regions = Regions.of_deaths([each for each in readings if each.kind == "deaths"], settings)
    in_climate = regions.matches([each for each in readings if each.kind == "climate"], settings.climate_of)
    options = options_for([(*regions.names[name], in_climate[name]) for name in regions.used], settings.where)
    return [Region(name, regions.shown[name], own) for name, own in zip(regions.used, options, strict=True)]


def names_for_codes(reading: Reading, rename: Sequence[str]) -> list[str]:
    """New names for the regions that a file gives as NUTS codes, where they stay distinct."""
    codes = [
        name for name in reading.regions if re.fullmatch(r"[A-Z]{2}\w{0,3}", name) and not paired_with(name, rename)
    ]
    is_nuts = set(world_table("nuts")["code"]).issuperset(codes) and len(codes) == len(reading.regions)
    # Two letters alone could as well be states of another country.
    names = {
        code: by_code()[code].name
        for code in codes
        if is_nuts and code in by_code() and (len(code) > 2 or code in reading.aliases)
    }
    taken = Counter(names.values())
    return [f"{code}={name}{f' ({code})' * (taken[name] > 1)}" for code, name in names.items()]


def _as_told(text: str) -> list[Place]:
    """A point may have its name after it."""
    point, _, name = text.partition(" @")
    return [place] if (place := Place.at(point, name)) else locate([[text]])[0] or distinct(named(text))


def as_setting(region: str, place: Place) -> str:
    is_by_code = place.code in by_code() and place.has_own_point and by_code()[place.code].point == place.point
    return f"{region}={place.code if is_by_code else place.point + f' @{place.name}' * bool(place.what)}"


def names_of(dataset: Dataset) -> list[tuple[str, ...]]:
    return list(dataset.other_names or [(name,) for name in dataset.regions])


def places_of(dataset: Dataset, where: Sequence[str]) -> tuple[list[Place], list[Notice]]:
    names = names_of(dataset)
    options = options_for(names, where)
    for region, own, places in zip(dataset.regions, names, options, strict=True):
        if len(places) != 1:
            doubt = (
                f"It could be {listed([each.label for each in places], 4, 'or')}."
                if places
                else "No such place is known."
            )
            raise InputError(
                f"The IPCC's scenarios need to know where {region} is. {doubt} Say where (--where {own[0]}=LAT,LON)."
            )
    found = [places[0] for places in options]
    guessed = [
        place.label if place.name in own else f"{region} as {place.label}"
        for region, own, place in zip(dataset.regions, names, found, strict=True)
        if not any(paired_with(name, where) for name in own)
    ]
    notices = [Notice(f"For their warming, regions are taken by their names: {listed(guessed, 12)}.")] * bool(guessed)
    for region, place in zip(dataset.regions, found, strict=True):
        shares, distance = place.climate_regions()
        if distance > _COAST_KM:
            text = (
                f"{region} lies in none of the IPCC's regions of land, so it takes the warming of the nearest "
                f"({min(shares)}, {distance:,.0f} km away). Small islands warm less than that."
            )
            notices.append(Notice(text, distance > 20 * _COAST_KM))
    return found, notices
