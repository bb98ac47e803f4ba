"""Validate: back-test the models or the definitions of a wave, and cross-check three methods."""

from collections.abc import Sequence
from typing import Any

from climort_engine.charts.exhibit import Cell, Exhibit
from climort_engine.common.messages import Notice, counted
from climort_engine.common.settings import Settings
from climort_engine.exhibits import catalogue
from climort_engine.exhibits.of_validation import ranking, scores
from climort_engine.models.catalogue import FORECASTING, chosen_model
from climort_engine.project.cross_check import cross_check
from climort_engine.project.stages import DATA, VALIDATION, WAVES, Stage
from climort_engine.validation.folds import FOLD_SETTINGS, proposed_folds
from climort_gui.cross_checking import cross_check_failures, is_cross_checking, start_cross_check
from climort_gui.panes.stage_pane import NOT_COMPUTED, StagePane
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, button, column, label, scrolling, tick_box
from climort_gui.widgets.settings_form import SettingsCard

_MODELS, _METHODS, _WAVES = catalogue.VALIDATE
_MOST_REGIONS_UNASKED = 30
"""With more, the paper's models take many minutes."""


class ValidatePane(StagePane):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Validate", catalogue.VALIDATE)
        self.boxes = {name: tick_box(model.label, self._choose, model.summary) for name, model in FORECASTING.items()}
        self._objections = label("", "hint")
        self._models = Card(label("Models", "heading"), *self.boxes.values(), self._objections, spacing=4)
        self.folds = SettingsCard(session, "Training and scoring (folds)", FOLD_SETTINGS, stacked=True)
        self._proposal: dict[str, int] = {}
        self.propose_button = button("Use the folds that suit this data", lambda: session.set(**self._proposal), "link")
        self.folds.body.addWidget(self.propose_button)
        self._side = scrolling(column(self._models, self.folds, None), 270)
        self.add_side(self._side)
        self._winner = ""
        self.adopt_button = button("", self._adopt)
        self.adopt_button.setToolTip("The best of the models that can project a warmer climate.")
        self.options_button = button("Models and folds", self.refresh, "segment")
        self.options_button.setCheckable(True)
        for part in (self.options_button, self.adopt_button):
            self.heading.insertWidget(4, part)
        self.tabs.opened.connect(self.refresh)

    @property
    def stages(self) -> Sequence[Stage[Any]]:
        return (WAVES,) if self.tabs.question == _WAVES else (VALIDATION,)

    def begin(self) -> None:
        project = self.session.project
        data, defaults = project.current(DATA), Settings()
        untouched = all(getattr(project.settings, name) == getattr(defaults, name) for name in FOLD_SETTINGS)
        if data and untouched and not project.result(VALIDATION):
            self.session.set(**proposed_folds(data, project.settings) or {})
        if self.may_start_unasked():
            self._start_all()

    def start(self) -> None:
        if self.tabs.question == _METHODS:
            self._start_all()
        else:
            super().start()

    def may_start_unasked(self) -> bool:
        data = self.session.project.current(DATA)
        return data is not None and len(data.regions) <= _MOST_REGIONS_UNASKED

    def is_working(self) -> bool:
        return is_cross_checking(self.session) if self.tabs.question == _METHODS else super().is_working()

    def awaited(self) -> dict[str, str | Exhibit]:
        """Every tab stays, and only the open one decides whether there is work to offer."""
        if self.tabs.question != _METHODS:
            return super().awaited()
        if is_cross_checking(self.session):
            return {"methods": "Fitting the paper's model, the pooled model and the field's standard…"}
        return {} if cross_check(self.session.project) else {"methods": NOT_COMPUTED}

    def shown_in_place(self, awaited: dict[str, str | Exhibit]) -> dict[str, str | Exhibit]:
        return dict[str, str | Exhibit].fromkeys(("validation", "methods", "waves"), NOT_COMPUTED) | awaited

    def notices_of(self, results: catalogue.Results) -> list[Notice]:
        return cross_check_failures(self.session) if self.tabs.question == _METHODS else super().notices_of(results)

    def unfinished(self, stage: Stage[Any], shared: list[Any]) -> Exhibit | None:
        for so_far in shared[-1:]:
            sentence = (
                f"After {counted(len(so_far.folds), 'fold')}, {so_far.labels[ranking(so_far)[0]]} leads so far. "
                f"That can still change."
            )
            return Exhibit(sentence, scores(so_far, Cell()).blocks[:2]).marked_for(so_far.dataset)
        return None

    def refresh(self) -> None:
        super().refresh()
        project = self.session.project
        dataset, settings = project.current(DATA), project.settings
        self.subtitle.setText(
            "" if self.may_start_unasked() else "With so many regions this is slow, and waits for you."
        )
        self.options_button.setVisible(self.tabs.question != _METHODS)
        self._side.setVisible(self.options_button.isChecked() and self.tabs.question != _METHODS)
        objections = {name: model.objection(dataset) if dataset else "" for name, model in FORECASTING.items()}
        for name, box in self.boxes.items():
            box.setEnabled(not objections[name])
            box.setChecked(name in (settings.compare or FORECASTING) and not objections[name])
        self._objections.setText(" ".join(f"{text}." for text in objections.values() if text))
        self._objections.setVisible(any(objections.values()))
        self._models.setVisible(self.tabs.question == _MODELS)
        self.folds.refresh()
        self._proposal = (dataset and proposed_folds(dataset, settings)) or {}
        self.propose_button.setVisible(any(getattr(settings, name) != each for name, each in self._proposal.items()))
        self._offer_winner()

    def _start_all(self) -> None:
        super().start()
        if not cross_check(self.session.project):
            start_cross_check(self.session)

    def _offer_winner(self) -> None:
        project = self.session.project
        result = project.current(VALIDATION) if self.tabs.question == _MODELS else None
        ranked = [FORECASTING[result.ids[m]] for m in ranking(result)] if result else []
        best = next((model for model in ranked if model.fit and model.with_climate), None)
        self._winner = best.id if result and best and best is not chosen_model(result.dataset, project.settings) else ""
        self.adopt_button.setVisible(bool(self._winner))
        self.adopt_button.setText(f"Use {best.label}" if best else "")

    def _adopt(self) -> None:
        self.session.set(model=self._winner)
        self.go_to.emit("Fit")

    def _choose(self) -> None:
        ticked = [name for name, box in self.boxes.items() if box.isChecked()]
        if ticked:
            self.session.set(compare=ticked if len(ticked) < len(self.boxes) else ())
        self.refresh()
