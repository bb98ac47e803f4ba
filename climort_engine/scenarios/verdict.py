"""Is a scenario's climate in one region believable, and would anchoring make it so? Neither needs a fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from climort_engine.common.arrays import Array, known_mean
from climort_engine.common.weeks import DAYS_PER_YEAR, MONTH_NAMES, calendar_years
from climort_engine.data.climate import DailyClimate
from climort_engine.scenarios import bias
from climort_engine.scenarios.faults import Fault, Years, faults_of

_FASTEST_WARMING = 0.07
"""Degrees a year: faster than any region has warmed for long."""
_CHANCE_IN_YEAR, _CHANCE_IN_MONTH = 1.2, 4.0
"""How far five years' mean can stray through weather alone. Fewer years may stray further."""
_STANDARD_ERRORS = 4.0
_LEVELS = ("level", "summer")


@dataclass(frozen=True, eq=False)
class Yardstick:
    """One region's observed climate."""

    climate: DailyClimate
    fitted_days: Array
    last_week: np.datetime64
    regions: int = 1
    """How many are checked. Neighbours share their weather, so they count as the square root of that."""

    @cached_property
    def monthly(self) -> Array:
        """[3, month]"""
        return bias.monthly_means(self.climate, self.fitted_days)

    @cached_property
    def years(self) -> Years:
        return Years.of(self.climate)


@dataclass(frozen=True, eq=False)
class Verdict:
    days: list[Array]
    """For each run, the days shared with the observed, or else those of its first five years."""
    observed: Array
    start: Array
    """The monthly means to compare, observed and on those days."""
    years: list[Years]
    faults: list[Fault]
    """The worst first, and one for each trait."""

    @classmethod
    def of(cls, runs: Sequence[DailyClimate], stick: Yardstick) -> "Verdict":
        seen = stick.climate
        days = [bias.overlap(each, seen) for each in runs]
        if all(each.any() for each in days):
            shared = [np.isin(seen.days, each.days[mask]) for each, mask in zip(runs, days, strict=True)]
            observed, apart = pooled_monthly([seen] * len(runs), shared), 0.0
        else:
            days = [bias.first_years(each, stick.last_week) for each in runs]
            observed = stick.monthly[0]
            middles = [each.days[mask].astype(float).mean() for each, mask in zip(runs, days, strict=True)]
            apart = (np.mean(middles) - seen.days[stick.fitted_days].astype(float).mean()) / DAYS_PER_YEAR
        start, years = pooled_monthly(runs, days), [Years.of(each) for each in runs]
        lengths = np.array([stick.fitted_days.sum(), min(each.sum() for each in days)]) / DAYS_PER_YEAR
        faults = [fault for each in years for fault in faults_of(each, stick.years, len(runs) * np.sqrt(stick.regions))]
        faults += _off_at_start(start - observed, apart, lengths, [stick.years, *years])
        worst: dict[str, Fault] = {}
        for fault in sorted(faults, key=lambda each: (not each.drift, each.trait != "start", -each.size)):
            worst.setdefault(fault.trait, fault)
        # A start that is off already says that the year and its summer are.
        kept = [each for each in worst.values() if each.drift or "start" not in worst or each.trait not in _LEVELS]
        return cls(days, observed, start, years, kept)

    @property
    def drifts(self) -> bool:
        return any(each.drift for each in self.faults)


def _off_at_start(gap: Array, apart: float, lengths: Array, series: list[Years]) -> list[Fault]:
    """`lengths` are those of the two sides, in years."""
    limits = np.array([_CHANCE_IN_YEAR, *[_CHANCE_IN_MONTH] * 12]) * np.sqrt(bias.FIRST_YEARS / lengths.min()).clip(1)
    if len(steps := np.concatenate([np.diff(each.monthly, axis=0) for each in series])):
        # Far from the sea, winters differ more from year to year than the fixed limits allow.
        by_month = (steps**2).mean(axis=0)
        squares = [(steps.mean(axis=1) ** 2).mean(), *(by_month + np.roll(by_month, 1) + np.roll(by_month, -1)) / 3]
        limits = np.maximum(limits, _STANDARD_ERRORS * np.sqrt(np.array(squares) / 2 * (1 / lengths).sum()))
    gaps = np.array([known_mean(gap), *gap])
    size = float(np.nan_to_num(abs(gaps - gaps.clip(0, _FASTEST_WARMING * apart)) / limits).max())
    return [Fault(size, "start", f"it starts {gap_in_words(gap)}", "", False)] if size > 1 else []


def anchoring_mends(scenarios: Sequence[Sequence[DailyClimate]], stick: Yardstick) -> bool:
    """Whether the one shift that they all share leaves every one of them believable."""
    shifts = bias.anchor_shifts(scenarios, stick.monthly, stick.last_week)
    return not any(Verdict.of([bias.anchored(run, shifts) for run in runs], stick).faults for runs in scenarios)


def pooled_monthly(climates: Sequence[DailyClimate], days: Sequence[Array]) -> Array:
    return known_mean(np.array([bias.monthly_means(*pair)[0] for pair in zip(climates, days, strict=True)]), axis=0)


def years_spanned(days: Array) -> tuple[int, int]:
    """A few days of a year at either end do not count."""
    first, last = calendar_years(days[[len(days) // 50, -1 - len(days) // 50]])
    return int(first), int(last)


def gap_in_words(gaps: Array) -> str:
    if np.isnan(gaps).all():
        return "in months that were not observed"
    worst, gap = int(np.nanargmax(np.abs(gaps))), float(known_mean(gaps))
    overall = f"{_warmer(gap)} than" if abs(gap) >= 0.05 else "as warm as"
    return f"{overall} observed ({_warmer(gaps[worst])} in {MONTH_NAMES[worst]})"


def _warmer(gap: float) -> str:
    return f"{abs(gap):.1f} °C {'colder' if gap < 0 else 'warmer'}"
