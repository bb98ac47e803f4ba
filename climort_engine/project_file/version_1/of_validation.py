"""A back-test in format 1 held its forecasts' four parts on a last axis."""

import numpy as np
import xarray as xr

from climort_engine.project_file.groups import Groups
from climort_engine.project_file.version_1.records import Record


def converted(record: Record) -> Groups:
    axes = {
        "fold": 1 + np.arange(len(record.folds)),
        "region": list(record.dataset.regions),
        "age_group": list(record.dataset.ages),
        "weeks_ahead": 1 + np.arange(record.observed.shape[-1]),
    }
    units = {"units": "deaths a week" if record.dataset.population is None else "deaths a person-year"}
    rates = {"observed": (tuple(axes), record.observed, units)}
    for place, name in enumerate(("point", "lower", "upper", "crps")):
        rates[name] = ("model", *axes), record.forecasts[..., place], units
    plan = {
        "label": ("model", list(record.labels)),
        "training_weeks": ("fold", [fold.training_weeks for fold in record.folds]),
        "scored_weeks": ("fold", [fold.scored_weeks for fold in record.folds]),
    }
    return {"rates": xr.Dataset(rates, {"model": list(record.ids), **axes}), "plan": xr.Dataset(plan)}
