"""A two-stage fit. Its effects are the pooled curves, and its details hold the first stage."""

from functools import cached_property

import numpy as np

from climort_engine.charts.wording import measure_name
from climort_engine.common.messages import Fix, counted, listed
from climort_engine.fitted.fit import ClimateEffect, Fit
from climort_engine.models.two_stage.first_stage import TOLERANCE

OWN, POOLED = "own deaths", "other regions"
"""Where a cell's curve comes from, unless from another age group."""
HETEROGENEITY = ("q", "degrees_of_freedom", "p_value", "i_squared")


class TwoStageFit(Fit):
    models_counts = True
    cure_for_no_minimum = (
        " Merge small age groups, or use the pooled model.",
        Fix("Use Pooled", (("model", "pooled"),)),
    )
    closeness_note = "The time spline follows every season and epidemic, so a close fit is no proof of a good curve."

    @property
    def description(self) -> str:
        settings, daily = self.settings, self.details["is_daily"].values
        counts = "daily deaths" if daily.all() else "deaths, with a week's mean as the sum of its seven days',"
        pooling = (
            " Each age group's overall curves are then pooled over regions by multivariate random-effects "
            "meta-analysis, and each region takes its best linear unbiased prediction."
        )
        return (
            f"This is the design of Gasparrini and others (Lancet, 2015). For each region and age group, {counts} "
            f"are regressed on a cross-basis of the daily mean {measure_name(self.dataset)} over "
            f"{counted(settings.max_lag, 'day')} of lag, with knots at the percentiles "
            f"{listed(settings.exposure_knots)}, {'the day of the week, ' * bool(daily.any())}and a spline of "
            f"time with {settings.time_df:g} degrees of freedom a year.{pooling * (len(daily) > 1)}"
        )

    @property
    def trace_note(self) -> str:
        return "Each line is the largest change of that part of a day's log mean, over all regions and ages."

    @property
    def tolerance(self) -> float:
        return TOLERANCE

    def has_daily_lags(self, region: int) -> bool:
        return bool(self.details["is_daily"].values[region])

    def lag_effect(self, region: int) -> ClimateEffect:
        """The first stage's, since only the overall curve is pooled. A cell that borrows its curve keeps that."""
        return self._first_stages[region]

    @cached_property
    def _first_stages(self) -> list[ClimateEffect]:
        effects = []
        stored = zip(self.details["first_coefficient"].values, self.details["first_covariance"].values, strict=True)
        for effect, (firsts, covariances) in zip(self.effects, stored, strict=True):
            coefficients, covariance = effect.coefficients.copy(), np.zeros_like(effect.covariance)
            for a, (first, own) in enumerate(zip(firsts, covariances, strict=True)):
                if np.isfinite(first).all():
                    coefficients[a, 1:], covariance[a, 1:, a, 1:] = first, own
                else:
                    covariance[a, :, a] = effect.covariance_at(a)
            effects.append(ClimateEffect(effect.design, coefficients, covariance, effect.residual_df))
        return effects
