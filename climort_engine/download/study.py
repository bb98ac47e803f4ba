"""Everything that a study of some places needs, matched and ready."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from climort_engine.common.ages import OPEN, AgeGroup
from climort_engine.common.messages import InputError, Notice, listed
from climort_engine.common.progress import Progress
from climort_engine.common.weeks import iso_years
from climort_engine.data.age_groups import common_groups, groups_by_region
from climort_engine.data.whereabouts import as_setting
from climort_engine.download import eurostat, power
from climort_engine.download.web import Failure
from climort_engine.files.reading import Reading, days_of
from climort_engine.places.find import by_code
from climort_engine.places.place import Place

_ENOUGH_WEEKS = 156
_USUAL_EDGES = ((65, 75, 85), (60, 70, 80), (60, 80))


@dataclass(frozen=True, eq=False)
class Study:
    readings: tuple[Reading, ...]
    settings: Mapping[str, Any]


def weather_point(place: Place) -> Place:
    if place.has_own_point:
        return place
    if town := eurostat.town_in_name(place.name, place.country):
        return replace(town, name=place.name, what=f"at {town.name}")
    raise InputError(
        f"The middle of {place.label} is not known, so its weather cannot be fetched. Choose a town in it "
        f"(--where {place.code}=LAT,LON)."
    )


def what_to_expect(place: Place) -> tuple[str, list[Place]]:
    """In words, before anything is sent; and its regions, if those would do better."""
    if not (codes := eurostat.codes_for(place)):
        return "Eurostat has no deaths for it, so only its weather will be fetched.", []
    region = "" if place.code else f"With the deaths of {by_code()[codes[0]].name} ({codes[0]})."
    licence, spread = eurostat.NOT_COMMERCIAL * (not eurostat.is_for_commerce(codes[0])), power.spread_warning(place)
    return " ".join(filter(None, [region, spread, licence])), eurostat.regions_within(place) if spread else []


def fetch_weather(places: Mapping[str, Place], last_day: datetime.date, progress: Progress) -> list[Reading]:
    """By the names of the regions that they stand for."""
    readings = []
    for done, (name, place) in enumerate(places.items()):
        part = progress.part(done / len(places), (done + 1) / len(places))
        part.step(0, f"Fetching the weather of {name}")
        readings.append(power.weather(weather_point(place), name, last_day, part))
    return readings


def fetch_study(
    places: Sequence[Place], progress: Progress, projected: bool = False, weather_only: bool = False
) -> Study:
    """Deaths and population are fetched for the places that Eurostat can have."""
    names = [each.name if [other.name for other in places].count(each.name) == 1 else each.label for each in places]
    by_name, readings = dict(zip(names, places, strict=True)), []
    points = {name: weather_point(place) for name, place in by_name.items()}
    for done, (name, place) in enumerate(by_name.items()):
        if not weather_only and eurostat.codes_for(place):
            readings += _people(
                name, place, projected, progress.part(0, 0.7).part(done / len(places), (done + 1) / len(places))
            )
    ends = [days_of(each.table["week_ending"]).max().item() for each in readings if each.kind == "deaths"]
    is_whole = len(ends) == len(by_name)
    weather = fetch_weather(points, max(ends) if is_whole else datetime.date.today(), progress.part(0.7, 1))
    if not (is_whole or weather_only):
        lacking = listed(name for name, place in by_name.items() if not eurostat.codes_for(place))
        text = f"Eurostat has no deaths for {lacking}, so only the weather was fetched. Add your own deaths."
        weather[0] = replace(weather[0], notices=(Notice(text, True), *weather[0].notices))
    where = [as_setting(name, place) for name, place in points.items()]
    return Study((*readings, *weather), {"where": where, "age_groups": sensible_ages(readings)})


def _people(name: str, place: Place, projected: bool, progress: Progress) -> list[Reading]:
    progress.step(0, f"Fetching the deaths of {name}")
    code, deaths = _best_deaths(name, eurostat.codes_for(place), progress)
    notices = [] if place.code else [Notice(f"The deaths of {name} are those of {by_code()[code].label}.")]
    notices += [] if eurostat.is_for_commerce(code) else [Notice(f"{name}: {eurostat.NOT_COMMERCIAL}", True)]
    progress.step(0.6, f"Fetching the population of {name}")
    if not (population := eurostat.observed("population", code, name, progress)):
        link = eurostat.request_for(eurostat.dataset_for("population", code), [code]).link
        raise Failure(f"Eurostat has deaths for {name} ({code}), but no population. Choose a larger region.", link)
    years = population.table.dropna().query("age_group != 'all' or age_group.nunique() == 1")["year"]
    if (early := iso_years(days_of(deaths.table["week_ending"])) < years.min()).any():
        deaths = replace(deaths, table=deaths.table[~early].reset_index(drop=True))
        notices.append(Notice(f"The population of {name} is known from {years.min()}, so earlier deaths are left out."))
    readings = [population]
    if projected and (later := eurostat.projected(code, name, progress)):
        readings.append(replace(later, table=later.table[later.table["year"] > years.max()].reset_index(drop=True)))
    elif projected:
        notices.append(Notice(f"Eurostat has no projected population for {name}, so it stays as it is.", True))
    return [replace(deaths, notices=(*notices, *deaths.notices)), *readings]


def _best_deaths(name: str, codes: Sequence[str], progress: Progress) -> tuple[str, Reading]:
    """Regions change their codes, and not every country reports every level."""
    found = []
    for code in codes:
        if deaths := eurostat.observed("deaths", code, name, progress):
            found.append((deaths.table["week_ending"].nunique(), code, deaths))
            if found[-1][0] >= _ENOUGH_WEEKS:
                break
    if not found:
        link = eurostat.request_for(eurostat.dataset_for("deaths", codes[0]), codes[:1]).link
        larger = f" Choose a larger region, or {by_code()[codes[0][:2]].name} as a whole." * (len(codes[0]) > 2)
        raise Failure(f"Eurostat has no weekly deaths for {name} ({listed(codes)}).{larger}", link)
    return max(found, key=lambda each: each[0])[1:]


def sensible_ages(readings: Sequence[Reading]) -> tuple[str, ...]:
    """A few groups that every file can make up, with the old kept apart."""
    offers = [groups for each in readings for groups in groups_by_region(each.table.dropna())]
    finest = [AgeGroup.from_label(label) for label in (common_groups(offers) if offers else ())]
    if not finest or finest[-1].last != OPEN:
        return tuple(group.label for group in finest)
    starts = {group.first for group in finest}
    edges = sorted(
        {finest[0].first, *starts.intersection(max(_USUAL_EDGES, key=lambda own: len(starts.intersection(own))))}
    )
    return tuple(AgeGroup(first, later - 1).label for first, later in zip(edges, [*edges[1:], OPEN + 1], strict=True))
