"""Run the three methods, and show what they agree on."""

from dataclasses import replace

from climort_engine.common.messages import Notice
from climort_engine.exhibits.of_cross_check import CROSS_CHECK_TOPICS
from climort_engine.project.cross_check import cross_check, method_runs, with_method_runs
from climort_engine.project.stages import ANSWER, DATA
from climort_gui.projecting.scenario_card import proposed_scenarios
from climort_gui.session import Session
from climort_gui.widgets.run_bar import RunBar
from climort_gui.widgets.topic_tabs import TopicTabs

_MOST_REGIONS_UNASKED = 30
"""With more, the paper's model takes minutes."""


def start_cross_check(session: Session) -> None:
    project = session.project
    if not project.scenarios:
        project = replace(project, scenarios=proposed_scenarios(project))
    session.change_to(with_method_runs(project))
    for seen in method_runs(session.project):
        session.work.run(ANSWER, project=seen)


class CrossCheckView(TopicTabs):
    def __init__(self, session: Session) -> None:
        super().__init__(session, CROSS_CHECK_TOPICS)
        self.run_bar = RunBar(session, "Cross-check", lambda: start_cross_check(session))
        """Left for the pane to place."""

    def start_if_quick(self) -> None:
        project = self._session.project
        data = project.current(DATA)
        if data and len(data.regions) <= _MOST_REGIONS_UNASKED and not cross_check(project):
            start_cross_check(self._session)

    def refresh(self) -> list[Notice]:
        """Returns what the pane should say."""
        project, work = self._session.project, self._session.work
        runs = method_runs(project)
        working = any(work.is_working_on(ANSWER, seen) for seen in runs)
        comparison = None if working else cross_check(project)
        is_whole = comparison is not None and len(comparison.entries) == len(runs) == 3
        self.run_bar.refresh(project.current(DATA) is not None and not is_whole, not is_whole, working)
        placeholder = "Press “Cross-check” to see whether the paper's model, the pooled and the field's standard agree."
        self.show_source(comparison, comparison.dataset if comparison else None, "Working…" if working else placeholder)
        failures = ((seen.run.name, work.failure(ANSWER, seen)) for seen in runs)
        return [Notice(f"The run “{name}” has no answer. {error}", True) for name, error in failures if error]
