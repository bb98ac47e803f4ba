"""Every current result of an analysis as a tidy table, named as its CSV file is."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from climort_engine.analysis import Analysis
from climort_engine.effects import tables as fit
from climort_engine.projection import tables as projection
from climort_engine.validation.result import Validation


class Tidy(NamedTuple):
    make: Callable[[Any], pd.DataFrame]
    stage: str
    section: str
    """Of the report."""
    holds: str
    units: str
    """In which {rate} stands for the unit of mortality."""


def wave_comparison(result: Validation) -> pd.DataFrame:
    return result.table().rename(columns={"model": "waves"})


_BAND = "lower and upper hold 95 %"
_SCORES = "mae_x100, crps_x100: {rate}, times 100; coverage_95: share of weeks"
_RISK = "exposure, centre: °C; log_rr, std_error: log relative risk against the centre"
_COUNT = "deaths; " + _BAND
# fmt: off
_TABLES = (
    Tidy(fit.fitted, "fit", "loadings", "Observed and fitted mortality, and climate loadings",
         "rates: {rate}; climate_loading: share of the week's mortality"),
    Tidy(fit.age_parameters, "fit", "model", "Levels and loadings", "a: log of {rate}; b: no unit"),
    Tidy(fit.time_factors, "fit", "model", "Time factors", "log scale"),
    Tidy(fit.convergence, "fit", "model", "Largest change in each pass", "the parameter's own"),
    Tidy(fit.pooling, "fit", "model", "The pooled model's standard deviations", "log scale"),
    Tidy(fit.wave_coefficients, "fit", "risk", "Heat and cold waves", "log relative risk per wave day"),
    Tidy(fit.cumulative_risk, "fit", "risk", "Cumulative risk curves", _RISK),
    Tidy(fit.lag_risk, "fit", "risk", "Risk by exposure and lag", _RISK + "; lag: days"),
    Tidy(fit.minimum_mortality, "fit", "risk", "Minimum-mortality exposure", "°C; " + _BAND),
    Tidy(fit.attributable, "fit", "attributable", "Attributable deaths by year", _COUNT),
    Tidy(fit.attributable_totals, "fit", "attributable", "Attributable deaths over all years", _COUNT),
    Tidy(fit.seasonality_tests, "fit", "diagnostics", "Seasonality of the residuals", "p-values"),
    Tidy(fit.sarima, "fit", "diagnostics", "Orders and coefficients of the time factors", "no unit"),
    Tidy(Validation.table, "validation", "validation", "Back-test of the models", _SCORES),
    Tidy(wave_comparison, "waves", "validation", "Back-test of wave definitions", _SCORES),
    Tidy(projection.projection_weekly, "projection", "projection", "Projected weekly mortality",
         "{rate}; " + _BAND + "; climate_component: log scale"),
    Tidy(projection.projection_annual, "projection", "projection", "Projected annual mortality", "{rate}; " + _BAND),
    Tidy(projection.projection_difference, "projection", "projection", "Annual mortality minus the first scenario's",
         "{rate}; " + _BAND),
    Tidy(projection.projection_deaths, "projection", "projection", "Projected deaths a year, by part", _COUNT),
    Tidy(projection.projection_deaths_difference, "projection", "projection", "The same minus the first scenario's",
         _COUNT),
    Tidy(projection.projection_summary, "projection", "projection", "Deaths a year over the last ten years", _COUNT),
    Tidy(projection.projection_life, "projection", "projection", "Life expectancy and annuity factors",
         "years, or the value of 1 a year; " + _BAND),
    Tidy(projection.improvement, "projection", "projection", "Mortality improvement", "% a year; " + _BAND),
    Tidy(projection.scenario_check, "projection", "projection", "Scenario against observed climate",
         "°C; shares of days"),
)
# fmt: on
TABLES = {"validation" if each.stage == "validation" else each.make.__name__: each for each in _TABLES}


def tidy_tables(analysis: Analysis) -> dict[str, pd.DataFrame]:
    return {name: each.make(result) for name, each in TABLES.items() if (result := analysis.current(each.stage))}
