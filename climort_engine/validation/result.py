"""The forecasts of a validation, and their scores."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from climort_engine.common.messages import Notice
from climort_engine.data.dataset import Dataset
from climort_engine.effects.tables import long_table
from climort_engine.validation.folds import Fold

FORECAST_PARTS = ("point", "lower", "upper", "crps")
_WEEKS, _CELLS = ("fold", "weeks_ahead"), ("region", "age_group")


@dataclass(frozen=True, eq=False)
class Validation:
    dataset: Dataset
    labels: tuple[str, ...]
    folds: tuple[Fold, ...]
    rates: xr.Dataset
    """`observed` by fold, region, age_group and weeks_ahead, and the FORECAST_PARTS by model too.

    A week that is not scored has NaN.
    """
    notices: tuple[Notice, ...]

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(self.rates["model"].values.tolist())

    @cached_property
    def errors(self) -> xr.DataArray:
        return abs(self.rates["point"] - self.rates["observed"])

    @cached_property
    def mae(self) -> xr.DataArray:
        """By model, region and age_group, as are the other scores."""
        return self.errors.mean(_WEEKS)

    @cached_property
    def coverage(self) -> xr.DataArray:
        rates = self.rates
        inside = (rates["lower"] <= rates["observed"]) & (rates["upper"] >= rates["observed"])
        return inside.where(self.errors.notnull()).mean(_WEEKS).assign_attrs(units="share of weeks")

    @cached_property
    def crps(self) -> xr.DataArray:
        return self.rates["crps"].mean(_WEEKS)

    @property
    def mean_coverage(self) -> xr.DataArray:
        """By model."""
        return self.coverage.mean(_CELLS)

    @property
    def relative_mae(self) -> xr.DataArray:
        return relative_to_best(self.mae)

    def table(self) -> pd.DataFrame:
        axes = {"model": self.ids, "region": self.dataset.regions, "age_group": self.dataset.ages}
        scores = {"mae_x100": 100 * self.mae, "coverage_95": self.coverage, "crps_x100": 100 * self.crps}
        return long_table(axes, **{name: score.transpose(*axes).values for name, score in scores.items()})


def relative_to_best(scores: xr.DataArray) -> xr.DataArray:
    """Each model's geometric mean over the cells, with the best model's as 1."""
    logs = xr.apply_ufunc(np.log, scores.clip(1e-300)).mean(_CELLS)
    return xr.apply_ufunc(np.exp, logs - logs.min()).drop_attrs()
