"""The mortality that factors multiply: the user's own table, or else one made from the data."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, listed
from climort_engine.common.settings import Settings
from climort_engine.effects.single_ages import AGES, TAPER
from climort_engine.effects.today import level_years, todays_table
from climort_engine.files.reading import UNDATED, Reading, file_names
from climort_engine.fitted.fit import Fit

_YEARS_AHEAD = 260


@dataclass(frozen=True, eq=False)
class BaseTable:
    first_age: int
    years: Array
    dying: Array
    """qx as [age, year]. The nearest year stands for those beyond, and no one outlives the last age."""

    @property
    def last_age(self) -> int:
        return self.first_age + len(self.dying) - 1

    def along(self, age: int, year: int) -> Array:
        """The qx that someone of this age in this year meets, year by year."""
        ahead = np.arange(self.last_age + 1 - age)
        columns = (year + ahead - self.years[0]).clip(0, len(self.years) - 1)
        return np.append(self.dying[age - self.first_age + ahead, columns][:-1], 1)


def users_tables(readings: Sequence[Reading]) -> dict[str, BaseTable]:
    """By sex. Later years that a table skips lie on straight lines."""
    whole = pd.concat([reading.table for reading in readings])
    if (again := whole.duplicated(["sex", "year", "age"])).any():
        sex = whole.loc[again, "sex"].iloc[0]
        raise InputError(f"{file_names(readings)} give more than one table for {_of(sex)}. Remove one.")
    tables = {}
    for sex, rows in whole.groupby("sex"):
        grid = rows.pivot(index="age", columns="year", values="qx")
        if grid.isna().any().any() or (UNDATED in grid.columns and grid.shape[1] > 1):
            raise InputError(f"{file_names(readings)} give different ages or years for {_of(sex)}. Use one of them.")
        years = np.arange(grid.columns[0], grid.columns[-1] + 1)
        dying = np.array([np.interp(years, grid.columns, row) for row in grid.to_numpy()])
        tables[sex] = BaseTable(int(grid.index[0]), years, dying)
    return tables


def _of(sex: str) -> str:
    return "both sexes" if sex == "both" else f"{sex}s"


def tables_for(tables: dict[str, BaseTable], sex: str, source: str) -> list[BaseTable]:
    """Several are of equal weight."""
    if chosen := tables.get(sex) or tables.get("both"):
        return [chosen]
    if sex != "both":
        raise InputError(f"{source} has no table for {_of(sex)}, only for {listed(map(_of, tables))}. Add one.")
    return list(tables.values())


def yearly_improvement(settings: Settings) -> float:
    """In %, of Climort's own table."""
    chosen = settings.long_term_improvement if settings.improvement == "estimated" else settings.improvement
    return 0.0 if isinstance(chosen, str) else chosen


def own_table(fit: Fit, region: int, settings: Settings) -> BaseTable:
    first, last = level_years(fit)
    years = np.arange(last, last + _YEARS_AHEAD)
    falls = np.outer(TAPER, years - (first + last) / 2) * np.log1p(-yearly_improvement(settings) / 100)
    rates = todays_table(fit, region).rates[:, None] * np.exp(falls)
    youngest = int(fit.dataset.ages[0].rstrip("+").partition("-")[0])
    return BaseTable(youngest, years, -np.expm1(-rates[youngest <= AGES]))
