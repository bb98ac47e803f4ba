"""Build the dataset from the files that were read."""

import weakref
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from climort_engine.common.ages import AgeGroup, at_ages, by_age
from climort_engine.common.arrays import Array
from climort_engine.common.messages import Fix, InputError, Notice, listed
from climort_engine.common.settings import Settings, period_ends
from climort_engine.common.weeks import DAY, WEEK, iso_years, within
from climort_engine.data.age_groups import (
    by_region_and_age,
    common_groups,
    fix_for,
    groups_by_region,
    sum_to,
    without_population,
)
from climort_engine.data.checks import review
from climort_engine.data.daily import daily_deaths
from climort_engine.data.dataset import Dataset
from climort_engine.data.exposure import observed_climate
from climort_engine.data.population import match_population
from climort_engine.data.rates import check_rates
from climort_engine.data.regions import Regions, paired_with
from climort_engine.files.reading import KEYS, Reading, days_of, file_names, join

_LATEST: weakref.WeakKeyDictionary[Reading, tuple[object, Dataset]] = weakref.WeakKeyDictionary()
"""The recommendations are made from the very dataset that is wanted next. It is kept no longer than its files."""


def by_kind(readings: Sequence[Reading]) -> dict[str, list[Reading]]:
    """A population that came with the deaths serves when there is no file of its own."""
    files = {kind: [each for each in readings if each.kind == kind] for kind in KEYS}
    files["population"] = files["population"] or [
        replace(each, kind="population", table=each.population)
        for each in files["deaths"]
        if each.population is not None
    ]
    return files


def assemble(readings: Sequence[Reading], settings: Settings, label: Callable[[int], str] | None = None) -> Dataset:
    """`label` names a region from its place in the files, instead of as the settings say."""
    if not readings:
        return _assembled(readings, settings, label)
    key = [weakref.ref(each) for each in readings], settings.of_stage("data"), label
    if (latest := _LATEST.get(readings[0])) is None or latest[0] != key:
        _LATEST.clear()
        latest = _LATEST[readings[0]] = key, _assembled(readings, settings, label)
    return latest[1]


def _assembled(readings: Sequence[Reading], settings: Settings, label: Callable[[int], str] | None) -> Dataset:
    readings = _of_sex(readings, settings.sex)
    files = by_kind(readings)
    for kind in ("deaths", "climate"):
        if not files[kind]:
            raise InputError(f"There is no {kind} file yet. Add one.")
    names = {kind: file_names(of_kind) for kind, of_kind in files.items()}
    notices = [notice for each in readings for notice in each.notices]
    _require_same_sex(files)

    matching = Regions.of_deaths(files["deaths"], settings, label)
    regions = matching.require_sound(names["deaths"])
    if idle := [pair for pair in settings.rename if not any(paired_with(name, [pair]) for name in matching.in_file)]:
        notices.append(Notice(f"{names['deaths']} has no region to give the new name {listed(idle)}."))
    table = join(files["deaths"])
    table = table[table["region"].isin(matching.used) & table["deaths"].notna()]
    table = table[within(days_of(table["week_ending"]), settings.first_week, settings.last_week)]
    table = table.assign(region=table["region"].map(matching.labels))
    weeks = _week_axis(table, names["deaths"])
    people: list[Reading] = []
    if files["population"]:
        people, more = matching.tables(files["population"], settings.population_of, "population_of")
        notices += more
    if people and not settings.age_groups and (unpeopled := without_population(table, people)):
        table = table[~table["age_group"].isin(unpeopled)]
        text = (
            f"{names['population']} has no population {listed(map(at_ages, unpeopled))}, so only the rest is modelled."
        )
        notices.append(Notice(text, True))
    finest = common_groups(groups_by_region(table))
    ages = tuple(by_age(AgeGroup.from_label(age).label for age in settings.age_groups)) or finest
    if not settings.age_groups and set(ages) != set(table["age_group"].unique()):
        notices.append(
            Notice(f"{names['deaths']}: the age groups differ or overlap, and were summed to {listed(ages, 12)}.")
        )
    deaths = _deaths(table, regions, ages, weeks, names["deaths"], finest)

    population = None
    if people:
        population, also = match_population(
            people, names["population"], regions, ages, iso_years(weeks), settings.population_date == "january"
        )
        if not isinstance(settings.population_scale, str):
            population = replace(population, figures=population.figures * settings.population_scale)
        notices += also
    else:
        notices.append(Notice("There is no population file, so weekly deaths are modelled instead of rates."))

    matched, more = matching.tables(files["climate"], settings.climate_of, "climate_of")
    climate, measure, also = observed_climate(matched, regions, weeks, settings.measure)
    excluded = np.zeros(len(weeks), bool)
    for period in settings.exclude:
        excluded |= within(weeks, *period_ends(period))
    found = matching.matches(files["climate"], settings.climate_of)
    other_names = tuple((*matching.names[region], found[region]) for region in matching.used)
    synthetic = any(each.synthetic for each in readings)
    dataset = Dataset(regions, ages, weeks, deaths, population, climate, excluded, measure, synthetic, other_names)
    doubts = review(dataset, names["deaths"], names["climate"], settings.exclude)
    if population:
        doubts += check_rates(dataset, names["deaths"], names["population"], settings.population_scale == "auto")
    daily = daily_deaths(files["deaths"], matching.used, ages, weeks, deaths, settings)
    return replace(dataset, notices=(*notices, *more, *also, *doubts), daily=daily)


def _of_sex(readings: Sequence[Reading], sex: str) -> list[Reading]:
    """A file for the other sex alone is passed over."""
    if sex == "both":
        return list(readings)
    chosen = []
    for kind in KEYS:
        files = [reading for reading in readings if reading.kind == kind]
        own = [part for reading in files for part in (reading, *reading.by_sex) if kind == "climate" or part.sex == sex]
        lacking = [each for each in files if each.sex == "both" and not {each, *each.by_sex} & {*own}]
        if lacking or (files and not own):
            raise InputError(
                f"{file_names(lacking or files)} has no figures for {sex}s. Add a file that has, or take both sexes "
                "(the sex setting).",
                fix=Fix("Take the files as they are", (("sex", "both"),)),
            )
        chosen += own
    return chosen


def _require_same_sex(files: dict[str, list[Reading]]) -> None:
    by_sex = {each.sex: each.name for each in files["deaths"] + files["population"]}
    if len(by_sex) > 1:
        which = listed(f"{name} ({'both sexes' if sex == 'both' else sex})" for sex, name in by_sex.items())
        raise InputError(
            f"{which} are not for the same people. Choose one sex (the sex setting).", fix=_one_sex(by_sex)
        )


def _one_sex(sexes: Iterable[str]) -> Fix:
    sex = min(set(sexes) - {"both"})
    return Fix(f"Take {sex}s", (("sex", sex),))


def _week_axis(table: pd.DataFrame, source: str) -> Array:
    if table.empty:
        raise InputError(f"{source} has no deaths in the chosen weeks. Widen first_week and last_week.")
    ends = days_of(table["week_ending"])
    if len(odd := np.flatnonzero((ends - ends[0]) % WEEK)):
        one, other = (f"{table['region'].iloc[i]} has one ending on {ends[i].item():%A %d %B %Y}" for i in (0, odd[0]))
        raise InputError(
            f"{source}: the weeks do not line up: {one}, and {other}. Analyse these regions or files separately."
        )
    return np.arange(ends.min(), ends.max() + DAY, WEEK)


def _deaths(
    table: pd.DataFrame,
    regions: tuple[str, ...],
    ages: tuple[str, ...],
    weeks: Array,
    source: str,
    possible: tuple[str, ...],
) -> Array:
    if not ages:
        raise InputError(f"{source}: the regions have no age group in common. Choose regions with the same groups.")
    for younger, older in pairwise(map(AgeGroup.from_label, ages)):
        if younger.overlaps(older):
            raise InputError(
                f"{source}: the age groups {younger.label} and {older.label} overlap, so deaths would count twice. "
                "Choose groups that do not (the age_groups setting).",
                fix=fix_for(possible),
            )
    deaths = np.full((len(regions), len(ages), len(weeks)), np.nan)
    by_region = by_region_and_age(table, "week_ending", "deaths")
    for r, region in enumerate(regions):
        if region not in by_region:
            raise InputError(f"{source} has no deaths for {region} in the chosen weeks. Leave the region out.")
        wide = by_region[region]
        places = (wide.periods - weeks[0]) // WEEK
        for a, age in enumerate(ages):
            deaths[r, a, places] = sum_to(wide, age)
            if np.isnan(deaths[r, a]).all():
                raise InputError(
                    f"{source}: the age groups of {region} ({listed(by_age(wide.labels), most=12)}) do not add up "
                    f"to {age}. Choose groups with these edges (the age_groups setting).",
                    fix=fix_for(possible),
                )
    return deaths
