"""Which points of a NetCDF file to read: its named locations, or those nearest to the user's."""

from typing import Any

import netCDF4
import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError
from climort_engine.files.choices import Choices, Question
from climort_engine.files.reading import UNNAMED

_KILOMETRES_A_DEGREE = 111.2
_FARTHEST_FROM_A_STATION = 1.0


def places_in(
    name: str, dataset: Any, variable: Any, time: tuple[str, ...], choices: Choices
) -> tuple[dict[str, dict[str, int]], list[str]]:
    """Each place's index along the dimensions of space, and what should be said about the choice."""
    latitude, longitude = (_coordinate(dataset, *names) for names in (("lat", "latitude"), ("lon", "longitude")))
    named = _named_locations(dataset, variable, time)
    if named and not choices.points:
        return named, []
    if latitude is None or longitude is None:
        return named or {UNNAMED: {}}, []
    dimensions = list(dict.fromkeys(latitude.dimensions + longitude.dimensions))
    latitudes, longitudes = np.broadcast_arrays(*(_spread(each, dimensions) for each in (latitude, longitude)))
    if latitudes.size == 1 and not choices.points:
        return {UNNAMED: dict.fromkeys(dimensions, 0)}, []
    east = (longitudes + 180) % 360 - 180
    extent = f"latitudes {latitudes.min():g} to {latitudes.max():g} and longitudes {east.min():g} to {east.max():g}"
    if not choices.points:
        raise Question(f"{name} is a grid, over {extent}, and one point is needed for each region.", "points")
    spacing = [
        np.abs((np.diff(each, axis=axis) + 180) % 360 - 180).max()
        for each in (latitudes, longitudes)
        for axis in range(each.ndim)
        if each.shape[axis] > 1
    ]
    reach = _FARTHEST_FROM_A_STATION if named else max(spacing, default=2 * _FARTHEST_FROM_A_STATION)
    places, remarks = {}, []
    for region, north, eastward in choices.points:
        distances = _degrees_apart(latitudes, longitudes, north, eastward)
        index = np.unravel_index(distances.argmin(), distances.shape)
        if distances[index] > reach:
            raise InputError(
                f"{name} covers {extent}, and {north:g}, {eastward:g} is outside it. Give latitude first, "
                "with south and west negative."
            )
        at = {dimension: int(i) for dimension, i in zip(dimensions, index, strict=True)}
        places[region or next((label for label, where in named.items() if where == at), UNNAMED)] = at
        distance = distances[index] * _KILOMETRES_A_DEGREE
        remarks.append(
            f"the nearest point to {region or 'the one given'} is {latitudes[index]:.4g}, {east[index]:.4g}, "
            f"{distance:.0f} km away"
        )
    return places, remarks


def longitudes_of(dataset: Any, places: dict[str, dict[str, int]]) -> dict[str, float]:
    if (longitude := _coordinate(dataset, "lon", "longitude")) is None:
        return {}
    values = np.ma.getdata(longitude[:])
    return {name: float(values[tuple(at.get(each, 0) for each in longitude.dimensions)]) for name, at in places.items()}


def _coordinate(dataset: Any, short: str, long: str) -> Any:
    return next(
        (
            each
            for key, each in dataset.variables.items()
            if key.lower() in (short, long, f"nav_{short}") or getattr(each, "standard_name", "") == long
        ),
        None,
    )


def _spread(coordinate: Any, dimensions: list[str]) -> Array:
    values = np.asarray(np.ma.getdata(coordinate[:]), float)
    sizes = dict(zip(coordinate.dimensions, values.shape, strict=True))
    return values.reshape([sizes.get(each, 1) for each in dimensions])


def _degrees_apart(latitudes: Array, longitudes: Array, north: float, east: float) -> Array:
    a, b, between = np.radians(latitudes), np.radians(north), np.radians(longitudes - east)
    return np.asarray(
        np.degrees(
            2
            * np.arcsin(
                np.sqrt(np.clip(np.sin((a - b) / 2) ** 2 + np.cos(a) * np.cos(b) * np.sin(between / 2) ** 2, 0, 1))
            )
        )
    )


def _named_locations(dataset: Any, variable: Any, time: tuple[str, ...]) -> dict[str, dict[str, int]]:
    for each in dataset.variables.values():
        is_text = each.dtype is str or (each.dtype == "S1" and each.ndim == 2)
        if is_text and each.ndim and each.dimensions[0] in set(variable.dimensions) - {*time, "expver"}:
            labels = each[:]
            labels = netCDF4.chartostring(labels) if labels.ndim == 2 else labels
            return {str(label).strip(): {each.dimensions[0]: i} for i, label in enumerate(labels)}
    return {}
