"""Configure: choose the model, and see what the settings mean for this data."""

from climort_engine.common.messages import InputError
from climort_engine.exhibits import catalogue
from climort_engine.exhibits.of_settings import Plan
from climort_engine.models.catalogue import chosen_model
from climort_engine.project.stages import DATA
from climort_gui.panes.pane import Pane
from climort_gui.session import Session
from climort_gui.widgets.advice_card import AdviceCard
from climort_gui.widgets.basics import add, column, label, row, scrolling
from climort_gui.widgets.settings_form import SettingsCard
from climort_gui.widgets.topic_tabs import TopicTabs

_GROUPS = {
    "Model": ("model",),
    "Waves": ("waves", "heat_threshold", "cold_threshold", "wave_percentile", "wave_days"),
    "Risk curves": ("max_lag", "exposure_df", "lag_df", "exposure_knots", "time_df", "centre"),
    "Fitting": ("family", "max_iterations", "tolerance", "intervals", "sarima_search"),
}


class ConfigurePane(Pane):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Configure", "The paper is Min, Li, Nagler and Li, 2025.", shows_notes=True)
        self.advice = AdviceCard(session)
        self.cards = [SettingsCard(session, title, names) for title, names in _GROUPS.items()]
        self.fields = {name: field for card in self.cards for name, field in card.fields.items()}
        self._model_summary = label()
        self._shown: Plan | None = None
        add(self.cards[0].body, self._model_summary)
        self.tabs = TopicTabs(session, catalogue.CONFIGURE)
        self.heading.insertLayout(1, self.advice.switch)
        add(self.heading, self.tabs.pickers.places)
        # Below the form, so that a notice coming or going does not move the field being edited.
        self.body.removeWidget(self.notices)
        preview = column(self.advice, (self.tabs, 1), self.notices)
        add(
            self.body,
            (
                row(
                    scrolling(column(*self.cards, None, margins=(0, 0, 4, 0)), 480),
                    (preview, 1),
                    spacing=12,
                ),
                1,
            ),
        )

    def refresh(self) -> None:
        dataset, settings = self.session.project.current(DATA), self.session.project.settings
        if dataset is None:
            self._shown = None
            self._preview(None, "Import data first.")
            return
        self.advice.refresh()
        # Checking every region's design takes seconds in a large study, and any job's end refreshes the pane.
        if self._shown == (plan := Plan(dataset, settings)):
            return
        self._shown = plan
        for card in self.cards:
            card.refresh(plan.uses)
        self.fields["waves"].show_in_force(*plan.waves_in_force())
        model = chosen_model(dataset, settings)
        self._model_summary.setText(f"{model.label}: {model.summary}")
        try:
            self.notices.show_notices(plan.notices())
        except InputError as error:
            self.notices.show_notices((), error)
            self._preview(None, "There is no preview until the settings can be fitted.")
        else:
            self._preview(plan if model.with_climate else None, "This model does not use the weather.")

    def _preview(self, plan: Plan | None, otherwise: str) -> None:
        self.tabs.show_results(catalogue.Results(plan=plan), {"plan": otherwise})
