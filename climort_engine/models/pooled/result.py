"""A fit of the pooled model."""

from functools import cached_property

from climort_engine.common.arrays import Array
from climort_engine.models.background import Background, Season, Trend
from climort_engine.models.factors.result import FactorFit
from climort_engine.models.pooled.residuals import one_week_ahead


class PooledFit(FactorFit):
    models_counts = True
    further_terms = ("trend", "season")

    @property
    def course(self) -> Array:
        """[region, age, week]: the level with its trend."""
        return self.details["course"].values

    @property
    def season(self) -> Array:
        """[region, age, week]: the part of the yearly cycle that is not the weather's."""
        return self.details["season"].values

    @cached_property
    def background(self) -> Background:
        details = self.details
        level, slope = details["last_level"].values, details["last_slope"].values
        trend = Trend(level, slope, details["trend_covariance"].values, details["yearly_step"].values)
        responses = tuple(
            response[..., : effect.coefficients.size]
            for response, effect in zip(details["season_response"].values, self.effects, strict=True)
        )
        season = Season(details["season_coefficient"].values, responses, details["factor_swing"].values)
        return Background(trend, self.decomposition.factors, self.dynamics, details["weekly_noise"].values, season)

    @property
    def trace_note(self) -> str:
        return "κ is the time factor, and b its loadings."

    def interval_residuals(self, region: int) -> Array:
        return one_week_ahead(self, self.background, self.details["dispersion"].values[region], region)

    @property
    def interval_residuals_in_words(self) -> str:
        return "each week's errors once the time factor is foreseen from earlier weeks, as the intervals allow for"

    @property
    def regression_errors(self) -> Array:
        return self.dataset.log_rates - self.climate_component - (self.course + self.season)
