"""What a projection returns: summaries of distributions, never the paths."""

from dataclasses import dataclass, replace

import xarray as xr

from climort_engine.common.arrays import Array
from climort_engine.common.messages import Notice
from climort_engine.common.settings import Settings
from climort_engine.data.dataset import Dataset
from climort_engine.effects.life_table import LifeMeasure
from climort_engine.projection.interest import at_rate
from climort_engine.scenarios.check import ClimateCheck

PARTS = ("all", "winter", "summer", "heat", "cold", "total")
"""All deaths; those in each half of the year; and those attributable to heat, to cold, and to both."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """Both sets hold these by scenario, region and statistic, with NaN where a scenario has no climate:

    - `rate`, by age_group;
    - `deaths` in a year of 52 weeks, by age_group and part, and `total_deaths` of all ages, by part;
    - `life_expectancy`, by from_age, and `annuity_factor`, by interest, if the data has a life table.
    """

    level: xr.Dataset
    difference: xr.Dataset
    """Each scenario minus the first, path by path."""


@dataclass(frozen=True, eq=False)
class Projection:
    dataset: Dataset
    settings: Settings
    weekly: xr.Dataset
    """`rate` by statistic, and `climate_component`, both by scenario, region, age_group and week."""
    annual: Outcome
    """By year."""
    closing: Outcome
    """Averaged, path by path, over each scenario's closing years."""
    closing_years: xr.DataArray
    """By scenario and year: whether it is among the last ten that can be compared with the first scenario."""
    summer: xr.DataArray
    """By region and month: whether it is among the six warmest in a row."""
    trend: xr.Dataset
    """The `slope`, `slope_error` and `walk` of log rates, by region and age_group."""
    checks: tuple[tuple[ClimateCheck, ...], ...]
    """[scenario][region]"""
    with_climate: bool
    assumptions: tuple[tuple[str, str], ...]
    notices: tuple[Notice, ...]

    @property
    def scenarios(self) -> tuple[str, ...]:
        return tuple(self.weekly["scenario"].values.tolist())

    @property
    def weeks(self) -> Array:
        return self.weekly["week"].values.astype("datetime64[D]")

    @property
    def years(self) -> Array:
        return self.closing_years["year"].values

    @property
    def life_measures(self) -> tuple[LifeMeasure, ...]:
        level = self.closing.level
        if "annuity_factor" not in level:
            return ()
        expectancies = (LifeMeasure("life_expectancy", age) for age in level["from_age"].values.tolist())
        return (*expectancies, LifeMeasure("annuity_factor", level["annuity_factor"].attrs["from_age"]))

    def life(self, summaries: xr.Dataset, measure: LifeMeasure) -> xr.DataArray:
        """One measure from a set of `annual` or `closing`. The annuity is at the interest in the settings."""
        if measure.name == "annuity_factor":
            return at_rate(summaries["annuity_factor"], self.settings.interest)
        return summaries["life_expectancy"].sel(from_age=measure.age, drop=True)

    def at_interest(self, percent: float) -> "Projection | None":
        """The same paths with the annuity at another rate. None if it knows only its own, as from an old file."""
        if percent != self.settings.interest and self.closing.level.sizes.get("interest") == 1:
            return None
        return replace(self, settings=replace(self.settings, interest=percent))

    def summarised(self, region: int = 0) -> list[str]:
        """The scenarios that have closing years."""
        return _known_in(self.closing.level, region)

    def compared(self, region: int = 0) -> list[str]:
        """Those after the first that can be compared with it."""
        return _known_in(self.closing.difference.isel(scenario=slice(1, None)), region)

    def closing_years_of(self, scenario: str) -> Array:
        return self.years[self.closing_years.sel(scenario=scenario).values]

    def closing_label(self, scenario: str) -> str:
        years = self.closing_years_of(scenario).tolist()
        return "–".join(map(str, dict.fromkeys(years[:1] + years[-1:])))


def _known_in(summaries: xr.Dataset, region: int) -> list[str]:
    known = summaries["rate"].isel(region=region, age_group=0).sel(statistic="mean").notnull()
    return known["scenario"].values[known.values].tolist()
