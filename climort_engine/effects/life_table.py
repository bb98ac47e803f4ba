"""Life expectancy and annuity factors from a period life table by single age."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from climort_engine.common.ages import ALL_AGES, OPEN, AgeGroup
from climort_engine.common.arrays import Array
from climort_engine.data.dataset import Dataset

_PENSION_AGE = 65
_WIDEST_SPLIT_GROUP = 10


class LifeMeasure(NamedTuple):
    name: str
    age: int

    @property
    def label(self) -> str:
        return f"{self.name.replace('_', ' ').capitalize()} at {self.age or 'birth'}"


def objection(dataset: Dataset) -> str:
    """Why the data has no life table; empty when it has."""
    groups = [AgeGroup.from_label(age) for age in dataset.ages]
    if dataset.population is None:
        return "A life table needs death rates, and so a population file."
    if groups == [ALL_AGES]:
        return "A life table needs deaths by age group."
    if groups[-1].last != OPEN or any(one.last + 1 != other.first for one, other in pairwise(groups)):
        return "A life table needs age groups that follow each other without a gap, up to an open group such as 85+."
    return ""


def measures_for(dataset: Dataset) -> tuple[LifeMeasure, ...]:
    if objection(dataset):
        return ()
    groups = [AgeGroup.from_label(age) for age in dataset.ages]
    # Inside a wide group, the group's rate says little about the rate at 65.
    has_65 = any(
        each.first == _PENSION_AGE or (each.first < _PENSION_AGE <= each.last < each.first + _WIDEST_SPLIT_GROUP)
        for each in groups
    )
    first = groups[0].first
    annuity_age = _PENSION_AGE if has_65 else next((each.first for each in groups if each.first > _PENSION_AGE), first)
    expectancies = (LifeMeasure("life_expectancy", age) for age in sorted({first, annuity_age}))
    return (*expectancies, LifeMeasure("annuity_factor", annuity_age))


def annuity_factor(rates: Array, from_age: int, interest: Array) -> Array:
    """[rate of interest, path]: the value of 1 a year, paid continuously for life. At 0 it is the life expectancy.

    The yearly rates are [single age, path]. The last one goes on for ever.
    """
    own, force = rates[from_age:], np.log1p(interest)[:, None]
    alive = -own
    # Down the rows, np.cumsum takes several times as long.
    for earlier, later in pairwise(alive):
        later += earlier
    np.exp(alive, out=alive)
    # The trapezium rule, with Euler and Maclaurin's correction at both ends.
    discount = np.exp(-force * np.arange(1, len(own) + 1))
    at_end, at_start = discount[:, -1:] * alive[-1], own[0] + force
    beyond = at_end * (1 / (own[-1] + force) - 0.5 + (own[-1] + force) / 12)
    return 0.5 - at_start / 12 + discount.astype(alive.dtype) @ alive + beyond
