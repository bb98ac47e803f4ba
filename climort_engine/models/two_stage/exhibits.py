"""What pooling did to each region's curve, and how far regions differ."""

import numpy as np

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Band, Chart, Layer, Level, Line
from climort_engine.charts.exhibit import Cell, Exhibit, Table, Topic
from climort_engine.charts.risk_wording import risk_axis
from climort_engine.charts.wording import age_name, degrees, exposure_label, in_place, p_value, percent, place
from climort_engine.effects.risk import RiskCurve
from climort_engine.models.model import Piece
from climort_engine.models.two_stage import tables
from climort_engine.models.two_stage.result import OWN, TwoStageFit

_MOST_CURVES = 30


def before_and_after(fit: TwoStageFit, cell: Cell) -> Exhibit:
    data, after, before = fit.dataset, RiskCurve.of(fit, *cell.at), RiskCurve.for_lags(fit, *cell.at)
    source, exposures = fit.details["curve_from"].values[cell.at], np.linspace(*after.observed_range, 120)
    shown = [("Own deaths alone", before, palette.PURPLE)] * (source == OWN) + [("After pooling", after, palette.GREEN)]
    layers: list[Layer] = [Level("", 1.0)]
    for name, curve, colour in shown:
        risk, low, high = curve.cumulative(exposures).relative
        layers += [Band("", exposures, low, high, colour), Line(name, exposures, risk, colour)]
    risks = np.concatenate([curve.cumulative(exposures).relative[0] for _, curve, _ in shown])
    y_axis, x_axis = risk_axis(after, (risks.min() * 0.8, risks.max() * 1.2)), Axis(exposure_label(data))
    own, pooled = (curve.cumulative(after.extremes).relative[0] for curve in (before, after))
    moves = " and ".join(f"from {own[i]:.2f} to {pooled[i]:.2f} at {degrees(after.extremes[i])}" for i in (0, 1))
    finding = f"pooling moves the relative risk {moves}" if source == OWN else f"the curve is borrowed from {source}"
    return Exhibit(
        f"{in_place(data, cell)}, {finding}. {_heterogeneity_sentence(fit, cell.age)}",
        (
            Chart("pooling", f"Before and after pooling: {place(data, cell)}", x_axis, y_axis, tuple(layers)),
            _all_regions(fit, cell),
            _heterogeneity_table(fit),
        ),
        "Pooling draws a region with few deaths toward the others. Bands are 95 % intervals. I² is the share of the "
        "variation between regions' curves that is not chance.",
    )


def _heterogeneity_sentence(fit: TwoStageFit, age: int) -> str:
    row = tables.heterogeneity(fit).iloc[age]
    if np.isnan(row["q"]):
        return "Too few regions have a curve at these ages for any pooling."
    verdict = "differ by more than chance" if row["p_value"] < 0.05 else "differ no more than chance would have them"
    test = f"Q is {row['q']:.1f} ({p_value(row['p_value'])})"
    return f"The regions {verdict}: I² is {percent(row['i_squared'])}, and {test}."


def _all_regions(fit: TwoStageFit, cell: Cell) -> Chart:
    others = [r for r in range(0, len(fit.effects), len(fit.effects) // _MOST_CURVES + 1) if r != cell.region]
    lines = []
    for r in (*others, cell.region):
        curve, chosen = RiskCurve.of(fit, r, cell.age), r == cell.region
        exposures = np.linspace(curve.extremes[0], curve.extremes[1], 60)
        name, colour = (fit.dataset.regions[r], palette.GREEN) if chosen else ("Other regions", palette.MUTED)
        lines.append(Line(name, exposures, curve.cumulative(exposures).relative[0], colour, thin=not chosen))
    title = f"Pooled curves, 1st to 99th percentile: {age_name(fit.dataset.ages[cell.age])}"
    return Chart("regions", title, Axis(exposure_label(fit.dataset)), Axis("Relative risk"), (Level("", 1.0), *lines))


def _heterogeneity_table(fit: TwoStageFit) -> Table:
    frame = tables.heterogeneity(fit).set_axis(["Ages", "Regions", "Q", "df", "p-value", "I²"], axis=1)
    formats = {"Q": ".1f", "df": ".0f", "p-value": ".4f", "I²": ".0%"}
    return Table("heterogeneity", "How far the regions' curves differ", frame, formats)


POOLING = Piece(
    Topic("pooling", "Pooling", before_and_after, applies=lambda fit: len(fit.effects) > 1),
    section="risk",
    in_report=("pooling", "heterogeneity"),
)
