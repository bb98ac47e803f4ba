"""Deaths, population and climate on common axes."""

from dataclasses import dataclass, replace

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.messages import Notice
from climort_engine.common.weeks import WEEKS_PER_YEAR
from climort_engine.data.climate import DailyClimate
from climort_engine.data.daily import DailyDeaths
from climort_engine.data.population import Population

ZERO_STAND_IN = 0.5


@dataclass(frozen=True, eq=False)
class Dataset:
    regions: tuple[str, ...]
    ages: tuple[str, ...]
    weeks: Array
    """Consecutive weeks; one that does not count keeps its place."""
    deaths: Array
    """[region, age, week], NaN where unknown."""
    population: Population | None
    climate: tuple[DailyClimate, ...]
    excluded: Array
    measure: str = "unknown"
    synthetic: bool = False
    other_names: tuple[tuple[str, ...], ...] = ()
    """What each region is called in the files, for finding it in a scenario."""
    notices: tuple[Notice, ...] = ()
    daily: tuple[DailyDeaths | None, ...] = ()
    """By region; empty when all deaths are weekly."""

    def is_excluded(self, days: Array) -> Array:
        """The odd days before the first whole week, and after the last, go with the week beside them."""
        return self.excluded[np.searchsorted(self.weeks, days).clip(max=len(self.weeks) - 1)]

    def exposure_in(self, weeks: Array) -> Array:
        """Person-years, or 1 without a population, so that rates are then counts."""
        if self.population is None:
            return np.ones((len(self.regions), len(self.ages), len(weeks)))
        return self.population.in_weeks(weeks) / WEEKS_PER_YEAR

    def exposure_of(self, region: int, weeks: Array) -> Array:
        return self.only(region).exposure_in(weeks)[0]

    @property
    def exposure(self) -> Array:
        return self.exposure_in(self.weeks)

    @property
    def population_changes(self) -> bool:
        """If not, a trend in the rates includes growth and ageing."""
        return bool(np.ptp(self.exposure, axis=2).any())

    @property
    def rates(self) -> Array:
        return self.deaths / self.exposure

    @property
    def log_rates(self) -> Array:
        return np.log(np.where(self.deaths == 0, ZERO_STAND_IN, self.deaths) / self.exposure)

    def counting(self, climate_days: int = 0) -> Array:
        """The one mask, [region, week]: deaths known at every age, not excluded, and climate known that far back."""
        mask = np.isfinite(self.deaths).all(axis=1) & ~self.excluded
        if climate_days:
            mask &= np.array([climate.covers(self.weeks, climate_days) for climate in self.climate])
        return mask

    def only(self, region: int) -> "Dataset":
        one = slice(region, region + 1)
        population = self.population and replace(self.population, figures=self.population.figures[one])
        return replace(
            self,
            regions=self.regions[one],
            deaths=self.deaths[one],
            population=population,
            climate=self.climate[one],
            other_names=self.other_names[one],
            daily=self.daily[one],
        )

    def head(self, weeks: int) -> "Dataset":
        return replace(self, weeks=self.weeks[:weeks], deaths=self.deaths[..., :weeks], excluded=self.excluded[:weeks])
