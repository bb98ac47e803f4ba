"""The population behind each week's deaths."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from climort_engine.ages import AgeGroup, by_age, parts_of
from climort_engine.arrays import Array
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
        if region not in by_region:
            raise InputError(
                f"{source} has no population for {region}, only for {listed(by_region)}. "
                "Give the region the same name in both files, or leave it out."
            )
        wide = by_region[region].pivot(index="year", columns="age_group", values="population").dropna(axis=1, how="all")
        for a, age in enumerate(ages):
            known = _sum_to(wide, age, source, region)
            nearest = np.abs(known.index.to_numpy()[:, None] - span).argmin(axis=0)
            figures[r, a] = known.to_numpy()[nearest]
            if list(known.index) == [UNDATED]:
                undated = True
            else:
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


def _sum_to(wide: pd.DataFrame, age: str, source: str, region: str) -> pd.Series:
    parts = parts_of(AgeGroup.from_label(age), map(AgeGroup.from_label, wide.columns))
    known = wide[[part.label for part in parts]].sum(axis=1, skipna=False).dropna() if parts else ()
    if not len(known):
        raise InputError(
            f"{source}: the age groups of {region} ({listed(by_age(wide.columns), most=12)}) do not add up to the "
            f"deaths' group {age}. Merge age groups so that their edges agree (the age_groups setting), "
            "or use a population file with finer ages."
        )
    return known
