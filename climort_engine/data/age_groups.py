"""Choose the age groups, and sum finer ones to make them."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from climort_engine.common.ages import ALL_AGES, OPEN, AgeGroup, by_age, parts_of
from climort_engine.common.arrays import Array
from climort_engine.common.messages import Fix
from climort_engine.common.settings import Settings
from climort_engine.data.regions import Regions
from climort_engine.files.reading import Reading

USUAL_EDGES = (65, 75, 85)


class ByAge(NamedTuple):
    """One region's figures, with NaN where it has none."""

    periods: Array
    labels: list[str]
    values: Array
    """[period, label]"""


def by_region_and_age(table: pd.DataFrame, period: str, figure: str) -> dict[str, ByAge]:
    """A pivot of each region's known figures, without pandas' cost for every one."""
    (region, regions), (age, labels) = (pd.factorize(table[key], sort=True) for key in ("region", "age_group"))
    periods, figures, ages = table[period].to_numpy(), table[figure].to_numpy(float), np.array(labels, object)
    rows_by_region = np.split(np.argsort(region, kind="stable"), np.bincount(region).cumsum())
    pivots = {}
    for name, all_rows in zip(regions, rows_by_region, strict=False):
        rows = all_rows[np.isfinite(figures[all_rows])]
        (own_periods, row), (own_ages, column) = (np.unique(key[rows], return_inverse=True) for key in (periods, age))
        values = np.full((len(own_periods), len(own_ages)), np.nan)
        values[row, column] = figures[rows]
        pivots[name] = ByAge(own_periods, ages[own_ages].tolist(), values)
    return pivots


def sum_to(wide: ByAge, age: str) -> Array:
    """Each period's figure for the group, from whichever of its columns make it up; NaN where none do."""
    values, groups = wide.values, [AgeGroup.from_label(label) for label in wide.labels]
    target = AgeGroup.from_label(age)
    inside = [i for i, group in enumerate(groups) if target.contains(group)]
    sums = np.full(len(values), np.nan)
    if not inside:
        return sums
    known = np.ascontiguousarray(np.isfinite(values[:, inside]))
    # Each row as one string of bytes, which sorts far faster than rows do.
    _, examples, pattern_of = np.unique(known.view(f"V{len(inside)}")[:, 0], return_index=True, return_inverse=True)
    for at, pattern in enumerate(known[examples]):
        if parts := parts_of(target, (groups[i] for i, has in zip(inside, pattern, strict=True) if has)):
            sums[pattern_of == at] = values[pattern_of == at][:, [groups.index(part) for part in parts]].sum(axis=1)
    return sums


def groups_by_region(table: pd.DataFrame) -> list[set[AgeGroup]]:
    labels = table.dropna().groupby("region")["age_group"].unique()
    return [set(map(AgeGroup.from_label, each)) for each in labels]


def finest_groups(readings: Sequence[Reading], settings: Settings) -> tuple[str, ...]:
    """That the deaths of every region in use can make."""
    deaths = [each for each in readings if each.kind == "deaths"]
    if not deaths:
        return ()
    pairs = pd.concat([each.table[["region", "age_group"]].drop_duplicates() for each in deaths])
    return common_groups(groups_by_region(pairs[pairs["region"].isin(Regions.of_deaths(deaths, settings).used)]))


def without_population(deaths: pd.DataFrame, people: Sequence[Reading]) -> list[str]:
    """Of a study of older people: the deaths' younger groups, and their total, if no one is counted at those ages."""
    counted = {AgeGroup.from_label(label) for each in people for label in each.table["age_group"].unique()}
    youngest = min(counted, default=ALL_AGES).first
    labels = by_age(deaths["age_group"].unique())
    lacking = [label for label in labels if AgeGroup.from_label(label).last < youngest or (label == "all" and youngest)]
    return lacking if len(lacking) < len(labels) else []


def common_groups(offers: Sequence[set[AgeGroup]]) -> tuple[str, ...]:
    """The finest groups, from the youngest up, that every offer can make."""
    distinct = {frozenset(offer) for offer in offers}
    edges = sorted({edge for offer in distinct for group in offer for edge in (group.first, group.last + 1)})
    found: list[AgeGroup] = []
    for first in edges:
        if not found or first > found[-1].last:
            candidates = (AgeGroup(first, stop - 1) for stop in edges if stop > first)
            if group := next((each for each in candidates if all(parts_of(each, offer) for offer in distinct)), None):
                found.append(group)
    # Single ages up to 99 beside 85+ must not leave the oldest out.
    while found and found[-1].last < OPEN and (tail := _open_tail(found, distinct)):
        found = [*(group for group in found if group.last < tail.first), tail]
    return tuple(group.label for group in found)


def _open_tail(found: list[AgeGroup], offers: Iterable[frozenset[AgeGroup]]) -> AgeGroup | None:
    tails = (AgeGroup(group.first) for group in reversed(found))
    return next((tail for tail in tails if all(parts_of(tail, offer) for offer in offers)), None)


def merged_at(ages: Sequence[str], edges: Iterable[int]) -> tuple[str, ...]:
    """The groups joined up, except at these ages and where there is a gap between them."""
    groups, cuts = [AgeGroup.from_label(age) for age in by_age(ages)], set(edges)
    merged = groups[:1]
    for group in groups[1:]:
        if group.first in cuts or group.first != merged[-1].last + 1:
            merged.append(group)
        else:
            merged[-1] = AgeGroup(merged[-1].first, group.last)
    return tuple(group.label for group in merged)


def fix_for(ages: Sequence[str]) -> Fix | None:
    return (
        Fix(f"Use {', '.join(ages)}" if len(ages) < 6 else "Use matching groups", (("age_groups", tuple(ages)),))
        if ages
        else None
    )


def broader(ages: Sequence[str], weekly_deaths: Array, fewest: float) -> tuple[str, ...]:
    """Groups merged from the youngest up until each has enough deaths in every region. Deaths are [region, age]."""
    edges, gathered = [], np.zeros(len(weekly_deaths))
    for a, (_, older) in enumerate(pairwise(ages)):
        gathered = gathered + weekly_deaths[:, a]
        if gathered.min() >= fewest and weekly_deaths[:, a + 1 :].sum(axis=1).min() >= fewest:
            edges.append(AgeGroup.from_label(older).first)
            gathered = np.zeros(len(weekly_deaths))
    usual = [edge for edge in edges if edge in USUAL_EDGES]
    return merged_at(ages, usual if len(edges) > 7 and usual else edges)
