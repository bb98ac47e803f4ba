"""A projection's results as tidy tables."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Z_95, Array
from climort_engine.common.weeks import week_labels
from climort_engine.effects.tables import TOTAL, long_table
from climort_engine.projection.result import LEVELS, LOWER, MEAN, PARTS, UPPER, Projection


def _table(projection: Projection, axes: Mapping[str, Any], summary: Array, **more: Array) -> pd.DataFrame:
    axes = {"scenario": projection.scenarios, "region": projection.dataset.regions, **axes}
    ends = {"mean": summary[..., MEAN], "lower": summary[..., LOWER], "upper": summary[..., UPPER]}
    table = long_table(axes, **ends, **more)
    return table[table["mean"].notna()]


def _rates(projection: Projection, period: dict[str, Array], summary: Array, **more: Array) -> pd.DataFrame:
    inner = {f"p{level * 100:g}": summary[..., LOWER + i] for i, level in enumerate(LEVELS) if 0 < i < len(LEVELS) - 1}
    return _table(projection, {"age_group": projection.dataset.ages, **period}, summary, **more, **inner)


def _after_first(projection: Projection, table: pd.DataFrame) -> pd.DataFrame:
    return table[table["scenario"] != projection.scenarios[0]]


def projection_weekly(projection: Projection) -> pd.DataFrame:
    weeks = {"week": week_labels(projection.weeks)}
    return _rates(projection, weeks, projection.weekly, climate_component=projection.climate_component)


def projection_annual(projection: Projection) -> pd.DataFrame:
    return _rates(projection, {"year": projection.years}, projection.rates.value[:, :, :-1].swapaxes(2, 3))


def projection_difference(projection: Projection) -> pd.DataFrame:
    summary = projection.rates.difference[:, :, :-1].swapaxes(2, 3)
    return _after_first(projection, _rates(projection, {"year": projection.years}, summary))


def _deaths(projection: Projection, summary: Array) -> pd.DataFrame:
    axes = {"age_group": (*projection.dataset.ages, TOTAL), "year": projection.years, "part": PARTS}
    return _table(projection, axes, summary[:, :, :-1].swapaxes(2, 3))


def projection_deaths(projection: Projection) -> pd.DataFrame:
    return _deaths(projection, projection.deaths.value)


def projection_deaths_difference(projection: Projection) -> pd.DataFrame:
    return _after_first(projection, _deaths(projection, projection.deaths.difference))


def _differences(summary: Array) -> dict[str, Array]:
    places = {"difference": MEAN, "difference_lower": LOWER, "difference_upper": UPPER}
    return {name: summary[..., place] for name, place in places.items()}


def projection_summary(projection: Projection) -> pd.DataFrame:
    """Deaths a year, averaged over each scenario's closing years."""
    axes = {"age_group": (*projection.dataset.ages, TOTAL), "part": PARTS}
    years = np.array([projection.closing_label(s).replace("–", "-") for s in range(len(projection.scenarios))])
    more = _differences(projection.deaths.difference[:, :, -1])
    return _table(projection, axes, projection.deaths.value[:, :, -1], **more, years=years[:, None, None, None])


def projection_life(projection: Projection) -> pd.DataFrame:
    axes = {"year": projection.years, "measure": [f"{name}_{age}" for name, age in projection.life_measures]}
    life = projection.life
    return _table(projection, axes, life.value[:, :, :-1], **_differences(life.difference[:, :, :-1]))


def improvement(projection: Projection) -> pd.DataFrame:
    trend, data = projection.trend, projection.dataset
    percent, lower, upper = (-100 * np.expm1(trend.slope + z * trend.slope_error) for z in (0, Z_95, -Z_95))
    axes = {"region": data.regions, "age_group": data.ages}
    return long_table(axes, percent_a_year=percent, lower=lower, upper=upper, yearly_step_percent=100 * trend.walk)


def scenario_check(projection: Projection) -> pd.DataFrame:
    def of_all(name: str) -> Array:
        return np.array([[np.atleast_1d(getattr(each, name)) for each in checks] for checks in projection.checks])

    axes = {"scenario": projection.scenarios, "region": projection.dataset.regions, "month": np.arange(1, 13)}
    means = {name: of_all(name) for name in ("observed", "given", "used")}
    return long_table(axes, **means, share_below_range=of_all("below"), share_above_range=of_all("above"))
