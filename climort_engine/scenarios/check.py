"""Is a scenario's climate believable beside the observed one?"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from climort_engine.common.arrays import Array, known_mean
from climort_engine.common.messages import Fix, Notice, listed
from climort_engine.common.parallel import in_threads
from climort_engine.common.weeks import DAY, DAYS_PER_YEAR, calendar_years, months
from climort_engine.data.climate import DailyClimate
from climort_engine.data.dataset import Dataset
from climort_engine.fitted.fit import Fit
from climort_engine.scenarios import bias
from climort_engine.scenarios.faults import Years, in_words
from climort_engine.scenarios.prepare import ANCHOR, WARMING_PATH, ScenarioClimate, can_anchor, yardstick
from climort_engine.scenarios.replay import Replay
from climort_engine.scenarios.verdict import Verdict, Yardstick, gap_in_words, pooled_monthly, years_spanned
from climort_engine.scenarios.warming import Shift

_MANY_DAYS_OUTSIDE = 0.02
_FAULTS_TOLD = 2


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
    faults: tuple[str, ...] = ()
    """Why it is not believable, the worst first."""
    severity: float = 0.0
    """The worst fault, as a multiple of its limit."""
    drifts: bool = False
    ends: Array | None = None
    """[2, month]: the means of its first and its last projected years, as used."""
    end_years: tuple[tuple[int, int], ...] = ()

    @classmethod
    def of(cls, fit: Fit, climate: ScenarioClimate, region: int) -> "ClimateCheck":
        stick = yardstick(fit, region)
        fitted = stick.climate.mean[stick.fitted_days]
        extent = float(np.nanmin(fitted)), float(np.nanmax(fitted))
        if climate.shift:
            # A path is the same in every region, so its ramp is worked out once.
            ramp = _ramp(stick.last_week, climate.source.last_year, climate.shift, region * bool(climate.source.ssp))
            return cls._of_warming(fit.dataset, ramp, region, stick, *extent)
        given, used = [member[region] for member in climate.given], climate.in_region(region)
        verdict = Verdict.of(used, stick)
        ahead = [(each.days > stick.last_week) & np.isfinite(each.mean) for each in used]
        values = np.concatenate([each.mean[mask] for each, mask in zip(used, ahead, strict=True)])
        dates = np.concatenate([each.days[mask] for each, mask in zip(used, ahead, strict=True)])
        return cls(
            verdict.observed,
            verdict.start if climate.correction == "none" else pooled_monthly(given, verdict.days),
            verdict.start,
            years_spanned(used[0].days[verdict.days[0]]),
            not verdict.faults,
            float((values < extent[0]).mean()),
            float((values > extent[1]).mean()),
            *yearly_means(dates, values),
            tuple(in_words(verdict.faults)),
            verdict.faults[0].size if verdict.faults else 0.0,
            verdict.drifts,
            *_ends([each.since(years_spanned(dates[:365])[1]) for each in verdict.years]),
        )

    @classmethod
    def _of_warming(
        cls, data: Dataset, ramp: "_Ramp", region: int, stick: Yardstick, lowest: float, highest: float
    ) -> "ClimateCheck":
        """Every year meets every replayed year's weather, so no member need be built."""
        seen, last, back = stick.climate, stick.last_week, Replay.of(data, region).years
        replayed = np.isin((last - seen.days).astype(int) // DAYS_PER_YEAR, back) & np.isfinite(seen.mean)
        usual, weather = bias.monthly_means(seen, replayed)[0], np.sort(seen.mean[replayed])
        start = usual + ramp.first_monthly
        return cls(
            stick.monthly[0],
            start,
            start,
            ramp.first_years,
            True,
            float(np.searchsorted(weather, lowest - ramp.daily).mean() / len(weather)),
            float(1 - np.searchsorted(weather, highest - ramp.daily, "right").mean() / len(weather)),
            ramp.years,
            ramp.yearly + known_mean(usual),
        )

    @property
    def gap(self) -> float:
        return float(known_mean(self.used - self.observed))

    @property
    def given_gap(self) -> float:
        return float(known_mean(self.given - self.observed))

    @property
    def in_words(self) -> str:
        return gap_in_words(self.used - self.observed)

    @property
    def why_not(self) -> str:
        """The worst faults. A check from an older project knows only of its start."""
        return ", and ".join(self.faults[:_FAULTS_TOLD]) or f"it starts {self.in_words}"

    @property
    def rank(self) -> tuple[bool, bool, float, float]:
        """Highest for the worst."""
        return not self.believable, self.drifts, self.severity, self.above + self.below


class _Ramp(NamedTuple):
    """The degrees that a scenario adds to the observed weather."""

    daily: Array
    first_years: tuple[int, int]
    first_monthly: Array
    years: Array
    yearly: Array


@lru_cache(maxsize=4)
def _ramp(last_week: np.datetime64, last_year: int, shift: Shift, region: int) -> _Ramp:
    days = np.arange(last_week + DAY, np.datetime64(f"{last_year + 1}-01-01"))
    added = shift.usual(region, days)
    climate = DailyClimate(days[0], added, added, added)
    first = bias.first_years(climate, last_week)
    return _Ramp(added, years_spanned(days[first]), bias.monthly_means(climate, first)[0], *yearly_means(days, added))


def yearly_means(days: Array, values: Array) -> tuple[Array, Array]:
    """The calendar years that have every month, and the mean of their months."""
    years, index = np.unique(calendar_years(days), return_inverse=True)
    cells = index * 12 + months(days) - 1
    totals, counts = (np.bincount(cells, each, 12 * len(years)).reshape(-1, 12) for each in (values, None))
    whole = counts.min(axis=1) >= 15
    return years[whole], (totals[whole] / counts[whole]).mean(axis=1)


def _ends(runs: list[Years]) -> tuple[Array | None, tuple[tuple[int, int], ...]]:
    common = sorted(set.intersection(*(set(each.number.tolist()) for each in runs)))
    if len(common) < 2:
        return None, ()
    era = min(each.era for each in runs)
    spans = common[:era], common[-era:]
    means = [np.mean([each.monthly[np.isin(each.number, span)] for each in runs], axis=(0, 1)) for span in spans]
    return np.array(means), tuple((span[0], span[-1]) for span in spans)


def check_climates(
    fit: Fit, climates: Sequence[ScenarioClimate]
) -> tuple[tuple[tuple[ClimateCheck, ...], ...], list[Notice]]:
    """[scenario][region], and what the user must hear of them."""
    regions = range(len(fit.dataset.regions))
    checks = tuple(tuple(in_threads(partial(ClimateCheck.of, fit, each), regions)) for each in climates)
    return checks, [each for pair in zip(climates, checks, strict=True) for each in check_notices(fit, *pair)]


def check_notices(fit: Fit, climate: ScenarioClimate, checks: tuple[ClimateCheck, ...]) -> list[Notice]:
    ranked = sorted(zip(fit.dataset.regions, checks, strict=True), key=lambda pair: pair[1].rank, reverse=True)
    notices = []
    if odd := [region for region, each in ranked if not each.believable]:
        worst = ranked[0][1]
        cure, fix = _cure(fit, climate, worst.drifts)
        others = f" It also fails in {listed(odd[1:], 3)}." if odd[1:] else ""
        even = "" if climate.correction == "none" else ", even after correction"
        text = f"{climate.name} is not believable as a climate{even}: in {odd[0]}, {worst.why_not}.{others} {cure}"
        notices.append(Notice(text, True, fix, grave=True))
    outside = sorted(((each.below + each.above, region) for region, each in ranked), reverse=True)
    if far := [f"{100 * share:.0f} % in {region}" for share, region in outside if share > _MANY_DAYS_OUTSIDE]:
        shares = {"hotter": max(each.above for each in checks), "colder": max(each.below for each in checks)}
        beyond = " or ".join(word for word, share in shares.items() if share >= _MANY_DAYS_OUTSIDE / 4)
        text = (
            f"Under {climate.name}, many days are {beyond} than any that the model has seen "
            f"({listed(far, 4)}). Their risk is a straight-line extension of the curve."
        )
        notices.append(Notice(text, True))
    return notices


def _cure(fit: Fit, climate: ScenarioClimate, drifts: bool) -> tuple[str, Fix]:
    if drifts:
        return "No correction mends that. Do not rely on its results; use a warming path.", WARMING_PATH
    pairs = (pair for member in climate.given for pair in zip(member, fit.dataset.climate, strict=True))
    if all(bias.overlap(*pair).any() for pair in pairs):
        if climate.correction == "quantile":
            return "Do not rely on its results. Use a warming path instead.", WARMING_PATH
        return "Correct it (bias_correction=quantile).", Fix("Correct it", (("bias_correction", "auto"),))
    if climate.correction == "none" and can_anchor(fit, climate.anchored_with or (climate.given,)):
        return "Add the climate model's past years, or anchor it (bias_correction=anchor).", ANCHOR
    return (
        "Do not rely on its results. Add the climate model's past years, or use a warming path instead.",
        WARMING_PATH,
    )
