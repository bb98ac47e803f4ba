"""The scenario checks, which both the answer and a projection hold."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from climort_engine.scenarios.check import ClimateCheck

_PLACE = ("scenario", "region")
_MONTHLY = ("observed", "given", "used")
_SINGLE = {"believable": bool, "below": float, "above": float, "severity": float, "drifts": bool}


def stored(checks: Sequence[Sequence[ClimateCheck]]) -> xr.Dataset:
    """Scenarios and regions go by position. What a check lacks is NaN, or an empty text."""
    flat = [check for of_scenario in checks for check in of_scenario]
    shape = len(checks), len(checks[0]) if checks else 0
    years = np.array(sorted({year for check in flat for year in check.years.tolist()}), int)
    faults = max((len(check.faults) for check in flat), default=0)
    sizes = {"month": 12, "year": len(years), "era": 2, "end": 2, "fault": faults}

    def variable(entries: list[Any], *axes: str, kind: type = float) -> xr.Variable:
        return xr.Variable((*_PLACE, *axes), np.array(entries, kind).reshape(*shape, *(sizes[axis] for axis in axes)))

    yearly = np.full((len(flat), len(years)), np.nan)
    for row, check in zip(yearly, flat, strict=True):
        row[np.searchsorted(years, check.years)] = check.yearly
    no_ends, no_years = np.full((2, 12), np.nan), np.zeros((2, 2))
    variables = {
        **{name: variable([getattr(check, name) for check in flat], "month") for name in _MONTHLY},
        **{name: variable([getattr(check, name) for check in flat], kind=kind) for name, kind in _SINGLE.items()},
        "compared": variable([check.compared for check in flat], "end", kind=int),
        "yearly": variable(list(yearly), "year"),
        "faults": variable([[*check.faults, *[""] * faults][:faults] for check in flat], "fault", kind=str),
        "has_eras": variable([check.ends is not None for check in flat], kind=bool),
        "era_means": variable([no_ends if check.ends is None else check.ends for check in flat], "era", "month"),
        "era_years": variable([check.end_years or no_years for check in flat], "era", "end", kind=int),
    }
    ends = ["first", "last"]
    return xr.Dataset(variables, {"month": np.arange(1, 13), "year": years, "era": ends, "end": ends})


def restored(checks: xr.Dataset) -> tuple[tuple[ClimateCheck, ...], ...]:
    """[scenario][region]"""
    arrays = {str(name): variable.to_numpy() for name, variable in checks.variables.items()}

    def check(*place: int) -> ClimateCheck:
        own = {name: arrays[name][place] for name in map(str, checks.data_vars)}
        known = np.isfinite(own["yearly"])
        return ClimateCheck(
            **{name: own[name] for name in _MONTHLY},
            **{name: own[name].item() for name in _SINGLE},
            compared=tuple(own["compared"].tolist()),
            years=arrays["year"][known],
            yearly=own["yearly"][known],
            faults=tuple(filter(None, own["faults"].tolist())),
            ends=own["era_means"] if own["has_eras"] else None,
            end_years=tuple(map(tuple, own["era_years"].tolist())) if own["has_eras"] else (),
        )

    scenarios, regions = arrays["believable"].shape
    return tuple(tuple(check(s, r) for r in range(regions)) for s in range(scenarios))
