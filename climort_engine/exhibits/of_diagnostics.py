"""Whether a fit's assumptions hold."""

import numpy as np
import pandas as pd

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Band, Bars, Chart, Level, Line, Points
from climort_engine.charts.exhibit import Cell, Exhibit, Table
from climort_engine.charts.wording import degrees, exposure_label, in_place, p_value, percent, place
from climort_engine.common.arrays import Z_95
from climort_engine.common.messages import counted
from climort_engine.common.settings import DECLARED
from climort_engine.effects import diagnostics, tables
from climort_engine.effects.persistence import interval_residuals
from climort_engine.effects.risk import RiskCurve
from climort_engine.effects.sensitivity import tried, varied_curves
from climort_engine.exhibits.of_risk import risk_axis
from climort_engine.fitted.fit import Fit

_TESTS = {"qs": "QS", "friedman": "Friedman", "kruskal_wallis": "Kruskal-Wallis"}
_LAGS_SHOWN = 52


def _what_is_tested(fit: Fit) -> str:
    if fit.pooling:
        return "each week's errors once the time factor is foreseen from earlier weeks, as the intervals allow for"
    if fit.effects:
        return "the log rates less their level and the climate component, time factors left in, as for the intervals"
    return "the log rates less their level and the time factors"


def residuals(fit: Fit, cell: Cell) -> Exhibit:
    data, of_region = fit.dataset, interval_residuals(fit, cell.region)
    series = of_region[cell.age]
    if np.isnan(p := diagnostics.ljung_box(series)):
        return Exhibit(f"{in_place(data, cell)}, the time factor absorbs everything, so no residual is left to test.")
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
            "Autocorrelation at 1 week": [diagnostics.autocorrelation(each, 1)[0] for each in of_region],
            "Ljung-Box p-value": [diagnostics.ljung_box(each) for each in of_region],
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
        f"The residuals tested are {_what_is_tested(fit)}. "
        "Bars outside the band are patterns that the model missed. Points off the line are weeks more extreme than "
        f"the bands allow for: {percent(np.mean(np.abs(ordered) > 3), '.1f')} lie beyond three standard deviations, "
        "where 0.3 % are expected.",
    )


def seasonality(fit: Fit, _: Cell) -> Exhibit:
    table = tables.seasonality_tests(fit).rename(columns={"region": "Region", "age_group": "Ages", **_TESTS})
    p_values = table[list(_TESTS.values())]
    if p_values.isna().all(axis=None):
        return Exhibit("The seasonality tests need residuals from more than two years, and this fit has none.")
    found = (p_values < 0.05).sum(axis=1) >= 2
    seasonal, table = int(found.sum()), table.assign(Pattern=np.where(found, "found", ""))
    return Exhibit(
        f"A yearly pattern is left in the residuals of {seasonal or 'none'} of the {len(table)} series, "
        "counting those where at least two of the three tests find one.",
        (Table("seasonality", "Seasonality of the residuals: p-values", table, dict.fromkeys(p_values, ".4f")),),
        "A p-value under 0.05 points to a season that the model missed. QS looks for correlation one and two years "
        "apart; Friedman and Kruskal-Wallis look for weeks of the year that rank high or low every time.",
    )


def dynamics(fit: Fit, _: Cell) -> Exhibit:
    orders = pd.DataFrame(
        [
            (fit.factor_name(factor), model.label, model.variance, model.loglik, model.aicc)
            for factor, model in zip(fit.decomposition.factors, fit.dynamics, strict=True)
        ],
        columns=["Factor", "Order", "Innovation variance", "Log-likelihood", "AICc"],
    )
    terms = tables.sarima(fit).dropna(subset="term").drop(columns="order")
    terms.columns = ["Factor", "Term", "Coefficient", "Standard error"]
    differenced = sum(model.differenced for model in fit.dynamics)
    return Exhibit(
        f"In forecasts, last year's course is repeated for good by {differenced} of "
        f"{counted(len(orders), 'time factor')}, and the rest fade to their average."
        if differenced
        else "In forecasts, every time factor fades to its average, together with any season that it holds.",
        (
            Table("orders", "Chosen SARIMA orders, period 52", orders, {"Log-likelihood": ".2f", "AICc": ".2f"}),
            Table("coefficients", "SARIMA coefficients", terms, {"Coefficient": ".3f", "Standard error": ".3f"}),
        ),
        "An order reads (p,d,q)(P,D,Q): how many past weeks and past shocks carry on, then the same a year apart."
        + " A standard error is blank where the likelihood has no clear peak."
        * bool(terms["Standard error"].isna().any()),
    )


def sensitivity(fit: Fit, cell: Cell) -> Exhibit:
    own = RiskCurve.of(fit, *cell.at)
    exposures = np.linspace(*own.observed_range, 100)
    charts, at_extremes = [], []
    for setting in tried(fit):
        lines = []
        for i, (value, curve) in enumerate(varied_curves(fit, *cell.at, setting).items()):
            name = DECLARED[setting].show(value) + (" (in use)" if curve.effect is own.effect else "")
            colour = palette.INK if curve.effect is own.effect else palette.scenario_colour(i)
            lines.append(Line(name, exposures, curve.cumulative(exposures).relative[0], colour))
            at_extremes.append(curve.cumulative(own.extremes).relative[0])
        title = f"{DECLARED[setting].label}: {place(fit.dataset, cell)}"
        charts.append(
            Chart(setting, title, Axis(exposure_label(fit.dataset)), risk_axis(own), (Level("", 1.0), *lines))
        )
    cold, hot = (
        f"{min(risks):.2f} to {max(risks):.2f} at {degrees(exposure)}"
        for exposure, risks in zip(own.extremes, np.transpose(at_extremes), strict=True)
    )
    return Exhibit(
        f"{in_place(fit.dataset, cell)}, other choices of {'L' if fit.pooling else 'df and L'} give relative "
        f"risks from {cold}, and from {hot}.",
        tuple(charts),
        "Where the curves part, the result owes more to a setting than to the data. The intervals do not include this.",
    )
