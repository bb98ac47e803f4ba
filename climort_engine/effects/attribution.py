"""Deaths that heat and cold caused, against a climate that stays at the minimum-mortality exposure."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import xarray as xr

from climort_engine.common.arrays import Array
from climort_engine.common.parallel import in_threads
from climort_engine.common.randomness import Purpose, stream
from climort_engine.common.weeks import iso_years, year_weights
from climort_engine.effects.risk import safest_by_age
from climort_engine.fitted.fit import ClimateEffect, Fit

CAUSES = ("heat", "cold", "total")
STATISTICS = ("estimate", "lower", "upper")
"""The interval holds 95 %."""
_DRAWS = 2000
_LARGEST_LOG_SAVED = 50
MANY_REGIONS = 100
"""Beyond it, fewer draws are made, which moves an interval's ends by about 3 % of its width."""


def growth_per_log(log_risk: Array, growth: Array) -> Array:
    """(exp(s) − 1) / s, given its numerator.

    Heat and cold multiply. Times each one's part of s, this shares their joint effect so that the parts add up.
    """
    ratio = np.abs(log_risk)
    tiny = ratio <= 1e-4
    with np.errstate(divide="ignore", invalid="ignore"):
        np.divide(growth, log_risk, out=ratio)
    ratio[tiny] = 1
    return ratio


def with_statistics(estimate: Array, draws: Array) -> Array:
    """The STATISTICS, on a last axis in place of the draws. Sorting is several times quicker than np.percentile."""
    ordered, places = np.sort(draws), np.array([0.025, 0.975]) * (draws.shape[-1] - 1)
    below, above = ordered[..., places.astype(int)], ordered[..., places.astype(int) + 1]
    return np.concatenate([estimate[..., None], below + (above - below) * (places % 1)], axis=-1)


@dataclass(frozen=True, eq=False)
class Attributable:
    """Each set has `deaths` by cause and statistic, and the `all_deaths` that they are part of."""

    by_year: xr.Dataset
    all_years: xr.Dataset
    """Both also say how many `weeks` count."""
    average_year: xr.Dataset
    """Every week of the year has the same weight, however many of its instances count."""


@dataclass(frozen=True, eq=False)
class Attribution:
    """One region. Totals are summed draw by draw, so their intervals cannot be had from their parts."""

    by_age: Attributable
    """Along `age_group`."""
    all_ages: Attributable

    @classmethod
    def of(cls, fit: Fit, region: int) -> "Attribution":
        effect, deaths = fit.effects[region], fit.dataset.deaths
        known = _KNOWN.get(effect)
        if not (known and known.deaths is deaths and known.region == region):
            known = _KNOWN[effect] = _Known(deaths, region, _simulated(fit, region))
        return known.attribution

    @classmethod
    def in_each_region(cls, fit: Fit) -> list["Attribution"]:
        return list(in_threads(lambda region: cls.of(fit, region), range(len(fit.effects))))


class _Known(NamedTuple):
    deaths: Array
    region: int
    attribution: Attribution


_KNOWN: WeakKeyDictionary[ClimateEffect, _Known] = WeakKeyDictionary()
"""By effect and not by fit, since a fit whose regions are renamed is a new one with the same effects."""


def _simulated(fit: Fit, region: int) -> Attribution:
    data, effect, used = fit.dataset, fit.effects[region], fit.used[region]
    weeks, observed = data.weeks[used], data.deaths[region][:, used]
    years, starts, counts = np.unique(iso_years(weeks), return_index=True, return_counts=True)
    weights = np.stack([observed, observed * year_weights(weeks)], axis=1)
    sides = effect.design.split_at(safest_by_age(effect), effect.design.weather(data.climate[region], weeks))
    count, precision = (_DRAWS // 4, np.float32) if len(data.regions) > MANY_REGIONS else (_DRAWS, np.float64)
    draws = effect.draws(count, stream(0, Purpose.ATTRIBUTION, region)).astype(precision)

    def over_periods(coefficients: Array) -> list[Array]:
        """[age, ..., cause, draw], for each year, all years and the average year."""
        sums = np.array([_sums(*of_age, starts) for of_age in zip(sides, coefficients, weights, strict=True)])
        return [sums[:, 0], *sums.sum(axis=2).swapaxes(0, 1)]

    all_deaths = np.add.reduceat(observed, starts, axis=1), *weights.sum(axis=2).T
    axes: list[dict[str, Any]] = [{"year": tuple(years.tolist())}, {}, {}]
    weeks_counted: list[dict[str, Any]] = [{"weeks": ("year", counts)}, {"weeks": len(weeks)}, {}]
    by_age, all_ages = [], []
    for estimate, drawn, of_all, period, more in zip(
        over_periods(effect.coefficients[..., None]), over_periods(draws), all_deaths, axes, weeks_counted, strict=True
    ):
        by_age.append(_labelled(estimate, drawn, of_all, {"age_group": data.ages} | period, more))
        all_ages.append(_labelled(estimate.sum(axis=0), drawn.sum(axis=0), of_all.sum(axis=0), period, more))
    return Attribution(Attributable(*by_age), Attributable(*all_ages))


def _labelled(
    estimate: Array, draws: Array, all_deaths: Array, axes: Mapping[str, Any], more: Mapping[str, Any]
) -> xr.Dataset:
    deaths = with_statistics(estimate[..., 0], draws)
    variables = {"deaths": ([*axes, "cause", "statistic"], deaths), "all_deaths": (list(axes), all_deaths), **more}
    return xr.Dataset(variables, _coordinates(tuple(axes.items())))


@lru_cache(maxsize=32)
def _coordinates(axes: tuple[tuple[str, tuple[object, ...]], ...]) -> xr.Coordinates:
    """Building them is dear, and most regions have the same."""
    return xr.Coordinates(
        {name: list(labels) for name, labels in (*axes, ("cause", CAUSES), ("statistic", STATISTICS))}
    )


def _sums(sides: Array, coefficients: Array, weights: Array, year_starts: Array) -> Array:
    """[weighting, year, cause, draw] for one age group. A year at a time stays in the processor's cache."""
    has_heat = sides[0].any(axis=1)
    # In each year the weeks with heat come first, since only they need sharing out.
    order = np.lexsort([~has_heat, np.searchsorted(year_starts, np.arange(len(has_heat)), "right")])
    hot, both, weights = (
        np.negative(array, dtype=coefficients.dtype)
        for array in (sides[0, order], sides.sum(axis=0)[order], weights.take(order, axis=1))
    )
    heat, total = np.empty((2, len(weights), len(year_starts), coefficients.shape[1]), coefficients.dtype)
    hot_weeks = np.add.reduceat(has_heat, year_starts, dtype=int).tolist()
    for year, (first, stop) in enumerate(pairwise([*year_starts.tolist(), len(hot)])):
        log_saved, count = both[first:stop] @ coefficients, hot_weeks[year]
        if log_saved.max() > _LARGEST_LOG_SAVED:
            log_saved.clip(max=_LARGEST_LOG_SAVED, out=log_saved)
        growth = np.exp(log_saved)
        growth -= 1
        of_heat = growth_per_log(log_saved[:count], growth[:count])
        of_heat *= hot[first : first + count] @ coefficients
        heat[:, year], total[:, year] = weights[:, first : first + count] @ of_heat, weights[:, first:stop] @ growth
    return np.stack([heat, total - heat, total], axis=2)
