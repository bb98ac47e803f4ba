"""A fit with time factors, and how they stand in its details."""

from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar

import numpy as np

from climort_engine.charts.risk_wording import days_that_count
from climort_engine.charts.wording import measure_name
from climort_engine.effects.risk import RiskCurve
from climort_engine.fitted.fit import Fit
from climort_engine.fitted.labelled import CELL, Variables
from climort_engine.models.factors.lee_carter import Decomposition, Factor
from climort_engine.timeseries.estimate import Order
from climort_engine.timeseries.sarima import Sarima

_COMMON = -1
"""In place of a region's position, for the factor that all regions share."""


def factor_details(
    decomposition: Decomposition, without_climate: Sequence[Factor], dynamics: Sequence[Sarima]
) -> Variables:
    factors, weeks = decomposition.factors, len(decomposition.factors[0].values)
    series = np.full((len(factors), weeks), np.nan)
    for row, sarima in zip(series, dynamics, strict=True):
        row[: weeks - sarima.weeks_since][-len(sarima.series) :] = sarima.series
    return {
        "level": (CELL, decomposition.levels),
        "factor_region": ("factor", [_COMMON if factor.region is None else factor.region for factor in factors]),
        "loading": (("factor", "age_group"), [factor.loadings for factor in factors]),
        "time_factor": (("factor", "week"), [factor.values for factor in factors]),
        "loading_without_climate": (("factor", "age_group"), [factor.loadings for factor in without_climate]),
        "time_factor_without_climate": (("factor", "week"), [factor.values for factor in without_climate]),
        "sarima_series": (("factor", "week"), series),
        "sarima_order": (("factor", "sarima_polynomial"), [sarima.order for sarima in dynamics]),
        "sarima_differenced": ("factor", [sarima.differenced for sarima in dynamics]),
        "sarima_coefficient": (("factor", "sarima_term"), [sarima.coefficients for sarima in dynamics]),
        "sarima_variance": ("factor", [sarima.variance for sarima in dynamics]),
        "sarima_log_likelihood": ("factor", [sarima.loglik for sarima in dynamics]),
        "sarima_fallback": ("factor", [sarima.fallback for sarima in dynamics]),
    }


class FactorFit(Fit):
    closeness_note = "The time factors are fitted week by week, so a close fit is no proof of good forecasts."
    further_terms: ClassVar[tuple[str, ...]] = ()
    """Beside the levels, the time factors and the climate component."""

    @cached_property
    def decomposition(self) -> Decomposition:
        return Decomposition(self.details["level"].values, self._factors("loading", "time_factor"))

    @cached_property
    def factors_without_climate(self) -> tuple[Factor, ...]:
        return self._factors("loading_without_climate", "time_factor_without_climate")

    def _factors(self, loadings: str, values: str) -> tuple[Factor, ...]:
        regions = [None if r == _COMMON else r for r in self.details["factor_region"].values.tolist()]
        return tuple(map(Factor, regions, self.details[loadings].values, self.details[values].values))

    @cached_property
    def dynamics(self) -> tuple[Sarima, ...]:
        """The time-series model of each factor."""
        names = ("series", "order", "differenced", "coefficient", "variance", "log_likelihood", "fallback")
        rows = zip(*(self.details[f"sarima_{name}"].values for name in names), strict=True)
        models = []
        for series, order, differenced, coefficients, variance, loglik, fallback in rows:
            first, last = np.flatnonzero(~np.isnan(series))[[0, -1]].tolist()
            form = Order(*order.tolist()), bool(differenced), coefficients, float(variance), float(loglik)
            models.append(Sarima(series[first : last + 1], len(series) - 1 - last, *form, str(fallback)))
        return tuple(models)

    def factor_name(self, factor: Factor) -> str:
        return factor.name(self.dataset.regions)

    @property
    def description(self) -> str:
        if not self.effects:
            return ""
        further = "".join(f"a {term}, " for term in self.further_terms)
        waves = "" if self.settings.waves == "none" else ", plus terms for days in heat and cold waves"
        return (
            f"The log of each week's death rate is the sum of a level for its age group, {further}time factors that "
            "age groups share, and a climate component. That is a smooth function of the daily mean "
            f"{measure_name(self.dataset)} on {days_that_count(RiskCurve.of(self, 0, 0))}{waves}."
        )
