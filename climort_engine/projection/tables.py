"""A projection's results as tidy tables."""

from collections.abc import Callable

import pandas as pd

from climort_engine.arrays import Array
from climort_engine.effects.tables import long_table
from climort_engine.projection.result import LEVELS, LOWER, MEAN, UPPER, Projection
from climort_engine.weeks import week_labels


def _table(projection: Projection, period: dict[str, Array], summary: Array, **more: Array) -> pd.DataFrame:
    axes = {
        "scenario": projection.scenarios,
        "region": projection.dataset.regions,
        "age_group": projection.dataset.ages,
        **period,
    }
    inner = {f"p{level * 100:g}": summary[..., LOWER + i] for i, level in enumerate(LEVELS) if 0 < i < len(LEVELS) - 1}
    table = long_table(
        axes, mean=summary[..., MEAN], lower=summary[..., LOWER], upper=summary[..., UPPER], **more, **inner
    )
    return table[table["mean"].notna()]


def projection_weekly(projection: Projection) -> pd.DataFrame:
    weeks = {"week": week_labels(projection.weeks)}
    return _table(projection, weeks, projection.weekly, climate_component=projection.climate_component)


def projection_annual(projection: Projection) -> pd.DataFrame:
    return _table(projection, {"year": projection.years}, projection.annual)


def projection_difference(projection: Projection) -> pd.DataFrame:
    table = _table(projection, {"year": projection.years}, projection.difference)
    return table[table["scenario"] != projection.scenarios[0]]


PROJECTION_TABLES: dict[str, Callable[[Projection], pd.DataFrame]] = {
    table.__name__: table for table in (projection_weekly, projection_annual, projection_difference)
}
