"""The list of scenarios."""

from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import PurePath

from climort_engine.charts.palette import scenario_colour
from climort_engine.common.weeks import iso_years
from climort_engine.data.inputs import Scenario, proposed_name
from climort_engine.files.reading import Reading
from climort_engine.project.project import Project
from climort_engine.project.stages import DATA
from climort_gui.importing.file_card import FileCard
from climort_gui.projecting.ipcc_card import are_located, usual_scenarios
from climort_gui.projecting.scenario_dialog import ScenarioDialog
from climort_gui.session import Session
from climort_gui.widgets.basics import ShortenedLabel, add, button, clear, column, label, row

_UNCHANGED = "No further warming"
_USUAL_PATH = ((2.0, 2050),)


def proposed_scenarios(project: Project) -> tuple[Scenario, ...]:
    """For someone who has brought no scenario: the IPCC's, or a plain what-if where the places are not known."""
    if are_located(project):
        return usual_scenarios()
    (degrees, year), data = _USUAL_PATH[0], project.latest(DATA)
    year = max(year, int(iso_years(data.weeks[-1:])[0]) + 20) if data else year
    warming = Scenario("", (), ((degrees, year),))
    return Scenario(_UNCHANGED, (), ((0.0, year),)), replace(warming, name=warming.warming_text)


class ScenarioCard(FileCard):
    def __init__(self, session: Session) -> None:
        hint = "A warming path, or a climate model's daily output."
        super().__init__(session, "scenario", "Your own", hint)
        self.editor: ScenarioDialog | None = None
        self._rows = column(spacing=0)
        self._shown: tuple[Scenario, ...] = ()
        self.add_button.setText("Files…")
        self.warming_button = button("Warming…", partial(self.edit, None), "link", "Add a warming path")
        self.heading.setSpacing(0)
        add(self.heading, self.warming_button)
        self.body.insertLayout(2, self._rows)
        self.read.connect(self._add_reading)

    @property
    def _scenarios(self) -> tuple[Scenario, ...]:
        return self._session.project.scenarios

    def refresh(self) -> None:
        self.show_files((), hint=all(each.ssp for each in self._scenarios))
        if self._shown == self._scenarios:
            return
        self._shown = self._scenarios
        clear(self._rows)
        for s, scenario in enumerate(self._scenarios):
            if scenario.ssp:
                continue
            swatch = label("●", wrap=False)
            swatch.setStyleSheet(f"color: {scenario_colour(s)}; padding-right: 5px")
            line = row(swatch, (ShortenedLabel(scenario.name), 1), spacing=0)
            actions = [("↑", self._promote, "Move up")] * bool(s) + [("Edit…", self.edit, "Edit")]
            for text, act, name in (*actions, ("×", self._remove, "Remove")):
                add(line, control := button(text, partial(act, scenario), "link", f"{name} {scenario.name}"))
                control.setToolTip(name)
            add(self._rows, line)
        if len(self._scenarios) > 1 and not self._scenarios[0].ssp:
            add(self._rows, label("The others are compared with the first.", "hint"))

    def edit(self, scenario: Scenario | None) -> None:
        taken = {each.name for each in self._scenarios if each is not scenario}
        self.editor = ScenarioDialog(self.window(), self._session, scenario or Scenario("", (), _USUAL_PATH), taken)
        self.editor.finished.connect(lambda: setattr(self, "editor", None))
        self.editor.used.connect(partial(self._put, scenario))
        self.editor.open()

    def _put(self, old: Scenario | None, new: Scenario) -> None:
        scenarios = [new if each is old else each for each in self._scenarios] if old else [*self._scenarios, new]
        if old is None and len(scenarios) == 1 and new.name != _UNCHANGED and new.warming[-1][0]:
            # Warming means little without something to compare it with.
            scenarios.insert(0, Scenario(_UNCHANGED))
        last = max((each.warming[-1][1] for each in scenarios if each.warming and each.name != _UNCHANGED), default=0)
        if last and scenarios[0].name == _UNCHANGED and scenarios[0] is not new and not scenarios[0].readings:
            scenarios[0] = Scenario(_UNCHANGED, (), ((0.0, last),))
        self._session.edit(scenarios=tuple(scenarios))

    def _add_reading(self, reading: Reading, _: Reading | None) -> None:
        """Each file starts a scenario. The models within one file join one."""
        for scenario in self._scenarios:
            if any(each.checksums and each.checksums == reading.checksums for each in scenario.readings):
                kept = [each for each in scenario.readings if not each.is_same_file(reading)]
                return self._put(scenario, Scenario(scenario.name, (*kept, reading)))
        stem = proposed_name(PurePath(next(iter(reading.checksums), reading.name)).stem)
        names = (f"{stem} ({number})" if number > 1 else stem for number in count(1))
        name = next(name for name in names if all(each.name != name for each in self._scenarios))
        return self._session.edit(scenarios=(*self._scenarios, Scenario(name, (reading,))))

    def _promote(self, scenario: Scenario) -> None:
        order = list(self._scenarios)
        at = order.index(scenario)
        order[at - 1 : at + 1] = scenario, order[at - 1]
        self._session.edit(scenarios=tuple(order))

    def _remove(self, scenario: Scenario) -> None:
        self._session.edit(scenarios=tuple(each for each in self._scenarios if each is not scenario))
