"""Fit: run the model and explore what it found."""

from collections.abc import Sequence
from typing import Any

from climort_engine.charts.exhibit import Exhibit
from climort_engine.common.messages import Notice
from climort_engine.data.checks import warnings_for
from climort_engine.exhibits import catalogue
from climort_engine.models.catalogue import chosen_model
from climort_engine.models.convergence import convergence_chart
from climort_engine.project.stages import ANSWER, DATA, FIT, Stage
from climort_gui.panes.stage_pane import StagePane
from climort_gui.session import Session


class FitPane(StagePane):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Fit", catalogue.FIT)

    @property
    def stages(self) -> Sequence[Stage[Any]]:
        return FIT, ANSWER

    def refresh(self) -> None:
        super().refresh()
        dataset = self.session.project.current(DATA)
        self.subtitle.setText(f"{chosen_model(dataset, self.session.project.settings).label} model" if dataset else "")

    def notices_of(self, results: catalogue.Results) -> list[Notice]:
        """The answer's are mostly about scenarios, and are left for Project."""
        fit = results.fit
        return [*warnings_for(fit.dataset, fit.models_counts), *fit.notices] if fit else []

    def awaited(self) -> dict[str, str | Exhibit]:
        awaited = super().awaited()
        # The overview has no answer to show until there is a fit, and shows the fit's progress instead.
        return awaited | ({ANSWER.name: awaited[FIT.name]} if FIT.name in awaited else {})

    def unfinished(self, stage: Stage[Any], shared: list[Any]) -> Exhibit | None:
        changes, dataset = [change for of_pass in shared for change in of_pass], self.session.project.latest(DATA)
        if not (changes and dataset):
            return None
        settings = self.session.project.settings
        applies = "tolerance" not in chosen_model(dataset, settings).ignores
        chart = convergence_chart(changes, settings.tolerance if applies else None)
        return Exhibit("Fitting the model…", (chart,)).marked_for(dataset)
