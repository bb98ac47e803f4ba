"""What every reader returns, and how readings of a kind are joined."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd

from climort_engine.common.ages import AgeGroup, any_overlap, by_age, parts_of
from climort_engine.common.messages import InputError, Notice, listed
from climort_engine.files.choices import Choices

KEYS = {
    "deaths": ["region", "age_group", "week_ending"],
    "population": ["region", "age_group", "year"],
    "climate": ["region", "date"],
}
TEMPLATES = {
    "deaths": "region,age_group,week,deaths",
    "population": "region,age_group,year,population",
    "climate": "region,date,mean,min,max",
}
UNDATED = 0
"""The year of a population figure that has none."""
UNNAMED = "Unnamed"


class Citation(NamedTuple):
    service: str
    dataset: str
    retrieved: str
    terms: str
    link: str


@dataclass(frozen=True, eq=False)
class Reading:
    """One file, or a run of files, as a tidy table with the keys of its kind, before any gap is filled."""

    kind: str
    name: str
    table: pd.DataFrame
    notices: tuple[Notice, ...] = ()
    checksums: Mapping[str, str] = field(default_factory=dict)
    """SHA-256, by file name."""
    synthetic: bool = False
    citations: tuple[Citation, ...] = ()
    choices: Choices = field(default_factory=Choices)
    detected: str = ""
    aliases: Mapping[str, str] = field(default_factory=dict)
    """A region's other name in the file, such as the label that goes with its code."""
    measure: str = ""
    """utci or air, if the file says."""
    model: str = ""
    """The climate model, if the file says."""
    sex: str = "both"
    by_sex: tuple["Reading", ...] = ()
    """The same file for each sex, where it has them apart."""
    tells_sexes: bool = False
    population: pd.DataFrame | None = None
    """That came with the deaths."""
    daily: pd.DataFrame | None = None
    """Deaths by `date`, where the file gives them so. The table holds their sums over whole weeks."""
    account: pd.DataFrame | None = None
    """What became of the file's columns, rows and figures."""
    on_1_january: bool = False
    """The file says that its populations are for the turn of the year."""
    a_year_early: bool = False
    """They are dated 31 December, so each is that of 1 January in the year after its own."""

    @cached_property
    def regions(self) -> list[str]:
        return list(self.table["region"].unique())

    def is_same_file(self, other: "Reading") -> bool:
        return self.checksums == other.checksums and self.choices == other.choices


def file_names(readings: Sequence[Reading]) -> str:
    return listed(dict.fromkeys(reading.name for reading in readings), most=4)


def join(readings: Sequence[Reading]) -> pd.DataFrame:
    """One table from several of a kind. They may overlap where they agree."""
    if len(readings) == 1:
        return readings[0].table
    keys = KEYS[readings[0].kind]
    stacked = pd.concat([each.table for each in readings], ignore_index=True)
    groups = stacked.groupby(keys, sort=False)
    clashes = ~np.isclose(groups.transform("max"), groups.transform("min"), rtol=1e-6, atol=1e-6, equal_nan=True)
    if clashes.any():
        place = stacked.loc[np.flatnonzero(clashes.any(axis=1))[0], keys]
        rivals = [each for each in readings if (each.table[keys] == place).all(axis=1).any()]
        where = ", ".join(str(part.date() if isinstance(part, pd.Timestamp) else part) for part in place)
        raise InputError(
            f"{listed([each.name for each in rivals], 4)} give different figures for {where}. Remove one of the files, "
            "give each its own region (--region), or say which hold minima and maxima (--variable)."
        )
    joined = groups.first().reset_index()
    return joined.sort_values(keys, kind="stable", key=_in_age_order, ignore_index=True)


def join_daily(readings: Sequence[Reading]) -> pd.DataFrame | None:
    """The daily deaths of those that have any."""
    parts = [
        replace(reading, table=reading.daily.rename(columns={"date": "week_ending"}))
        for reading in readings
        if reading.daily is not None
    ]
    return join(parts).rename(columns={"week_ending": "date"}) if parts else None


def _in_age_order(column: pd.Series) -> pd.Series:
    return (
        column.map({age: i for i, age in enumerate(by_age(column.unique()))}) if column.name == "age_group" else column
    )


def with_midpoints(table: pd.DataFrame, source: str) -> tuple[pd.DataFrame, list[Notice]]:
    """Where a region has minima and maxima and mostly no mean, their midpoint stands in."""
    midpoints = (table["min"] + table["max"]) / 2
    lacking = table["mean"].isna() & midpoints.notna()
    counts = (
        pd.DataFrame({"lacking": lacking, "given": table["mean"].notna()}).groupby(table["region"]).transform("sum")
    )
    fill = lacking & (counts["lacking"] > counts["given"])
    if not fill.any():
        return table, []
    text = f"{source}: with no daily mean, the midpoint of the minimum and maximum is used."
    return table.assign(mean=table["mean"].mask(fill, midpoints)), [Notice(text)]


def counted_once(table: pd.DataFrame) -> pd.DataFrame:
    """Where the age groups of one place and time overlap, only the most that cover their ages exactly once."""
    ages, labels = pd.factorize(table["age_group"])
    groups = [AgeGroup.from_label(label) for label in labels]
    if not any_overlap(groups):
        return table
    cells = table.groupby(["region", "year" if "year" in table else "week_ending"]).ngroup().to_numpy()
    given = np.zeros((cells.max() + 1, len(groups)), bool)
    given[cells, ages] = known = table["population" if "year" in table else "deaths"].notna().to_numpy()
    patterns, of_cell = np.unique(given, axis=0, return_inverse=True)
    covers = (_cover(list(compress(groups, pattern))) if pattern.any() else [] for pattern in patterns)
    wanted = np.array([[group in cover for group in groups] for cover in covers])
    return table[wanted[of_cell.ravel()[cells], ages] | ~known]


def _cover(groups: list[AgeGroup]) -> list[AgeGroup]:
    """With as old a top group as possible, since that is where the deaths are."""
    first, last = min(groups).first, max(group.last for group in groups)
    for top in sorted((group for group in groups if group.last == last), reverse=True):
        if (below := parts_of(AgeGroup(first, top.first - 1), groups, finest=True)) is not None:
            return [*below, top]
    return groups


def days_of(column: pd.Series) -> np.ndarray:
    return column.to_numpy().astype("datetime64[D]")
