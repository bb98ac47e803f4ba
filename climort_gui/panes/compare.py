"""Compare: the runs' answers side by side, their risk curves, and the settings that differ."""

from climort_engine.common.messages import Notice, listed
from climort_engine.exhibits.of_runs import RUN_TOPICS
from climort_engine.project.comparison import Comparison
from climort_engine.project.project import Project
from climort_engine.project.stages import ANSWER, FIT
from climort_gui.panes.pane import Pane
from climort_gui.session import Session
from climort_gui.widgets.basics import add
from climort_gui.widgets.run_bar import RunBar
from climort_gui.widgets.topic_tabs import TopicTabs


class ComparePane(Pane):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Compare runs")
        self.tabs = TopicTabs(session, RUN_TOPICS)
        self.run_bar = RunBar(session, "Update all runs", self._update)
        add(self.heading, self.tabs.pickers, self.run_bar)
        add(self.body, (self.tabs, 1))

    def reached_by_next(self) -> None:
        self._update()

    def refresh(self) -> None:
        work, comparison = self.session.work, Comparison.of(self.session.project)
        stale, notices = self._stale(), []
        self.run_bar.refresh(bool(stale), needed=bool(stale), working=work.busy)
        for seen in stale:
            if error := work.failure(ANSWER, seen):
                notices.append(Notice(f"{seen.run.name} has no answer. {error}", True))
        if stale and not (work.busy or notices):
            notices.append(Notice(f"Not up to date, and left out: {listed(seen.run.name for seen in stale)}.", True))
        for entry in comparison.entries:
            notices += [Notice(f"{entry.name}: {doubt.text}", True) for doubt in entry.warnings]
        self.notices.show_notices(notices)
        dataset = comparison.dataset
        placeholder = "Working…" if work.busy else "No run is fitted yet. Press “Update all runs”."
        self.tabs.show_source(comparison if dataset else None, dataset, placeholder)

    def _stale(self) -> list[Project]:
        return [
            seen
            for seen in self.session.project.by_run()
            if not seen.result(FIT) or (seen.can_have(ANSWER) and not seen.result(ANSWER))
        ]

    def _update(self) -> None:
        for seen in self._stale():
            self.session.work.run(ANSWER, project=seen)
