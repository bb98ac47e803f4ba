"""The answer for places of different sizes, on one scale."""

import numpy as np
import xarray as xr

from climort_engine.answer.result import Answer
from climort_engine.common.weeks import WEEKS_PER_YEAR, iso_years


def unit(answer: Answer) -> str:
    return "per 100,000 people" if answer.dataset.population else "per 1,000 deaths"


def per_head(answer: Answer, axis: str, region: str | None = None, age: str | None = None) -> xr.Dataset:
    """Deaths a year and their change, along `region` at the age given, or along `age_group` in the region given."""
    data, other = answer.dataset, {"age_group": age} if axis == "region" else {"region": region}
    ((across, chosen),) = other.items()
    parts = answer.by_cell.sel(other) if chosen else answer.by_region if axis == "region" else answer.by_age
    sizes = parts["all_deaths"] / 1000
    if data.population:
        years, (first, last) = iso_years(data.weeks), answer.level_years
        people = WEEKS_PER_YEAR * data.exposure_in(data.weeks[(first <= years) & (years <= last)]).mean(axis=-1)
        sizes = xr.DataArray(people / 100_000, {"region": list(data.regions), "age_group": list(data.ages)})
        sizes = sizes.sel(other) if chosen else sizes.sum(across)
    return parts[["deaths", "change"]] / np.maximum(sizes, 1e-12)
