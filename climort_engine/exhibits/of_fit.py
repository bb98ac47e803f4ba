"""How a model fits, and its demographic parts."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Chart, HeatMap, Layer, Level, Line, Points
from climort_engine.charts.exhibit import Cell, Exhibit, Table, Topic
from climort_engine.charts.wording import WEEK_AXIS, in_place, percent, place, rate_axis, rate_scale
from climort_engine.common.messages import counted
from climort_engine.effects import tables
from climort_engine.exhibits import of_diagnostics, of_impacts, of_pooling, of_risk
from climort_engine.exhibits.of_data import excluded_shades
from climort_engine.fitted.fit import Change, Fit, merge_changes

_SMALLEST_DRAWN_CHANGE = 1e-16
_PARAMETERS = "The levels are a, the time factors κ and K, and their loadings b and B."


def convergence_chart(changes: Sequence[Change], tolerance: float) -> Chart:
    trace = pd.DataFrame(merge_changes(changes), columns=list(Change._fields))
    layers: list[Layer] = [Level(f"Tolerance δ = {tolerance:g}", tolerance)]
    for i, (name, rows) in enumerate(trace.groupby("parameter", sort=False)):
        sizes = rows["size"].to_numpy().clip(_SMALLEST_DRAWN_CHANGE)
        layers.append(
            Line(name.replace("kappa", "κ"), rows["iteration"].to_numpy(), sizes, palette.series_colour(i), marked=True)
        )
    return Chart(
        "convergence",
        "Largest change in each pass",
        Axis("Pass", "whole"),
        Axis("Largest change", "log"),
        tuple(layers),
        wide=True,
    )


def convergence(fit: Fit, _: Cell) -> Exhibit:
    passes, tolerance = fit.trace[-1].iteration, fit.settings.tolerance
    last = max(change.size for change in fit.trace if change.iteration == passes)
    outcome = "converged after" if last < tolerance else "had not converged after"
    exact = fit.settings.family == "gaussian" and not fit.pooling
    return Exhibit(
        f"The fit {outcome} {counted(passes, 'pass', 'passes')}, with a last change of {last:.2g}.",
        (
            convergence_chart(fit.trace, tolerance),
            Table(
                "by_pass", "Changes by pass", tables.convergence(fit).rename(columns=str.capitalize), {"Change": ".3g"}
            ),
        ),
        "With Gaussian errors the first pass is already exact, and the second only confirms it. " * exact
        + ("κ is the time factor, and b its loadings." if fit.pooling else _PARAMETERS),
    )


def fitted(fit: Fit, cell: Cell) -> Exhibit:
    data, scale = fit.dataset, rate_scale(fit.dataset)
    observed = np.where(fit.used[cell.region], data.log_rates[cell.region], np.nan)
    residuals = fit.residuals[cell.at]
    spread = np.nanvar(observed[cell.age])
    explained = 1 - np.nanvar(residuals) / spread if spread > 0 else 0.0
    colour = palette.series_colour(cell.age)
    series = (
        *excluded_shades(data),
        Points("Observed", data.weeks, data.rates[cell.at] * scale, palette.MUTED),
        Line("Fitted", data.weeks, np.exp(fit.fitted_log_rates[cell.at]) * scale, colour),
    )
    errors = (Level("", 0.0), Line("Residual", data.weeks, residuals, colour, thin=True))
    return Exhibit(
        f"{in_place(data, cell)}, the model reproduces {percent(explained)} of the variance of weekly log mortality.",
        (
            Chart("fitted", f"Observed and fitted: {place(data, cell)}", WEEK_AXIS, rate_axis(data), series, wide=True),
            *_surfaces(fit, cell.region, observed),
            Chart(
                "residuals",
                f"Residuals: {place(data, cell)}",
                WEEK_AXIS,
                Axis("Log observed − log fitted"),
                errors,
                wide=True,
            ),
        ),
        "The time factors are fitted week by week, so a close fit is no proof of good forecasts.",
    )


def _surfaces(fit: Fit, region: int, observed: np.ndarray) -> list[Chart]:
    data = fit.dataset
    average = np.nanmean(observed, axis=1, keepdims=True)
    surfaces = {"Observed": observed, "Fitted": fit.fitted_log_rates[region]}
    excess = {name: 100 * np.expm1(values - average) for name, values in surfaces.items()}
    reach = float(np.nanpercentile(np.abs(excess["Observed"]), 99))
    return [
        Chart(
            f"{name.lower()}_surface",
            f"{name} surface: {data.regions[region]}",
            WEEK_AXIS,
            Axis("Age group", categories=data.ages),
            (HeatMap("Above the age group's average (%)", data.weeks, np.arange(len(data.ages)), values, 0.0, reach),),
        )
        for name, values in excess.items()
    ]


def factors(fit: Fit, cell: Cell) -> Exhibit:
    data, region = fit.dataset, fit.dataset.regions[cell.region]
    charts, before, after = [], 0.0, 0.0
    table = {"Ages": data.ages, "Level a": fit.decomposition.levels[cell.region]}
    for factor, plain in zip(fit.decomposition.factors, fit.factors_without_climate, strict=True):
        if not factor.moves(cell.region):
            continue
        layers = [Line("Without climate in the model", data.weeks, plain.values, palette.MUTED, thin=True)]
        if fit.effects:
            layers.append(Line("With climate in the model", data.weeks, factor.values, palette.BLUE, thin=True))
        id, title = ("common", "Common time factor K") if factor.region is None else ("own", f"Time factor κ: {region}")
        charts.append(Chart(id, title, WEEK_AXIS, Axis("Factor (log scale of mortality)"), tuple(layers)))
        table["Common loading B" if factor.region is None else "Loading b"] = factor.loadings
        before += np.nanvar(plain.values) * (plain.loadings**2).sum()
        after += np.nanvar(factor.values) * (factor.loadings**2).sum()
    sentence = f"In {region}, the time factors carry all the variation that age groups share, the seasons included."
    if fit.effects and before > 0:
        share = percent(1 - after / before)
        terms = "trend, season and climate account" if fit.pooling else "climate component accounts"
        sentence = f"In {region}, the {terms} for {share} of the variance of the plain model's time factors."
    formats = dict.fromkeys(list(table)[1:], ".4f")
    return Exhibit(
        sentence, (*charts, Table("age_parameters", f"Age parameters: {region}", pd.DataFrame(table), formats))
    )


def _has_climate(fit: Fit) -> bool:
    return bool(fit.effects)


def _is_pooled(fit: Fit) -> bool:
    return fit.pooling is not None


FIT_TOPICS: tuple[Topic[Fit], ...] = (
    Topic("risk", "Risk", of_risk.risk_curves, applies=_has_climate),
    Topic("published", "Published", of_pooling.beside_published, applies=_is_pooled, slow=True),
    Topic("lags", "Lags", of_risk.lag_curves, applies=_has_climate),
    Topic("surface", "Surface", of_risk.surface, applies=_has_climate),
    Topic("waves", "Waves", of_risk.waves, by_age=False, applies=_has_climate),
    Topic("loadings", "Loadings", of_risk.loadings, applies=_has_climate),
    Topic("deaths", "Deaths", of_impacts.attributable, applies=_has_climate, slow=True),
    Topic("fitted", "Fitted", fitted),
    Topic("factors", "Factors", factors, by_age=False),
    Topic(
        "convergence", "Convergence", convergence, by_region=False, by_age=False, applies=lambda fit: bool(fit.trace)
    ),
    Topic("residuals", "Residuals", of_diagnostics.residuals),
    Topic("seasons", "Seasons", of_diagnostics.seasonality, by_region=False, by_age=False, slow=True),
    Topic(
        "sarima",
        "SARIMA",
        of_diagnostics.dynamics,
        by_region=False,
        by_age=False,
        applies=lambda fit: not fit.pooling,
        slow=True,
    ),
    Topic("parts", "Parts", of_pooling.parts, applies=_is_pooled),
    Topic("sensitivity", "Sensitivity", of_diagnostics.sensitivity, applies=_has_climate, slow=True),
)
