"""What fitting any model returns: plain arrays, frozen."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from climort_engine.basis.design import Design
from climort_engine.basis.waves import WAVE_NAMES
from climort_engine.common.arrays import Array, known_mean, matrix_root
from climort_engine.common.messages import Notice
from climort_engine.common.randomness import Purpose, stream
from climort_engine.common.settings import Settings
from climort_engine.data.climate import DailyClimate
from climort_engine.data.dataset import Dataset
from climort_engine.models.background import Background
from climort_engine.models.lee_carter import Decomposition, Factor
from climort_engine.timeseries.sarima import Sarima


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
    """[age, column, age, column]"""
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


@dataclass(frozen=True, eq=False)
class Pooling:
    """What the pooled model has beyond the published ones."""

    course: Array
    season: Array
    """Both [region, age, week]: the level with its trend, and the season that is not the weather's."""
    dispersion: Array
    sizes: tuple[tuple[str, str, float], ...]
    """Each term, each way in which it varies, and the estimated standard deviation."""
    background: Background


@dataclass(frozen=True, eq=False)
class Fit:
    model: str
    dataset: Dataset
    settings: Settings
    used: Array
    """[region, week]. The arrays below hold NaN for the other weeks."""
    decomposition: Decomposition
    effects: tuple[ClimateEffect, ...]
    """One for each region, or none for a model without climate."""
    climate_component: Array
    fitted_log_rates: Array
    factors_without_climate: tuple[Factor, ...]
    trace: tuple[Change, ...]
    notices: tuple[Notice, ...]
    dynamics: tuple[Sarima, ...]
    """The time-series model of each factor."""
    pooling: Pooling | None = None

    @cached_property
    def residuals(self) -> Array:
        if self.pooling:
            # Anscombe's: close to the log ratio, and as good for a count of zero.
            return 1.5 * ((self.dataset.rates / np.exp(self.fitted_log_rates)) ** (2 / 3) - 1)
        return self.dataset.log_rates - self.fitted_log_rates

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
        """The mean correlation between regions of the climate regressions' residuals, time factors included."""
        residuals = self.dataset.log_rates - self.climate_component
        if self.pooling:
            residuals -= self.pooling.course + self.pooling.season
        residuals = residuals.mean(axis=1)
        residuals = np.nan_to_num(residuals - known_mean(residuals, axis=1)[:, None])
        unit = residuals / np.linalg.norm(residuals, axis=1, keepdims=True).clip(1e-300)
        pairs = max(len(unit) * (len(unit) - 1), 1)
        return float(np.clip(((unit.sum(axis=0) ** 2).sum() - (unit**2).sum()) / pairs, 0, 1))

    @property
    def uses_classical_intervals(self) -> bool:
        return bool(self.effects) and not self.pooling and self.settings.intervals == "classical"

    @cached_property
    def noise_size(self) -> Array:
        return np.sqrt(np.nanmean(self.residuals**2, axis=2))

    @property
    def climate_loadings(self) -> Array:
        return -np.expm1(-self.climate_component)

    def factor_name(self, factor: Factor) -> str:
        return factor.name(self.dataset.regions)
