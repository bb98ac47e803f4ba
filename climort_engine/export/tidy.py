"""Every current result of an analysis as a tidy table, named as its CSV file is."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from climort_engine.analysis import Analysis
from climort_engine.answer.tables import answer
from climort_engine.effects import tables as fit
from climort_engine.fitted.fit import Fit
from climort_engine.models.catalogue import MODELS
from climort_engine.models.model import OwnTable
from climort_engine.project.recommend import Advice
from climort_engine.projection import tables as projection
from climort_engine.validation.result import Validation


class Tidy(NamedTuple):
    make: Callable[[Any], pd.DataFrame | None]
    """None from a fit whose model has no such table."""
    stage: str
    section: str
    """Of the report."""
    holds: str
    units: str
    """In which {rate} stands for the unit of mortality."""
    first_columns: str
    """By which its file is known."""


def wave_comparison(result: Validation) -> pd.DataFrame:
    return result.table().rename(columns={"model": "waves"})


def recommended(advice: Advice) -> pd.DataFrame:
    return advice.table()


_BAND = "lower and upper hold 95 %"
_SCORES = "mae_x100, crps_x100: {rate}, times 100; coverage_95: share of weeks"
_RISK = "exposure, centre: °C; log_rr, std_error: log relative risk against the centre"
_COUNT = "deaths; " + _BAND
_CELL, _FUTURE_CELL = "region,age_group,", "scenario,region,age_group,"
# fmt: off
_TABLES = (
    Tidy(answer, "answer", "answer", "Deaths from heat and cold, on today's population and mortality",
         "deaths a year; " + _BAND, _FUTURE_CELL + "first_year"),
    Tidy(recommended, "advice", "model", "The settings recommended for this data", "", "setting,value,reason"),
    Tidy(fit.fitted, "fit", "loadings", "Observed and fitted mortality, and climate loadings",
         "rates: {rate}; climate_loading: share of the week's mortality", _CELL + "week,observed_rate"),
    Tidy(fit.convergence, "fit", "model", "Largest change in each pass", "the parameter's own", "iteration,parameter"),
    Tidy(fit.wave_coefficients, "fit", "risk", "Heat and cold waves", "log relative risk per wave day",
         _CELL + "term,estimate"),
    Tidy(fit.cumulative_risk, "fit", "risk", "Cumulative risk curves", _RISK, _CELL + "exposure,log_rr"),
    Tidy(fit.lag_risk, "fit", "risk", "Risk by exposure and lag", _RISK + "; lag: days", _CELL + "exposure,lag"),
    Tidy(fit.minimum_mortality, "fit", "risk", "Minimum-mortality exposure", "°C; " + _BAND, _CELL + "exposure,lower"),
    Tidy(fit.attributable, "fit", "attributable", "Attributable deaths by year", _COUNT, _CELL + "year,cause"),
    Tidy(fit.attributable_totals, "fit", "attributable", "Attributable deaths over all years", _COUNT,
         _CELL + "cause,deaths"),
    Tidy(fit.seasonality_tests, "fit", "diagnostics", "Seasonality of the residuals", "p-values", _CELL + "qs"),
    Tidy(Validation.table, "validation", "validation", "Back-test of the models", _SCORES, f"model,{_CELL}mae_x100"),
    Tidy(wave_comparison, "waves", "validation", "Back-test of wave definitions", _SCORES, f"waves,{_CELL}mae_x100"),
    Tidy(projection.projection_weekly, "projection", "projection", "Projected weekly mortality",
         "{rate}; " + _BAND + "; climate_component: log scale", _FUTURE_CELL + "week,mean"),
    Tidy(projection.projection_annual, "projection", "projection", "Projected annual mortality", "{rate}; " + _BAND,
         _FUTURE_CELL + "year,mean"),
    Tidy(projection.projection_difference, "projection", "projection", "Annual mortality minus the first scenario's",
         "{rate}; " + _BAND, _FUTURE_CELL + "year,mean"),
    Tidy(projection.projection_deaths, "projection", "projection", "Projected deaths a year, by part", _COUNT,
         _FUTURE_CELL + "year,part"),
    Tidy(projection.projection_deaths_difference, "projection", "projection", "The same minus the first scenario's",
         _COUNT, _FUTURE_CELL + "year,part"),
    Tidy(projection.projection_summary, "projection", "projection", "Deaths a year over the last ten years", _COUNT,
         _FUTURE_CELL + "part,mean"),
    Tidy(projection.projection_life, "projection", "projection", "Life expectancy and annuity factors",
         "years, or the value of 1 a year; " + _BAND, "scenario,region,year,measure"),
    Tidy(projection.improvement, "projection", "projection", "Mortality improvement", "% a year; " + _BAND,
         _CELL + "percent_a_year"),
    Tidy(projection.scenario_check, "projection", "projection", "Scenario against observed climate",
         "°C; shares of days", "scenario,region,month,observed"),
)
# fmt: on


def _from_its_model(table: OwnTable) -> Tidy:
    def make(result: Fit) -> pd.DataFrame | None:
        return next((own.make(result) for own in MODELS[result.model].tables if own.name == table.name), None)

    return Tidy(make, "fit", table.section, table.holds, table.units, table.first_columns)


_COMMON = {"validation" if table.stage == "validation" else table.make.__name__: table for table in _TABLES}
_OWN = {table.name: _from_its_model(table) for model in MODELS.values() for table in model.tables}
_STAGES = [table.stage for table in _TABLES]
TABLES = dict(sorted((_COMMON | _OWN).items(), key=lambda named: _STAGES.index(named[1].stage)))


def tidy_tables(analysis: Analysis) -> dict[str, pd.DataFrame]:
    made = {name: table.make(result) for name, table in TABLES.items() if (result := analysis.current(table.stage))}
    return {name: frame for name, frame in made.items() if frame is not None}
