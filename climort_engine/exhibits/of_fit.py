"""How closely a model fits, and all the topics of a fit: the common ones, and each model's own."""

from dataclasses import replace

import numpy as np

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Chart, HeatMap, Level, Line, Points
from climort_engine.charts.exhibit import Cell, Exhibit, Topic
from climort_engine.charts.wording import WEEK_AXIS, in_place, percent, place, rate_axis, rate_scale
from climort_engine.exhibits import of_diagnostics, of_impacts, of_risk
from climort_engine.exhibits.of_data import excluded_shades
from climort_engine.fitted.fit import Fit
from climort_engine.models.catalogue import MODELS
from climort_engine.models.model import Piece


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
        fit.closeness_note,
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


def _has_climate(fit: Fit) -> bool:
    return bool(fit.effects)


def has_waves(fit: Fit) -> bool:
    return bool(fit.effects) and "waves" not in MODELS[fit.model].ignores


def _for_its_models(piece: Piece) -> Topic[Fit]:
    return replace(piece.topic, applies=lambda fit: piece in MODELS[fit.model].pieces and piece.topic.applies(fit))


_COMMON: tuple[Topic[Fit], ...] = (
    Topic("risk", "Risk", of_risk.risk_curves, applies=_has_climate),
    Topic("lags", "Lags", of_risk.lag_curves, applies=_has_climate),
    Topic("surface", "Surface", of_risk.surface, applies=_has_climate),
    Topic("waves", "Waves", of_risk.waves, by_age=False, applies=has_waves),
    Topic("loadings", "Loadings", of_risk.loadings, applies=_has_climate),
    Topic("deaths", "Deaths", of_impacts.attributable, applies=_has_climate, slow=True),
    Topic("fitted", "Fitted", fitted),
    Topic("residuals", "Residuals", of_diagnostics.residuals),
    Topic("seasons", "Seasons", of_diagnostics.seasonality, by_region=False, by_age=False, slow=True),
    Topic("sensitivity", "Sensitivity", of_diagnostics.sensitivity, applies=_has_climate, slow=True),
)
_PIECES = dict.fromkeys(piece for model in MODELS.values() for piece in model.pieces)
FIT_TOPICS = tuple(
    topic
    for common in _COMMON
    for topic in (common, *(_for_its_models(piece) for piece in _PIECES if piece.after == common.id))
)
