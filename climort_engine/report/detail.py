"""The full report's technical sections. The workbook has the numbers that they leave out."""

from dataclasses import replace

from climort_engine.charts.exhibit import Cell
from climort_engine.exhibits import (
    of_actuarial,
    of_answer,
    of_cross_check,
    of_data,
    of_diagnostics,
    of_fans,
    of_fit,
    of_future_impacts,
    of_impacts,
    of_outlook,
    of_projection,
    of_risk,
    of_scenarios,
    of_validation,
    of_warming,
)
from climort_engine.models.catalogue import MODELS
from climort_engine.report.for_reader import for_reader
from climort_engine.report.multiples import MOST_ROWS, Multiples


class Detail(Multiples):
    """A method for each section."""

    def answer(self) -> None:
        answer, scope = self.scope.results.answer, self.scope
        assert answer
        self.document.say(of_answer.basis_note(answer), "note")
        by_age = answer.by_cell.sel(region=scope.focus) if scope.focus else answer.by_age
        scenarios = of_outlook.warmest_first(answer)
        for scenario in ("", *scenarios[:1]) if len(answer.dataset.ages) > 1 else ():
            table = of_answer.breakdown(by_age, "age_group", "Ages", scenario)
            self.document.table(replace(table, title=table.title + f", in {scope.focus}" * bool(scope.focus)))
        for scenario in scenarios[: 6 if self.is_few else 3] or [""]:
            table = of_answer.breakdown(answer.by_region, "region", "Region", scenario)
            self.document.table(scope.own_rows(table), most_rows=MOST_ROWS)
        if methods := scope.results.methods:
            exhibit = of_cross_check.overview(methods, scope.overall)
            table = exhibit.tables[0]
            self.document.table(replace(table, frame=table.frame.filter(regex="^(?!Change)")))
            self.document.say(exhibit.note, "note")

    def data(self) -> None:
        data = self.scope.fit.dataset
        self.whole(of_data.coverage, data, "by_region")
        self.say(of_data.mortality, data)
        self.panels(of_data.mortality, data, "mortality", "Weekly mortality")
        self.panels(of_data.climate, data, "climate", "Daily weather", one_scale=True)

    def model(self) -> None:
        fit, model = self.scope.fit, MODELS[self.scope.fit.model]
        self.document.say(f"The model is {model.label}. {model.summary}")
        self.document.say(fit.description)
        self.say(of_fit.fitted, fit)
        self.panels(of_fit.fitted, fit, "fitted", "Observed and fitted mortality", by_age=True)
        self._own("model")

    def risk(self) -> None:
        fit = self.scope.fit
        self.say(of_risk.risk_curves, fit)
        self.panels(of_risk.risk_curves, fit, "one_age", "Cumulative risk", by_age=True)
        ages = range(len(fit.dataset.ages)) if self.is_few else [self.scope.oldest]
        cells = [Cell(region, age) for region in self.scope.regions[:MOST_ROWS] for age in ages]
        self.document.table(of_risk.extremes_table(fit, cells), most_rows=MOST_ROWS)
        self.say(of_risk.lag_curves, fit)
        for word in ("hot", "cold"):
            self.panels(of_risk.lag_curves, fit, word, f"Risk after a very {word} day", by_age=True, one_scale=True)
        self.whole(of_risk.surface, fit, "surface", cell=Cell(self.scope.largest, self.scope.oldest))
        if of_fit.has_waves(fit):
            self.stacked(of_risk.waves, fit, "coefficients", "Wave coefficients", {"Ages": fit.dataset.ages[-1:]})
        self._own("risk")

    def loadings(self) -> None:
        self.say(of_risk.loadings, self.scope.fit)
        self.panels(of_risk.loadings, self.scope.fit, "loadings", "Climate loadings", one_scale=True)

    def attributable(self) -> None:
        self.say(of_impacts.attributable, self.scope.fit)
        self.panels(of_impacts.attributable, self.scope.fit, "all_ages", "Attributable deaths by year, all ages")

    def diagnostics(self) -> None:
        fit = self.scope.fit
        self.whole(of_diagnostics.seasonality, fit, *["seasonality"] * self.is_few)
        self.say(of_diagnostics.residuals, fit)
        self.panels(of_diagnostics.residuals, fit, "autocorrelation", "Autocorrelation of the residuals", by_age=True)
        if fit.effects:
            ids = ("exposure_df", "max_lag")
            self.whole(of_diagnostics.sensitivity, fit, *ids, cell=Cell(self.scope.largest, self.scope.oldest))
        self._own("diagnostics")

    def validation(self) -> None:
        if result := self.scope.results.validation:
            self.whole(of_validation.scores, result, "ranking", *["mae"] * self.is_few)
            self.whole(of_validation.intervals, result)
            cell = Cell(self.scope.largest, self.scope.oldest, (len(result.folds) - 1, 0))
            self.whole(of_validation.by_horizon, result, "by_horizon", cell=cell)
            self.whole(of_validation.forecast, result, "forecast", cell=cell)
        if result := self.scope.results.waves:
            self.document.heading("Definitions of a wave")
            self.whole(of_validation.scores, result, "ranking")

    def projection(self) -> None:
        result, answer = self.scope.results.projection, self.scope.results.answer
        assert result
        last = result.scenarios[-1]
        self.document.table(of_projection.assumptions_table(result))
        self.document.bullets(f"Warning: {for_reader(notice.text)}" for notice in result.notices if notice.warning)
        if answer and answer.of_ipcc is not None:
            self.panels(of_warming.warming, answer, "warming", "Warming", one_scale=True)
        if any(each.readings for each in self.scope.project.scenarios):
            self.say(of_scenarios.climate, result)
            self.panels(of_scenarios.climate, result, "by_month", "Scenarios against the observed climate")
            self.panels(of_scenarios.climate, result, "first_and_last", "Scenarios' first and last years")
        self.say(of_fans.annual, result)
        self.panels(of_fans.annual, result, "annual", f"Annual mortality under {last}", by_age=True)
        if result.with_climate and result.compared():
            title = f"Difference between {last} and {result.scenarios[0]}"
            self.panels(of_fans.differences, result, "difference", title, by_age=True)
            self.panels(of_future_impacts.seasons, result, "by_month", "Seasonal shift", by_age=True, one_scale=True)
        self.say(of_future_impacts.with_trend, result)
        against = f" against {result.scenarios[0]}" * bool(result.with_climate and result.compared())
        keep = {"Deaths": ["All deaths", "From heat"], "Scenario": [last]}
        self.stacked(of_future_impacts.with_trend, result, "by_part", f"Projected deaths a year{against}", keep)
        self.say(of_future_impacts.life, result)
        self.stacked(
            of_future_impacts.life,
            result,
            "life_table",
            "Life table",
            {"Scenario": [last], "Measure": ["Life expectancy at 65"]},
        )
        if result.settings.improvement == "estimated":
            oldest = {"Ages": result.dataset.ages[-1:]}
            self.stacked(of_projection.trend, result, "by_age", "Mortality improvement", oldest)

    def actuarial(self) -> None:
        factors, valuation = self.scope.results.factors, self.scope.results.valuation
        assert factors
        if valuation:
            exhibit = self.built(of_actuarial.liabilities, valuation, self.cells[0])
            self.document.say(f"{exhibit.hint} {exhibit.note}", "note")
            if valuation.portfolio is not None:
                self.document.table(of_actuarial.portfolio_table(valuation.portfolio))
            if self.is_few:
                title, ages = "Change in values, in %", {"Age": [65, 85]}
                self.stacked(of_actuarial.liabilities, valuation, "changes", title, ages)
            elif valuation.lives.sizes["age"]:
                self.document.table(self.scope.own_rows(of_actuarial.annuity_table(valuation)), most_rows=MOST_ROWS)
        else:
            self.document.say(of_actuarial.NOT_INSURED)
        if factors.scenarios:
            title = f"Mortality factor at age 85 under {factors.scenarios[-1]}"
            self.panels(of_actuarial.factor_map, factors, "at_85", title, one_scale=True)
        self.say(of_actuarial.hot_years, factors)
        title = "Deaths from heat in a hot year (* is beyond the record, and from a fitted curve)"
        self.stacked(of_actuarial.hot_years, factors, "table", title, {"Climate": ["Today", *factors.scenarios[-1:]]})

    def _own(self, section: str) -> None:
        """What only this model has."""
        fit = self.scope.fit
        for piece in MODELS[fit.model].pieces:
            topic = piece.topic
            if piece.section != section or not topic.applies(fit):
                continue
            if not topic.by_region:
                self.whole(topic.build, fit, *piece.in_report)
            elif piece.in_report:
                self.say(topic.build, fit)
                first = self.built(topic.build, fit, self.cells[0])
                for chart in (chart for chart in first.charts if chart.id in piece.in_report):
                    self.panels(topic.build, fit, chart.id, chart.title.partition(":")[0], topic.by_age)
                for table in (table for table in first.tables if table.id in piece.in_report):
                    self.document.table(table)
