"""Project: add scenarios, state the assumptions, and read the answer."""

from climort_engine.common.messages import InputError
from climort_engine.data.checks import warnings_for
from climort_engine.exhibits.of_projection import OUTLOOK_TOPICS, Outlook
from climort_gui.panes.stage_pane import StagePane
from climort_gui.projecting.scenario_card import ScenarioCard
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, add, button, clear, column, label, row, scrolling, selectable
from climort_gui.widgets.settings_form import SettingsCard

_SETTINGS = ["answer_years", "improvement", "bias_correction", "adaptation", "interest", "paths", "seed", "scenario_of"]


class ProjectPane(StagePane):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Project", "projection", "Run projection", OUTLOOK_TOPICS)
        self.scenarios = ScenarioCard(session)
        self.settings = SettingsCard(session, "Settings", _SETTINGS, stacked=True)
        self._assumptions = column(spacing=5)
        self._listed: tuple[tuple[str, str], ...] = ()
        self._heading = label("", "heading", wrap=False)
        change = button("Change", lambda: side.verticalScrollBar().setValue(self.settings.y()), "link")
        self.in_force = Card(row((self._heading, 1), change, spacing=0), self._assumptions)
        side = scrolling(column(self.scenarios, self.in_force, self.settings, None), 290)
        self.add_side(side)
        session.warming_wanted.connect(lambda: self.scenarios.edit(None))

    def start(self) -> None:
        self.session.run(*self._stages())

    def reached_by_next(self) -> None:
        if not self.session.analysis.scenarios:
            self.scenarios.propose()
        self.session.run(*(stage for stage in self._stages() if not self.session.analysis.current(stage)))

    def failure(self) -> InputError | None:
        return next(iter(self.scenarios.errors), None) or self.session.failure("answer") or super().failure()

    def _stages(self) -> list[str]:
        analysis = self.session.analysis
        fit = analysis.latest("fit")
        return ["answer"] * bool(fit and fit.effects) + ["projection"] * bool(analysis.scenarios)

    def _show_results(self) -> None:
        session, analysis, stages = self.session, self.session.analysis, self._stages()
        working = [stage for stage in stages if session.is_working_on(stage)]
        current = {stage: result for stage in stages if (result := analysis.current(stage))}
        self.run_bar.job_name = next(iter(working), self.stage)
        self.run_bar.refresh(session.can_run(self.stage) and bool(stages), needed=len(current) < len(stages))
        notices = [notice for result in current.values() for notice in result.notices]
        if fit := analysis.current("fit"):
            notices += warnings_for(fit.dataset, fit.models_counts)
        shown = current or {stage: result for stage in stages if not working and (result := analysis.latest(stage))}
        if not working and any(stage in analysis.results and stage not in current for stage in stages):
            notices = [self.out_of_date(), *notices]
        dataset = next((result.dataset for result in shown.values()), None)
        outlook = dataset and Outlook(dataset, shown.get("answer"), shown.get("projection"))
        placeholder = "Add a scenario on the left, or press “Run projection” for today's figures."
        self.tabs.show_source(outlook, dataset, "Working…" if working else placeholder, bool(shown and not current))
        self.notices.show_notices(notices, self.failure())

    def refresh(self) -> None:
        analysis = self.session.analysis
        self._show_results()
        has_files = any(each.readings for each in analysis.scenarios)
        unmatched = bool(analysis.settings.scenario_of or self.failure())
        self.scenarios.refresh()
        self.settings.refresh(lambda name: {"bias_correction": has_files, "scenario_of": unmatched}.get(name, True))
        projection = analysis.latest(self.stage)
        # The card stays when it is out of date, so that the field being edited does not jump.
        self._heading.setText("Assumptions in force" if analysis.current(self.stage) else "The last run assumed")
        self.in_force.setVisible(projection is not None)
        if projection and projection.assumptions != self._listed:
            self._listed = projection.assumptions
            clear(self._assumptions)
            for name, text in self._listed:
                add(self._assumptions, column(label(name), selectable(label(text, "hint")), spacing=0))
