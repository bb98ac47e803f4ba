"""Every current result of an analysis as a tidy table, named as its CSV file is."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from climort_engine.analysis import Analysis
from climort_engine.effects.tables import FIT_TABLES
from climort_engine.projection.tables import PROJECTION_TABLES
from climort_engine.validation.result import Validation

_TABLES: dict[str, Mapping[str, Callable[[Any], pd.DataFrame]]] = {
    "fit": FIT_TABLES,
    "validation": {"validation": Validation.table},
    "waves": {"wave_comparison": lambda result: result.table().rename(columns={"model": "waves"})},
    "projection": PROJECTION_TABLES,
}


def tidy_tables(analysis: Analysis) -> dict[str, pd.DataFrame]:
    results = {stage: result for stage in _TABLES if (result := analysis.current(stage))}
    return {name: table(result) for stage, result in results.items() for name, table in _TABLES[stage].items()}
