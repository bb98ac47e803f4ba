"""A back-test, of models or of wave definitions, is stored as its forecasts and its plan."""

import xarray as xr

from climort_engine.project_file.groups import Context, Groups
from climort_engine.validation.folds import Fold
from climort_engine.validation.result import Validation


def stored(validation: Validation) -> Groups:
    plan = {
        "label": ("model", list(validation.labels)),
        "training_weeks": ("fold", [fold.training_weeks for fold in validation.folds]),
        "scored_weeks": ("fold", [fold.scored_weeks for fold in validation.folds]),
    }
    return {"rates": validation.rates, "plan": xr.Dataset(plan)}


def restored(groups: Groups, context: Context) -> Validation:
    labels, training, scored = (
        groups["plan"][name].values.tolist() for name in ("label", "training_weeks", "scored_weeks")
    )
    return Validation(
        context.dataset, tuple(labels), tuple(map(Fold, training, scored)), groups["rates"], context.notices
    )
