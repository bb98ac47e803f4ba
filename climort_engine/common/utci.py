"""The Universal Thermal Climate Index, from thermofeel's polynomial."""

import numpy as np
import thermofeel

from climort_engine.common.arrays import Array

_KELVIN = 273.15
RANGES = "air from −50 to 50 °C, wind from 0.5 to 17 m/s, and radiant temperature from 30 below to 70 above the air's"


def relative_humidity(air: Array, dew_point: Array) -> Array:
    return np.asarray(thermofeel.calculate_relative_humidity_percent(air + _KELVIN, dew_point + _KELVIN))


def humidity_at(other: Array, air: Array, humidity: Array) -> Array:
    """The relative humidity of the same air at another temperature. Water beyond saturation falls out as dew."""
    before, after = (thermofeel.calculate_saturation_vapour_pressure(each + _KELVIN) for each in (air, other))
    return np.asarray(np.minimum(humidity.clip(0, 100) * before / after, 100))


def utci(air: Array, humidity: Array, wind: Array, radiant: Array) -> tuple[Array, Array]:
    """From °C, %, m/s at 10 m and °C. Also returns where an input lay outside the polynomial's range.

    The polynomial runs wild there, so it is evaluated at the edge, and only the air's own excess is added.
    """
    held_air, held_wind, held_glow = air.clip(-50, 50), wind.clip(0.5, 17), (radiant - air).clip(-30, 70)
    vapour = thermofeel.calculate_saturation_vapour_pressure(held_air + _KELVIN) * humidity.clip(0, 100) / 100
    kelvin = thermofeel.calculate_utci(
        held_air + _KELVIN, held_wind, held_air + held_glow + _KELVIN, ehPa=np.minimum(vapour, 50)
    )
    index = kelvin - _KELVIN + air - held_air
    outside = (held_air != air) | (held_wind != wind) | (held_glow != radiant - air) | (vapour > 50)
    return index, outside & np.isfinite(index)
