"""What a fit's own results say against trusting them."""

from dataclasses import replace

from climort_engine.common.messages import Fix, Notice, listed
from climort_engine.effects.persistence import autocorrelation_notices
from climort_engine.effects.risk import RiskCurve
from climort_engine.fitted.fit import Fit

USE_POOLED = Fix("Use Pooled", (("model", "pooled"),))


def without_minimum(fit: Fit) -> list[Notice]:
    data = fit.dataset
    cells = [
        f"{region} {age}"
        for r, region in enumerate(data.regions[: len(fit.effects)])
        for a, age in enumerate(data.ages)
        if RiskCurve.of(fit, r, a).safest_is_at_edge
    ]
    cure = "" if fit.pooling else " Try the pooled model, or more exposure flexibility (exposure_df)."
    text = (
        f"The risk curve has no minimum within the usual weather in {listed(cells, 4)}, so deaths from heat cannot "
        f"be told from deaths from cold there.{cure}"
    )
    return [Notice(text, True, None if fit.pooling else USE_POOLED)] if cells else []


def reviewed(fit: Fit) -> Fit:
    return replace(fit, notices=(*fit.notices, *without_minimum(fit), *autocorrelation_notices(fit)))
