"""How closely a model fits."""

import numpy as np

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Chart, HeatMap, Level, Line, Points
from climort_engine.charts.exhibit import Cell, Exhibit
from climort_engine.charts.wording import WEEK_AXIS, in_place, percent, place, rate_axis, rate_scale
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


def has_waves(fit: Fit) -> bool:
    return bool(fit.effects) and "waves" not in MODELS[fit.model].ignores


def has_piece(fit: Fit, piece: Piece) -> bool:
    return piece in MODELS[fit.model].pieces and piece.topic.applies(fit)
