"""A projection's results as tidy tables."""

import numpy as np
import pandas as pd
import xarray as xr

from climort_engine.common.arrays import Z_95
from climort_engine.common.weeks import week_labels
from climort_engine.effects.tables import TOTAL, long_table
from climort_engine.projection.result import Projection
from climort_engine.projection.summary import ENDS, STATISTICS

_ORDER = ("scenario", "region", "age_group", "week", "year", "part", "measure")
_INNER_QUANTILES = [name for name in STATISTICS if name not in ENDS]


def deaths_with_total(summaries: xr.Dataset) -> xr.DataArray:
    """By age group, with all ages together as a last one, for a table's rows."""
    return xr.concat([summaries["deaths"], summaries["total_deaths"].expand_dims(age_group=[TOTAL])], "age_group")


def _columns(summary: xr.DataArray, statistics: list[str] = ENDS) -> dict[str, xr.DataArray]:
    return {name: summary.sel(statistic=name, drop=True) for name in statistics}


def _difference_columns(summary: xr.DataArray) -> dict[str, xr.DataArray]:
    return dict(zip(("difference", "difference_lower", "difference_upper"), _columns(summary).values(), strict=True))


def _table(columns: dict[str, xr.DataArray]) -> pd.DataFrame:
    """The rows that have a mean."""
    mean = columns["mean"]
    axes = {axis: mean[axis].values for axis in _ORDER if axis in mean.dims}
    if "week" in axes:
        axes["week"] = week_labels(axes["week"].astype("datetime64[D]"))
    arrays = {name: column.broadcast_like(mean).transpose(*axes).values for name, column in columns.items()}
    table = long_table(axes, **arrays)
    return table[table["mean"].notna()]


def _rates(rate: xr.DataArray, **more: xr.DataArray) -> pd.DataFrame:
    return _table(_columns(rate) | more | _columns(rate, _INNER_QUANTILES))


def _after_first(projection: Projection, table: pd.DataFrame) -> pd.DataFrame:
    return table[table["scenario"] != projection.scenarios[0]]


def projection_weekly(projection: Projection) -> pd.DataFrame:
    return _rates(projection.weekly["rate"], climate_component=projection.weekly["climate_component"])


def projection_annual(projection: Projection) -> pd.DataFrame:
    return _rates(projection.annual.level["rate"])


def projection_difference(projection: Projection) -> pd.DataFrame:
    return _after_first(projection, _rates(projection.annual.difference["rate"]))


def projection_deaths(projection: Projection) -> pd.DataFrame:
    return _table(_columns(deaths_with_total(projection.annual.level)))


def projection_deaths_difference(projection: Projection) -> pd.DataFrame:
    return _after_first(projection, _table(_columns(deaths_with_total(projection.annual.difference))))


def projection_summary(projection: Projection) -> pd.DataFrame:
    """Deaths a year, averaged over each scenario's closing years."""
    level, difference = deaths_with_total(projection.closing.level), deaths_with_total(projection.closing.difference)
    labels = [projection.closing_label(scenario).replace("–", "-") for scenario in projection.scenarios]
    years = xr.DataArray(labels, {"scenario": level["scenario"]})
    return _table(_columns(level) | _difference_columns(difference) | {"years": years})


def projection_life(projection: Projection) -> pd.DataFrame:
    def by_measure(summaries: xr.Dataset) -> xr.DataArray:
        if not (measures := projection.life_measures):
            return summaries["rate"].isel(age_group=slice(0)).rename(age_group="measure")
        names = xr.DataArray([f"{name}_{age}" for name, age in measures], dims="measure", name="measure")
        return xr.concat([projection.life(summaries, measure) for measure in measures], names)

    annual = projection.annual
    return _table(_columns(by_measure(annual.level)) | _difference_columns(by_measure(annual.difference)))


def improvement(projection: Projection) -> pd.DataFrame:
    slope, error, walk = (projection.trend[name].values for name in ("slope", "slope_error", "walk"))
    percent, lower, upper = (-100 * np.expm1(slope + z * error) for z in (0, Z_95, -Z_95))
    axes = {"region": projection.dataset.regions, "age_group": projection.dataset.ages}
    return long_table(axes, percent_a_year=percent, lower=lower, upper=upper, yearly_step_percent=100 * walk)
