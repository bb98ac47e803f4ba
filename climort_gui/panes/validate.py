"""Validate: cross-check three methods, or back-test the models or the definitions of a wave."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QTabBar

from climort_engine.charts.exhibit import Cell, Exhibit
from climort_engine.common.messages import counted
from climort_engine.exhibits.of_validation import VALIDATION_TOPICS, ranking, scores
from climort_engine.models.catalogue import FORECASTING, chosen_model
from climort_engine.project.stages import DATA, FIT, VALIDATION, WAVES
from climort_engine.validation.folds import FOLD_SETTINGS, proposed_folds
from climort_gui.cross_check_view import CrossCheckView
from climort_gui.panes.stage_pane import StagePane
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, add, button, column, holding, label, row, scrolling, tick_box
from climort_gui.widgets.settings_form import SettingsCard

_COMPARISONS = {VALIDATION: "Models", WAVES: "Wave definitions"}


class ValidatePane(StagePane):
    placeholder = (
        "Each model is trained on early weeks and scored on later ones. Press “Back-test”. This step is optional."
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Validate", VALIDATION, "Back-test", VALIDATION_TOPICS)
        self.comparison = QTabBar(expanding=True)
        self.comparison.setAccessibleName("What to compare")
        for title in _COMPARISONS.values():
            self.comparison.addTab(title)
        self.comparison.currentChanged.connect(self._switch)
        self.boxes = {name: tick_box(model.label, self._choose, model.summary) for name, model in FORECASTING.items()}
        self._objections = label("", "hint")
        self._models = Card(*self.boxes.values(), self._objections, spacing=4)
        self._waves = Card(label("The chosen model with no waves, fixed thresholds, and 2.5, 5 and 10 % of days."))
        self.folds = SettingsCard(session, "Folds", FOLD_SETTINGS, stacked=True)
        self._proposal: dict[str, int] = {}
        self._advice = label()
        self.propose_button = button("Use these folds", lambda: session.set(**self._proposal))
        self._proposal_card = Card(self._advice, self.propose_button)
        side = column(self.comparison, self._proposal_card, self._models, self._waves, self.folds, None)
        self.add_side(scrolling(side, 240))
        self._winner = ""
        self.adopt_button = button("", self._adopt)
        add(self.heading, self.adopt_button)
        self.cross_check = CrossCheckView(session)
        self._cross_controls = holding(row(self.cross_check.pickers, self.cross_check.run_bar))
        self.methods_button = button("Do methods agree?", partial(self._show_back_test, False), "segment")
        self.back_test_button = button("Which forecasts best?", partial(self._show_back_test, True), "segment")
        self.heading.insertLayout(1, row(self.methods_button, self.back_test_button, spacing=4))
        add(self.heading, self._cross_controls)
        add(self.body, (self.cross_check, 1))
        self._on_back_test = session.project.latest(VALIDATION) is not None

    def reached_by_next(self) -> None:
        self._show_back_test(False)
        self.cross_check.start_if_quick()

    def refresh(self) -> None:
        for switch, parts, shown in (
            (self.back_test_button, (self.controls, self.results, self.adopt_button), self._on_back_test),
            (self.methods_button, (self._cross_controls, self.cross_check), not self._on_back_test),
        ):
            switch.setCheckable(True)
            switch.setChecked(shown)
            for part in parts:
                part.setVisible(shown)
        if self._on_back_test:
            self._refresh_back_test()
        else:
            self.notices.show_notices(self.cross_check.refresh())

    def _show_back_test(self, shown: bool) -> None:
        self._on_back_test = shown
        self.refresh()

    def _refresh_back_test(self) -> None:
        super().refresh()
        project = self.session.project
        dataset, settings = project.current(DATA), project.settings
        objections = {name: model.objection(dataset) if dataset else "" for name, model in FORECASTING.items()}
        for name, box in self.boxes.items():
            box.setEnabled(not objections[name])
            box.setChecked(name in (settings.compare or FORECASTING) and not objections[name])
        self._objections.setText(" ".join(f"{text}." for text in objections.values() if text))
        self._objections.setVisible(any(objections.values()))
        self._models.setVisible(self.stage is VALIDATION)
        self._waves.setVisible(self.stage is WAVES)
        self.folds.refresh()
        self._proposal = (dataset and proposed_folds(dataset, settings)) or {}
        self._proposal_card.setVisible(any(getattr(settings, name) != each for name, each in self._proposal.items()))
        if dataset and self._proposal:
            initial, step, horizon, folds = self._proposal.values()
            self._advice.setText(
                f"For {len(dataset.weeks):,} weeks, {counted(folds, 'fold')} would suit: train on {initial}, "
                f"step by {step}, score {horizon}."
            )
        self._offer_winner()

    def show_unfinished(self, shared: list[Any]) -> None:
        if not shared:
            self.tabs.show_source(None, None, "Working…")
            return
        so_far = shared[-1]
        sentence = f"After {counted(len(so_far.folds), 'fold')}, {so_far.labels[ranking(so_far)[0]]} leads."
        self.tabs.show_live(Exhibit(sentence, scores(so_far, Cell()).blocks).marked_for(so_far.dataset))

    def _offer_winner(self) -> None:
        project = self.session.project
        result = project.current(VALIDATION) if self.stage is VALIDATION else None
        ranked = [FORECASTING[result.ids[m]] for m in ranking(result)] if result else []
        best = next((model for model in ranked if model.fit and model.with_climate), None)
        self._winner = best.id if result and best and best is not chosen_model(result.dataset, project.settings) else ""
        self.adopt_button.setVisible(bool(self._winner) and not self.session.work.job(self.stage))
        if best:
            self.adopt_button.setText(f"Use {best.label}")
            self.adopt_button.setToolTip("The best of the models that can project a warmer climate.")

    def _adopt(self) -> None:
        self.session.set(model=self._winner)
        self.session.work.run(FIT)
        self.go_to.emit("Fit")

    def _choose(self) -> None:
        ticked = [name for name, box in self.boxes.items() if box.isChecked()]
        if ticked:
            self.session.set(compare=ticked if len(ticked) < len(self.boxes) else ())
        self.refresh()

    def _switch(self, index: int) -> None:
        self.stage = list(_COMPARISONS)[index]
        if self.stage is WAVES:
            self.start()
        self.refresh()
