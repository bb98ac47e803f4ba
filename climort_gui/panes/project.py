"""Project: add scenarios, state the assumptions, and read the answer."""

from climort_engine.exhibits.of_projection import PROJECTION_TOPICS
from climort_engine.messages import InputError
from climort_gui.panes.stage_pane import StagePane
from climort_gui.projecting.scenario_card import ScenarioCard
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, add, button, clear, column, label, row, scrolling, selectable
from climort_gui.widgets.settings_form import SettingsCard

_SETTINGS = ["improvement", "bias_correction", "adaptation", "interest", "paths", "seed", "scenario_of"]


class ProjectPane(StagePane):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Project", "projection", "Run projection", PROJECTION_TOPICS)
        self.scenarios = ScenarioCard(session)
        self.settings = SettingsCard(session, "Settings", _SETTINGS, stacked=True)
        self._assumptions = column(spacing=5)
        self._listed: tuple[tuple[str, str], ...] = ()
        self._heading = label("", "heading", wrap=False)
        change = button("Change", lambda: side.verticalScrollBar().setValue(self.settings.y()), "link")
        self.in_force = Card(row((self._heading, 1), change, spacing=0), self._assumptions)
        side = scrolling(column(self.scenarios, self.in_force, self.settings, None), 290)
        self.add_side(side)

    def is_ready(self) -> bool:
        return super().is_ready() and bool(self.session.analysis.scenarios)

    def reached_by_next(self) -> None:
        self.run_if_needed()

    def failure(self) -> InputError | None:
        return next(iter(self.scenarios.errors), None) or super().failure()

    def refresh(self) -> None:
        analysis = self.session.analysis
        first = "Check the settings" if analysis.scenarios else "Add climate-model files or a warming path"
        self.placeholder = f"{first} on the left, then press “Run projection”."
        super().refresh()
        has_files = any(each.readings for each in analysis.scenarios)
        unmatched = bool(analysis.settings.scenario_of or self.session.failure(self.stage))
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
