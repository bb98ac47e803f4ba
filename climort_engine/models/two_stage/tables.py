"""The two-stage model's own tables."""

import numpy as np
import pandas as pd

from climort_engine.effects import tables
from climort_engine.effects.risk import RiskCurve
from climort_engine.models.model import OwnTable
from climort_engine.models.two_stage.result import HETEROGENEITY, OWN, TwoStageFit


def first_stage(fit: TwoStageFit) -> pd.DataFrame:
    details = fit.details
    return tables.long_table(
        {"region": fit.dataset.regions, "age_group": fit.dataset.ages},
        counts=np.where(details["is_daily"].values, "daily", "weekly")[:, None],
        days=details["days"].values[:, None],
        dispersion=details["dispersion"].values,
        curve_from=details["curve_from"].values,
    )


def first_stage_risk(fit: TwoStageFit) -> pd.DataFrame:
    estimated = first_stage(fit).query("curve_from == @OWN", local_dict={"OWN": OWN})[["region", "age_group"]]
    return tables.cumulative_risk(fit, RiskCurve.for_lags).merge(estimated)


def heterogeneity(fit: TwoStageFit) -> pd.DataFrame:
    regions = (fit.details["curve_from"] == OWN).sum("region").values
    columns = {name: fit.details[name].values for name in HETEROGENEITY}
    return tables.long_table({"age_group": fit.dataset.ages}, regions=regions, **columns)


TWO_STAGE_TABLES = (
    OwnTable(
        "first_stage",
        first_stage,
        "model",
        "Each cell's regression",
        "dispersion: variance over mean",
        "region,age_group,counts,days",
    ),
    OwnTable(
        "first_stage_risk",
        first_stage_risk,
        "risk",
        "Cumulative risk curves before pooling",
        "exposure, centre: °C; log_rr, std_error: log relative risk against the centre",
        "region,age_group,exposure,log_rr",
    ),
    OwnTable(
        "heterogeneity",
        heterogeneity,
        "risk",
        "How far the regions' curves differ",
        "q: Cochran's Q; i_squared: share of their variation that is not chance",
        "age_group,regions,q",
    ),
)
