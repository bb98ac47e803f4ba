"""Sort a scenario's files into the runs of climate models."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from climort_engine.files.choices import TEMPERATURES
from climort_engine.files.reading import Reading

_LONGEST_JOIN = pd.Timedelta(days=31)


def members_of(readings: Sequence[Reading]) -> list[list[Reading]]:
    """Files belong to one run unless they name different models, or give the same thing for the same place and time.

    Named models are sorted, so that a path meets the same model under every scenario.
    """
    spans = {each: _spans(each) for each in readings}
    members: list[list[Reading]] = []
    for reading in sorted(readings, key=lambda each: each.model):
        for member in members:
            if member[0].model == reading.model and not any(_overlap(spans[reading], spans[each]) for each in member):
                member.append(reading)
                break
        else:
            members.append([reading])
    return members


def _spans(reading: Reading) -> pd.DataFrame:
    """The first and last date of each variable in each region."""
    table = reading.table
    given = [name for name in table.columns[2:] if table[name].notna().any()] or TEMPERATURES[:1]
    return pd.concat({name: table[table[name].notna()].groupby("region")["date"].agg(["min", "max"]) for name in given})


def _overlap(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    one, other = one.align(other, join="inner")
    common = np.minimum(one["max"], other["max"]) - np.maximum(one["min"], other["min"])
    return bool(len(common) and (common > _LONGEST_JOIN).any())
