"""What fitting any model returns: its risk curves and fitted mortality, frozen."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np
import xarray as xr

from climort_engine.basis.design import Design
from climort_engine.basis.waves import WAVE_NAMES
from climort_engine.common.arrays import Array, known_mean, matrix_root
from climort_engine.common.messages import Fix, Notice
from climort_engine.common.randomness import Purpose, stream
from climort_engine.common.settings import Settings
from climort_engine.data.climate import DailyClimate
from climort_engine.data.dataset import Dataset


class Change(NamedTuple):
    """The largest change of one group of parameters in one pass."""

    iteration: int
    parameter: str
    size: float


def merge_changes(changes: Iterable[Change]) -> list[Change]:
    """Regions that are fitted apart share one trace, which shows the largest of their changes."""
    largest: dict[tuple[int, str], float] = {}
    for iteration, parameter, size in changes:
        largest[iteration, parameter] = max(size, largest.get((iteration, parameter), 0.0))
    return [Change(*key, size) for key, size in largest.items()]


@dataclass(frozen=True, eq=False)
class ClimateEffect:
    """One region's climate regression."""

    design: Design
    coefficients: Array
    """[age, column]"""
    covariance: Array
    """[age, column, age, column], `mirrored`."""
    residual_df: int
    shared_errors: Array | None = None
    """[age, column, source]: the part of the coefficients' errors that comes from normals common to all regions."""

    def covariance_at(self, age: int) -> Array:
        return self.covariance[age, :, age]

    def component(self, climate: DailyClimate, weeks: Array) -> Array:
        """[age, week], on the log scale and relative to the training weeks' average weather."""
        return self.coefficients @ self.design.matrix(climate, weeks).T

    def draws(self, count: int, rng: np.random.Generator) -> Array:
        """Coefficients [age, column, draw] from their sampling distribution."""
        size = self.coefficients.size
        errors = matrix_root(self.covariance.reshape(size, size)) @ rng.standard_normal((size, count))
        return self.coefficients[..., None] + errors.reshape(*self.coefficients.shape, count)


def mirrored(covariance: Array) -> Array:
    """Exactly symmetric, from its lower triangle, which is all that a project file keeps."""
    square = covariance.reshape(covariance.shape[0] * covariance.shape[1], -1)
    return np.where(np.tri(len(square), dtype=bool), square, square.T).reshape(covariance.shape)


@dataclass(frozen=True, eq=False)
class Fit(ABC):
    """Each model has a subclass, which adds no field: whatever else it knows is in `details`."""

    model: str
    dataset: Dataset
    settings: Settings
    used: Array
    """[region, week]. The arrays below hold NaN for the other weeks."""
    effects: tuple[ClimateEffect, ...]
    """One for each region, or none for a model without climate."""
    climate_component: Array
    fitted_log_rates: Array
    """Both [region, age, week]. Their difference is mortality in average weather."""
    trace: tuple[Change, ...]
    notices: tuple[Notice, ...]
    details: xr.Dataset
    """The model's own arrays. A project file keeps them as they are, so their names are part of its format."""

    models_counts: ClassVar[bool] = False
    """Rather than the logs of rates, which small counts distort."""
    cure_for_no_minimum: ClassVar[tuple[str, Fix | None]] = ("", None)
    """What to try when a risk curve has no minimum."""
    closeness_note: ClassVar[str] = ""
    """What a close fit does and does not show."""

    @property
    @abstractmethod
    def description(self) -> str:
        """A paragraph on the model's form, for a report."""

    @property
    def cautions(self) -> tuple[str, ...]:
        """The model's known weaknesses, for a report's summary."""
        return ()

    @property
    def trace_note(self) -> str:
        """What the trace's parameters are."""
        return ""

    @property
    def tolerance(self) -> float:
        """At which the passes stop."""
        return self.settings.tolerance

    def lag_effect(self, region: int) -> ClimateEffect:
        """The regression that lag curves come from."""
        return self.effects[region]

    def has_daily_lags(self, region: int) -> bool:
        """Whether the deaths can tell one day's delay from the next."""
        return False

    @cached_property
    def residuals(self) -> Array:
        if self.models_counts:
            # Anscombe's: close to the log ratio, and as good for a count of zero.
            return 1.5 * ((self.dataset.rates / np.exp(self.fitted_log_rates)) ** (2 / 3) - 1)
        return self.dataset.log_rates - self.fitted_log_rates

    def interval_residuals(self, region: int) -> Array:
        """[age, week]: the errors that the intervals take to be independent from week to week."""
        return self.residuals[region]

    @property
    def interval_residuals_in_words(self) -> str:
        return "each week's departures from the fitted rates"

    @property
    def uses_classical_intervals(self) -> bool:
        """Whether Newey-West intervals could be chosen instead."""
        return False

    @property
    def regression_errors(self) -> Array:
        """[region, age, week]. Regions whose errors move together have estimates that err together."""
        return self.residuals

    def coefficient_draws(self, region: int, count: int, seed: int) -> Array:
        """[age, column, draw]. With the same count and seed, regions' draws can be summed draw by draw."""
        effect = self.effects[region]
        shape, size = effect.coefficients.shape, effect.coefficients.size
        covariance = effect.covariance.reshape(size, size)
        own = stream(seed, Purpose.COEFFICIENTS, region).standard_normal((size, count))
        # A stream's trailing zeros do not count, so this one needs a place that no region has.
        common = stream(seed, Purpose.COEFFICIENTS, 0, 1)
        if effect.shared_errors is None:
            design, agreement = effect.design, self._regions_agreement
            first_wave = design.cross_columns.stop
            # Regions can lack different wave terms, and a common normal must mean the same in each.
            slots = [*range(first_wave), *(first_wave + list(WAVE_NAMES).index(term) for term in design.wave_terms)]
            normal = common.standard_normal((shape[0], first_wave + len(WAVE_NAMES), count))[:, slots].reshape(size, -1)
            errors = matrix_root(covariance) @ (np.sqrt(agreement) * normal + np.sqrt(1 - agreement) * own)
        else:
            shared = effect.shared_errors.reshape(size, -1)
            errors = shared @ common.standard_normal((shared.shape[1], count))
            errors += matrix_root(covariance - shared @ shared.T) @ own
        return effect.coefficients[..., None] + errors.reshape(*shape, count)

    @cached_property
    def _regions_agreement(self) -> float:
        """The mean correlation between regions of the climate regressions' errors."""
        residuals = self.regression_errors.mean(axis=1)
        residuals = np.nan_to_num(residuals - known_mean(residuals, axis=1)[:, None])
        unit = residuals / np.linalg.norm(residuals, axis=1, keepdims=True).clip(1e-300)
        pairs = max(len(unit) * (len(unit) - 1), 1)
        return float(np.clip(((unit.sum(axis=0) ** 2).sum() - (unit**2).sum()) / pairs, 0, 1))

    @cached_property
    def noise_size(self) -> Array:
        return np.sqrt(np.nanmean(self.residuals**2, axis=2))

    @property
    def climate_loadings(self) -> Array:
        return -np.expm1(-self.climate_component)
