"""Whether the errors that a fit's intervals take to be independent from week to week are so."""

from climort_engine.common.messages import Fix, Notice
from climort_engine.effects.diagnostics import autocorrelation, ljung_box
from climort_engine.fitted.fit import Fit

_CHANCE = 0.01
"""Of a false warning, from all series together."""
_LEAST_CORRELATION = 0.15
"""At one week. Less widens an interval by under a sixth, however surely a long series shows it."""


def autocorrelation_notices(fit: Fit) -> list[Notice]:
    if not fit.uses_classical_intervals:
        return []
    regions, cells = len(fit.dataset.regions), len(fit.dataset.regions) * len(fit.dataset.ages)
    related = sum(
        autocorrelation(series, 1)[0] > _LEAST_CORRELATION and ljung_box(series) < _CHANCE / cells
        for region in range(regions)
        for series in fit.interval_residuals(region)
    )
    where = f" in {related:,} of the {cells:,} series" if cells > 1 else ""
    text = (
        f"Errors clearly persist from week to week{where}, so the classical intervals are too narrow. "
        "Newey-West intervals are safer (intervals=newey-west)."
    )
    return [Notice(text, True, Fix("Use Newey-West", (("intervals", "newey-west"),)))] if related else []
