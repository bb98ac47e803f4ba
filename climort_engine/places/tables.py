"""The tables in resources/world."""

from functools import cache

import pandas as pd

from climort_engine.common.resources import resource


@cache
def world_table(name: str) -> pd.DataFrame:
    """Shared, so not to be changed. A code such as NA is text."""
    path = resource("world", "towns.csv.gz" if name == "towns" else f"{name}.csv")
    return pd.read_csv(path, keep_default_na=False, na_values=[""], encoding="utf-8")
