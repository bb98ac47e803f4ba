"""Tick the IPCC's scenarios, and see where the regions are taken to be."""

from functools import partial

from climort_engine.common.messages import counted, listed
from climort_engine.data.inputs import SSPS, USUAL_SSPS, Scenario
from climort_engine.data.whereabouts import whereabouts
from climort_engine.project.project import Project
from climort_gui.placing.places_dialog import PlacesDialog
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, button, column, label, row, tick_box


def are_located(project: Project) -> bool:
    return all(len(region.options) == 1 for region in whereabouts(project.readings, project.settings))


def usual_scenarios() -> tuple[Scenario, ...]:
    return tuple(map(Scenario.of_ipcc, USUAL_SSPS))


class IpccCard(Card):
    def __init__(self, session: Session) -> None:
        self._session, self._shown = session, object()
        self.dialog: PlacesDialog | None = None
        self.boxes = {
            ssp: tick_box(f"{name}, {words}", partial(self._toggle, ssp)) for ssp, (name, words) in SSPS.items()
        }
        self._where = label("", "hint")
        self.where_button = button("", self._locate, "link", "Say where the regions are")
        super().__init__(
            label("IPCC scenarios, to 2100", "heading"),
            column(*self.boxes.values(), spacing=5),
            row((self._where, 1), self.where_button, spacing=0),
        )

    def refresh(self) -> None:
        project = self._session.project
        for ssp, box in self.boxes.items():
            box.setChecked(any(scenario.ssp == ssp for scenario in project.scenarios))
        inputs = project.readings, *(getattr(project.settings, name) for name in ("where", "rename", "regions"))
        if inputs == self._shown:
            return
        self._shown, regions = inputs, whereabouts(project.readings, project.settings)
        unknown = [region.shown for region in regions if len(region.options) != 1]
        places = [
            region.options[0].label if len(regions) < 3 else region.options[0].name
            for region in regions
            if len(region.options) == 1
        ]
        where = listed(places) if len(places) < 3 else f"{places[0]} and {counted(len(places) - 1, 'more place')}"
        self._where.setText(f"They need a place for {listed(unknown, 2)}." if unknown else f"For {where}.")
        self.where_button.setText("Say where…" if unknown else "Change…")
        for box in self.boxes.values():
            box.setEnabled(not unknown or box.isChecked())

    def _toggle(self, ssp: str) -> None:
        scenarios = self._session.project.scenarios
        own = [each for each in scenarios if each.ssp and each.ssp != ssp] + [Scenario.of_ipcc(ssp)] * self.boxes[
            ssp
        ].isChecked()
        self._session.edit(
            scenarios=(*(each for each in scenarios if not each.ssp), *sorted(own, key=lambda each: each.ssp))
        )

    def _locate(self) -> None:
        were_located = are_located(self._session.project)
        self.dialog = PlacesDialog(self.window(), self._session, "Use these places")
        self.dialog.finished.connect(lambda: setattr(self, "dialog", None))
        if not were_located:
            self.dialog.used.connect(self._start_with_the_usual)
        self.dialog.open()

    def _start_with_the_usual(self) -> None:
        scenarios = self._session.project.scenarios
        if not any(each.ssp for each in scenarios):
            self._session.edit(scenarios=(*scenarios, *usual_scenarios()))
