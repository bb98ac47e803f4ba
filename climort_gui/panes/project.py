"""Project: add scenarios, state the assumptions, and read the answer."""

from typing import Any

from climort_engine.common.messages import InputError
from climort_engine.data.checks import warnings_for
from climort_engine.exhibits.of_projection import OUTLOOK_TOPICS, Outlook
from climort_engine.project.cross_check import is_fitted_by_all
from climort_engine.project.stages import ANSWER, FACTORS, FIT, PROJECTION, VALUATION, Stage, no_forecast
from climort_gui.cross_check_view import start_cross_check
from climort_gui.panes.stage_pane import StagePane
from climort_gui.projecting.book_card import BookCard
from climort_gui.projecting.ipcc_card import IpccCard
from climort_gui.projecting.scenario_card import ScenarioCard, proposed_scenarios
from climort_gui.session import Session
from climort_gui.steps import notices_of
from climort_gui.widgets.basics import Card, add, button, clear, column, label, row, scrolling, selectable
from climort_gui.widgets.settings_form import SettingsCard

_SETTINGS = [
    "answer_years",
    "improvement",
    "long_term_improvement",
    "bias_correction",
    "adaptation",
    "paths",
    "seed",
    "scenario_of",
]
_STAGES: tuple[Stage[Any], ...] = (ANSWER, FACTORS, VALUATION, PROJECTION)


class ProjectPane(StagePane):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Project", PROJECTION, "Run projection", OUTLOOK_TOPICS)
        self.scenarios = ScenarioCard(session)
        self.settings = SettingsCard(session, "Settings", _SETTINGS, stacked=True)
        self.ipcc, self.book = IpccCard(session), BookCard(session)
        self._assumptions = column(spacing=5)
        self._listed: tuple[tuple[str, str], ...] = ()
        self._heading = label("", "heading", wrap=False)
        change = button("Change", lambda: side.verticalScrollBar().setValue(self.settings.y()), "link")
        self.in_force = Card(row((self._heading, 1), change, spacing=0), self._assumptions)
        side = scrolling(column(self.ipcc, self.scenarios, self.book, self.in_force, self.settings, None), 290)
        self.add_side(side)
        session.warming_wanted.connect(self._offer_warming)

    def start(self) -> None:
        self.session.work.run(FIT, ANSWER, FACTORS, VALUATION)
        # A cross-check that has been made follows the scenarios into the report.
        if self.session.project.scenarios and is_fitted_by_all(self.session.project):
            start_cross_check(self.session)
        self.session.work.run(PROJECTION)

    def reached_by_next(self) -> None:
        if not self.session.project.scenarios:
            self.session.edit(scenarios=proposed_scenarios(self.session.project))
        self.start()

    def failure(self) -> InputError | None:
        errors = [*self.scenarios.errors, self.book.error, *map(self.session.work.failure, _STAGES)]
        return next(filter(None, errors), None)

    def _offer_warming(self) -> None:
        self.scenarios.edit(None)

    def _show_results(self) -> None:
        work, project = self.session.work, self.session.project
        stages: list[Stage[Any]] = [stage for stage in _STAGES if project.can_have(stage)]
        working = [stage for stage in stages if work.is_working_on(stage)]
        current = {stage: outcome for stage in stages if (outcome := project.current(stage))}
        job_name = next(iter(working), self.stage).name
        self.run_bar.refresh(self.is_ready() and bool(stages), len(current) < len(stages), bool(working), job_name)
        notices = notices_of(project, PROJECTION)
        if fit := project.current(FIT):
            notices += [*warnings_for(fit.dataset, fit.models_counts), *filter(None, [no_forecast(fit)])]
        shown = current or {stage: outcome for stage in stages if not working and (outcome := project.latest(stage))}
        if not working and any(stage in project.run.results and stage not in current for stage in stages):
            notices = [self.out_of_date(), *notices]
        dataset = next((outcome.dataset for outcome in shown.values()), None)
        outlook = dataset and Outlook(
            dataset, shown.get(ANSWER), shown.get(PROJECTION), shown.get(FACTORS), shown.get(VALUATION)
        )
        placeholder = "Add a scenario on the left, or press “Run projection” for today's figures."
        self.tabs.show_source(outlook, dataset, "Working…" if working else placeholder, bool(shown and not current))
        self.notices.show_notices(notices, self.failure())

    def refresh(self) -> None:
        project = self.session.project
        self._show_results()
        has_files = any(each.readings for each in project.scenarios)
        unmatched = bool(project.settings.scenario_of or self.failure())
        self.scenarios.refresh()
        self.ipcc.refresh()
        self.book.refresh()
        has_fans = not ((fit := project.latest(FIT)) and no_forecast(fit))
        relevant = {"bias_correction": has_files, "scenario_of": unmatched}
        relevant["long_term_improvement"] = project.settings.improvement == "estimated"
        self.settings.refresh(lambda name: relevant.get(name, has_fans or name in ANSWER.settings))
        projection = project.latest(self.stage) if has_fans else None
        # The card stays when it is out of date, so that the field being edited does not jump.
        self._heading.setText("Assumptions in force" if project.current(self.stage) else "The last run assumed")
        self.in_force.setVisible(projection is not None)
        if projection and projection.assumptions != self._listed:
            self._listed = projection.assumptions
            clear(self._assumptions)
            for name, text in self._listed:
                add(self._assumptions, column(label(name), selectable(label(text, "hint")), spacing=0))
