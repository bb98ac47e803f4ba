"""A pane that runs one stage of the project and shows its result."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QWidget

from climort_engine.charts.exhibit import Topic
from climort_engine.common.messages import InputError, Notice
from climort_engine.project.stages import DATA, Stage
from climort_gui.panes.pane import Pane
from climort_gui.session import Session
from climort_gui.widgets.basics import add, holding, row
from climort_gui.widgets.run_bar import RunBar
from climort_gui.widgets.topic_tabs import TopicTabs


class StagePane(Pane):
    placeholder = ""

    def __init__(
        self, session: Session, title: str, stage: Stage[Any], action: str, topics: Sequence[Topic[Any]]
    ) -> None:
        super().__init__(session, title)
        self.stage, self._action = stage, action
        self.tabs = TopicTabs(session, topics)
        self.run_bar = RunBar(session, action, self._pressed)
        self.columns = row((self.tabs, 1), spacing=12)
        self.controls, self.results = holding(row(self.tabs.pickers, self.run_bar)), holding(self.columns)
        add(self.heading, self.controls)
        add(self.body, (self.results, 1))
        session.jobs.shared.connect(self._on_shared)

    def add_side(self, side: QWidget) -> None:
        self.columns.insertWidget(0, side)

    def start(self) -> None:
        """Whatever is up to date is left as it is."""
        self.session.work.run(self.stage)

    def out_of_date(self) -> Notice:
        cure = f"Press “{self._action}”." if self.is_ready() else "Bring the earlier steps up to date first."
        return Notice(f"These results are out of date, because an input has changed. {cure}", True)

    def is_ready(self) -> bool:
        return self.session.project.result(DATA) is not None

    def _pressed(self) -> None:
        self.start()
        if not self.session.work.busy:
            self.session.announced.emit("These results are already up to date.", False)

    def notices_of(self, result: Any) -> list[Notice]:
        return list(result.notices)

    def failure(self) -> InputError | None:
        return self.session.work.failure(self.stage)

    def show_unfinished(self, shared: list[Any]) -> None:
        self.tabs.show_source(None, None, "Working…")

    def refresh(self) -> None:
        session = self.session
        job, result = session.work.job(self.stage), session.project.latest(self.stage)
        current = session.project.current(self.stage) is not None
        self.run_bar.refresh(self.is_ready(), not current, session.work.is_working_on(self.stage), self.stage.name)
        notices = self.notices_of(result) if current and not job else []
        if job:
            self.show_unfinished(job.shared)
        else:
            stale = result is not None and not current
            self.tabs.show_source(result, result and result.dataset, self.placeholder, stale)
            if stale:
                notices = [self.out_of_date()]
        self.notices.show_notices(notices, self.failure())

    def _on_shared(self, name: str) -> None:
        if name == self.stage.name and self.isVisible() and (job := self.session.work.job(self.stage)):
            self.show_unfinished(job.shared)
