"""Fit: run the model and explore what it found."""

from typing import Any

from climort_engine.charts.exhibit import Exhibit
from climort_engine.common.messages import Notice
from climort_engine.data.checks import warnings_for
from climort_engine.exhibits.of_fit import FIT_TOPICS
from climort_engine.models.catalogue import chosen_model
from climort_engine.models.convergence import convergence_chart
from climort_engine.project.stages import DATA, FIT
from climort_gui.panes.stage_pane import StagePane
from climort_gui.session import Session


class FitPane(StagePane):
    placeholder = "Press “Fit the model” to estimate how heat and cold move mortality."

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Fit", FIT, "Fit the model", FIT_TOPICS)

    def reached_by_next(self) -> None:
        self.start()

    def refresh(self) -> None:
        super().refresh()
        dataset = self.session.project.current(DATA)
        self.subtitle.setText(chosen_model(dataset, self.session.project.settings).label if dataset else "")

    def notices_of(self, result: Any) -> list[Notice]:
        return [*warnings_for(result.dataset, result.models_counts), *result.notices]

    def show_unfinished(self, shared: list[Any]) -> None:
        changes = [change for of_pass in shared for change in of_pass]
        if dataset := self.session.project.latest(DATA):
            settings = self.session.project.settings
            applies = "tolerance" not in chosen_model(dataset, settings).ignores
            chart = convergence_chart(changes, settings.tolerance if applies else None)
            self.tabs.show_live(Exhibit("Fitting…", (chart,) if changes else ()).marked_for(dataset))
