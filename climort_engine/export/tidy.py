"""Every current result of a project as a tidy table, named as its CSV file is."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import pandas as pd

from climort_engine.actuarial import tables as actuarial
from climort_engine.answer.tables import answer, scenario_warming
from climort_engine.common.settings import SECTIONS
from climort_engine.effects import tables as fit
from climort_engine.fitted.fit import Fit
from climort_engine.models.catalogue import MODELS
from climort_engine.models.model import OwnTable
from climort_engine.project.comparison import Comparison
from climort_engine.project.project import Project
from climort_engine.project.recommend import Advice
from climort_engine.project.stages import ADVICE, ANSWER, FACTORS, FIT, PROJECTION, VALIDATION, VALUATION, WAVES, Stage
from climort_engine.projection import tables as projection
from climort_engine.scenarios.tables import Checked, scenario_check
from climort_engine.validation.result import Validation


class Tidy(NamedTuple):
    make: Callable[[Any], pd.DataFrame]
    source: Callable[[Project], Any]
    """What it is made from; None when that is not up to date."""
    section: str
    """Of the report."""
    holds: str
    units: str
    """In which {rate} stands for the unit of mortality."""
    first_columns: str
    """By which its file is known."""


def _of(stage: Stage[Any]) -> Callable[[Project], Any]:
    return lambda project: project.current(stage)


def _with(stage: Stage[Any], has_rows: Callable[[Any], object]) -> Callable[[Project], Any]:
    return lambda project: outcome if (outcome := project.current(stage)) and has_rows(outcome) else None


def _checked(project: Project) -> Checked | None:
    outcome, names = (
        project.current(PROJECTION) or project.current(ANSWER),
        tuple(one.name for one in project.scenarios),
    )
    return Checked(names, outcome.dataset.regions, outcome.checks) if outcome and names else None


def _comparison(project: Project) -> Comparison | None:
    comparison = Comparison.of(project)
    return comparison if any(comparison.answered()) else None


def runs(comparison: Comparison) -> pd.DataFrame:
    return comparison.table()


def validation(result: Validation) -> pd.DataFrame:
    return result.table()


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
    Tidy(answer, _of(ANSWER), "answer", "Deaths from heat and cold, on today's population and mortality",
         "deaths a year; " + _BAND, _FUTURE_CELL + "first_year"),
    Tidy(scenario_warming, _with(ANSWER, lambda result: result.of_ipcc is not None), "answer",
         "Local warming under the IPCC's scenarios", "°C above 1995-2014; " + _BAND, "scenario,region,year,month"),
    Tidy(runs, _comparison, "runs", "The answer of every run that is up to date", "deaths a year; " + _BAND,
         "run,model,scenario"),
    Tidy(recommended, _of(ADVICE), "model", "The settings recommended for this data", "", "setting,value,reason"),
    Tidy(fit.fitted, _of(FIT), "loadings", "Observed and fitted mortality, and climate loadings",
         "rates: {rate}; climate_loading: share of the week's mortality", _CELL + "week,observed_rate"),
    Tidy(fit.convergence, _of(FIT), "model", "Largest change in each pass",
         "the parameter's own", "iteration,parameter"),
    Tidy(fit.wave_coefficients, _of(FIT), "risk", "Heat and cold waves", "log relative risk per wave day",
         _CELL + "term,estimate"),
    Tidy(fit.cumulative_risk, _of(FIT), "risk", "Cumulative risk curves", _RISK, _CELL + "exposure,log_rr"),
    Tidy(fit.lag_risk, _of(FIT), "risk", "Risk by exposure and lag", _RISK + "; lag: days", _CELL + "exposure,lag"),
    Tidy(fit.minimum_mortality, _of(FIT), "risk", "Minimum-mortality exposure",
         "°C; " + _BAND, _CELL + "exposure,lower"),
    Tidy(fit.attributable, _of(FIT), "attributable", "Attributable deaths by year", _COUNT, _CELL + "year,cause"),
    Tidy(fit.attributable_totals, _of(FIT), "attributable", "Attributable deaths over all years", _COUNT,
         _CELL + "cause,deaths"),
    Tidy(fit.seasonality_tests, _of(FIT), "diagnostics", "Seasonality of the residuals", "p-values", _CELL + "qs"),
    Tidy(validation, _of(VALIDATION), "validation", "Back-test of the models", _SCORES, f"model,{_CELL}mae_x100"),
    Tidy(wave_comparison, _of(WAVES), "validation", "Back-test of wave definitions", _SCORES, f"waves,{_CELL}mae_x100"),
    Tidy(projection.projection_weekly, _of(PROJECTION), "projection", "Projected weekly mortality",
         "{rate}; " + _BAND + "; climate_component: log scale", _FUTURE_CELL + "week,mean"),
    Tidy(projection.projection_annual, _of(PROJECTION), "projection", "Projected annual mortality", "{rate}; " + _BAND,
         _FUTURE_CELL + "year,mean"),
    Tidy(projection.projection_difference, _of(PROJECTION), "projection", "Annual mortality minus the first scenario's",
         "{rate}; " + _BAND, _FUTURE_CELL + "year,mean"),
    Tidy(projection.projection_deaths, _of(PROJECTION), "projection", "Projected deaths a year, by part", _COUNT,
         _FUTURE_CELL + "year,part"),
    Tidy(projection.projection_deaths_difference, _of(PROJECTION), "projection", "The same minus the first scenario's",
         _COUNT, _FUTURE_CELL + "year,part"),
    Tidy(projection.projection_summary, _of(PROJECTION), "projection", "Deaths a year over the last ten years", _COUNT,
         _FUTURE_CELL + "part,mean"),
    Tidy(projection.projection_life, _of(PROJECTION), "projection", "Life expectancy and annuity factors",
         "years, or the value of 1 a year; " + _BAND, "scenario,region,year,measure"),
    Tidy(projection.improvement, _of(PROJECTION), "projection", "Mortality improvement", "% a year; " + _BAND,
         _CELL + "percent_a_year"),
    Tidy(actuarial.mortality_factors, _with(FACTORS, lambda factors: factors.scenarios), "actuarial",
         "Factors on the force of mortality", "against today's climate; " + _BAND, "scenario,region,age,year,factor"),
    Tidy(actuarial.liabilities, _of(VALUATION), "actuarial", "Cohort life expectancy, annuities and assurances",
         "years, or the value of 1; change_percent, lower, upper: %", "scenario,region,age,measure"),
    Tidy(actuarial.portfolio_value, _with(VALUATION, lambda values: values.portfolio is not None), "actuarial",
         "The portfolio's value", "its own currency; change_percent, lower, upper: %", "scenario,kind,base"),
    Tidy(actuarial.hot_years, _of(FACTORS), "actuarial", "Heat deaths in rare hot years", _COUNT,
         "scenario,region,return_period"),
    Tidy(actuarial.worst_summer, _of(FACTORS), "actuarial", "The worst observed summer in each climate", _COUNT,
         "scenario,region,year,heat_deaths"),
    Tidy(scenario_check, _checked, "projection", "Scenario against observed climate",
         "°C; shares of days", "scenario,region,month,observed"),
)
# fmt: on


def _from_its_model(table: OwnTable) -> Tidy:
    def source(project: Project) -> Fit | None:
        result = project.current(FIT)
        return result if result and table.name in _own_tables(result) else None

    return Tidy(
        lambda result: _own_tables(result)[table.name].make(result),
        source,
        *(table.section, table.holds, table.units, table.first_columns),
    )


def _own_tables(result: Fit) -> dict[str, OwnTable]:
    return {table.name: table for table in MODELS[result.model].tables}


_COMMON = {tidy.make.__name__: tidy for tidy in _TABLES}
_OWN = {table.name: _from_its_model(table) for model in MODELS.values() for table in model.tables}
_SECTIONS = ["answer", "runs", *SECTIONS]
TABLES = dict(sorted((_COMMON | _OWN).items(), key=lambda named: _SECTIONS.index(named[1].section)))


def tidy_tables(project: Project) -> Iterator[tuple[str, pd.DataFrame]]:
    """One at a time, since a continent's would not fit in memory together."""
    return ((name, tidy.make(source)) for name, tidy in TABLES.items() if (source := tidy.source(project)))
