"""What a projection returns: summaries of the simulated paths, never the paths."""

from dataclasses import dataclass

import numpy as np

from climort_engine.arrays import Array
from climort_engine.data.dataset import Dataset
from climort_engine.messages import Notice
from climort_engine.settings import Settings

LEVELS = np.array([0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975])
MEAN, LOWER, UPPER = 0, 1, len(LEVELS)
"""Places on the last axis of a summary, which holds the mean and then the quantiles at LEVELS."""
FEWEST_WEEKS_IN_YEAR = 48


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
class Projection:
    """Arrays are [scenario, region, age, week or year, summary], with NaN where a scenario has no climate."""

    dataset: Dataset
    settings: Settings
    scenarios: tuple[str, ...]
    weeks: Array
    years: Array
    weekly: Array
    climate_component: Array
    annual: Array
    difference: Array
    """Each scenario minus the first, path by path."""
    notices: tuple[Notice, ...]
