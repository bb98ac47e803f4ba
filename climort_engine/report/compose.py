"""Put the window's exhibits in order as a report."""

import datetime
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from climort_engine.charts.chart import Chart
from climort_engine.charts.exhibit import Cell, Exhibit, Table
from climort_engine.common.messages import InputError
from climort_engine.common.progress import Progress
from climort_engine.common.settings import DECLARED, SECTIONS, without_flags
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
    of_projection,
    of_risk,
    of_scenarios,
    of_validation,
)
from climort_engine.models.catalogue import MODELS
from climort_engine.project.cross_check import cross_check
from climort_engine.project.stages import ANSWER, FACTORS, PROJECTION, VALIDATION, VALUATION, WAVES
from climort_engine.report.appendix import write_appendix
from climort_engine.report.document import Document, printable
from climort_engine.report.scope import Scope
from climort_engine.report.summary import write_summary

_Build = Callable[[Any, Cell], Exhibit]


def compose(scope: Scope, progress: Progress, last: str = "") -> Document:
    """A preview can stop at the section that it shows."""
    settings, today = scope.project.settings, datetime.date.today()
    author = printable(settings.author)
    byline = " · ".join(filter(None, [author, f"{today.day} {today:%B %Y}", f"Climort {scope.fitted_by}"]))
    title = printable(settings.title) or DECLARED["title"].example
    writer = _Writer(Document(title, byline, author, scope.fit.dataset.synthetic), scope, progress)
    for done, section in enumerate(scope.sections):
        progress.step(done / len(scope.sections), f"Composing: {SECTIONS[section]}")
        writer.document.start(section, SECTIONS[section])
        getattr(writer, section)()
        if section == last:
            return writer.document
    writer.document.start("appendix", "Appendix")
    write_appendix(writer.document, scope)
    return writer.document


class _Writer:
    """A method for each section."""

    def __init__(self, document: Document, scope: Scope, progress: Progress) -> None:
        self.document, self._scope, self._progress = document, scope, progress
        self._fit, self._detailed = scope.fit, scope.detailed
        self._notes: set[str] = set()
        # One exhibit can give its sentence, its charts and its table to different places.
        self._built = cache(self._build)

    def summary(self) -> None:
        write_summary(self.document, self._scope)

    def answer(self) -> None:
        answer = self._scope.project.current(ANSWER)
        assert answer
        if self._scope.has_all_regions:
            self._show(of_answer.overview, answer, Cell(all_regions=True, all_ages=True), without=["by_cause"])
        if comparison := cross_check(self._scope.project):
            self.document.heading("Do other methods agree?")
            self._show(of_cross_check.overview, comparison, self._scope.overall)
        for cell in self._regions() if len(answer.dataset.regions) > 1 else ():
            self._show(of_answer.overview, answer, cell._replace(all_ages=True), self._in_brief(), without=["by_cause"])

    def data(self) -> None:
        data = self._fit.dataset
        self._show(of_data.coverage, data)
        self.document.say("Problems, and what was assumed" if data.notices else "No problem was found.", "label")
        self.document.bullets(without_flags(notice.text) for notice in dict.fromkeys(data.notices))
        for cell in self._regions():
            self._together(data, cell, {of_data.mortality: ["mortality"], of_data.climate: ["climate"]})

    def model(self) -> None:
        fit, model = self._fit, MODELS[self._fit.model]
        self.document.say(f"The model is {model.label}. {model.summary}")
        self.document.say(fit.description)
        self._own("model")
        for cell in self._regions():
            self._show(of_fit.fitted, fit, cell, self._in_brief("fitted"), without=["residuals"])
            self._own("model", cell)

    def risk(self) -> None:
        fit = self._fit
        self._own("risk")
        for cell in self._regions():
            self._show(of_risk.risk_curves, fit, cell, only=[] if self._detailed else ["one_age", "all_ages"])
            if self._detailed:
                self._by_age(of_risk.risk_curves, fit, cell, "one_age")
            self._show(of_risk.risk_curves, fit, cell, only=["extremes"], sentence=False)
            if self._detailed:
                self._show(of_risk.lag_curves, fit, cell)
                self._show(of_risk.surface, fit, cell)
            self._own("risk", cell)
            if of_fit.has_waves(fit):
                self._show(of_risk.waves, fit, cell, only=["coefficients"])

    def loadings(self) -> None:
        for cell in self._regions():
            self._show(of_risk.loadings, self._fit, cell)

    def attributable(self) -> None:
        for cell in self._regions():
            self._show(of_impacts.attributable, self._fit, cell, self._in_brief("by_age"))

    def diagnostics(self) -> None:
        fit = self._fit
        self._show(of_diagnostics.seasonality, fit)
        self._own("diagnostics")
        for cell in self._regions():
            self._show(of_diagnostics.residuals, fit, cell, self._in_brief("by_age"))
            if fit.effects and cell.region == self._scope.regions[0]:
                self._show(of_diagnostics.sensitivity, fit, cell)
            self._own("diagnostics", cell)

    def validation(self) -> None:
        project = self._scope.project
        if result := project.current(VALIDATION):
            self.document.heading("Models")
            self.document.say(
                "Each model was trained on early weeks and scored on later ones, with their observed weather. "
                "The ranking covers every region that was analysed."
            )
            self._show(of_validation.scores, result)
            self._show(of_validation.intervals, result, only=self._in_brief())
            cell = Cell(self._scope.regions[0], self._scope.oldest, (len(result.folds) - 1, 0))
            self._show(of_validation.by_horizon, result, cell)
            self._show(of_validation.forecast, result, cell)
        if result := project.current(WAVES):
            self.document.heading("Definitions of a wave")
            self._show(of_validation.scores, result)

    def projection(self) -> None:
        result = self._scope.project.current(PROJECTION)
        assert result
        self.document.table(of_projection.assumptions_table(result))
        self.document.bullets(f"Warning: {without_flags(notice.text)}" for notice in result.notices if notice.warning)
        for cell in self._regions():
            if not self._detailed:
                self._show(of_future_impacts.with_trend, result, cell, only=["by_part"])
                # A scenario that drifts leads with the chart that shows it.
                self._together(
                    result, cell, {of_scenarios.climate: ["by_month", "first_and_last"], of_fans.annual: ["annual"]}
                )
                continue
            self._show(of_future_impacts.with_trend, result, cell)
            self._show(of_scenarios.climate, result, cell)
            self._show(of_fans.annual, result, cell, only=[])
            self._by_age(of_fans.annual, result, cell, "annual")
            self._show(of_fans.weekly, result, cell, only=["weekly"])
            if result.with_climate and result.compared(cell.region):
                self._together(
                    result, cell, {of_fans.differences: ["difference"], of_future_impacts.seasons: ["by_month"]}
                )
            if result.with_climate:
                self._show(
                    of_future_impacts.heat_and_cold, result, cell, only=["heat_all_ages", "cold_all_ages", "by_age"]
                )
            self._show(of_future_impacts.life, result, cell, only=["life_table"])
            if result.settings.improvement == "estimated":
                self._show(of_projection.trend, result, cell, only=["by_age"])

    def actuarial(self) -> None:
        factors, valuation = self._scope.project.current(FACTORS), self._scope.project.current(VALUATION)
        self.document.say(of_actuarial.NOT_INSURED)
        for cell in self._regions():
            if valuation:
                self._show(of_actuarial.liabilities, valuation, cell, self._in_brief("changes"))
            if valuation and self._detailed:
                self._show(of_actuarial.factor_map, factors, cell, without=["grid"])
            self._show(of_actuarial.hot_years, factors, cell, only=["table"])

    def _own(self, section: str, cell: Cell | None = None) -> None:
        """The model's own pieces: of one region, or else of the whole fit."""
        if cell and not self._detailed:
            return
        for piece in MODELS[self._fit.model].pieces:
            if piece.section == section and piece.topic.by_region == bool(cell) and piece.topic.applies(self._fit):
                repeated = piece.once if cell and cell.region != self._scope.regions[0] else ()
                self._show(piece.topic.build, self._fit, cell, without=[*piece.left_out, *repeated])

    def _in_brief(self, *ids: str) -> Collection[str] | None:
        """Only these when the regions are many, and otherwise everything."""
        return None if self._detailed else ids

    def _regions(self) -> Iterator[Cell]:
        for region, name in zip(self._scope.regions, self._scope.names, strict=True):
            if len(self._scope.regions) > 1:
                self.document.heading(name)
            yield Cell(region, self._scope.oldest)

    def _build(self, build: _Build, source: Any, cell: Cell) -> Exhibit:
        self._progress.check()
        try:
            return build(source, cell)
        except InputError as error:
            return Exhibit(without_flags(str(error)))

    def _introduce(self, exhibit: Exhibit) -> None:
        for paragraph in exhibit.sentence.split("\n"):
            self.document.say(paragraph)
        # How to read a chart is said once, and not for every region.
        if exhibit.note not in self._notes:
            self._notes.add(exhibit.note)
            self.document.say(exhibit.note, "note")

    def _show(
        self,
        build: _Build,
        source: Any,
        cell: Cell | None = None,
        only: Collection[str] | None = None,
        without: Collection[str] = (),
        sentence: bool = True,
    ) -> None:
        """Charts and tables are chosen by id. All are shown unless `only` or `without` says otherwise."""
        exhibit = self._built(build, source, cell or Cell())
        if sentence:
            self._introduce(exhibit)
        shown = [block.id for block in exhibit.blocks if (only is None or block.id in only) and block.id not in without]
        drawn = _charts(exhibit, shown)
        narrow = [chart for chart in drawn if not chart.wide]
        for chart in drawn:
            self.document.chart(chart, half=chart in narrow[: len(narrow) // 2 * 2])
        for block in exhibit.blocks:
            if isinstance(block, Table) and block.id in shown:
                self.document.table(self._in_scope(block))

    def _together(self, source: Any, cell: Cell, charts: Mapping[_Build, Collection[str]]) -> None:
        """The sentences, then a chart of each exhibit side by side: of those named, the one that it leads with."""
        for build in charts:
            self._introduce(self._built(build, source, cell))
        for build, ids in charts.items():
            for chart in _charts(self._built(build, source, cell), ids)[:1]:
                self.document.chart(chart, half=True)

    def _by_age(self, build: _Build, source: Any, cell: Cell, id: str) -> None:
        for age in self._scope.ages:
            for chart in _charts(self._built(build, source, cell._replace(age=age)), [id]):
                self.document.chart(chart, half=len(self._scope.ages) > 1)

    def _in_scope(self, table: Table) -> Table:
        if "Region" not in table.frame:
            return table
        kept = table.frame["Region"].isin(self._scope.names).to_numpy()
        marks = {(int(kept[:row].sum()), column): mark for (row, column), mark in table.marks.items() if kept[row]}
        return replace(table, frame=table.frame[kept], marks=marks)


def _charts(exhibit: Exhibit, ids: Collection[str]) -> list[Chart]:
    return [block for block in exhibit.blocks if isinstance(block, Chart) and block.id in ids]
