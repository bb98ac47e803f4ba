"""The change in deaths from year to year, as the factors give it on today's population."""

import numpy as np
import xarray as xr

from climort_engine.actuarial.factors import Factors
from climort_engine.common.arrays import Array
from climort_engine.effects.attribution import with_statistics


def course(factors: Factors, scenario: str, all_deaths: xr.DataArray) -> tuple[Array, Array]:
    """The years, and [heat, cold and net, year, statistic] for the regions and ages that `all_deaths` has."""
    shares = factors.changes.sel(scenario=scenario, region=all_deaths["region"], age_group=all_deaths["age_group"])
    deaths = np.einsum("rcayd,ra->cyd", shares.values, all_deaths.values.astype(shares.dtype))
    deaths = np.concatenate([deaths, deaths.sum(axis=0, keepdims=True)])
    years = factors.years_of(scenario)
    return years, factors.between(years) @ with_statistics(deaths[..., 0], deaths[..., 1:])
