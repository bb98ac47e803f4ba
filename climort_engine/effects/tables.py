"""A fit's results as tidy tables."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import stdtr

from climort_engine.common.arrays import Array
from climort_engine.common.weeks import week_labels
from climort_engine.effects.attribution import CAUSES, Attribution
from climort_engine.effects.diagnostics import Seasonality, seasonality
from climort_engine.effects.risk import RiskCurve
from climort_engine.fitted.fit import Fit

TOTAL = "total"
"""The age group that sums the others."""


def long_table(axes: Mapping[str, Any], **columns: Array) -> pd.DataFrame:
    """One row for each combination of the axes, from arrays that have those axes."""
    shape = [len(labels) for labels in axes.values()]
    positions = np.indices(shape).reshape(len(shape), -1)
    keys = {name: np.asarray(labels)[at] for (name, labels), at in zip(axes.items(), positions, strict=True)}
    return pd.DataFrame(keys | {name: np.broadcast_to(values, shape).ravel() for name, values in columns.items()})


def fitted(fit: Fit) -> pd.DataFrame:
    data = fit.dataset
    table = long_table(
        {"region": data.regions, "age_group": data.ages, "week": week_labels(data.weeks)},
        observed_rate=data.rates,
        fitted_rate=np.exp(fit.fitted_log_rates),
        climate_loading=fit.climate_loadings + 0.0,
    )
    return table[table["fitted_rate"].notna()]


def convergence(fit: Fit) -> pd.DataFrame:
    return pd.DataFrame(list(fit.trace), columns=["iteration", "parameter", "change"])


def wave_coefficients(fit: Fit) -> pd.DataFrame:
    rows = []
    for region, effect in zip(fit.dataset.regions, fit.effects, strict=False):
        for a, age in enumerate(fit.dataset.ages):
            for term in effect.design.wave_terms:
                column = effect.design.wave_column(term)
                estimate = effect.coefficients[a, column]
                error = np.sqrt(effect.covariance_at(a)[column, column])
                p_value = 2 * stdtr(effect.residual_df, -abs(estimate) / error) if error > 0 else np.nan
                rows.append((region, age, term, estimate, error, p_value))
    return pd.DataFrame(rows, columns=["region", "age_group", "term", "estimate", "std_error", "p_value"])


def _for_each_curve(fit: Fit, columns: list[str], table_of: Callable[[RiskCurve], pd.DataFrame]) -> pd.DataFrame:
    parts = [
        table_of(RiskCurve.of(fit, r, a)).assign(region=fit.dataset.regions[r], age_group=age)
        for r in range(len(fit.effects))
        for a, age in enumerate(fit.dataset.ages)
    ]
    return (pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()).reindex(
        columns=["region", "age_group", *columns]
    )


def cumulative_risk(fit: Fit) -> pd.DataFrame:
    def table_of(curve: RiskCurve) -> pd.DataFrame:
        risk = curve.cumulative(curve.whole_degrees)
        table = long_table({"exposure": curve.whole_degrees}, log_rr=risk.estimate, std_error=risk.std_error)
        return table.assign(centre=curve.centre)

    return _for_each_curve(fit, ["exposure", "log_rr", "std_error", "centre"], table_of)


def lag_risk(fit: Fit) -> pd.DataFrame:
    def table_of(curve: RiskCurve) -> pd.DataFrame:
        risk = curve.by_lag(curve.whole_degrees)
        axes = {"exposure": curve.whole_degrees, "lag": np.arange(risk.estimate.shape[1])}
        return long_table(axes, log_rr=risk.estimate, std_error=risk.std_error).assign(centre=curve.centre)

    return _for_each_curve(fit, ["exposure", "lag", "log_rr", "std_error", "centre"], table_of)


def minimum_mortality(fit: Fit) -> pd.DataFrame:
    columns = ["exposure", "lower", "upper"]
    return _for_each_curve(
        fit, columns, lambda curve: pd.DataFrame([(curve.safest, *curve.safest_interval())], columns=columns)
    )


def attributable(fit: Fit) -> pd.DataFrame:
    parts = [pd.DataFrame(columns=["region", "age_group", "year", "cause", "deaths", "lower", "upper", "weeks"])]
    for region, attribution in zip(fit.dataset.regions, Attribution.in_each_region(fit), strict=False):
        by_year = attribution.by_age.by_year
        axes = {"region": [region], "age_group": fit.dataset.ages, "year": by_year["year"].values, "cause": CAUSES}
        parts.append(long_table(axes, **_with_interval(by_year), weeks=by_year["weeks"].values[:, None]))
    return pd.concat(parts[1:] or parts, ignore_index=True)


def attributable_totals(fit: Fit) -> pd.DataFrame:
    """Over all years, for each age group and for all of them together."""
    parts = [pd.DataFrame(columns=["region", "age_group", "cause", "deaths", "lower", "upper", "all_deaths", "weeks"])]
    for region, attribution in zip(fit.dataset.regions, Attribution.in_each_region(fit), strict=False):
        for ages, totals in (
            (fit.dataset.ages, attribution.by_age.all_years),
            ([TOTAL], attribution.all_ages.all_years),
        ):
            axes = {"region": [region], "age_group": ages, "cause": CAUSES}
            more = {"all_deaths": totals["all_deaths"].values[..., None], "weeks": totals["weeks"].values}
            parts.append(long_table(axes, **_with_interval(totals), **more))
    return pd.concat(parts[1:] or parts, ignore_index=True)


def _with_interval(attributable: xr.Dataset) -> dict[str, Array]:
    by_statistic = attributable["deaths"].transpose("statistic", ...).values
    return dict(zip(("deaths", "lower", "upper"), by_statistic, strict=True))


def seasonality_tests(fit: Fit) -> pd.DataFrame:
    data = fit.dataset
    residuals = data.rates - np.exp(fit.fitted_log_rates)
    exact = fit.noise_size < 1e-12
    rows = [
        (region, age, *([np.nan] * 3 if exact[r, a] else seasonality(residuals[r, a])))
        for r, region in enumerate(data.regions)
        for a, age in enumerate(data.ages)
    ]
    return pd.DataFrame(rows, columns=["region", "age_group", *Seasonality._fields])
