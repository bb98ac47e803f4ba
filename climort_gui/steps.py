"""The wizard's steps: their order, their state, and how each pane is made."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any, Literal, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from climort_engine.common.messages import Notice, counted
from climort_engine.project.project import Project
from climort_engine.project.stages import (
    ANSWER,
    AUTOMATIC,
    DATA,
    FACTORS,
    FIT,
    PROJECTION,
    VALIDATION,
    VALUATION,
    Stage,
)
from climort_gui.panes.pane import Pane
from climort_gui.session import Session


class Status(NamedTuple):
    state: Literal["blocked", "open", "running", "done", "stale", "failed", "asking", "warned"]
    caption: str


def waits_for_measure(project: Project) -> bool:
    """Whether nobody has said what the climate is. A project that came with results for this data stays open."""
    data = project.result(DATA)
    later = (result for result in project.results if result.stage not in AUTOMATIC)
    return bool(data and data.outcome.measure == "unknown") and not any(
        project.result(result.stage) or (data and result.outcome.dataset is data.outcome) for result in later
    )


def notices_of(project: Project, stage: Stage[Any]) -> list[Notice]:
    from climort_engine.data.checks import notices_for
    from climort_engine.models.catalogue import chosen_model

    if stage is DATA and (data := project.current(DATA)):
        return notices_for(data, models_counts=chosen_model(data, project.settings).models_counts)
    stages: tuple[Stage[Any], ...] = (ANSWER, FACTORS, VALUATION, stage) if stage is PROJECTION else (stage,)
    outcomes = filter(None, map(project.current, stages))
    return list(dict.fromkeys(notice for outcome in outcomes for notice in outcome.notices))


def is_cross_checked(project: Project) -> bool:
    if len(project.runs) == 1:
        return False
    from climort_engine.project.cross_check import cross_check

    return cross_check(project) is not None


@dataclass(frozen=True)
class Step:
    title: str
    module: str
    purpose: str
    stage: Stage[Any] | None = None
    needs: Stage[Any] | None = None

    def make_pane(self, session: Session) -> Pane:
        # Panes load pyqtgraph and the engine, which the first screen should not wait for.
        QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            pane: Pane = getattr(import_module(f"climort_gui.panes.{self.module}"), f"{self.title}Pane")(session)
        finally:
            QGuiApplication.restoreOverrideCursor()
        return pane

    def status(self, session: Session) -> Status:
        project, stage = session.project, self.stage
        if stage and (session.work.job(stage) or session.work.is_working_on(stage)):
            return Status("running", "Answer ready" if stage is PROJECTION and project.result(ANSWER) else "Working…")
        if stage is DATA and (data := project.current(DATA)) and data.measure == "unknown":
            return Status("asking", "Has a question")
        if self.needs and waits_for_measure(project):
            return Status("blocked", "Waits for Import")
        has_only_answer = stage is PROJECTION and project.scenarios and not project.can_have(PROJECTION)
        if stage and (project.result(stage) or (has_only_answer and project.result(ANSWER))):
            doubts = [notice for notice in notices_of(project, stage) if notice.warning]
            return Status("warned", f"Done, {counted(len(doubts), 'warning')}") if doubts else Status("done", "Done")
        if self.needs and not project.result(self.needs):
            if stage in project.run.results:
                return Status("stale", "Out of date")
            return Status("blocked", "Needs a fit first" if project.result(DATA) else "Needs data first")
        if stage and session.work.failure(stage):
            return Status("failed", "Needs attention")
        if self.needs and stage in project.run.results:
            return Status("stale", "Out of date")
        if stage is VALIDATION and is_cross_checked(project):
            return Status("done", "Cross-checked")
        if (self.title == "Report" and session.reported is project) or (
            self.title == "Configure" and project.result(FIT)
        ):
            return Status("done", "Done")
        return Status("open", self.purpose)


STEPS = (
    Step("Start", "start", "Welcome"),
    Step("Import", "importing", "Add your files", stage=DATA),
    Step("Configure", "configure", "Choose the model", needs=DATA),
    Step("Fit", "fit", "Estimate the risks", stage=FIT, needs=DATA),
    Step("Validate", "validate", "Check the model", stage=VALIDATION, needs=DATA),
    Step("Project", "project", "Apply scenarios", stage=PROJECTION, needs=FIT),
    Step("Report", "report", "Save the brief", needs=FIT),
)
COMPARE = Step("Compare", "compare", "Runs side by side")
"""Beside the wizard, and not in it."""
