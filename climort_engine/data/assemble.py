"""Build the dataset from the files that were read."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from climort_engine.ages import AgeGroup, by_age, parts_of
from climort_engine.arrays import Array
from climort_engine.data.checks import review
from climort_engine.data.climate import DailyClimate, daily_climate, gap_notices
from climort_engine.data.dataset import Dataset
from climort_engine.data.inputs import days_of, file_names, join
from climort_engine.data.population import match_population
from climort_engine.files.reading import KEYS, Reading
from climort_engine.messages import InputError, Notice, listed
from climort_engine.settings import Settings, period_ends
from climort_engine.weeks import DAY, WEEK, iso_years, week_label, within


def assemble(readings: Sequence[Reading], settings: Settings) -> Dataset:
    files = {kind: [each for each in readings if each.kind == kind] for kind in KEYS}
    for kind in ("deaths", "climate"):
        if not files[kind]:
            raise InputError(f"There is no {kind} file yet. Add one.")
    names = {kind: file_names(of_kind) for kind, of_kind in files.items()}
    notices = [notice for each in readings for notice in each.notices]

    table = join(files["deaths"])
    regions = _regions(table, settings, names["deaths"])
    table = table[table["region"].isin(regions) & table["deaths"].notna()]
    table = table[within(days_of(table["week_ending"]), settings.first_week, settings.last_week)]
    weeks = _week_axis(table, names["deaths"])
    ages = settings.age_groups or tuple(table["age_group"].unique())
    ages = tuple(by_age(AgeGroup.from_label(age).label for age in ages))
    deaths = _deaths(table, regions, ages, weeks, names["deaths"])

    population = None
    if files["population"]:
        population, more = match_population(
            join(files["population"]), names["population"], regions, ages, iso_years(weeks)
        )
        notices += more
    else:
        notices.append(Notice("There is no population file, so weekly deaths are modelled instead of rates."))

    climate, more = regional_climate(join(files["climate"]), names["climate"], regions, weeks)
    excluded = np.zeros(len(weeks), bool)
    for period in settings.exclude:
        excluded |= within(weeks, *period_ends(period))
    synthetic = any(each.synthetic for each in readings)
    dataset = Dataset(regions, ages, weeks, deaths, population, climate, excluded, synthetic=synthetic)
    return replace(dataset, notices=(*notices, *more, *review(dataset, names["deaths"], names["climate"])))


def regional_climate(
    table: pd.DataFrame, source: str, regions: tuple[str, ...], observed_weeks: Array | None = None
) -> tuple[tuple[DailyClimate, ...], list[Notice]]:
    """Each region's series. It is a scenario unless the weeks of observed deaths are given."""
    by_region = dict(iter(table[table["mean"].notna()].groupby("region")))
    if missing := [region for region in regions if region not in by_region]:
        raise InputError(
            f"{source} has no daily mean for {listed(missing)}, only for {listed(by_region) or 'no region'}. "
            "Give each region the same name as in the deaths, or leave it out."
        )
    series, filled = [], {}
    for region in regions:
        rows = by_region[region]
        if observed_weeks is not None:
            rows = _near(rows, observed_weeks, source, region)
        climate, filled[region] = daily_climate(rows, fill_long_means=observed_weeks is None)
        series.append(climate)
    return tuple(series), gap_notices(source, filled)


def _near(rows: pd.DataFrame, weeks: Array, source: str, region: str) -> pd.DataFrame:
    """A station's record can run back a century; thirty years before the deaths are enough for any use."""
    days = days_of(rows["date"])
    if not ((days > weeks[0] - WEEK) & (days <= weeks[-1])).any():
        raise InputError(
            f"{source}: the climate of {region} runs from {days.min()} to {days.max()}, which misses the deaths "
            f"({week_label(weeks[0])} to {week_label(weeks[-1])}). Add climate data for the years of the deaths."
        )
    return rows[days >= weeks[0] - 30 * 365 * DAY]


def _regions(table: pd.DataFrame, settings: Settings, source: str) -> tuple[str, ...]:
    present = sorted(table["region"].unique())
    if unknown := [region for region in settings.regions if region not in present]:
        raise InputError(f"{source} has no region called {listed(unknown)}. Choose from {listed(present, most=20)}.")
    return tuple(region for region in present if region in (settings.regions or present))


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


def _deaths(table: pd.DataFrame, regions: tuple[str, ...], ages: tuple[str, ...], weeks: Array, source: str) -> Array:
    groups = [AgeGroup.from_label(age) for age in ages]
    for younger, older in pairwise(groups):
        if younger.overlaps(older):
            raise InputError(
                f"{source}: the age groups {younger.label} and {older.label} overlap, so deaths would count twice. "
                "Choose groups that do not (the age_groups setting)."
            )
    deaths = np.empty((len(regions), len(ages), len(weeks)))
    by_region = dict(iter(table.groupby("region")))
    for r, region in enumerate(regions):
        if region not in by_region:
            raise InputError(f"{source} has no deaths for {region} in the chosen weeks. Leave the region out.")
        wide = by_region[region].pivot(index="week_ending", columns="age_group", values="deaths").reindex(weeks)
        for a, group in enumerate(groups):
            parts = parts_of(group, map(AgeGroup.from_label, wide.columns))
            if not parts:
                raise InputError(
                    f"{source}: the age groups of {region} ({listed(by_age(wide.columns), most=12)}) do not add up "
                    f"to {group.label}. Choose groups with these edges (the age_groups setting)."
                )
            deaths[r, a] = wide[[part.label for part in parts]].to_numpy().sum(axis=1)
    return deaths
