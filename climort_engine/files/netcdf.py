"""NetCDF to observations. Only the chosen points are read, never the grid."""

import ctypes
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import cftime
import netCDF4
import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, listed
from climort_engine.common.progress import Progress
from climort_engine.files.account import COLUMNS, LEFT_OUT, USED, Entry
from climort_engine.files.choices import EVERY, TEMPERATURES, VARIABLES, Choices, NoTable
from climort_engine.files.containers import Member, mapped
from climort_engine.files.netcdf_meaning import attribute, drawback_of, meaning_of
from climort_engine.files.netcdf_places import longitudes_of, places_in
from climort_engine.files.netcdf_run import run_name
from climort_engine.files.observations import Observations
from climort_engine.files.spelling.climate_headings import climate_variable
from climort_engine.files.spelling.dates import YEARS
from climort_engine.files.spelling.headings import unit_of

_NAMES = [*VARIABLES["climate"], "unstated"]
_STEPS_AT_ONCE = 20_000
# The C library is not thread-safe.
_reading = threading.Lock()


def netcdf_observations(member: Member, choices: Choices, progress: Progress) -> Observations:
    try:
        with _reading, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            # From memory: by path, a cut-off file reads as zeros, and Windows fails on names outside ASCII.
            with mapped(member.content) as content, _opened(content) as dataset:
                return _observations(member.name, dataset, choices, progress)
    except (InputError, MemoryError):
        raise
    except Exception:
        raise InputError(f"{member.name} is damaged or incomplete. Download it again.") from None


@contextmanager
def _opened(content: Any) -> Iterator[Any]:
    """The library never gives back a buffer that it failed to open, and Windows would keep the file locked.

    So it is lent a view that does not own the memory.
    """
    address = np.frombuffer(content, np.uint8).ctypes.data
    with netCDF4.Dataset("climate", memory=(ctypes.c_ubyte * len(content)).from_address(address)) as dataset:
        yield dataset


def _observations(name: str, dataset: Any, choices: Choices, progress: Progress) -> Observations:
    clocks = [each for each in dataset.variables.values() if " since " in attribute(each, "units") and each.ndim <= 1]
    clock = max(clocks, key=lambda each: (each.size, "valid" in each.name), default=None)
    timed = {
        key: each
        for key, each in dataset.variables.items()
        if clock is not None and set(clock.dimensions) <= set(each.dimensions) and each is not clock
    }
    meanings = {key: meant for key in timed if (meant := meaning_of(key, dataset))}
    if any(each.get("measure") == "utci" for each in meanings.values()):
        meanings = {key: each for key, each in meanings.items() if each.get("measure") == "utci"}
    if clock is None or not meanings:
        keys = [key for key in timed or dataset.variables if "bnds" not in key and "bounds" not in key]
        held = listed([f"{key} ({why})" if (why := drawback_of(key, dataset)) else key for key in keys])
        raise NoTable(
            f"{name} holds {held or 'nothing'}, and daily temperature is needed. Download air temperature or UTCI, "
            "daily or hourly."
        )
    # Where two variables mean the same, the one with the usual name wins.
    chosen = {meanings[key]["variable"]: key for key in sorted(meanings, key=lambda key: bool(climate_variable(key)))}
    calendar = attribute(clock, "calendar").lower() or "standard"
    periods, minutes = _times(name, clock, _middles(dataset, clock), calendar)
    places, remarks = places_in(name, dataset, timed[next(iter(chosen.values()))], clock.dimensions, choices)
    if choices.regions and EVERY not in choices.regions and places.keys() & set(choices.regions):
        places = {place: at for place, at in places.items() if place in choices.regions}
    wanted = (
        np.ones(len(periods), bool)
        if not choices.years
        else np.isin(periods // 10_000, range(choices.years[0], choices.years[1] + 1))
    )
    regions, parts = sorted(places), []
    for r, region in enumerate(regions):
        for variable, key in chosen.items():
            values = _series(name, timed[key], clock.dimensions, places[region], progress)
            if variable in (*TEMPERATURES, "unstated") and np.isnan(values).all():
                raise InputError(
                    f"{name} has no {key} at the point for {region}, which may be at sea. Choose a point inland."
                )
            columns = {
                "region": r,
                "variable": _NAMES.index(variable),
                "period": periods,
                "minute": minutes,
                "value": values,
                "row": 0,
            }
            parts.append(pd.DataFrame(columns)[wanted])
    units = {variable: unit_of(attribute(timed[key], "units").strip()) for variable, key in chosen.items()}
    measure = max(meanings[key].get("measure", "") for key in chosen.values())
    found = Observations(
        name,
        pd.concat(parts, ignore_index=True),
        regions,
        _NAMES,
        "day",
        units=units,
        measure=measure,
        calendar=calendar,
    )
    found.detected = f"NetCDF: {listed(chosen.values())}, on the {calendar.replace('_', '-')} calendar."
    found.hours_from_utc, found.longitudes = 0.0, longitudes_of(dataset, places)
    found.ledger.found = found.of_variables(*TEMPERATURES, "unstated")["value"].count()
    for key in timed:
        fate, why = (
            (USED, VARIABLES["climate"].get(meanings[key]["variable"], "temperature").lower())
            if key in chosen.values()
            else (LEFT_OUT, "not needed")
        )
        found.ledger.entries.append(Entry(COLUMNS, fate, why, 1, f"“{key}”"))
    found.model = run_name({key: dataset.getncattr(key) for key in dataset.ncattrs()})
    is_snapshot = "t2m" in chosen.values() and not np.ptp(minutes) and minutes[0] and not attribute(clock, "bounds")
    if is_snapshot and not attribute(timed["t2m"], "cell_methods"):
        at = f"{minutes[0] // 60:02}:{minutes[0] % 60:02}"
        found.remark(f"it has one value a day, at {at}. Unless that is the day's mean, download all hours", True)
    for remark in remarks:
        found.remark(remark)
    return found


def _middles(dataset: Any, clock: Any) -> Array:
    """A value for a span of time belongs to its middle, whichever end it is stamped with."""
    stamps = np.atleast_1d(np.ma.getdata(clock[:]))
    bounds = dataset.variables.get(attribute(clock, "bounds"))
    if bounds is None or bounds.shape != (*clock.shape, 2):
        return stamps
    ends: Array = np.ma.filled(np.ma.asarray(bounds[:], float), np.nan).reshape(-1, 2)
    units = attribute(bounds, "units")
    # Tools that shift or cut a file's times often leave its bounds as they were.
    belong = (ends.min(axis=1) <= stamps) & (stamps <= ends.max(axis=1))
    return ends.mean(axis=1) if belong.all() and units in ("", attribute(clock, "units")) else stamps


def _times(name: str, clock: Any, counts: Array, calendar: str) -> tuple[Array, Array]:
    units = attribute(clock, "units")
    monthly = units.split()[0].lower() in ("months", "years")
    moments = [] if monthly else cftime.num2date(counts, units, calendar)
    if monthly or (len(moments) > 2 and np.diff(moments[:50]).min().days > 3):
        raise InputError(
            f"{name} has monthly or yearly values, and daily temperature is needed. Get the daily version."
        )
    periods = np.array([each.year * 10_000 + each.month * 100 + each.day for each in moments])
    if periods.min() // 10_000 not in YEARS or periods.max() // 10_000 not in YEARS:
        raise InputError(
            f"{name} has dates outside the years {YEARS[0]} to {YEARS[-1]}. Check that it is the right file."
        )
    return periods, np.array([each.hour * 60 + each.minute for each in moments])


def _series(name: str, variable: Any, time: tuple[str, ...], at: dict[str, int], progress: Progress) -> Array:
    sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
    if extra := [each for each, size in sizes.items() if size > 1 and each not in (*time, *at, "expver")]:
        raise InputError(
            f"{name} has several values of “{extra[0]}” for each time and place. Download just one of them."
        )
    blocks = []
    for start in range(0, sizes[time[0]] if time else 1, _STEPS_AT_ONCE):
        progress.check()
        span = slice(start, start + _STEPS_AT_ONCE)
        index = tuple(span if each in time else at.get(each, slice(None) if each == "expver" else 0) for each in sizes)
        block: Array = np.atleast_1d(np.ma.filled(np.ma.asarray(variable[index], float), np.nan))
        if block.ndim > 1:
            # ERA5 keeps final and provisional data side by side, and each is empty where the other is not.
            block = np.fmax.reduce(block, axis=[each for each in sizes if each in (*time, "expver")].index("expver"))
        blocks.append(block)
    return np.concatenate(blocks).round(5)
