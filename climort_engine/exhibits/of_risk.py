"""What a fit says about heat and cold."""

import numpy as np
import pandas as pd

from climort_engine.basis.cross_basis import CrossBasis
from climort_engine.basis.waves import WAVE_NAMES
from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Band, Chart, HeatMap, Layer, Level, Line, Points, Shade
from climort_engine.charts.exhibit import Cell, Exhibit, Table
from climort_engine.charts.risk_wording import days_that_count, risk_axis
from climort_engine.charts.wording import (
    WEEK_AXIS,
    age_name,
    degrees,
    exposure_label,
    in_place,
    number,
    percent,
    place,
)
from climort_engine.common.arrays import Z_95, Array
from climort_engine.common.messages import counted
from climort_engine.common.weeks import week_label
from climort_engine.effects import tables
from climort_engine.effects.risk import LogRisk, RiskCurve
from climort_engine.fitted.fit import Fit

_BEYOND_RANGE = 3.0
_NO_EFFECT = Level("", 1.0)


def drawn_exposures(curve: RiskCurve) -> Array:
    low, high = curve.observed_range
    return np.linspace(low - _BEYOND_RANGE, high + _BEYOND_RANGE, 160)


def unobserved(curve: RiskCurve) -> list[Layer]:
    low, high = curve.observed_range
    ends = ((low - _BEYOND_RANGE, low), (high, high + _BEYOND_RANGE))
    return [Shade("Not observed", np.array(end)) for end in ends]


def cold_and_heat(exposures: Array, risk: LogRisk, safest: float) -> list[Layer]:
    """A curve and its band, cool below the safest exposure and warm above it."""
    (estimate, low, high), at = risk.relative, int(np.abs(exposures - safest).argmin())
    layers: list[Layer] = []
    for name, part, colour in (("Cold", slice(at + 1), palette.COLD), ("Heat", slice(at, None), palette.HEAT)):
        layers += [
            Band("", exposures[part], low[part], high[part], colour),
            Line(name, exposures[part], estimate[part], colour),
        ]
    return layers


def risk_curves(fit: Fit, cell: Cell) -> Exhibit:
    data, curve = fit.dataset, RiskCurve.of(fit, *cell.at)
    exposures = drawn_exposures(curve)
    risk, low, high = curve.cumulative(exposures).relative
    x_axis = Axis(exposure_label(data))
    layers = cold_and_heat(exposures, curve.cumulative(exposures), curve.safest)
    # An interval can be enormous where there is no data, and would flatten the curve.
    limits = (max(low.min(), risk.min() / 2) - 0.03, min(high.max(), risk.max() * 1.6) + 0.03)
    title = f"Cumulative risk: {place(data, cell)}"
    own = Chart("one_age", title, x_axis, risk_axis(curve, limits), (*unobserved(curve), _NO_EFFECT, *layers))
    curves = [RiskCurve.of(fit, cell.region, a) for a in range(len(data.ages))]
    lines = [
        Line(age_name(age), exposures, each.cumulative(exposures).relative[0], palette.series_colour(a))
        for a, (age, each) in enumerate(zip(data.ages, curves, strict=True))
    ]
    shared_axis = Axis("Relative risk against own centre") if fit.settings.centre == "minimum" else risk_axis(curve)
    title = f"All age groups: {data.regions[cell.region]}"
    together = Chart("all_ages", title, x_axis, shared_axis, (*unobserved(curve), _NO_EFFECT, *lines))
    return Exhibit(
        risk_sentence(fit, cell),
        (own, together, _risk_table(fit, curves, cell.region))
        if len(curves) > 1
        else (own, _risk_table(fit, curves, cell.region)),
        f"The risk is that of a week in which every day that counts had this mean: {days_that_count(curve)}.",
    )


def risk_sentence(fit: Fit, cell: Cell) -> str:
    curve = RiskCurve.of(fit, *cell.at)
    first, last = curve.safest_interval()
    opening = (
        f"risk is lowest at {degrees(curve.safest)} (95 % interval {number(first, '.1f')} to {number(last, '.1f')})"
    )
    if curve.safest_is_at_edge:
        side = "warm" if curve.safest > curve.extremes.mean() else "cold"
        opening = f"risk keeps falling to the {side} end of the usual range, {degrees(curve.safest)}"
    extremes = zip(("cold", "hot"), curve.extremes, *curve.cumulative(curve.extremes).relative, strict=True)
    parts = [
        f"{risk:.2f} ({low:.2f} to {high:.2f}) for a very {word} day of {degrees(exposure)}"
        for word, exposure, risk, low, high in extremes
        if abs(exposure - curve.centre) > 0.1
    ]
    relative = f"Relative risk against {degrees(curve.centre)} is {' and '.join(parts)}"
    waves = " The wave terms are not in the curve, and come on top." * bool(curve.effect.design.wave_terms)
    return f"{in_place(fit.dataset, cell)}, {opening}. {relative}.{waves}"


def _risk_table(fit: Fit, curves: list[RiskCurve], region: int) -> Table:
    cold, hot = (f"Risk at {degrees(exposure)}" for exposure in curves[0].extremes)
    rows = []
    for age, curve in zip(fit.dataset.ages, curves, strict=True):
        risk, low, high = curve.cumulative(curve.extremes).relative
        interval = " to ".join(number(end, ".1f") for end in curve.safest_interval())
        ends = [f"{low[i]:.2f} to {high[i]:.2f}" for i in (0, 1)]
        # At the centre, risk is 1 by definition, which is no finding.
        for i in np.flatnonzero(np.abs(curve.extremes - curve.centre) <= 0.1):
            risk[i], ends[i] = np.nan, "not known"
        lowest = (np.nan, "no minimum") if curve.safest_is_at_edge else (curve.safest, interval)
        rows.append((age, *lowest, curve.centre, risk[0], ends[0], risk[1], ends[1]))
    columns = ["Ages", "Lowest at (°C)", "Its interval", "Centre (°C)", cold, "Cold interval", hot, "Heat interval"]
    return Table(
        "extremes",
        f"Risk at the 1st and 99th percentile, with 95 % intervals: {fit.dataset.regions[region]}",
        pd.DataFrame(rows, columns=columns),
        {"Lowest at (°C)": ".1f", "Centre (°C)": ".1f", cold: ".2f", hot: ".2f"},
    )


def extremes_table(fit: Fit, cells: list[Cell]) -> Table:
    rows = []
    for cell in cells:
        curve = RiskCurve.of(fit, *cell.at)
        ends = [
            "not known" if abs(at - curve.centre) <= 0.1 else f"{risk:.2f} ({low:.2f} to {high:.2f}) at {degrees(at)}"
            for at, risk, low, high in zip(curve.extremes, *curve.cumulative(curve.extremes).relative, strict=True)
        ]
        lowest = "no minimum" if curve.safest_is_at_edge else degrees(curve.safest)
        rows.append((fit.dataset.regions[cell.region], fit.dataset.ages[cell.age], lowest, *ends))
    frame = pd.DataFrame(rows, columns=["Region", "Ages", "Lowest at", "A very cold day", "A very hot day"])
    return Table("extremes", "Relative risk at the 1st and 99th percentile, with 95 % intervals", frame)


def lag_curves(fit: Fit, cell: Cell) -> Exhibit:
    curve, daily = RiskCurve.for_lags(fit, *cell.at), fit.has_daily_lags(cell.region)
    # The 99th percentile can be the centre itself, where the curve is flat by definition.
    exposures = np.where(np.abs(curve.extremes - curve.centre) < 1, curve.observed_range, curve.extremes)
    risks, lows, highs = curve.by_lag(exposures).relative
    lags = np.arange(risks.shape[1])
    charts, peaks = [], []
    for i, (word, colour) in enumerate((("cold", palette.COLD), ("hot", palette.HEAT))):
        layers = (
            _NO_EFFECT,
            Band("95 % interval", lags, lows[i], highs[i], colour),
            Line("Estimate", lags, risks[i], colour, marked=len(lags) < 3),
        )
        title = f"After a {word} day of {degrees(exposures[i])}: {place(fit.dataset, cell)}"
        charts.append(Chart(word, title, _lag_axis(curve), risk_axis(curve), layers))
        peaks.append(f"a {word} day{_timing(np.log(risks[i]), curve.effect.design.cross, daily)}")
    sentence = f"{in_place(fit.dataset, cell)}, {peaks[0]}, and {peaks[1]}."
    if len(lags) == 1:
        sentence = f"The longest lag is 0, so the model sees {days_that_count(curve)}, and says nothing of delay."
    note = (
        "Lags count back from the day of death. Weekly deaths say little about single days, so trust the curve's sum "
        "more than its shape."
        if curve.effect.design.cross.days_of_death > 1
        else "Lags count back from the week's last day, and are not delays: an effect on the day itself shows at "
        "lags 0 to 6."
    )
    note = "Lags count back from the day of death." if daily else note
    if curve.effect is not fit.effects[cell.region]:
        note += " These are the region's own, before pooling."
    return Exhibit(sentence, tuple(charts), f"{note} A dip below 1 suggests deaths brought forward.")


def _lags_from(curve: RiskCurve) -> str:
    return "death" if curve.effect.design.cross.days_of_death > 1 else "the week's end"


def _lag_axis(curve: RiskCurve) -> Axis:
    return Axis(f"Days before {_lags_from(curve)}", "whole")


def _timing(log_risks: Array, cross: CrossBasis, daily: bool) -> str:
    """Weekly deaths cannot tell one day of a week from another, so only daily ones name a day."""
    lag = int(log_risks.argmax())
    if log_risks[lag] <= 0:
        return " adds no risk"
    if daily and lag < cross.max_lag:
        return "'s risk peaks " + (f"after {counted(lag, 'day')}" if lag else "on the day itself")
    if cross.days_of_death > 1 and not daily:
        share = log_risks[:7].clip(0).sum() / log_risks.clip(0).sum()
        return f" does {percent(share)} of its harm within a week"
    if lag == cross.max_lag:
        return "'s risk peaks at the longest lag, and may go on beyond it"
    if lag < 7:
        return " does most harm when it falls in the week of death"
    return f" does most harm {lag} days before the week's end ({lag - 6} to {lag} days before a death)"


def surface(fit: Fit, cell: Cell) -> Exhibit:
    curve = RiskCurve.for_lags(fit, *cell.at)
    exposures = np.linspace(*curve.observed_range, 120)
    risk = curve.by_lag(exposures).relative[0].T
    lag, at = np.unravel_index(risk.argmax(), risk.shape)
    heat_map = HeatMap(
        risk_axis(curve).label, exposures, np.arange(len(risk)), risk, 1.0, float(np.abs(risk - 1).max())
    )
    axes = Axis(exposure_label(fit.dataset)), _lag_axis(curve)
    return Exhibit(
        f"{in_place(fit.dataset, cell)}, the largest one-day relative risk against {degrees(curve.centre)} is "
        f"{risk.max():.3f}, at {degrees(exposures[at])} and {counted(int(lag), 'day')} before {_lags_from(curve)}.",
        (Chart("surface", f"Risk by exposure and lag: {place(fit.dataset, cell)}", *axes, (heat_map,), wide=True),),
    )


def waves(fit: Fit, cell: Cell) -> Exhibit:
    region, ages = fit.dataset.regions[cell.region], fit.dataset.ages
    rows = tables.wave_coefficients(fit).query("region == @region")
    if rows.empty:
        return Exhibit(f"No wave term was fitted for {region}.")
    layers: list[Layer] = [Level("", 0.0)]
    findings = []
    for term, shift, colour in (("hwd", -0.08, palette.HEAT), ("cwd", 0.08, palette.COLD)):
        of_term = rows[rows["term"] == term]
        if len(of_term):
            estimate, margin = of_term["estimate"].to_numpy(), Z_95 * of_term["std_error"].to_numpy()
            effect, low, high = (100 * np.expm1(each) for each in (estimate, estimate - margin, estimate + margin))
            name = f"{WAVE_NAMES[term]}-wave day"
            layers.append(Points(name.capitalize(), np.arange(len(ages)) + shift, effect, colour, (low, high)))
            clear = int(((of_term["p_value"] < 0.05) & (of_term["estimate"] > 0)).sum())
            where = f"in {clear} of {counted(len(ages), 'age group')}"
            findings.append(f"{name}s add significant risk {where}" if clear else f"{name}s add no clear risk")
    table = pd.DataFrame(
        {
            "Ages": rows["age_group"],
            "Wave": rows["term"].map(WAVE_NAMES),
            "Coefficient": rows["estimate"],
            "Standard error": rows["std_error"],
            "p-value": rows["p_value"],
            "Significant at": pd.cut(
                rows["p_value"], [-1, 0.01, 0.05, 0.1, 1], labels=["1 %", "5 %", "10 %", "no"]
            ).astype(str),
        }
    )
    axes = Axis("Age group", categories=ages), Axis("Change in the week's mortality (%)")
    return Exhibit(
        f"In {region}, beyond the risk curve, {', and '.join(findings)}.",
        (
            Chart("waves", f"Effect of one wave day: {region}", *axes, tuple(layers), wide=True),
            Table(
                "coefficients",
                f"Wave coefficients: {region}",
                table,
                dict.fromkeys(["Coefficient", "Standard error", "p-value"], ".4f"),
            ),
        ),
    )


def loadings(fit: Fit, cell: Cell) -> Exhibit:
    data, theta = fit.dataset, fit.climate_loadings[cell.region]
    own = theta[cell.age]
    lines = [
        Line(age_name(age), data.weeks, 100 * theta[a], palette.series_colour(a), thin=a != cell.age)
        for a, age in enumerate(data.ages)
    ]
    title = f"Climate loading: {data.regions[cell.region]}"
    return Exhibit(
        f"{in_place(data, cell)}, the climate loading runs from {percent(np.nanmin(own))} to "
        f"{percent(np.nanmax(own))}, and was highest in {week_label(data.weeks[np.nanargmax(own)])}.",
        (
            Chart(
                "loadings",
                title,
                WEEK_AXIS,
                Axis("Share of the week's mortality (%)"),
                (Level("", 0.0), *lines),
                wide=True,
            ),
        ),
        "The loading is the share of a week's mortality that its weather explains, relative to average weather.",
    )
