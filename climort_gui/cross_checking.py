"""Start the three methods' runs, and tell how they are getting on."""

from dataclasses import replace

from climort_engine.common.messages import Notice
from climort_engine.project.cross_check import is_fitted_by_all, method_runs, with_method_runs
from climort_engine.project.stages import ANSWER
from climort_gui.projecting.scenario_card import proposed_scenarios
from climort_gui.session import Session


def start_cross_check(session: Session) -> None:
    project = session.project
    if not project.scenarios:
        project = replace(project, scenarios=proposed_scenarios(project))
    session.change_to(with_method_runs(project))
    for seen in method_runs(session.project):
        session.work.run(ANSWER, project=seen)


def renew_cross_check(session: Session) -> None:
    """One that has been made follows the scenarios into the report."""
    if session.project.scenarios and is_fitted_by_all(session.project):
        start_cross_check(session)


def is_cross_checking(session: Session) -> bool:
    return any(session.work.is_working_on(ANSWER, seen) for seen in method_runs(session.project))


def cross_check_failures(session: Session) -> list[Notice]:
    failures = ((seen.run.name, session.work.failure(ANSWER, seen)) for seen in method_runs(session.project))
    return [Notice(f"The run “{name}” has no answer. {error}", True) for name, error in failures if error]
