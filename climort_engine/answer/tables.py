"""The answer as a tidy table."""

import numpy as np
import pandas as pd
import xarray as xr

from climort_engine.answer.result import MEASURES, Answer
from climort_engine.effects.attribution import STATISTICS
from climort_engine.effects.tables import TOTAL, long_table

ALL_REGIONS = "(all regions)"
_KEYS = ["scenario", "region", "age_group", "cause"]


def answer(result: Answer) -> pd.DataFrame:
    def with_ages(by_age: xr.Dataset, together: xr.Dataset) -> xr.Dataset:
        parts = [by_age, together.expand_dims(age_group=[TOTAL])]
        return xr.concat([each.drop_vars("warming") for each in parts], "age_group", data_vars="all")

    everywhere = with_ages(result.by_age, result.overall).expand_dims(region=[ALL_REGIONS])
    whole = xr.concat([with_ages(result.by_cell, result.by_region), everywhere], "region", data_vars="all")
    columns = {"all_deaths": whole["all_deaths"]}
    for measure in MEASURES:
        prefix = "" if measure == "deaths" else f"{measure}_"
        for statistic, name in zip(STATISTICS, (measure, f"{prefix}lower", f"{prefix}upper"), strict=True):
            columns[name] = whole[measure].sel(statistic=statistic, drop=True)
    table = xr.Dataset(columns).to_dataframe(_KEYS).reset_index()
    return table[[*_KEYS[:-1], "first_year", "last_year", "cause", *columns]]


def scenario_warming(result: Answer) -> pd.DataFrame:
    assert result.of_ipcc is not None
    monthly = result.of_ipcc["monthly"]
    held = monthly["year"].values
    years = np.arange(held[0], held[-1] + 1)
    between = np.column_stack([np.interp(years, held, unit) for unit in np.eye(len(held))])
    axes = {axis: years if axis == "year" else monthly[axis].values for axis in ("scenario", "region", "year", "month")}
    ends = np.einsum("yh,srhmk->ksrym", between, monthly.values)
    return long_table(axes, **dict(zip(monthly["statistic"].values.tolist(), ends, strict=True)))
