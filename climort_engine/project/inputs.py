"""What a run's results depend on, with the names taken out."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from climort_engine.common.progress import Progress
from climort_engine.common.settings import Settings
from climort_engine.project.names import region_placeholder, scenario_placeholder
from climort_engine.project.stages import ADVICE, Stage, Task

if TYPE_CHECKING:
    from climort_engine.data.inputs import Scenario
    from climort_engine.data.regions import Regions
    from climort_engine.files.reading import Reading

Key = tuple[Any, ...]
"""Equal keys give equal results."""


@dataclass(frozen=True, eq=False)
class Inputs:
    readings: tuple[Reading, ...]
    scenarios: tuple[Scenario, ...]
    settings: Settings
    following: frozenset[str]
    book: tuple[Reading, ...]

    def key(self, stage: Stage[Any]) -> Key:
        if stage not in self._keys:
            settings = self._settings_for(stage)
            free = self.following if stage is ADVICE else ()
            own = {name: getattr(settings, name) for name in stage.settings if name not in free}
            scenarios = [
                (scenario.name, scenario.readings, scenario.warming, scenario.ssp) for scenario in self._scenarios
            ]
            self._keys[stage] = (
                self.key(stage.rests_on) if stage.rests_on else self.readings,
                (scenarios, settings.rename) if stage.uses_scenarios else (),
                (self.book, self._named_in_book) if stage.uses_book else (),
                own,
            )
        return self._keys[stage]

    def task(self, stage: Stage[Any], progress: Progress) -> Task:
        book = tuple(
            replace(each, table=each.table.replace({"region": self._named_in_book}))
            if each.kind == "portfolio"
            else each
            for each in (self.book if stage.uses_book else ())
        )
        return Task(self.readings, self._scenarios, self._settings_for(stage), self.following, progress, book)

    @cached_property
    def _named_in_book(self) -> dict[str, str]:
        """A portfolio may call regions by their new names."""
        new = {self._regions.shown[name].casefold(): name for name in self._regions.in_file} if self.readings else {}
        said = {name for each in self.book if each.kind == "portfolio" for name in each.regions}
        return {name: new[name.casefold()] for name in said if name.casefold() in new}

    @cached_property
    def names(self) -> dict[str, str]:
        """What each placeholder stands for."""
        regions = self._regions.shown.values() if self.readings else ()
        return {region_placeholder(r): name for r, name in enumerate(regions)} | {
            scenario_placeholder(s): scenario.name for s, scenario in enumerate(self.scenarios)
        }

    @cached_property
    def _keys(self) -> dict[Stage[Any], Key]:
        return {}

    @cached_property
    def _regions(self) -> Regions:
        from climort_engine.data.regions import Regions

        return Regions.of_deaths([reading for reading in self.readings if reading.kind == "deaths"], self.settings)

    @cached_property
    def _scenarios(self) -> tuple[Scenario, ...]:
        """Names that cannot be used stay, for the stage to refuse."""
        if not self.scenarios:
            return ()
        from climort_engine.data.inputs import unusable_name

        if unusable_name(self.scenarios):
            return self.scenarios
        return tuple(replace(scenario, name=scenario_placeholder(s)) for s, scenario in enumerate(self.scenarios))

    def _settings_for(self, stage: Stage[Any]) -> Settings:
        if not (self.settings.rename and self.readings):
            return self.settings
        files = [reading for reading in self.readings if reading.kind != "deaths"]
        files += [reading for scenario in self.scenarios if stage.uses_scenarios for reading in scenario.readings]
        settings = self._regions.without_labels(self.settings, files)
        if "where" in stage.settings and any(scenario.ssp for scenario in self.scenarios):
            from climort_engine.places.find import named

            # A new name is no mere label where it is all that says where a region is.
            renamed = [(name, shown) for name, shown in self._regions.shown.items() if shown != name]
            hints = [f"{name}={shown}" for name, shown in renamed if not named(name) and named(shown)]
            return settings.changed({"where": (*settings.where, *hints)})
        return settings
