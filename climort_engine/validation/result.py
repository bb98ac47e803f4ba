"""The forecasts of a validation, and their scores."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array, known_mean
from climort_engine.common.messages import Notice
from climort_engine.data.dataset import Dataset
from climort_engine.effects.tables import long_table
from climort_engine.validation.folds import Fold

POINT, LOWER, UPPER, CRPS = range(4)


@dataclass(frozen=True, eq=False)
class Validation:
    dataset: Dataset
    ids: tuple[str, ...]
    labels: tuple[str, ...]
    folds: tuple[Fold, ...]
    observed: Array
    """Rates [fold, region, age, horizon], NaN where a week is not scored."""
    forecasts: Array
    """[model, fold, region, age, horizon, then POINT, LOWER, UPPER and CRPS]"""
    notices: tuple[Notice, ...]

    @cached_property
    def errors(self) -> Array:
        return np.abs(self.forecasts[..., POINT] - self.observed)

    @cached_property
    def mae(self) -> Array:
        """[model, region, age], as are the other scores."""
        return known_mean(self.errors, axis=(1, 4))

    @cached_property
    def coverage(self) -> Array:
        inside = (self.forecasts[..., LOWER] <= self.observed) & (self.observed <= self.forecasts[..., UPPER])
        return known_mean(np.where(np.isnan(self.errors), np.nan, inside), axis=(1, 4))

    @cached_property
    def crps(self) -> Array:
        return known_mean(self.forecasts[..., CRPS], axis=(1, 4))

    @property
    def relative_mae(self) -> Array:
        """Each model's geometric mean over the cells, with the best model's as 1."""
        return relative_to_best(self.mae)

    def table(self) -> pd.DataFrame:
        axes = {"model": self.ids, "region": self.dataset.regions, "age_group": self.dataset.ages}
        return long_table(axes, mae_x100=100 * self.mae, coverage_95=self.coverage, crps_x100=100 * self.crps)


def relative_to_best(scores: Array) -> Array:
    logs = known_mean(np.log(np.maximum(scores, 1e-300)), axis=(1, 2))
    return np.exp(logs - np.nanmin(logs))
