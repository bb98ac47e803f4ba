"""What a projection returns: summaries of the simulated paths, never the paths."""

from dataclasses import dataclass

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.messages import Notice
from climort_engine.common.settings import Settings
from climort_engine.data.dataset import Dataset
from climort_engine.effects.life_table import LifeMeasure
from climort_engine.models.background import Trend
from climort_engine.scenarios.check import ClimateCheck

LEVELS = np.array([0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975])
MEAN, LOWER, UPPER = 0, 1, len(LEVELS)
"""Places on the last axis of a summary, which holds the mean and then the quantiles at LEVELS."""
ENDS = [MEAN, LOWER, UPPER]
PARTS = ("all", "winter", "summer", "heat", "cold", "total")
"""All deaths; those in each half of the year; and those attributable to heat, to cold, and to both."""
ALL, WINTER, SUMMER, HEAT, COLD, TOTAL = range(len(PARTS))


def summarise(paths: Array) -> Array:
    """Over the last axis, which is sorted in place."""
    summary = np.empty((*paths.shape[:-1], 1 + len(LEVELS)))
    summary[..., MEAN] = paths.mean(axis=-1)
    paths.sort(axis=-1)
    position = LEVELS * (paths.shape[-1] - 1)
    below = position.astype(int)
    summary[..., LOWER:] = paths[..., below] + (paths[..., below + 1] - paths[..., below]) * (position - below)
    return summary


def blank_summaries(*shape: int) -> Array:
    return np.full((*shape, 1 + len(LEVELS)), np.nan)


@dataclass(frozen=True, eq=False)
class Outcome:
    """Summaries [scenario, region, year, ..., summary], with NaN where a scenario has no climate.

    The year axis ends with the average over the scenario's closing years.
    """

    value: Array
    difference: Array
    """Each scenario minus the first, path by path."""

    @classmethod
    def blank(cls, *shape: int) -> "Outcome":
        return cls(blank_summaries(*shape), blank_summaries(*shape))


@dataclass(frozen=True, eq=False)
class Projection:
    dataset: Dataset
    settings: Settings
    scenarios: tuple[str, ...]
    weeks: Array
    years: Array
    closing: Array
    """[scenario, year]: the last ten years that it can be compared with the first scenario in."""
    summer: Array
    """[region, month]: the six warmest months in a row."""
    weekly: Array
    """Rates [scenario, region, age, week, summary]."""
    climate_component: Array
    rates: Outcome
    """By age."""
    deaths: Outcome
    """In a year of 52 weeks, by age and part. The age axis ends with all ages together."""
    life: Outcome
    """By measure."""
    life_measures: tuple[LifeMeasure, ...]
    trend: Trend
    checks: tuple[tuple[ClimateCheck, ...], ...]
    """[scenario][region]"""
    with_climate: bool
    assumptions: tuple[tuple[str, str], ...]
    notices: tuple[Notice, ...]

    def at_interest(self, percent: float) -> "Projection | None":
        """The same paths with the annuity at another rate; None if that takes a new simulation."""
        return self if percent == self.settings.interest else None

    def summarised(self, region: int = 0) -> list[int]:
        """The scenarios that have closing years."""
        return np.flatnonzero(np.isfinite(self.rates.value[:, region, -1, 0, MEAN])).tolist()

    def compared(self, region: int = 0) -> list[int]:
        """Those after the first that can be compared with it."""
        return [s for s in self.summarised(region) if s and np.isfinite(self.rates.difference[s, region, -1, 0, MEAN])]

    def closing_label(self, scenario: int) -> str:
        years = self.years[self.closing[scenario]].tolist()
        return "–".join(map(str, dict.fromkeys(years[:1] + years[-1:])))
