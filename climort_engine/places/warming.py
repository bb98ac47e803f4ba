"""Global warming under the IPCC's scenarios, and how much of it each place gets in each month."""

from functools import cache

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.places.place import Place
from climort_engine.places.tables import world_table

RECENT_WARMING = 0.85
"""Of 1995-2014, above 1850-1900."""
CREDIT = (
    "Warming is computed from the IPCC's Sixth Assessment Report (Working Group I) and from 35 CMIP6 models in its "
    "Atlas, by the AR6 reference regions. Places are from GeoNames (CC BY 4.0), with Eurostat's codes and names."
)
_Z_OF_95 = 1.6449


@cache
def _assessed(ssp: str) -> Array:
    table = world_table("global_warming")
    return table.loc[table["ssp"] == ssp, ["year", "p05", "mean", "p95"]].to_numpy(float).T.copy()


def global_warming(ssp: str, years: Array, scores: Array) -> Array:
    """°C above 1850-1900 as [..., score]: a parabola in the normal score keeps the assessed mean and range."""
    assessed, *columns = _assessed(ssp)
    low, mean, high = (np.interp(years, assessed, column)[..., None] for column in columns)
    skew = ((high + low) / 2 - mean) / (_Z_OF_95**2 - 1)
    return mean + (high - low) / (2 * _Z_OF_95) * scores + skew * (scores**2 - 1)


@cache
def _slopes_of(region: str) -> Array:
    table = world_table("local_warming")
    return table[table["region"] == region].sort_values("model").filter(regex=r"m\d\d").to_numpy()


def local_slopes(place: Place) -> Array:
    """[model, month]: degrees here for each degree of global warming."""
    return np.sum([share * _slopes_of(region) for region, share in place.climate_regions()[0].items()], axis=0)


def through_the_year(monthly: Array, days_of_year: Array) -> Array:
    """From [..., month] to [..., day], along straight lines between the months' middles."""
    weights = [
        np.interp(days_of_year + 0.5, (np.arange(12) + 0.5) * 365.25 / 12, unit, period=365.25) for unit in np.eye(12)
    ]
    return monthly @ np.array(weights)
