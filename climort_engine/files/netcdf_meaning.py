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
_PASCALS = {"Pa": 1} | dict.fromkeys(("hPa", "millibars", "mb", "mbar", "pressure_level", "isobaricInhPa"), 100)
_NEAR_THE_GROUND = re.compile(r"t2m|\b2.?m|\btas|surface")
_AIR = re.compile(r"air.temp|temperature.air|2.?m(et(re|er))?.temp|reference height temp")
_NOT_THE_AIR = re.compile(
    r"dew|wet|soil|skin|sea\b|potential|apparent|range|spread|error|deviation|uncertain|"
    r"percentile|threshold|climatolog|normal\b|(day|night).?time.*mean|mean.*(day|night).?time"
)


def attribute(holder: Any, name: str) -> str:
    return str(holder.getncattr(name)) if name in holder.ncattrs() else ""


def meaning_of(name: str, dataset: Any) -> dict[str, str]:
    variable = dataset.variables[name]
    if drawback_of(name, dataset):
        return {}
    found, descriptions = dict(climate_variable(name)), _descriptions(name, variable)
    said = re.findall(r"time: (max|min)imum", attribute(variable, "cell_methods"))
    said = said or re.findall(r"(?:daily_reduce\(.*how=\W?|\bday|daily[-_ ])(max|min)", attribute(dataset, "history"))
    said = said or [each for each in map(_extreme_in, descriptions) if each]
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
    names = " ".join(_descriptions(name, variable)[:3]).lower()
    if "anomal" in names:
        return "anomalies"
    heights = [float(each) for each in re.findall(r"(\d{3}).?(?:hpa|mb)", names)]
    axes = {*variable.dimensions, *attribute(variable, "coordinates").split()}.intersection(dataset.variables)
    # A file that was merged from several may keep another variable's level.
    for level in (dataset.variables[axis] for axis in axes if not _NEAR_THE_GROUND.search(names)):
        if pascals := _PASCALS.get(attribute(level, "units") or level.name):
            heights.append(np.max(level[:]) * pascals / 100)
    return next((f"at {each:g} hPa, high above the ground" for each in heights if each < 950), "")


def _extreme_in(description: str) -> str:
    """Only where it comes first, or in a name: further on, "min" may be minutes."""
    if " " not in description:
        return statistic_within(description).replace("mean", "")
    match = re.match(r"(?i)(?:daily )?(max|min)(imum)?\b", description)
    return match[1].lower() if match else ""


def _descriptions(name: str, variable: Any) -> list[str]:
    return [name, *(attribute(variable, each) for each in ("long_name", "standard_name", "description"))]
