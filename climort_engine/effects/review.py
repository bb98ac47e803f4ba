"""What a fit's own results say against trusting them."""

from dataclasses import replace

from climort_engine.common.messages import Notice, listed
from climort_engine.effects.persistence import autocorrelation_notices
from climort_engine.effects.risk import RiskCurve
from climort_engine.fitted.fit import Fit


def without_minimum(fit: Fit) -> list[Notice]:
    data = fit.dataset
    cells = [
        f"{region} {age}"
        for r, region in enumerate(data.regions[: len(fit.effects)])
        for a, age in enumerate(data.ages)
        if RiskCurve.of(fit, r, a).safest_is_at_edge
    ]
    cure, fix = fit.cure_for_no_minimum
    text = (
        f"The risk curve has no minimum within the usual weather in {listed(cells, 4)}, so deaths from heat cannot "
        f"be told from deaths from cold there. {cure}"
    )
    return [Notice(text.rstrip(), True, fix, grave=True)] if cells else []


def reviewed(fit: Fit) -> Fit:
    return replace(fit, notices=(*fit.notices, *without_minimum(fit), *autocorrelation_notices(fit)))
