"""The user's files, as read, and joined kind by kind."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from climort_engine.files.reading import KEYS, VALUES, Reading
from climort_engine.messages import InputError, listed


@dataclass(frozen=True, eq=False)
class Scenario:
    name: str
    readings: tuple[Reading, ...]


def file_names(readings: Sequence[Reading]) -> str:
    return listed(dict.fromkeys(reading.name for reading in readings), most=4)


def join(readings: Sequence[Reading]) -> pd.DataFrame:
    """One table from several files of a kind. They may overlap where they agree."""
    if len(readings) == 1:
        return readings[0].table
    keys, values = KEYS[readings[0].kind], VALUES[readings[0].kind]
    stacked = pd.concat([each.table.assign(file=each.name) for each in readings], ignore_index=True)
    groups = stacked.groupby(keys, sort=False)[values]
    clashes = ~np.isclose(groups.transform("max"), groups.transform("min"), rtol=1e-6, atol=1e-6, equal_nan=True)
    if clashes.any():
        place = stacked.loc[np.flatnonzero(clashes.any(axis=1))[0], keys]
        rivals = stacked[(stacked[keys] == place).all(axis=1)]
        where = ", ".join(str(part.date() if isinstance(part, pd.Timestamp) else part) for part in place)
        raise InputError(
            f"{listed(rivals['file'])} give different figures for {where}. "
            "Remove one of the files, or give each its own region."
        )
    return groups.first().reset_index()


def days_of(column: pd.Series) -> np.ndarray:
    return column.to_numpy().astype("datetime64[D]")
