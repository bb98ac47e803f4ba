"""Spread figures for age groups over single years of age, so that each group's own figure is kept."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from climort_engine.common.ages import AgeGroup
from climort_engine.common.arrays import Array

LAST_AGE = 110
AGES = np.arange(LAST_AGE + 1)
TAPER = np.interp(AGES, [85, LAST_AGE], [1, 0])
"""The share of a change in mortality that reaches each age. Records show none at the very oldest."""
_OF_OLD_AGE = 1.1e-5 * np.exp(0.106 * (AGES + 0.5))
USUAL_RATES = (
    _OF_OLD_AGE / (1 + _OF_OLD_AGE * 0.6) + 0.0035 * np.exp(-2.5 * AGES) + np.interp(AGES, [12, 20], [0.00007, 0.0003])
)
"""The shape that tables start from: infancy, accidents, then Gompertz's law, which slows and never stops rising."""
_PASSES, _RISING_FROM = 25, 70


def survivors(rates: Array) -> Array:
    """To the middle of each age."""
    return np.exp(rates / 2 - np.cumsum(rates))


def membership(labels: Sequence[str]) -> Array:
    """[group, age]"""
    groups = [AgeGroup.from_label(label) for label in labels]
    return np.array([(min(group.first, LAST_AGE) <= AGES) & (group.last >= AGES) for group in groups])


def _shares(within: Array, weights: Array) -> Array:
    return within * weights / (within @ weights)[:, None]


def _hats(shares: Array) -> Array:
    """[age, group]: straight lines between the groups' middles, flat beyond them, with the corners rounded."""
    middles = shares @ AGES
    around = AGES[:, None] + np.array([-2, -1, 0, 1, 2]) * (np.diff(middles).min(initial=LAST_AGE) >= 4)
    return np.column_stack([np.interp(around, middles, unit).mean(axis=1) for unit in np.eye(len(middles))])


def spreading(labels: Sequence[str]) -> Array:
    """[age, group]: from groups' changes in mortality to a smooth curve with the same change in each group's deaths."""
    shares = _shares(membership(labels), USUAL_RATES * survivors(USUAL_RATES))
    hats = _hats(shares)
    return hats @ np.linalg.pinv(shares @ hats)


def group_taper(labels: Sequence[str]) -> Array:
    return _shares(membership(labels), USUAL_RATES * survivors(USUAL_RATES)) @ TAPER


@dataclass(frozen=True, eq=False)
class SingleAges:
    """One region's rates by single age, and how they follow a change in its groups' rates."""

    rates: Array
    people: Array
    """[group, age]: each age's share of its group."""
    response: Array
    """[age, group], between logs."""

    @classmethod
    def of(cls, labels: Sequence[str], rates: Array, population: Array) -> "SingleAges":
        """Old groups are younger than a life table would make them, as the sizes of their neighbours show."""
        within, single = membership(labels), USUAL_RATES
        hats = _hats(_shares(within, single * survivors(single)))
        hats = hats * np.interp(AGES, [min(max(within[-1].argmax(), 85), 100), LAST_AGE], [1, 0.1])[:, None]
        if len(labels) > 1:
            # Rates that hardly rise with age, as in a textbook's constant hazard, are not made to.
            rise = np.polyfit(np.log(_shares(within, survivors(single)) @ single), np.log(rates), 1)[0]
            steep = np.clip(rise / 0.6, 0, 1)
            single = single**steep * rates[-1] ** (1 - steep)
        for _ in range(_PASSES):
            alive = survivors(single).clip(1e-200)
            middles, births = _shares(within, alive) @ AGES, np.log(population / (within @ alive))
            growth = (np.diff(births[-2:]) / np.diff(middles[-2:])).clip(-0.05, 0.02).sum()
            people = _shares(
                within, alive * np.exp(np.interp(AGES, middles, births) + growth * (AGES - middles[-1]).clip(0))
            )
            response = hats @ np.linalg.pinv(_shares(people, single) @ hats)
            single = single * np.exp((response @ np.log(rates / (people @ single))).clip(-1, 1))
        return cls(single, people, response)

    def following(self, rates: Array) -> Array:
        """[age, path], from the groups' rates [group, path]."""
        logs = np.log(rates)
        middle, single = logs.mean(axis=1), self.rates
        for _ in range(12):
            single = single * np.exp(self.response @ (middle - np.log(self.people @ single)))
            # The oldest ages hardly improve, which must not push the ages before them into a dip.
            single[_RISING_FROM:] = np.maximum.accumulate(single[_RISING_FROM:])
        moves = self.response.astype(rates.dtype) @ (logs - middle[:, None])
        np.exp(moves, out=moves)
        moves *= single.astype(rates.dtype)[:, None]
        return moves
