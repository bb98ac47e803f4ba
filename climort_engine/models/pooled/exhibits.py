"""What the pooled model adds, and how it differs from the published ones."""

import numpy as np
import pandas as pd

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Band, Chart, Layer, Level, Line
from climort_engine.charts.exhibit import Cell, Exhibit, Table, Topic
from climort_engine.charts.risk_wording import risk_axis
from climort_engine.charts.wording import (
    WEEK_AXIS,
    degrees,
    exposure_label,
    in_place,
    percent,
    place,
    rate_axis,
    rate_scale,
)
from climort_engine.effects.risk import RiskCurve
from climort_engine.models.model import Piece
from climort_engine.models.pooled import tables
from climort_engine.models.pooled.result import PooledFit
from climort_engine.models.published.model import DLNM_LEE_CARTER
from climort_engine.models.sensitivity import refitted_curve


def beside_published(fit: PooledFit, cell: Cell) -> Exhibit:
    own = RiskCurve.of(fit, *cell.at)
    published = refitted_curve(fit, *cell.at, DLNM_LEE_CARTER)
    exposures = np.linspace(*own.observed_range, 120)
    layers: list[Layer] = [Level("", 1.0)]
    for name, curve, colour in (("Published", published, palette.PURPLE), ("Pooled", own, palette.GREEN)):
        risk, low, high = curve.cumulative(exposures).relative
        layers += [Band("", exposures, low, high, colour), Line(name, exposures, risk, colour)]
    ours, theirs = (curve.cumulative(own.extremes).relative[0] for curve in (own, published))
    title = f"Pooled and published risk curves: {place(fit.dataset, cell)}"
    return Exhibit(
        f"{in_place(fit.dataset, cell)}, the relative risk against {degrees(own.centre)} of a cold day of "
        f"{degrees(own.extremes[0])} is "
        f"{ours[0]:.2f} in the pooled model and {theirs[0]:.2f} in the published ones. For a hot day of "
        f"{degrees(own.extremes[1])} it is {ours[1]:.2f} and {theirs[1]:.2f}.",
        (
            Chart(
                "beside_published", title, Axis(exposure_label(fit.dataset)), risk_axis(own), tuple(layers), wide=True
            ),
        ),
        "The published models credit the whole winter peak to cold, influenza included. The pooled model has a "
        "season of its own, and learns about cold from weeks that are cold for the time of year. So it usually "
        "finds less effect of cold, and expects warming to save fewer lives in winter. Its knots can also follow a "
        "steeper rise on the hottest days. Neither curve holds the wave terms.",
    )


def parts(fit: PooledFit, cell: Cell) -> Exhibit:
    data, scale = fit.dataset, rate_scale(fit.dataset)
    season, weather = fit.season[cell.at], fit.climate_component[cell.at]
    course = (
        Line("Fitted", data.weeks, np.exp(fit.fitted_log_rates[cell.at]) * scale, palette.MUTED, thin=True),
        Line("Level and trend", data.weeks, np.exp(fit.course[cell.at]) * scale, palette.BLUE),
    )
    cycles = (
        Level("", 0.0),
        Line("Weather", data.weeks, 100 * np.expm1(weather), palette.VERMILION, thin=True),
        Line("Season", data.weeks, 100 * np.expm1(season), palette.GREEN),
    )
    sizes = tables.pooling(fit).pivot(index="term", columns="varies_by", values="size").reset_index()
    sizes = pd.DataFrame({"Term": sizes["term"].str.capitalize(), "Shared": sizes["all"]}).join(
        sizes[["age", "region", "region and age"]].add_prefix("By ")
    )
    fall = -np.expm1(fit.background.trend.slope[cell.at])
    return Exhibit(
        f"{in_place(data, cell)}, the level was last {'falling' if fall > 0 else 'rising'} by "
        f"{percent(abs(fall), '.1f')} a year, "
        f"and the season moves mortality by {percent(np.expm1(np.nanmax(season) - np.nanmin(season)))} "
        "on top of the weather.",
        (
            Chart("level", f"Level: {place(data, cell)}", WEEK_AXIS, rate_axis(data), course),
            Chart(
                "season_and_weather",
                f"Season and weather: {place(data, cell)}",
                WEEK_AXIS,
                Axis("Change in mortality (%)"),
                cycles,
            ),
            Table(
                "term_sizes",
                "Estimated standard deviations of each term",
                sizes,
                dict.fromkeys(sizes.columns[1:], ".3g"),
            ),
        ),
        f"A week's shock keeps {percent(fit.dynamics[0].terms['ar1'])} of its size into the next. In the table, "
        "small figures beside a large shared one mean that ages and regions are alike, and inform each other.",
    )


BESIDE_PUBLISHED = Piece(
    Topic("published", "Beside the paper's curve", beside_published, slow="Fitting the paper's model"), section="risk"
)
PARTS = Piece(
    Topic("parts", "Level and season", parts), section="model", in_report=("season_and_weather", "term_sizes")
)
