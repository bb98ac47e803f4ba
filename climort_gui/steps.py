"""The wizard's steps: their order, their state, and how each pane is made."""

from dataclasses import dataclass
from importlib import import_module
from typing import Literal, NamedTuple

from climort_engine.analysis import Analysis
from climort_engine.common.messages import Notice, counted
from climort_gui.panes.pane import Pane
from climort_gui.session import Session


class Status(NamedTuple):
    state: Literal["blocked", "open", "running", "done", "stale", "failed", "asking", "warned"]
    caption: str


def waits_for_measure(analysis: Analysis) -> bool:
    """Whether nobody has said what the climate is. A project that came with results for this data stays open."""
    data = analysis.current("data")
    return bool(data and data.measure == "unknown") and not any(
        analysis.current(stage) is not None or getattr(analysis.latest(stage), "dataset", None) is data
        for stage in analysis.results.keys() - {"advice", "data"}
    )


def notices_of(analysis: Analysis, stage: str) -> list[Notice]:
    from climort_engine.data.checks import notices_for
    from climort_engine.models.catalogue import chosen_model

    result = analysis.current(stage)
    if stage == "data":
        return notices_for(result, models_counts=chosen_model(result, analysis.settings).models_counts)
    answer = analysis.current("answer") if stage == "projection" else None
    return list(dict.fromkeys([*result.notices, *(answer.notices if answer else ())]))


@dataclass(frozen=True)
class Step:
    title: str
    module: str
    purpose: str
    stage: str = ""
    needs: str = ""

    def make_pane(self, session: Session) -> Pane:
        # Panes load pyqtgraph and the engine, which the first screen should not wait for.
        pane: Pane = getattr(import_module(f"climort_gui.panes.{self.module}"), f"{self.title}Pane")(session)
        return pane

    def status(self, session: Session) -> Status:
        analysis = session.analysis
        if self.stage and session.jobs.get(self.stage):
            return Status("running", "Working…")
        if self.stage == "data" and (data := analysis.current("data")) and data.measure == "unknown":
            return Status("asking", "Has a question")
        if self.needs and waits_for_measure(analysis):
            return Status("blocked", "Waits for Import")
        if self.stage and analysis.current(self.stage) is not None:
            doubts = [each for each in notices_of(analysis, self.stage) if each.warning]
            return Status("warned", f"Done, {counted(len(doubts), 'warning')}") if doubts else Status("done", "Done")
        if self.needs and analysis.current(self.needs) is None:
            if self.stage in analysis.results:
                return Status("stale", "Out of date")
            return Status("blocked", "Needs data first" if analysis.current("data") is None else "Needs a fit first")
        if self.stage and session.failure(self.stage):
            return Status("failed", "Needs attention")
        if self.needs and self.stage in analysis.results:
            return Status("stale", "Out of date")
        if self.title == "Report" and session.reported is analysis:
            return Status("done", "Done")
        if self.title == "Configure" and analysis.current("fit") is not None:
            return Status("done", "Done")
        return Status("open", self.purpose)


STEPS = (
    Step("Start", "start", "Welcome"),
    Step("Import", "importing", "Add your files", stage="data"),
    Step("Configure", "configure", "Choose the model", needs="data"),
    Step("Fit", "fit", "Estimate the risks", stage="fit", needs="data"),
    Step("Validate", "validate", "Compare models", stage="validation", needs="data"),
    Step("Project", "project", "Run scenarios", stage="projection", needs="fit"),
    Step("Report", "report", "Export the results", needs="fit"),
)
