"""Cohort life expectancy, annuities and assurances under each scenario, and a portfolio of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd
import xarray as xr

from climort_engine.actuarial.base_table import BaseTable, own_table, tables_for, users_tables, yearly_improvement
from climort_engine.actuarial.factors import Factors
from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, Notice, counted, listed
from climort_engine.common.parallel import in_threads
from climort_engine.common.progress import SILENT, Progress
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import years_label
from climort_engine.data.dataset import Dataset
from climort_engine.effects.attribution import STATISTICS, with_statistics
from climort_engine.effects.single_ages import LAST_AGE
from climort_engine.effects.today import level_years, yearly_deaths
from climort_engine.files.book import KINDS
from climort_engine.files.reading import Reading, file_names
from climort_engine.fitted.fit import Fit

MEASURES = ("life_expectancy", *KINDS)
_AGES = range(40, 91, 5)


@dataclass(frozen=True, eq=False)
class Valuation:
    dataset: Dataset
    lives: xr.Dataset
    """`base`, `value`, and `change` by statistic; by scenario, region, age and measure. And their `year`."""
    portfolio: xr.Dataset | None
    """The same in money, by scenario and kind."""
    basis: str
    """In words."""
    notices: tuple[Notice, ...]


def cohort_values(dying: Array, factors: Array, interest: float) -> Array:
    """[measure, draw] from a life's qx [year] and factors [year, draw].

    The annuity is 1 a year in advance. The assurance pays at the end of the year of death, which is half lived.
    """
    alive = np.cumprod(np.vstack([np.ones(factors.shape[1]), (1 - dying[:, None]) ** factors]), axis=0)
    discount = (1 + interest / 100) ** -np.arange(len(alive))
    return np.array([alive.sum(axis=0) - 0.5, discount @ alive, discount[1:] @ -np.diff(alive, axis=0)])


class _Valuer:
    """One scenario in one region. The first column of its values is the base, and the second the estimate."""

    def __init__(self, factors: Factors, scenario: str, region: int, interest: float) -> None:
        years = factors.years_of(scenario)
        self._start, self._interest, self._held = int(years[0]), interest, factors.at_held_years(scenario, region)
        self._between = factors.between(np.arange(years[0], years[0] + 200).clip(max=years[-1]))

    def values(self, tables: Sequence[BaseTable], age: int) -> Array:
        """[measure, column]"""
        return np.mean([self._of_one(table, age) for table in tables], axis=0)

    def _of_one(self, table: BaseTable, age: int) -> Array:
        dying = table.along(age, self._start)
        ages = (age + np.arange(len(dying))).clip(max=LAST_AGE)
        factors = np.einsum("yh,yhd->yd", self._between[: len(dying)], self._held[ages])
        return cohort_values(dying, np.c_[np.ones(len(dying)), factors], self._interest)


def value(
    fit: Fit, factors: Factors, book: Sequence[Reading], settings: Settings, sex: str, progress: Progress = SILENT
) -> Valuation:
    factors, data = replace(factors, causes=settings.factor_causes), fit.dataset
    starts = [int(factors.years_of(name)[0]) for name in factors.scenarios]
    files, portfolios = ([each for each in book if each.kind == kind] for kind in ("life_table", "portfolio"))
    own = users_tables(files) if files else None

    @cache
    def base(region: int, of_sex: str) -> list[BaseTable]:
        return tables_for(own, of_sex, file_names(files)) if own else [own_table(fit, region, settings)]

    first, last = max(each.first_age for each in base(0, sex)), min(each.last_age for each in base(0, sex))
    ages = [age for age in _AGES if first <= age <= last]
    policies, notices = _policies(portfolios, fit, sex)
    lives = np.zeros((len(factors.scenarios), len(data.regions), len(ages), len(MEASURES), 5))
    money = np.zeros((len(factors.scenarios), len(KINDS), factors.changes.sizes["draw"] + 1))

    def in_region(r: int) -> Array:
        """Fills in its lives, and returns its money."""
        of_region = np.zeros_like(money)
        for s, scenario in enumerate(factors.scenarios):
            progress.check()
            valuer = _Valuer(factors, scenario, r, settings.interest)
            for a, age in enumerate(ages):
                lives[s, r, a] = _summary(valuer.values(base(r, sex), age))
            for (of_sex, age), amounts in policies[r].iterrows() if policies else ():
                _require_age(base(r, of_sex), age, portfolios)
                of_region[s] += amounts.to_numpy()[:, None] * valuer.values(base(r, of_sex), age)[1:]
        return of_region

    for done, of_region in enumerate(in_threads(in_region, range(len(data.regions))), 1):
        progress.step(done / len(data.regions), "Valuing lives and policies")
        money += of_region
    scenarios = {"scenario": list(factors.scenarios)}
    by_life = scenarios | {"region": list(data.regions), "age": ages, "measure": list(MEASURES)}
    by_kind = _summary(np.concatenate([money, money.sum(axis=1, keepdims=True)], axis=1))
    if own and sex == "both" and "both" not in own:
        only = "the mean of a woman's and a man's" if len(own) > 1 else f"for {min(own)}s, as the table is"
        notices.append(Notice(f"{file_names(files)} has no table for both sexes together. Values are {only}."))
    if last < 99:
        notices.append(
            Notice(f"{file_names(files)} ends at age {last}, so no one lives longer. Add the older ages.", True)
        )
    return Valuation(
        data,
        _labelled(lives, by_life).assign(year=("scenario", starts)),
        _labelled(by_kind, scenarios | {"kind": [*KINDS, "total"]}) if portfolios else None,
        f"Values are for people of that age at the start of {listed(sorted(set(starts)), last='or')}. "
        f"{_basis(fit, files, settings)}",
        (*(notice for each in book for notice in each.notices), *notices),
    )


def _summary(columns: Array) -> Array:
    """The base, the value, and the change with its limits."""
    changes = columns[..., 1:] - columns[..., :1]
    return np.concatenate([columns[..., :2], with_statistics(changes[..., 0], changes[..., 1:])], axis=-1)


def _labelled(summary: Array, axes: Mapping[str, object]) -> xr.Dataset:
    variables = {"base": (list(axes), summary[..., 0]), "value": (list(axes), summary[..., 1])}
    return xr.Dataset(
        variables | {"change": ([*axes, "statistic"], summary[..., 2:])}, {**axes, "statistic": list(STATISTICS)}
    )


def _policies(files: Sequence[Reading], fit: Fit, sex: str) -> tuple[list[pd.DataFrame], list[Notice]]:
    """For each region, the amounts by sex and age, with a column for each kind."""
    if not files:
        return [], []
    data, notices = fit.dataset, []
    table = pd.concat([each.table.assign(file=each.name) for each in files], ignore_index=True)
    table["sex"] = table["sex"].replace("both", sex)
    if sex != "both" and (others := table["sex"] != sex).any():
        text = (
            f"This run is of {sex}s, so {counted(table.loc[others, 'policies'].sum(), 'policy', 'policies')} of the "
            f"other sex are not valued."
        )
        table, notices = table[~others], [Notice(text)]
    known = {
        name.casefold(): r
        for r, own in enumerate(data.regions)
        for name in (own, *(data.other_names[r] if data.other_names else ()))
    }
    places = table["region"].str.casefold().map(known)
    if len(lost := table[places.isna() & (table["region"] != "")]):
        row = lost.sort_values("row").iloc[0]
        raise InputError(
            f"{row['file']}, row {row['row']}: “{row['region']}” is not among the regions of this run "
            f"({listed(data.regions)}). Correct the name, or remove that policy."
        )
    deaths = np.array([yearly_deaths(fit, r).sum() for r in range(len(data.regions))])
    if places.isna().any() and len(deaths) > 1:
        notices.append(Notice("Policies that name no region are shared among the regions as their deaths are."))
    by_region = []
    for r, share in enumerate(deaths / deaths.sum()):
        own = table.assign(amount=table["amount"] * np.where(places.isna(), share, 1))[places.isna() | (places == r)]
        amounts = own.pivot_table("amount", ["sex", "age"], "kind", "sum", fill_value=0)
        by_region.append(amounts.reindex(columns=list(KINDS), fill_value=0))
    return by_region, notices


def _require_age(tables: Sequence[BaseTable], age: int, files: Sequence[Reading]) -> None:
    for table in tables:
        if not table.first_age <= age <= table.last_age:
            file = next(each for each in files if (each.table["age"] == age).any())
            raise InputError(
                f"{file.name}, row {file.table.loc[file.table['age'] == age, 'row'].min()}: age {age} is outside the "
                f"life table, which runs from {table.first_age} to {table.last_age}. Correct it, or use a longer table."
            )


def _basis(fit: Fit, files: Sequence[Reading], settings: Settings) -> str:
    improving = (
        f", improving by {pace:g} % a year" if (pace := yearly_improvement(settings)) else ", with no improvement"
    )
    own = f"the population's mortality in {years_label(*level_years(fit))}{improving}"
    causes = {"both": "Heat and cold both count", "heat": "Only heat counts", "cold": "Only cold counts"}
    return (
        f"The base is {file_names(files) if files else own}, at {settings.interest:g} % interest. "
        f"{causes[settings.factor_causes]}."
    )
