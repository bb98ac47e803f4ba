"""A fit of one of the paper's models."""

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.messages import Fix
from climort_engine.models.factors.result import FactorFit


class PublishedFit(FactorFit):
    cure_for_no_minimum = (
        "Try the pooled model, or more exposure flexibility (exposure_df).",
        Fix("Use Pooled", (("model", "pooled"),)),
    )

    @property
    def cautions(self) -> tuple[str, ...]:
        winter = (
            "This model credits the whole winter peak to cold. It probably overstates deaths from cold, and the "
            "lives that warming saves."
        )
        return (winter,) if self.effects else ()

    @property
    def trace_note(self) -> str:
        exact = "With Gaussian errors the first pass is already exact, and the second only confirms it. "
        parameters = "The levels are a, the time factors κ and K, and their loadings b and B."
        return exact + parameters if self.settings.family == "gaussian" else parameters

    def interval_residuals(self, region: int) -> Array:
        if not self.effects:
            return self.residuals[region]
        # The single equivalent regression, whose errors still hold the time factors.
        component = self.climate_component[region]
        centred = self.dataset.only(region).log_rates[0] - self.decomposition.levels[region, :, None]
        if self.settings.family == "gaussian":
            return centred - component
        ratios, means, used = np.exp(centred), np.exp(component), self.used[region]
        means *= (ratios[:, used].sum(axis=1) / means[:, used].sum(axis=1))[:, None]
        return (ratios - means) / np.sqrt(means)

    @property
    def interval_residuals_in_words(self) -> str:
        if self.effects:
            return (
                "the log rates less their level and the climate component, time factors left in, as for the intervals"
            )
        return "the log rates less their level and the time factors"

    @property
    def uses_classical_intervals(self) -> bool:
        return bool(self.effects) and self.settings.intervals == "classical"

    @property
    def regression_errors(self) -> Array:
        return self.dataset.log_rates - self.climate_component
