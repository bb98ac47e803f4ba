"""What every reader returns."""

from dataclasses import dataclass

import pandas as pd

from climort_engine.messages import Notice

KEYS = {
    "deaths": ["region", "age_group", "week_ending"],
    "population": ["region", "age_group", "year"],
    "climate": ["region", "date"],
}
VALUES = {"deaths": ["deaths"], "population": ["population"], "climate": ["mean", "min", "max"]}
UNDATED = 0
"""The year of a population figure that has none."""


@dataclass(frozen=True, eq=False)
class Reading:
    """One file as a tidy table with the columns of its kind, before any gap is filled."""

    kind: str
    name: str
    table: pd.DataFrame
    notices: tuple[Notice, ...] = ()
    checksum: str = ""
    synthetic: bool = False
