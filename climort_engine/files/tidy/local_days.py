"""Cut hourly values into the days that people lived through, and not at midnight in Greenwich."""

import datetime
import zoneinfo

import numpy as np
import pandas as pd

from climort_engine.common.messages import InputError, listed
from climort_engine.common.weeks import DAY
from climort_engine.files.choices import TEMPERATURES
from climort_engine.files.observations import Observations, day_numbers, real_days

_MINUTES = 1440
_REAL_CALENDARS = ("", "standard", "gregorian", "proleptic_gregorian")


def hours_ahead(zone: str) -> float:
    """Of UTC, in standard time."""
    try:
        hours = float(zone.upper().removeprefix("UTC").replace("−", "-") or 0)
        if abs(hours) <= 14:
            return hours
    except ValueError:
        if zone in zoneinfo.available_timezones():
            moment = datetime.datetime(2020, 1, 15, tzinfo=zoneinfo.ZoneInfo(zone))
            none = datetime.timedelta()
            return ((moment.utcoffset() or none) - (moment.dst() or none)).total_seconds() / 3600
    raise InputError(
        f"“{zone}” is no time zone. Give the hours ahead of UTC, as 2 or -5, or a name like Europe/Athens."
    )


def in_local_time(found: Observations, frame: pd.DataFrame, zone: str) -> pd.DataFrame:
    if zone:
        ahead = np.full(len(found.regions), hours_ahead(zone) - (found.hours_from_utc or 0))
        found.remark(f"its days are cut at midnight in UTC{hours_ahead(zone):+g}")
    elif found.hours_from_utc != 0:
        return frame
    elif found.longitudes:
        east = np.array([found.longitudes.get(region, 0) for region in found.regions])
        ahead = (((east + 180) % 360 - 180) / 15).round()
        zones = listed([f"UTC{hours + 0:+g}" for hours in np.unique(ahead)], 4)
        found.remark(f"its days are cut at local midnight, which by the longitude is in {zones} (see --zone)")
    else:
        found.remark(
            "its hours are in UTC, and it gives no longitude. Choose the time zone, to get local days (--zone)", True
        )
        return frame
    days, minutes = np.divmod(frame["minute"].to_numpy() + (60 * ahead).astype(int)[frame["region"]], _MINUTES)
    places, known = pd.factorize(frame["period"].to_numpy(), sort=True)
    # The file's first or last day lacks a few hours of the night, and borrows the same hours from the day beside it.
    borrowed = ((places == 0) & (days > 0)) | ((places == len(known) - 1) & (days < 0))
    inside = (places + days >= 0) & (places + days < len(known))
    if found.calendar in _REAL_CALENDARS and not np.isnat(real := real_days(known)).any():
        periods = day_numbers(real[places] + days * DAY)
    else:
        # A model's calendar has its own days, so the file's list of them stands in for it.
        periods = known[(places + days).clip(0, len(known) - 1)]
    moved = frame.assign(minute=minutes)
    local = pd.concat([moved.assign(period=periods)[inside], moved[borrowed]], ignore_index=True)
    found.ledger.found += _temperatures_in(found, local) - _temperatures_in(found, frame)
    return local


def _temperatures_in(found: Observations, frame: pd.DataFrame) -> int:
    return int(frame.loc[np.isin(found.variables, (*TEMPERATURES, "unstated"))[frame["variable"]], "value"].count())
