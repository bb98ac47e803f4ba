"""Is a scenario's climate believable beside the observed one?"""

from dataclasses import dataclass

import numpy as np

from climort_engine.arrays import Array, known_mean
from climort_engine.data.climate import DailyClimate
from climort_engine.messages import Fix, Notice, listed
from climort_engine.models.fitted import Fit
from climort_engine.projection import bias
from climort_engine.projection.scenarios import ANCHOR, ScenarioClimate, observed_monthly
from climort_engine.weeks import DAYS_PER_YEAR, MONTH_NAMES, calendar_years, months

_FASTEST_WARMING = 0.07
"""Degrees a year: faster than any region has warmed for long."""
_CHANCE_IN_YEAR, _CHANCE_IN_MONTH = 1.2, 4.0
"""How far five years' mean can stray through weather alone. Fewer years may stray further."""
_MANY_DAYS_OUTSIDE = 0.02


@dataclass(frozen=True, eq=False)
class ClimateCheck:
    """One scenario in one region. Monthly means are over the years shared with the observed, or else its first five."""

    observed: Array
    given: Array
    used: Array
    compared: tuple[int, int]
    """The scenario's first and last year in those means."""
    believable: bool
    below: float
    above: float
    """The shares of projected days outside the range that the model was fitted on."""
    years: Array
    yearly: Array
    """The mean of each projected year, as used."""

    @classmethod
    def of(cls, fit: Fit, climate: ScenarioClimate, region: int) -> "ClimateCheck":
        data, seen = fit.dataset, fit.dataset.climate[region]
        given, used = [member[region] for member in climate.given], climate.in_region(region)
        fitted_days = seen.during(data.weeks[fit.used[region]])
        days = [bias.overlap(each, seen) for each in given]
        if all(each.any() for each in days):
            shared = [np.isin(seen.days, each.days[mask]) for each, mask in zip(given, days, strict=True)]
            observed, apart = _monthly([seen] * len(given), shared), 0.0
        else:
            days = [bias.first_years(each, data.weeks[-1]) for each in given]
            observed = observed_monthly(fit, region)[0]
            apart = (given[0].days[days[0]].astype(float).mean() - seen.days[fitted_days].astype(float).mean()) / 365
        monthly = _monthly(used, days)
        gap = monthly - observed
        leeway = np.sqrt(bias.FIRST_YEARS * DAYS_PER_YEAR / min(days[0].sum(), fitted_days.sum())).clip(1)
        unexplained = [abs(each - each.clip(0, _FASTEST_WARMING * apart)) / leeway for each in (known_mean(gap), gap)]
        believable = unexplained[0] <= _CHANCE_IN_YEAR and not (unexplained[1] > _CHANCE_IN_MONTH).any()
        ahead = [(each.days > data.weeks[-1]) & np.isfinite(each.mean) for each in used]
        values = np.concatenate([each.mean[mask] for each, mask in zip(used, ahead, strict=True)])
        dates = np.concatenate([each.days[mask] for each, mask in zip(used, ahead, strict=True)])
        compared = calendar_years(given[0].days[days[0]])
        return cls(
            observed,
            _monthly(given, days),
            monthly,
            (int(np.percentile(compared, 2)), int(np.percentile(compared, 98))),
            bool(believable or climate.source.warming),
            float((values < np.nanmin(seen.mean[fitted_days])).mean()),
            float((values > np.nanmax(seen.mean[fitted_days])).mean()),
            *yearly_means(dates, values),
        )

    @property
    def gap(self) -> float:
        return float(known_mean(self.used - self.observed))

    @property
    def given_gap(self) -> float:
        return float(known_mean(self.given - self.observed))

    @property
    def in_words(self) -> str:
        gaps = self.used - self.observed
        worst = int(np.nanargmax(np.abs(gaps)))
        overall = f"{_warmer(self.gap)} than" if abs(self.gap) >= 0.05 else "as warm as"
        return f"{overall} observed ({_warmer(gaps[worst])} in {MONTH_NAMES[worst]})"


def yearly_means(days: Array, values: Array) -> tuple[Array, Array]:
    """The calendar years that have every month, and the mean of their months."""
    years, index = np.unique(calendar_years(days), return_inverse=True)
    cells = index * 12 + months(days) - 1
    totals, counts = (np.bincount(cells, each, 12 * len(years)).reshape(-1, 12) for each in (values, None))
    whole = counts.min(axis=1) >= 15
    return years[whole], (totals[whole] / counts[whole]).mean(axis=1)


def _monthly(climates: list[DailyClimate], days: list[Array]) -> Array:
    return known_mean(np.array([bias.monthly_means(*pair)[0] for pair in zip(climates, days, strict=True)]), axis=0)


def _warmer(gap: float) -> str:
    return f"{abs(gap):.1f} °C {'colder' if gap < 0 else 'warmer'}"


def check_notices(fit: Fit, climate: ScenarioClimate, checks: tuple[ClimateCheck, ...]) -> list[Notice]:
    by_region = dict(zip(fit.dataset.regions, checks, strict=True))
    notices = []
    if odd := [f"{region} is {each.in_words}" for region, each in by_region.items() if not each.believable]:
        fix: Fix | None = ANCHOR
        cure = "Add the climate model's past years, or anchor it (bias_correction=anchor)."
        if climate.correction != "none":
            cure, fix = "One shift cannot mend scenarios whose biases differ. Add their past years.", None
        elif bias.overlap(climate.given[0][0], fit.dataset.climate[0]).any():
            cure, fix = "Correct it (bias_correction=quantile).", Fix("Correct it", (("bias_correction", "quantile"),))
        text = (
            f"Under {climate.name}, {listed(odd, 3)}. That is not believable as climate change, and the projection "
            f"takes it at face value. {cure}"
        )
        notices.append(Notice(text, True, fix))
    outside = {region: each.below + each.above for region, each in by_region.items()}
    if far := [f"{100 * share:.0f} % in {region}" for region, share in outside.items() if share > _MANY_DAYS_OUTSIDE]:
        text = (
            f"Under {climate.name}, many days are hotter or colder than any that the model has seen "
            f"({listed(far, 4)}). Their risk is a straight-line extension of the curve."
        )
        notices.append(Notice(text, True))
    return notices
