"""The population behind each week's deaths."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from climort_engine.ages import AgeGroup, by_age
from climort_engine.arrays import Array
from climort_engine.data.age_groups import common_groups, fix_for, sum_to
from climort_engine.files.reading import UNDATED
from climort_engine.messages import InputError, Notice, listed


@dataclass(frozen=True, eq=False)
class Population:
    """Figures for consecutive years, as [region, age, year]. The first and last carry outwards."""

    first_year: int
    figures: Array

    @property
    def last_year(self) -> int:
        return self.first_year + self.figures.shape[2] - 1

    def in_years(self, years: Array) -> Array:
        return self.figures[..., (years - self.first_year).clip(0, self.figures.shape[2] - 1)]


def match_population(
    table: pd.DataFrame, source: str, regions: tuple[str, ...], ages: tuple[str, ...], years: Array
) -> tuple[Population, list[Notice]]:
    span = np.arange(years.min(), max(years.max(), table["year"].max()) + 1)
    figures = np.empty((len(regions), len(ages), len(span)))
    carried: set[int] = set()
    undated = False
    by_region = dict(iter(table.groupby("region")))
    for r, region in enumerate(regions):
        wide = by_region[region].pivot(index="year", columns="age_group", values="population").dropna(axis=1, how="all")
        for a, age in enumerate(ages):
            known = _sum_to(wide, age, ages, source, region)
            nearest = np.abs(known.index.to_numpy()[:, None] - span).argmin(axis=0)
            figures[r, a] = known.to_numpy()[nearest]
            if list(known.index) == [UNDATED]:
                undated = True
            else:
                # Population projections come in steps of five or ten years.
                later = span > years.max()
                figures[r, a, later] = np.interp(span[later], known.index, known)
                carried |= set(years.tolist()) - set(known.index)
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
    if carried:
        notices.append(Notice(f"{source} lacks {listed(sorted(carried))}; the nearest year's population is used."))
    return Population(int(span[0]), figures), notices


def _sum_to(wide: pd.DataFrame, age: str, ages: tuple[str, ...], source: str, region: str) -> pd.Series:
    known = pd.Series(sum_to(wide, age), wide.index).dropna()
    if not len(known):
        possible = common_groups([set(map(AgeGroup.from_label, each)) for each in (ages, wide.columns)])
        cure = (
            f"Merge age groups so that their edges agree (age_groups={','.join(possible)}), or use"
            if possible
            else "Use"
        )
        raise InputError(
            f"{source}: the age groups of {region} ({listed(by_age(wide.columns), most=12)}) do not add up to the "
            f"deaths' group {age}. {cure} a population file with finer ages.",
            fix=fix_for(possible),
        )
    return known
