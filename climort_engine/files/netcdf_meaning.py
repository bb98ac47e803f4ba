"""What a NetCDF variable holds, by its name and its attributes."""

import re
from typing import Any

import numpy as np

from climort_engine.files.spelling.climate_headings import climate_variable, statistic_within
from climort_engine.files.spelling.headings import unit_of

_STANDARD_NAMES = {
    "air_temperature": "tas",
    "universal_thermal_comfort_index": "utci",
    "relative_humidity": "hurs",
    "dew_point_temperature": "tdps",
    "wind_speed": "sfcwind",
}
_LEVELS = ("pressure_level", "plev", "level", "lev", "isobaricInhPa")
_AIR = re.compile(r"air.temp|temperature.air|2.?m(et(re|er))?.temp|reference height temp")
_NOT_THE_AIR = re.compile(r"dew|wet|soil|skin|sea\b|potential|apparent|range|spread|error|deviation|uncertain")


def attribute(holder: Any, name: str) -> str:
    return str(holder.getncattr(name)) if name in holder.ncattrs() else ""


def meaning_of(name: str, dataset: Any) -> dict[str, str]:
    variable = dataset.variables[name]
    if drawback_of(name, dataset):
        return {}
    found, descriptions = dict(climate_variable(name)), _descriptions(name, variable)
    said = re.findall(r"time: (max|min)imum", attribute(variable, "cell_methods"))
    said = said or re.findall(r"(?:daily_reduce\(.*how=\W?|\bday|daily[-_ ])(max|min)", attribute(dataset, "history"))
    said = said or [each for each in map(statistic_within, descriptions) if each in ("min", "max")]
    extreme = said[0] if len(set(said)) == 1 else ""
    usual = _STANDARD_NAMES.get(attribute(variable, "standard_name"))
    is_described = _AIR.search(text := " ".join(descriptions).lower()) and not _NOT_THE_AIR.search(text)
    if not usual and is_described and unit_of(attribute(variable, "units").strip()) in ("C", "K", "F"):
        usual = "tas"
    if not found and usual and (not extreme or usual in ("tas", "utci")):
        found = dict(climate_variable(usual))
    if found.get("variable") == "unstated" and extreme:
        found["variable"] = extreme
    return found


def drawback_of(name: str, dataset: Any) -> str:
    """Why a temperature is not the weather that people meet; empty if nothing says so."""
    variable = dataset.variables[name]
    if "anomal" in " ".join(_descriptions(name, variable)).lower():
        return "anomalies"
    axes = {*variable.dimensions, *attribute(variable, "coordinates").split()}.intersection(_LEVELS, dataset.variables)
    for level in (dataset.variables[axis] for axis in axes):
        hectopascals = np.max(level[:]) / (100 if attribute(level, "units") == "Pa" else 1)
        if 50 <= hectopascals < 950 and attribute(level, "units") != "m":
            return f"at {hectopascals:g} hPa, high above the ground"
    return ""


def _descriptions(name: str, variable: Any) -> list[str]:
    return [name, *(attribute(variable, each) for each in ("long_name", "standard_name", "description"))]
