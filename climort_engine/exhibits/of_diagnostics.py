"""Whether a fit's assumptions hold."""

import numpy as np
import pandas as pd

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Band, Bars, Chart, Level, Line, Points
from climort_engine.charts.exhibit import Cell, Exhibit, Table
from climort_engine.charts.risk_wording import risk_axis
from climort_engine.charts.wording import degrees, exposure_label, in_place, p_value, percent, place
from climort_engine.common.arrays import Z_95
from climort_engine.common.settings import DECLARED
from climort_engine.effects import diagnostics, tables
from climort_engine.effects.risk import RiskCurve
from climort_engine.fitted.fit import Fit
from climort_engine.models.catalogue import MODELS
from climort_engine.models.sensitivity import tried, varied_curves

_TESTS = {"qs": "QS", "friedman": "Friedman", "kruskal_wallis": "Kruskal-Wallis"}
_LAGS_SHOWN = 52


def residuals(fit: Fit, cell: Cell) -> Exhibit:
    data, of_region = fit.dataset, fit.interval_residuals(cell.region)
    series = of_region[cell.age]
    if np.isnan(p := diagnostics.ljung_box(series)):
        return Exhibit(f"{in_place(data, cell)}, the model absorbs everything, so no residual is left to test.")
    normal, ordered = diagnostics.normal_scores(series)
    lags = np.arange(1, min(_LAGS_SHOWN, len(ordered) // 2) + 1)
    chance, colour = np.full(len(lags), Z_95 / np.sqrt(len(ordered))), palette.series_colour(cell.age)
    correlations = (
        Band("95 % range by chance", lags, -chance, chance, palette.MUTED),
        Bars("Autocorrelation", lags, diagnostics.autocorrelation(series, len(lags)), colour),
    )
    quantiles = (Line("Normal", normal, normal, palette.MUTED, dashed=True), Points("Weeks", normal, ordered, colour))
    finding = "are related from week to week" if p < 0.05 else "show no clear relation from week to week"
    advice = ", so Newey-West intervals are safer" if p < 0.05 and fit.uses_classical_intervals else ""
    by_age = pd.DataFrame(
        {
            "Ages": data.ages,
            "Autocorrelation at 1 week": [diagnostics.autocorrelation(errors, 1)[0] for errors in of_region],
            "Ljung-Box p-value": [diagnostics.ljung_box(errors) for errors in of_region],
        }
    )
    return Exhibit(
        f"{in_place(data, cell)}, the residuals {finding} (Ljung-Box {p_value(p)}){advice}.",
        (
            Chart(
                "autocorrelation",
                f"Autocorrelation: {place(data, cell)}",
                Axis("Lag (weeks)", "whole"),
                Axis("Correlation"),
                correlations,
            ),
            Chart(
                "quantiles",
                f"Q-Q plot: {place(data, cell)}",
                Axis("Normal quantile"),
                Axis("Residual (standard deviations)"),
                quantiles,
            ),
            Table(
                "by_age",
                f"Residuals over {diagnostics.LJUNG_BOX_LAGS} lags: {data.regions[cell.region]}",
                by_age,
                dict.fromkeys(by_age.columns[1:], ".3f"),
            ),
        ),
        f"The residuals tested are {fit.interval_residuals_in_words}. "
        "Bars outside the band are patterns that the model missed. Points off the line are weeks more extreme than "
        f"the bands allow for: {percent(np.mean(np.abs(ordered) > 3), '.1f')} lie beyond three standard deviations, "
        "where 0.3 % are expected.",
    )


def seasonality(fit: Fit, _: Cell) -> Exhibit:
    table = tables.seasonality_tests(fit).rename(columns={"region": "Region", "age_group": "Ages", **_TESTS})
    p_values = table[list(_TESTS.values())]
    if p_values.isna().all(axis=None):
        return Exhibit("The seasonality tests need residuals from more than two years, and this fit has none.")
    patterned = (p_values < 0.05).sum(axis=1) >= 2
    seasonal, table = int(patterned.sum()), table.assign(Pattern=np.where(patterned, "found", ""))
    return Exhibit(
        f"A yearly pattern is left in the residuals of {seasonal or 'none'} of the {len(table)} series, "
        "counting those where at least two of the three tests find one.",
        (Table("seasonality", "Seasonality of the residuals: p-values", table, dict.fromkeys(p_values, ".4f")),),
        "A p-value under 0.05 points to a season that the model missed. QS looks for correlation one and two years "
        "apart; Friedman and Kruskal-Wallis look for weeks of the year that rank high or low every time.",
    )


def sensitivity(fit: Fit, cell: Cell) -> Exhibit:
    own, model = RiskCurve.of(fit, *cell.at), MODELS[fit.model]
    exposures = np.linspace(*own.observed_range, 100)
    charts, at_extremes = [], []
    for setting in tried(model):
        lines = []
        for i, (choice, curve) in enumerate(varied_curves(fit, *cell.at, model, setting).items()):
            name = DECLARED[setting].show(choice) + (" (in use)" if curve.effect is own.effect else "")
            colour = palette.INK if curve.effect is own.effect else palette.scenario_colour(i)
            lines.append(Line(name, exposures, curve.cumulative(exposures).relative[0], colour))
            at_extremes.append(curve.cumulative(own.extremes).relative[0])
        title = f"{DECLARED[setting].label}: {place(fit.dataset, cell)}"
        charts.append(
            Chart(setting, title, Axis(exposure_label(fit.dataset)), risk_axis(own), (Level("", 1.0), *lines))
        )
    varied = "L" if tried(model) == ["max_lag"] else "df and L"
    cold, hot = (
        f"{min(risks):.2f} to {max(risks):.2f} at {degrees(exposure)}"
        for exposure, risks in zip(own.extremes, np.transpose(at_extremes), strict=True)
    )
    return Exhibit(
        f"{in_place(fit.dataset, cell)}, other choices of {varied} give relative risks from {cold}, and from {hot}.",
        tuple(charts),
        "Where the curves part, the result owes more to a setting than to the data. The intervals do not include this.",
    )
