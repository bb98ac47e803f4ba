"""Project: choose scenarios, state the assumptions, and read the answer."""

from collections.abc import Sequence
from typing import Any

from climort_engine.common.messages import InputError, Notice
from climort_engine.data.checks import warnings_for
from climort_engine.exhibits import catalogue
from climort_engine.project.stages import ANSWER, FACTORS, FIT, PROJECTION, VALUATION, Stage, no_forecast
from climort_gui.cross_checking import renew_cross_check
from climort_gui.panes.stage_pane import StagePane
from climort_gui.projecting.book_card import BookCard
from climort_gui.projecting.ipcc_card import IpccCard
from climort_gui.projecting.scenario_card import ScenarioCard, proposed_scenarios
from climort_gui.projecting.years_card import YearsCard
from climort_gui.session import Session
from climort_gui.widgets.basics import column, scrolling
from climort_gui.widgets.settings_form import SettingsCard

_SETTINGS = ["improvement", "long_term_improvement", "bias_correction", "adaptation", "paths", "seed", "scenario_of"]


class ProjectPane(StagePane):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Project", catalogue.PROJECT)
        self.scenarios = ScenarioCard(session)
        self.settings = SettingsCard(session, "Assumptions", _SETTINGS, stacked=True)
        self.ipcc, self.years, self.book = IpccCard(session), YearsCard(session), BookCard(session)
        self.add_side(scrolling(column(self.ipcc, self.scenarios, self.years, self.book, self.settings, None), 288))
        session.warming_wanted.connect(self._offer_warming)

    @property
    def stages(self) -> Sequence[Stage[Any]]:
        return ANSWER, FACTORS, VALUATION, PROJECTION

    def begin(self) -> None:
        if not self.session.project.scenarios:
            self.session.edit(scenarios=proposed_scenarios(self.session.project))
        self.start()
        renew_cross_check(self.session)

    def failure(self) -> InputError | None:
        return next(filter(None, [*self.scenarios.errors, self.book.error, super().failure()]), None)

    def notices_of(self, results: catalogue.Results) -> list[Notice]:
        fit = results.fit
        of_fit = [*warnings_for(fit.dataset, fit.models_counts), *filter(None, [no_forecast(fit)])] if fit else []
        return [*super().notices_of(results), *of_fit]

    def refresh(self) -> None:
        super().refresh()
        project = self.session.project
        for card in (self.scenarios, self.ipcc, self.years, self.book):
            card.refresh()
        has_fans = not ((fit := project.latest(FIT)) and no_forecast(fit))
        relevant = {
            "bias_correction": any(each.readings for each in project.scenarios),
            "scenario_of": bool(project.settings.scenario_of or self.failure()),
            "long_term_improvement": project.settings.improvement == "estimated",
        }
        self.settings.refresh(lambda name: relevant.get(name, has_fans or name in ANSWER.settings))

    def _offer_warming(self) -> None:
        self.scenarios.edit(None)
