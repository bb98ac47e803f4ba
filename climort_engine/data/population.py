"""The population behind each week's deaths."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from climort_engine.common.ages import AgeGroup, by_age
from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, Notice, listed
from climort_engine.common.weeks import DAY, calendar_years, day_of_year, iso_years
from climort_engine.data.age_groups import ByAge, by_region_and_age, common_groups, fix_for, sum_to
from climort_engine.files.reading import UNDATED, Reading, join

_MOST_YEARS_OF_GROWTH = 3
"""How far beyond the first or last figure its growth is trusted."""


@dataclass(frozen=True, eq=False)
class Population:
    """Figures for consecutive years, as [region, age, year]. The first and last carry outwards."""

    first_year: int
    figures: Array
    on_1_january: bool = False
    """Each figure is then for its year's first moment, and the last one closes the year before it."""

    @property
    def last_year(self) -> int:
        return self.first_year + self.figures.shape[2] - 1 - self.on_1_january

    def in_years(self, years: Array) -> Array:
        return self.figures[..., (years - self.first_year).clip(0, self.figures.shape[2] - 1)]

    def in_weeks(self, weeks: Array) -> Array:
        if not self.on_1_january:
            return self.in_years(iso_years(weeks))
        middles = weeks - 3 * DAY
        years, last_days = calendar_years(middles), middles.astype("datetime64[Y]") + 1 - DAY
        start = self.in_years(years)
        return start + (self.in_years(years + 1) - start) * (day_of_year(middles) + 0.5) / (day_of_year(last_days) + 1)


def match_population(
    readings: Sequence[Reading],
    source: str,
    regions: tuple[str, ...],
    ages: tuple[str, ...],
    years: Array,
    january: bool,
) -> tuple[Population, list[Notice]]:
    """With `january`, the figures are taken to be for the turn of the year."""
    table = join([_dated_1_january(each) for each in readings] if january else readings)
    moved = january and bool((table["year"] != UNDATED).any())
    span = np.arange(years.min(), max(years.max() + moved, table["year"].max()) + 1)
    figures = np.empty((len(regions), len(ages), len(span)))
    needed, last_year = set(years.tolist()), years.max()
    lacking: set[int] = set()
    undated = grown = False
    by_region = by_region_and_age(table, "year", "population")
    for r, region in enumerate(regions):
        for a, age in enumerate(ages):
            dated, people = _sum_to(by_region[region], age, ages, source, region)
            if dated.tolist() == [UNDATED]:
                figures[r, a], undated = people[0], True
            else:
                figures[r, a] = (_each_1_january if moved else _each_year)(dated, people, span, last_year)
                lacking |= needed - set(dated.tolist())
                grown |= len(dated) > 1 and dated[-1] == last_year
            if (empty := span[figures[r, a] <= 0]).size:
                raise InputError(
                    f"{source}: the population of {region}, ages {age}, is 0 in {empty[0]}. "
                    "Correct it, or merge this age group with the next."
                )
    notices = []
    if undated:
        notices.append(
            Notice(f"{source} gives no year, so its figures stand for every year. Ageing will look like a trend.")
        )
    if moved:
        day = "31 December" if all(each.a_year_early for each in readings) else "1 January"
        text = f"{source}: the figures are taken to be for {day}, and are moved to each week along straight lines."
        notices.append(
            Notice(text + f" The growth of the year before goes on to the end of {years.max()}." * bool(grown))
        )
    if lacking and moved:
        text = (
            f"{source} lacks 1 January {listed(sorted(lacking))}. Straight lines join the figures that it has, and "
            f"beyond them the nearest growth, if any is known, goes on for up to {_MOST_YEARS_OF_GROWTH} years."
        )
        notices.append(Notice(text))
    elif lacking:
        notices.append(Notice(f"{source} lacks {listed(sorted(lacking))}; the nearest year's population is used."))
    return Population(int(span[0]), figures, moved), notices


def _dated_1_january(reading: Reading) -> Reading:
    if not reading.a_year_early:
        return reading
    years = reading.table["year"]
    return replace(reading, table=reading.table.assign(year=years + (years != UNDATED)))


def _each_year(years: Array, people: Array, span: Array, last_year: int) -> Array:
    nearest = people[np.abs(years[:, None] - span).argmin(axis=0)]
    # Population projections come in steps of five or ten years.
    return np.where(span > last_year, np.interp(span, years, people), nearest)


def _each_1_january(years: Array, people: Array, span: Array, last_year: int) -> Array:
    """Growth goes on as a ratio, so that a population cannot pass zero, and never past the deaths' last year."""
    years, people = years[years != UNDATED], people[years != UNDATED]
    figures = np.interp(span, years, people)
    if len(years) > 1:
        for end, beside, beyond in ((0, 1, years[0] - span), (-1, -2, span.clip(max=last_year + 1) - years[-1])):
            if people[beside] > 0:
                steps = beyond.clip(0, _MOST_YEARS_OF_GROWTH) / abs(years[end] - years[beside])
                figures *= (people[end] / people[beside]) ** steps
    return figures


def _sum_to(wide: ByAge, age: str, ages: tuple[str, ...], source: str, region: str) -> tuple[Array, Array]:
    """The years that have a figure, and their figures."""
    people = sum_to(wide, age)
    if not (known := np.isfinite(people)).any():
        possible = common_groups([set(map(AgeGroup.from_label, each)) for each in (ages, wide.labels)])
        cure = (
            f"Merge age groups so that their edges agree (age_groups={','.join(possible)}), or use"
            if possible
            else "Use"
        )
        raise InputError(
            f"{source}: the age groups of {region} ({listed(by_age(wide.labels), most=12)}) do not add up to the "
            f"deaths' group {age}. {cure} a population file with finer ages.",
            fix=fix_for(possible),
        )
    return wide.periods[known], people[known]
