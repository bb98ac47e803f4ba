"""Compare: the runs' answers side by side, their risk curves, and the settings that differ."""

from climort_engine.common.messages import Notice, listed
from climort_engine.exhibits import catalogue
from climort_engine.project.comparison import Comparison
from climort_engine.project.project import Project
from climort_engine.project.stages import ANSWER, FIT
from climort_gui.panes.pane import Pane
from climort_gui.panes.stage_pane import NOT_COMPUTED
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, add, column, label, row, scrolling
from climort_gui.widgets.run_bar import RunBar
from climort_gui.widgets.tick_list import TickList
from climort_gui.widgets.topic_tabs import TopicTabs


class ComparePane(Pane):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Compare runs")
        self.tabs = TopicTabs(session, catalogue.COMPARE)
        self.run_bar = RunBar(session, "Update", self.begin)
        self.runs = TickList(self._choose)
        self._chosen: list[str] = []
        side = scrolling(column(Card(label("Runs", "heading"), self.runs), None), 170)
        add(self.heading, self.run_bar, self.tabs.pickers.places)
        add(self.body, (row(side, (self.tabs, 1), spacing=12), 1))

    def begin(self) -> None:
        for seen in self._stale():
            self.session.work.run(ANSWER, project=seen)

    def refresh(self) -> None:
        work, entries = self.session.work, Comparison.of(self.session.project).entries
        comparison = Comparison(tuple(each for each in entries if each.name in self._chosen) or entries)
        self.runs.show_items({each.name: each.name for each in entries}, [each.name for each in comparison.entries], {})
        stale, notices = self._stale(), []
        working = any(work.is_working_on(ANSWER, seen) for seen in stale)
        self.run_bar.refresh(bool(stale), needed=bool(stale), working=working)
        for seen in stale:
            if error := work.failure(ANSWER, seen):
                notices.append(Notice(f"{seen.run.name} has no answer. {error}", True))
        if stale and not (working or notices):
            notices.append(Notice(f"Not up to date, and left out: {listed(seen.run.name for seen in stale)}.", True))
        for entry in comparison.entries:
            notices += [Notice(f"{entry.name}: {each.text}", True, grave=each.grave) for each in entry.warnings]
        self.notices.show_notices(notices)
        results = catalogue.Results(runs=comparison if comparison.dataset else None)
        self.tabs.show_results(results, {"runs": "Fitting the runs…" if working else NOT_COMPUTED})

    def _choose(self, names: list[str]) -> None:
        self._chosen = names
        self.refresh()

    def _stale(self) -> list[Project]:
        return [
            seen
            for seen in self.session.project.by_run()
            if not seen.result(FIT) or (seen.can_have(ANSWER) and not seen.result(ANSWER))
        ]
