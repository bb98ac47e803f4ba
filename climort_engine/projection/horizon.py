"""Which weeks and years each scenario can be projected in, and compared in."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from climort_engine.basis.design import climate_days
from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, Notice, listed
from climort_engine.common.weeks import CLOSING_YEARS, FEWEST_WEEKS_IN_YEAR, WEEKS_PER_YEAR, iso_years
from climort_engine.fitted.fit import Fit
from climort_engine.scenarios.prepare import ScenarioClimate, observed_monthly, weeks_after


@dataclass(frozen=True, eq=False)
class Horizon:
    weeks: Array
    years: Array
    covered: Array
    """[scenario, region, week]: every climate run has the days that the week needs."""
    counts: Array
    """[scenario, region, year], of those weeks."""
    comparable: Array
    """[scenario, region, year]. Over other weeks than the first scenario's, a difference would be one of seasons."""

    @classmethod
    def of(cls, fit: Fit, climates: Sequence[ScenarioClimate]) -> "Horizon":
        weeks = weeks_after(fit, max(region.days[-1] for each in climates for run in each.used for region in run))
        days = climate_days(fit.settings)
        covered = np.array(
            [np.all([[region.covers(weeks, days) for region in run] for run in each.used], axis=0) for each in climates]
        )
        for climate, of_scenario in zip(climates, covered, strict=True):
            if not of_scenario.any(axis=1).all():
                raise InputError(
                    f"The climate runs of {climate.name} have no future week in common. Give them the same years, "
                    "or make them separate scenarios."
                )
        first, last = np.flatnonzero(covered.any(axis=(0, 1)))[[0, -1]]
        weeks, covered = weeks[first : last + 1], covered[..., first : last + 1]
        years, starts = np.unique(iso_years(weeks), return_index=True)
        counts = np.add.reduceat(covered.astype(int), starts, axis=2)
        same = np.logical_and.reduceat(covered == covered[0], starts, axis=2)
        return cls(weeks, years, covered, counts, same & (counts >= FEWEST_WEEKS_IN_YEAR))

    @property
    def whole(self) -> Array:
        return self.counts >= FEWEST_WEEKS_IN_YEAR

    @property
    def closing(self) -> Array:
        """[scenario, year]. A scenario that cannot be compared with the first has its own last years."""
        comparable, whole = self.comparable.all(axis=1), self.whole.all(axis=1)
        usable = np.where(np.any(comparable, axis=1, keepdims=True), comparable, whole)
        return usable & (np.cumsum(usable[:, ::-1], axis=1)[:, ::-1] <= CLOSING_YEARS)

    @property
    def last_year(self) -> int:
        whole = self.years[self.whole.any(axis=(0, 1))]
        return int(whole[-1] if len(whole) else self.years[-1])

    def weeks_of(self, year_index: int) -> Array:
        return np.flatnonzero(iso_years(self.weeks) == self.years[year_index])

    def share_elapsed(self, fit: Fit) -> Array:
        """For each week: 0 in the last year of the data, rising to 1 in the last projected year."""
        start = iso_years(fit.dataset.weeks[-1:])[0]
        return ((iso_years(self.weeks) - start) / max(self.last_year - start, 1)).clip(0, 1)

    def notices(self, fit: Fit, climates: Sequence[ScenarioClimate]) -> list[Notice]:
        notices = []
        if short := self.years[(self.whole & (self.counts < WEEKS_PER_YEAR)).any(axis=(0, 1))].tolist():
            text = f"Annual values for {listed(short)} lack a few weeks of climate. The nearest weeks stand in."
            notices.append(Notice(text))
        if not self.whole.any():
            text = f"No year has {FEWEST_WEEKS_IN_YEAR} projected weeks, so there are no annual values."
            notices.append(Notice(text, True))
        elif apart := [each.name for each, years in zip(climates, self.comparable, strict=True) if not years.any()]:
            text = f"{listed(apart)} and {climates[0].name} have no whole year in common, so they are not compared."
            notices.append(Notice(text, True))
        if not fit.effects:
            text = "This model has no climate component, so every scenario gives the same mortality."
            notices.append(Notice(text, True))
        return notices


def summer_months(fit: Fit) -> Array:
    """[region, month]: the six warmest months in a row, wherever on Earth the region is."""
    halves = np.array([np.roll(np.arange(12) < 6, start) for start in range(12)])
    monthly = np.array([observed_monthly(fit, r)[0] for r in range(len(fit.dataset.regions))])
    anomalies = np.nan_to_num(monthly - np.nanmean(monthly, axis=1, keepdims=True))
    return halves[(anomalies @ halves.T).argmax(axis=1)]
