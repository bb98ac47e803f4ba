"""Project: add scenarios, state the assumptions, and see the fans."""

from functools import partial
from pathlib import Path

from climort_engine.data.inputs import Scenario
from climort_engine.exhibits.of_projection import PROJECTION_TOPICS
from climort_engine.files.read import read_file
from climort_gui.jobs import Job
from climort_gui.panes.stage_pane import StagePane
from climort_gui.session import Session
from climort_gui.widgets.basics import ShortenedLabel, add, button, clear, column, label, row, scrolling
from climort_gui.widgets.drop_card import DropCard
from climort_gui.widgets.file_dialogs import ask_to_open
from climort_gui.widgets.settings_form import SettingsCard


class ProjectPane(StagePane):
    placeholder = "Add one or more scenarios, then press “Run projection”."

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Project", "projection", "Run projection", PROJECTION_TOPICS)
        self.subtitle.setText("No mortality improvement is assumed, and scenarios are not bias-corrected.")
        self._list = column(spacing=0)
        self.add_button = button(
            "Add…", lambda: self.add_files(ask_to_open(self, "Add scenarios")), "link", "Add scenarios"
        )
        hint = label("Daily climate for future years, one file for each scenario.", "hint")
        scenarios = DropCard(row((label("Scenarios", "heading"), 1), self.add_button), hint, self._list)
        scenarios.dropped.connect(self.add_files)
        self.assumptions = SettingsCard(
            session, "Assumptions", ["improvement", "bias_correction", "paths", "seed"], stacked=True
        )
        self.add_side(scrolling(column(scenarios, self.assumptions, None), 290))

    def add_files(self, paths: list[Path]) -> None:
        def read(_: object) -> list[Scenario]:
            return [Scenario(path.stem, (read_file("climate", path),)) for path in paths]

        def on_done(added: list[Scenario]) -> None:
            by_name = {each.name: each for each in (*self.session.analysis.scenarios, *added)}
            self.session.edit(scenarios=tuple(by_name.values()))

        self.session.jobs.start(Job(f"read {paths}", read, on_done, self.session.complain))

    def is_ready(self) -> bool:
        return super().is_ready() and bool(self.session.analysis.scenarios)

    def refresh(self) -> None:
        super().refresh()
        self.assumptions.refresh()
        clear(self._list)
        for scenario in self.session.analysis.scenarios:
            add(
                self._list,
                row((ShortenedLabel(scenario.name), 1), button("Remove", partial(self._remove, scenario), "link")),
            )

    def _remove(self, scenario: Scenario) -> None:
        self.session.edit(scenarios=tuple(each for each in self.session.analysis.scenarios if each is not scenario))
