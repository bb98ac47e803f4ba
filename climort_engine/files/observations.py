"""Values with their coordinates, before any rule of a kind is applied. Tables and NetCDF files both arrive here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from climort_engine.common.ages import AgeGroup
from climort_engine.common.arrays import Array, count_distinct
from climort_engine.common.messages import InputError, Notice, counted
from climort_engine.files.account import Ledger
from climort_engine.files.providers import GENERIC, Provider

SEXES = ("both", "male", "female", "unknown")
MOST_PROBLEMS = 200
CELL = ["region", "age", "period"]
IN_DECEMBER, IN_JANUARY = 1, 2
"""The minutes that mark the two pieces of a week that is cut at New Year."""
_MANY_ONES = 20
"""Counts that are 1 this often would also be 0, unless zeros are left out."""


@dataclass(eq=False)
class Observations:
    source: str
    frame: pd.DataFrame
    """region, age, sex and variable as places in the lists below; period, minute, value and row.

    Counts also have a part, which tells apart the rows that add up to one figure.
    """
    regions: list[str]
    variables: list[str]
    step: str
    """What a period is. "day": the number yyyymmdd. "week": its last day, counted from 1970. "year": the year."""
    ages: list[AgeGroup] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    """As the file states them, by variable."""
    measure: str = ""
    calendar: str = ""
    lists_deaths: bool = False
    tells_sexes: bool = False
    hours_from_utc: float | None = None
    """Of its clock, if the file says."""
    longitudes: dict[str, float] = field(default_factory=dict)
    population_day: str = ""
    """The day of the year that the populations are for, if the file says."""
    titled_statistic: str = ""
    """What the title says of temperatures whose heading does not."""
    model: str = ""
    sex: str = "both"
    aliases: dict[str, str] = field(default_factory=dict)
    provider: Provider = GENERIC
    detected: str = ""
    notices: list[Notice] = field(default_factory=list)
    ledger: Ledger = field(default_factory=Ledger)

    @classmethod
    def together(cls, source: str, sheets: Sequence["Observations"]) -> "Observations":
        if len(sheets) == 1:
            return sheets[0]
        units = {name: unit for each in sheets for name, unit in each.units.items()}
        unlike = any(
            each.units.get(name, "") != unit for each in sheets for name, unit in units.items() if each.has(name)
        )
        if unlike or len({each.step for each in sheets}) > 1:
            raise InputError(f"{source}: the sheets differ in their periods or units. Choose sheets that are alike.")
        regions, ages = (
            sorted({name for each in sheets for name in each.regions}),
            sorted({age for each in sheets for age in each.ages}),
        )
        frames = [
            each.frame.assign(
                region=np.searchsorted(regions, each.regions)[each.frame["region"]],
                age=np.array([ages.index(age) for age in each.ages])[each.frame["age"]] if ages else 0,
            )
            for each in sheets
        ]
        return replace(
            sheets[0],
            source=source,
            frame=pd.concat(frames, ignore_index=True),
            regions=regions,
            ages=ages,
            units=units,
            measure=max(each.measure for each in sheets),
            longitudes={name: east for each in sheets for name, east in each.longitudes.items()},
            ledger=Ledger.together([each.ledger for each in sheets]),
            population_day=sheets[0].population_day if len({each.population_day for each in sheets}) == 1 else "",
            aliases={name: alias for each in sheets for name, alias in each.aliases.items()},
            notices=list({each.text.partition(": ")[2]: each for sheet in sheets for each in sheet.notices}.values()),
            detected=f"{sheets[0].detected} {len(sheets):,} parts together.",
        )

    def remark(self, text: str, warning: bool = False) -> None:
        self.notices.append(Notice(f"{self.source}: {text}.", warning))

    def keep(self, frame: pd.DataFrame, wanted: Array | pd.Series, why_not: str) -> pd.DataFrame:
        self.ledger.leave_out(frame.loc[~wanted, "value"].sum(), why_not)
        return frame[wanted]

    def has(self, variable: str) -> bool:
        return bool((self.frame["variable"] == self.variables.index(variable)).any())

    def of_variables(self, *names: str) -> pd.DataFrame:
        wanted = np.isin(self.variables, names)
        return self.frame if wanted.all() else self.frame[wanted[self.frame["variable"]]]


def are_never_zero(counts: Array) -> bool:
    return bool((counts == 1).sum() >= _MANY_ONES and (counts > 0).all())


def refusal(source: str, problems: Iterable[tuple[int, str]], total: int = 0) -> InputError:
    """Problems by row number, which is 0 in a file that has no rows."""
    lines = [f"row {row}: {text}" if row else text for row, text in sorted(set(problems))]
    others = max(total, len(lines)) - 1
    more = f" The file has {counted(others, 'more problem')}." if others else ""
    return InputError(f"{source}, {lines[0]}{more}", problems=tuple(line[0].upper() + line[1:] for line in lines))


def day_numbers(days: Array) -> Array:
    """yyyymmdd, from datetime64."""
    months = days.astype("datetime64[M]")
    years, month = np.divmod(months.astype(int), 12)
    return (years + 1970) * 10_000 + (month + 1) * 100 + (days - months).astype(int) + 1


def real_days(numbers: Array) -> Array:
    """datetime64 from yyyymmdd; NaT for a day that the calendar does not have."""
    months = ((numbers // 10_000 - 1970) * 12 + numbers // 100 % 100 - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (numbers % 100 - 1).astype("timedelta64[D]")
    return np.where(day_numbers(days) == numbers, days, np.datetime64("NaT", "D"))


def packed(frame: pd.DataFrame, keys: list[str]) -> Array:
    """One number for each row, which sorts as its keys do."""
    numbers = np.zeros(len(frame), np.int64)
    for key in keys if len(frame) else ():
        column = frame[key].to_numpy()
        numbers *= int(column.max()) - int(column.min()) + 1
        numbers += column
    return numbers


def clashes_in(found: Observations, frame: pd.DataFrame, keys: list[str]) -> InputError | None:
    """Rows that give different figures for the same keys."""
    known = frame[frame.duplicated(keys, keep=False)].dropna(subset="value")
    first = known.groupby(keys)[["value", "row"]].transform("first")
    clashes = known.assign(other=first["row"], rival=first["value"]).query("value != rival")
    problems = [
        (
            each.row,
            f"it gives {each.value:g} where {'another part of it' if each.other == each.row else f'row {each.other}'} "
            f"gives {each.rival:g} for the same place and time. Remove one, or mark the column that tells them apart.",
        )
        for each in clashes.head(MOST_PROBLEMS).itertuples()
    ]
    return refusal(found.source, problems, len(clashes)) if problems else None


def without_repeats(found: Observations, frame: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Rows may repeat where they agree, or where one is empty."""
    if count_distinct(packed(frame, keys)) == len(frame):
        return frame
    if clash := clashes_in(found, frame, keys):
        raise clash
    known = frame.dropna(subset="value")
    if len(twice := known[known.duplicated(keys)]):
        found.remark(f"{counted(len(twice), 'value')} given twice counted once (first in row {twice['row'].iloc[0]})")
    return frame.iloc[np.argsort(frame["value"].isna().to_numpy(), kind="stable")].drop_duplicates(keys)
