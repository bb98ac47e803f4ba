"""Climate values in °C, % and m/s."""

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array
from climort_engine.files.choices import MENUS, Question
from climort_engine.files.observations import Observations

COLDEST, HOTTEST = -95.0, 75.0
_NO_VALUE = (-9999, -999.9, -999, -99.9, -99.99, -88.8, 999.9, 8888, 9999, 9999.9)
_NO_VALUE_IN = {"C": (-99, 99, 99.9, 99.99, 999), "F": (-99, 999), "K": (-99, 0, 999), "tenths": (999,)}
"""Codes that are real weather in another unit."""
_SCALES = {"C": (1, 0), "K": (1, -273.15), "F": (5 / 9, -160 / 9), "tenths": (0.1, 0)}
_METRES_A_SECOND = {"km/h": 1 / 3.6, "mph": 0.44704, "knots": 0.514444, "0.1 m/s": 0.1}


def without_sentinels(values: Array) -> Array:
    return np.where(np.isin(values.round(2), _NO_VALUE) | (np.abs(values) > 1e9), np.nan, values)


def to_celsius(values: Array, unit: str) -> Array:
    scale, offset = _SCALES[unit]
    values = np.where(np.isin(values, _NO_VALUE_IN[unit]), np.nan, values)
    return values if unit == "C" else (values * scale + offset).round(6)


def _is_believable(values: Array, unit: str) -> bool:
    low, high = to_celsius(np.percentile(values, [1, 99]), unit)
    return bool(low >= COLDEST and high <= 60)


def _is_restless_heat(series: Array) -> bool:
    """Days near 32 °C are much alike, and days near 32 °F are not."""
    changes = np.abs(np.diff(series))
    changes = changes[(series[1:] > 28) & np.isfinite(changes)]
    return len(changes) > max(10, len(series) / 3) and bool(np.median(changes) > 3)


def _is_too_lively_for_fahrenheit(columns: pd.DataFrame) -> bool:
    """A winter in tenths of °C has the same span as a year in °F, but moves five times as far in a day."""
    known = columns.where(columns.abs() < 900)
    daily_range = (known["max"] - known["min"]).median() if {"min", "max"} <= set(known) else np.nan
    return bool(daily_range > 45 or known.diff().abs().median().max() > 13)


def _are_converted_tenths(values: Array) -> bool:
    """Tenths of °C come out in steps of 0.18 °F, as other numbers with two decimals do once in 18 times."""
    steps = (np.unique(values) - 32) / 0.18
    return len(steps) > 7 and bool((np.abs(steps - steps.round()) < 1e-6).mean() > 0.95)


def _is_too_hot(found: Observations, columns: pd.DataFrame, middle: float) -> bool:
    if found.measure == "utci" or not (coolest := [name for name in ("min", "mean") if name in columns]):
        return middle > 38
    series = columns[coolest[0]].to_numpy()
    is_daily = not columns.index.get_level_values("minute").to_numpy().any()
    hottest_usual = {"min": 29, "mean": 34}[coolest[0]]
    coldest, hottest = np.nanpercentile(series, [1, 99])
    if is_daily and coldest < 0 and hottest > hottest_usual + 6:
        return True
    return middle > 38 or np.nanmedian(series) > hottest_usual or (is_daily and _is_restless_heat(series))


def temperature_unit(found: Observations, columns: pd.DataFrame, stated: str, chosen: str) -> str:
    """From the file's label, the user's word, the provider's habit or the values, in that order."""
    values = columns.to_numpy().ravel()
    values = values[np.isfinite(values) & ~np.isin(values, (-99, 99.9, 999))]
    if not len(values):
        return chosen or "C"
    if stated in _SCALES and (not chosen or _is_believable(values, stated)):
        if chosen and chosen != stated:
            found.remark(f"it states its unit as {MENUS['unit'][1][stated]}, which is used")
        return stated
    if chosen or found.provider.unit:
        return chosen or found.provider.unit
    whole = bool((values == values.round()).all())
    low, middle, high = np.percentile(values, [1, 50, 99])
    too_lively = whole and _is_too_lively_for_fahrenheit(columns)
    if found.provider.whole_numbers_unit and whole:
        guess = found.provider.whole_numbers_unit if high < 135 and low > -80 and not too_lively else "tenths"
    elif low > 150 and not whole:
        guess = "K"
    elif (60 < high < 135 and middle > 25 and not too_lively) or _are_converted_tenths(values):
        guess = "F"
    elif (high > 60 and _is_believable(values, "tenths")) or _is_too_hot(found, columns, middle):
        text = (
            f"{found.source} does not state its unit, and values from {low:g} to {high:g} are unlikely in °C. What "
            f"is it?"
        )
        raise Question.from_menu(text, "unit")
    else:
        return "C"
    found.remark(
        f"no unit is stated, and values from {low:g} to {high:g} are read as {MENUS['unit'][1][guess]} (see --unit)"
    )
    return guess


def in_standard_unit(found: Observations, variable: str, values: Array, temperature_unit: str) -> Array:
    """For the variables that serve only to compute UTCI."""
    unit = found.units.get(variable) or found.provider.units.get(variable, "")
    if variable.startswith("wind"):
        return values * _METRES_A_SECOND.get(unit, 1.0)
    if variable == "humidity":
        return values * (100 if np.nanmax(values) <= 1.5 else 1)
    return to_celsius(
        values,
        unit
        if unit in _SCALES
        else "K"
        if np.nanmedian(values) > 150 and temperature_unit != "tenths"
        else temperature_unit,
    )
