"""Life expectancy and annuity factors from an abridged period life table.

The force of mortality is constant within each age group, the open one included.
"""

from collections.abc import Sequence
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


def annuity_factor(ages: Sequence[str], rates: Array, from_age: int, interest: float | Array = 0.0) -> Array:
    """The value of 1 a year, paid continuously for life. Without interest it is the life expectancy.

    The first axis of the yearly rates is age. Several rates of interest are broadcast against the other axes.
    """
    discount, factor = np.log1p(interest), np.zeros(rates.shape[1:])
    for label, rate in zip(ages[::-1], rates[::-1].astype(float), strict=True):
        group = AgeGroup.from_label(label)
        if group.last == OPEN:
            factor = 1 / (rate + discount)
        elif group.last >= from_age:
            years = group.last + 1 - max(group.first, from_age)
            left = np.exp(-rate * years) * np.exp(-discount * years)
            factor = (1 - left) / (rate + discount) + left * factor
    return factor
