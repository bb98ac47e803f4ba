"""Put a fit's arrays on named axes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from climort_engine.common.arrays import Array

Variables = dict[str, tuple[str | tuple[str, ...], Any]]
"""For each array's name, the names of its axes and its values."""
CELL = ("region", "age_group")
CELL_BY_WEEK = (*CELL, "week")


def labelled(variables: Variables, regions: Sequence[str], ages: Sequence[str], weeks: Array) -> xr.Dataset:
    """The axes region, age_group and week get their labels, where they occur."""
    arrays = xr.Dataset({name: (axes, np.asarray(values)) for name, (axes, values) in variables.items()})
    labels: Mapping[str, Any] = {"region": list(regions), "age_group": list(ages), "week": weeks}
    return arrays.assign_coords({axis: labels[axis] for axis in labels if axis in arrays.dims})


def padded(arrays: Sequence[Array]) -> Array:
    """Stacked, with NaN after the end of those that are shorter on some axis."""
    stack = np.full((len(arrays), *np.max([array.shape for array in arrays], axis=0)), np.nan)
    for slot, array in zip(stack, arrays, strict=True):
        slot[tuple(map(slice, array.shape))] = array
    return stack
