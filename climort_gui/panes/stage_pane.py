"""A pane that computes stages of the project and shows their results.

All of them work alike: opening one brings it up to date, and so does a change while it is open. Its button shows
only when work was cancelled or failed, or a project was opened without it.
"""

from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QWidget

from climort_engine.charts.exhibit import Exhibit
from climort_engine.common.messages import InputError, Notice
from climort_engine.exhibits.catalogue import Questions, Results
from climort_engine.project.stages import DATA, Stage
from climort_gui.panes.pane import Pane
from climort_gui.session import Session
from climort_gui.steps import waits_for_measure
from climort_gui.widgets.basics import add, row
from climort_gui.widgets.run_bar import RunBar
from climort_gui.widgets.topic_tabs import TopicTabs

_DOING = {
    "fit": "Fitting the model",
    "answer": "Counting the deaths from heat and cold",
    "factors": "Working out the mortality factors and hot years",
    "valuation": "Valuing annuities and assurances",
    "validation": "Training each model on early weeks, to score it on later ones",
    "waves": "Back-testing five definitions of a wave",
    "projection": "Simulating future mortality, week by week. The other tabs do not wait for it",
}
NOT_COMPUTED = "This has not been computed. Press “Update”."


class StagePane(Pane):
    def __init__(self, session: Session, title: str, questions: Questions) -> None:
        super().__init__(session, title)
        self.tabs = TopicTabs(session, questions)
        self.run_bar = RunBar(session, "Update", self.start)
        self.columns = row((self.tabs, 1), spacing=12)
        self._started_on: object = None
        # On the left, so that Cancel never takes the place of a picker.
        self.heading.insertWidget(1, self.run_bar)
        add(self.heading, self.tabs.pickers.places)
        add(self.body, (self.columns, 1))
        session.jobs.shared.connect(self._on_shared)

    @property
    def stages(self) -> Sequence[Stage[Any]]:
        raise NotImplementedError

    def add_side(self, side: QWidget) -> None:
        self.columns.insertWidget(0, side)

    def begin(self) -> None:
        self.start()

    def start(self) -> None:
        """Whatever is up to date is left as it is."""
        self._started_on = self._inputs
        self.session.work.run(*self.stages)

    def may_start_unasked(self) -> bool:
        return True

    def notices_of(self, results: Results) -> list[Notice]:
        outcomes = filter(None, (getattr(results, stage.name) for stage in self.stages))
        return [notice for outcome in outcomes for notice in outcome.notices]

    def failure(self) -> InputError | None:
        return next(filter(None, map(self.session.work.failure, self.stages)), None)

    def unfinished(self, stage: Stage[Any], shared: list[Any]) -> Exhibit | None:
        """From what a running stage has handed out."""
        return None

    def awaited(self) -> dict[str, str | Exhibit]:
        work, project, texts = self.session.work, self.session.project, dict[str, str | Exhibit]()
        for stage in self.stages:
            if project.result(stage):
                continue
            if work.is_working_on(stage):
                job = work.job(stage)
                texts[stage.name] = (job and self.unfinished(stage, job.shared)) or f"{_DOING[stage.name]}…"
            elif project.can_have(stage):
                texts[stage.name] = "The problem above must be solved first." if work.failure(stage) else NOT_COMPUTED
        return texts

    def shown_in_place(self, awaited: dict[str, str | Exhibit]) -> dict[str, str | Exhibit]:
        return awaited

    def is_working(self) -> bool:
        return any(map(self.session.work.is_working_on, self.stages))

    def refresh(self) -> None:
        project = self.session.project
        is_ready = project.result(DATA) is not None and not waits_for_measure(project)
        if self._started_on is None:
            self._started_on = self._inputs
        elif is_ready and self._started_on != self._inputs and self.may_start_unasked():
            self.start()
        self._show(is_ready)

    @property
    def _inputs(self) -> object:
        return self.session.project.run.identity, *map(self.session.project.key, self.stages)

    def _show(self, is_ready: bool = True) -> None:
        project, awaited, working = self.session.project, self.awaited(), self.is_working()
        results = Results.of(project)
        notices = self.notices_of(results)
        own_job = next((stage.name for stage in self.stages if self.session.work.job(stage)), "")
        self.run_bar.refresh(is_ready, bool(awaited), working, own_job)
        old = {stage.name: project.latest(stage) for stage in self.stages}
        stale = not working and any(old.values()) and not any(map(project.result, self.stages))
        if stale:
            cure = "Press “Update”." if is_ready else "Bring the earlier steps up to date first."
            notices = [Notice(f"These results are out of date, because an input has changed. {cure}", True)]
            results, awaited = Results(**old), {}
        self.tabs.show_results(results, self.shown_in_place(awaited), stale)
        self.notices.show_notices(notices, self.failure())

    def _on_shared(self, name: str) -> None:
        if self.isVisible() and any(stage.name == name for stage in self.stages):
            self._show()
