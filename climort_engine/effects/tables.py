"""A fit's results as tidy tables."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import stdtr

from climort_engine.common.arrays import Array
from climort_engine.common.parallel import in_threads
from climort_engine.common.weeks import week_labels
from climort_engine.effects.attribution import CAUSES, Attribution
from climort_engine.effects.diagnostics import Seasonality, seasonality
from climort_engine.effects.risk import RiskCurve
from climort_engine.fitted.fit import Fit

TOTAL = "total"
"""The age group that sums the others."""
_CurveOf = Callable[[Fit, int, int], RiskCurve]
_CELL = ("region", "age_group")


def long_table(axes: Mapping[str, Any], **columns: Array) -> pd.DataFrame:
    """One row for each combination of the axes, from arrays that have those axes."""
    return pd.DataFrame(_long_columns(axes, **columns), copy=False)


def _long_columns(axes: Mapping[str, Any], **columns: Any) -> dict[str, Array]:
    shape, keys = [len(labels) for labels in axes.values()], {}
    for place, (name, given) in enumerate(axes.items()):
        labels = np.asarray(given)
        # As objects, so that millions of rows share a few strings.
        labels = labels.astype(object) if labels.dtype.kind == "U" else labels
        keys[name] = labels.reshape(-1, *[1] * (len(shape) - place - 1))
    return {name: np.broadcast_to(values, shape).flatten() for name, values in (keys | columns).items()}


def _stacked(parts: Sequence[Mapping[str, Array]], columns: Sequence[str]) -> pd.DataFrame:
    """One table is made at the end, since thousands of small ones would cost more than their numbers do."""
    return pd.DataFrame(
        {name: np.concatenate([part[name] for part in parts] or [np.empty(0)]) for name in columns}, copy=False
    )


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


def _curves(fit: Fit, curve_of: _CurveOf = RiskCurve.of) -> Iterator[tuple[dict[str, Any], RiskCurve]]:
    """Each with the axes that name its cell."""
    for r, region in enumerate(fit.dataset.regions[: len(fit.effects)]):
        for a, age in enumerate(fit.dataset.ages):
            yield {"region": [region], "age_group": [age]}, curve_of(fit, r, a)


def cumulative_risk(fit: Fit, curve_of: _CurveOf = RiskCurve.of) -> pd.DataFrame:
    parts = []
    for cell, curve in _curves(fit, curve_of):
        degrees = curve.whole_degrees
        risk, axes = curve.cumulative(degrees), cell | {"exposure": degrees}
        parts.append(_long_columns(axes, log_rr=risk.estimate, std_error=risk.std_error, centre=curve.centre))
    return _stacked(parts, [*_CELL, "exposure", "log_rr", "std_error", "centre"])


def lag_risk(fit: Fit) -> pd.DataFrame:
    parts = []
    for cell, curve in _curves(fit, RiskCurve.for_lags):
        degrees = curve.whole_degrees
        risk = curve.by_lag(degrees)
        axes = cell | {"exposure": degrees, "lag": np.arange(risk.estimate.shape[1])}
        parts.append(_long_columns(axes, log_rr=risk.estimate, std_error=risk.std_error, centre=curve.centre))
    return _stacked(parts, [*_CELL, "exposure", "lag", "log_rr", "std_error", "centre"])


def minimum_mortality(fit: Fit) -> pd.DataFrame:
    parts, curves = [], list(_curves(fit))
    intervals = in_threads(RiskCurve.safest_interval, [curve for _, curve in curves])
    for (cell, curve), (lower, upper) in zip(curves, intervals, strict=True):
        parts.append(_long_columns(cell, exposure=curve.safest, lower=lower, upper=upper))
    return _stacked(parts, [*_CELL, "exposure", "lower", "upper"])


def attributable(fit: Fit) -> pd.DataFrame:
    parts = []
    for region, attribution in zip(fit.dataset.regions, Attribution.in_each_region(fit), strict=False):
        by_year = attribution.by_age.by_year
        axes = {"region": [region], "age_group": fit.dataset.ages, "year": by_year["year"].values, "cause": CAUSES}
        parts.append(_long_columns(axes, **_with_interval(by_year), weeks=by_year["weeks"].values[:, None]))
    return _stacked(parts, [*_CELL, "year", "cause", "deaths", "lower", "upper", "weeks"])


def attributable_totals(fit: Fit) -> pd.DataFrame:
    """Over all years, for each age group and for all of them together."""
    parts = []
    for region, attribution in zip(fit.dataset.regions, Attribution.in_each_region(fit), strict=False):
        for ages, of_ages in ((fit.dataset.ages, attribution.by_age), ((TOTAL,), attribution.all_ages)):
            totals, axes = of_ages.all_years, {"region": [region], "age_group": ages, "cause": CAUSES}
            more = {"all_deaths": totals["all_deaths"].values[..., None], "weeks": totals["weeks"].values}
            parts.append(_long_columns(axes, **_with_interval(totals), **more))
    return _stacked(parts, [*_CELL, "cause", "deaths", "lower", "upper", "all_deaths", "weeks"])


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
