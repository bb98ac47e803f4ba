"""The pooled model's estimate, as the Fit that every chart, table and projection reads."""

from dataclasses import replace

import numpy as np

from climort_engine.basis.design import climate_days, threshold_advice
from climort_engine.common.arrays import Array, known_mean
from climort_engine.common.progress import Progress
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import WEEKS_PER_YEAR
from climort_engine.data.dataset import Dataset
from climort_engine.fitted.fit import ClimateEffect, Fit, Pooling
from climort_engine.models.background import Background, Season, Trend
from climort_engine.models.lee_carter import Decomposition, Factor
from climort_engine.models.pooled.estimate import Estimate
from climort_engine.models.pooled.prior import PARTS
from climort_engine.models.published import convergence_notices, decompose_weeks, mask_notices
from climort_engine.timeseries.estimate import SLOTS, Order
from climort_engine.timeseries.sarima import Sarima


def fit_pooled(dataset: Dataset, settings: Settings, progress: Progress) -> Fit:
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
    effects, responses, covariances = zip(*(_posterior(found, r, progress) for r in range(len(regions))), strict=True)
    course = np.array([each.levels for each in regions])[..., None] + part(columns.trend)
    dynamics = tuple(_dynamics(found, total * each.lasting_factor, total) for each in regions)
    sizes = tuple(
        (term, name, float(np.sqrt(variance)))
        for term, variances in found.prior.variances.items()
        for name, variance in zip(PARTS, variances, strict=True)
    )
    background = _background(found, factors, dynamics, responses, np.array(covariances))
    notices = [
        *mask_notices(dataset, used, climate_days(settings)),
        *threshold_advice(dataset, settings),
        *found.notices,
        *convergence_notices(found.trace, settings),
    ]
    return Fit(
        "pooled",
        dataset,
        settings,
        used,
        Decomposition(known_mean(course, axis=2), factors),
        effects,
        part(columns.climate),
        masked([each.log_rates for each in regions]),
        decompose_weeks(dataset.log_rates, used, together=False).factors,
        tuple(found.trace),
        tuple(dict.fromkeys(notices)),
        dynamics,
        Pooling(
            course,
            part(columns.SEASON),
            np.array([each.dispersion for each in regions]),
            sizes,
            background,
        ),
    )


def pooled_background(fit: Fit, with_trend: bool, progress: Progress) -> Background:
    assert fit.pooling, "only the pooled model's own fits come here"
    return fit.pooling.background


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
        of_climate.reshape(ages, len(to_design), ages, -1),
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


def _background(
    found: Estimate,
    factors: tuple[Factor, ...],
    dynamics: tuple[Sarima, ...],
    responses: tuple[Array, ...],
    covariances: Array,
) -> Background:
    columns, regions = found.columns, found.regions
    coefficients = np.array([each.by_age(each.coefficients) for each in regions])
    # Poisson noise, as a log-normal of the same mean and variance.
    recent = [each.expected[:, each.used][:, -WEEKS_PER_YEAR:].mean(axis=1) for each in regions]
    counting = np.log1p(np.array([each.dispersion for each in regions]) / recent)
    level = np.array([each.levels for each in regions]) + coefficients[..., columns.LEVEL] - counting / 2
    walk = np.full_like(level, np.sqrt(found.prior.variances["level"].sum()))
    return Background(
        Trend(level, coefficients[..., columns.SLOPE], covariances, walk),
        factors,
        dynamics,
        np.sqrt(counting + (found.loadings * found.shocks.passing_size) ** 2),
        Season(coefficients[..., columns.SEASON], responses, found.shocks.swing),
    )
