"""The pooled model's estimate, as the Fit that every chart, table and projection reads."""

from dataclasses import replace

import numpy as np

from climort_engine.basis.design import climate_days, threshold_advice
from climort_engine.common.arrays import Array, known_mean
from climort_engine.common.parallel import in_threads
from climort_engine.common.progress import Progress
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import WEEKS_PER_YEAR
from climort_engine.data.dataset import Dataset
from climort_engine.fitted.fit import ClimateEffect, mirrored
from climort_engine.fitted.labelled import CELL, CELL_BY_WEEK, Variables, labelled, padded
from climort_engine.models.convergence import convergence_notices
from climort_engine.models.factors.lee_carter import Decomposition, Factor, decompose_weeks
from climort_engine.models.factors.result import factor_details
from climort_engine.models.pooled.estimate import Estimate
from climort_engine.models.pooled.prior import PARTS
from climort_engine.models.pooled.result import PooledFit
from climort_engine.models.weeks import mask_notices
from climort_engine.timeseries.estimate import SLOTS, Order
from climort_engine.timeseries.sarima import Sarima


def fit_pooled(dataset: Dataset, settings: Settings, progress: Progress) -> PooledFit:
    found = Estimate(dataset, settings, progress.part(0, 0.9))
    columns, regions, used = found.columns, found.regions, found.used

    def masked(values: list[Array]) -> Array:
        return np.where(used[:, None], values, np.nan)

    def part(at: Array | slice) -> Array:
        return masked([each.by_age(each.coefficients)[:, at] @ each.matrix[:, at].T for each in regions])

    # As in Lee-Carter, the loadings sum to 1.
    total = found.loadings.sum()
    factors = tuple(
        Factor(r, found.loadings / total, np.where(used[r], total * each.factor, np.nan))
        for r, each in enumerate(regions)
    )
    posteriors = in_threads(lambda r: _posterior(found, r, progress), range(len(regions)))
    effects, responses, covariances = zip(*posteriors, strict=True)
    course = np.array([each.levels for each in regions])[..., None] + part(columns.trend)
    dynamics = tuple(_dynamics(found, total * each.lasting_factor, total) for each in regions)
    plain = decompose_weeks(dataset.log_rates, used, together=False).factors
    variances = found.prior.variances
    details: Variables = {
        **factor_details(Decomposition(known_mean(course, axis=2), factors), plain, dynamics),
        "course": (CELL_BY_WEEK, course),
        "season": (CELL_BY_WEEK, part(columns.SEASON)),
        "dispersion": (CELL, [region.dispersion for region in regions]),
        "term": ("term", list(variances)),
        "varies_by": ("varies_by", PARTS),
        "term_size": (("term", "varies_by"), np.sqrt(list(variances.values()))),
        **_background(found, responses, np.array(covariances)),
    }
    notices = [
        *mask_notices(dataset, used, climate_days(settings)),
        *threshold_advice(dataset, settings),
        *found.notices,
        *convergence_notices(found.trace, settings),
    ]
    return PooledFit(
        "pooled",
        dataset,
        settings,
        used,
        effects,
        part(columns.climate),
        masked([each.log_rates for each in regions]),
        tuple(found.trace),
        tuple(dict.fromkeys(notices)),
        labelled(details, dataset.regions, dataset.ages, dataset.weeks),
    )


def _posterior(found: Estimate, r: int, progress: Progress) -> tuple[ClimateEffect, Array, Array]:
    """The climate effect; how the season moves with its coefficients; and the covariance of level and slope."""
    progress.check()
    region, columns = found.regions[r], found.columns
    ages, covariance = len(region.ages), found.covariance(region)
    to_design, unit = columns.to_design(r), np.eye(columns.size)
    climate, season, line = (
        np.kron(region.ages, rows) for rows in (to_design, unit[columns.SEASON], unit[[columns.LEVEL, columns.SLOPE]])
    )
    of_climate = climate @ covariance @ climate.T
    effect = ClimateEffect(
        columns.designs[r],
        region.by_age(region.coefficients) @ to_design.T,
        mirrored(of_climate.reshape(ages, len(to_design), ages, -1)),
        int(region.used.sum()),
        (climate @ found.shared_errors(region)).reshape(ages, len(to_design), -1),
    )
    response = season @ covariance @ climate.T @ np.linalg.pinv(of_climate, rcond=1e-9, hermitian=True)
    of_line = np.einsum("aiaj->aij", (line @ covariance @ line.T).reshape(ages, 2, ages, 2))
    return effect, response.reshape(ages, -1, len(climate)), of_line


def _dynamics(found: Estimate, lasting: Array, scale: float) -> Sarima:
    rho = found.shocks.persistence
    model = Sarima.at(lasting, Order(1, 0, 0, 0), False, rho * np.eye(SLOTS)[0])
    return replace(model, variance=(scale * found.shocks.size) ** 2 * (1 - rho**2))


def _background(found: Estimate, responses: tuple[Array, ...], covariances: Array) -> Variables:
    columns, regions = found.columns, found.regions
    coefficients = np.array([each.by_age(each.coefficients) for each in regions])
    # Poisson noise, as a log-normal of the same mean and variance.
    recent = [each.expected[:, each.used][:, -WEEKS_PER_YEAR:].mean(axis=1) for each in regions]
    counting = np.log1p(np.array([each.dispersion for each in regions]) / recent)
    level = np.array([each.levels for each in regions]) + coefficients[..., columns.LEVEL] - counting / 2
    return {
        "last_level": (CELL, level),
        "last_slope": (CELL, coefficients[..., columns.SLOPE]),
        "trend_covariance": ((*CELL, "trend_row", "trend_column"), covariances),
        "yearly_step": (CELL, np.full_like(level, np.sqrt(found.prior.variances["level"].sum()))),
        "weekly_noise": (CELL, np.sqrt(counting + (found.loadings * found.shocks.passing_size) ** 2)),
        "season_coefficient": ((*CELL, "harmonic"), coefficients[..., columns.SEASON]),
        "season_response": ((*CELL, "harmonic", "climate_coefficient"), padded(responses)),
        "factor_swing": ("swing_harmonic", found.shocks.swing),
    }
