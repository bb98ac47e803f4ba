"""What a report covers: only results that are up to date, in the chosen sections and regions."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from climort_engine.charts.exhibit import Cell, Table
from climort_engine.common.messages import InputError, Notice, listed
from climort_engine.common.progress import SILENT, Progress
from climort_engine.common.settings import SECTIONS
from climort_engine.exhibits.catalogue import Results
from climort_engine.fitted.fit import Fit
from climort_engine.project.project import Project
from climort_engine.project.run import Result
from climort_engine.project.stages import ANSWER, FACTORS, FIT, PROJECTION, STAGES, VALIDATION, WAVES, Stage

MOST_PANELS = 12


def proposed_title(regions: Sequence[str]) -> str:
    return f"Heat, cold and mortality in {listed(regions) if len(regions) <= 3 else f'{len(regions)} regions'}"


def why_missing(project: Project, section: str) -> str:
    """Empty when the section can be written."""
    fit = project.current(FIT)
    if fit and not fit.effects and section in ("answer", "risk", "loadings", "attributable", "actuarial"):
        return "no climate"
    own_stages: dict[str, tuple[Stage[Any], ...]] = {
        "validation": (VALIDATION, WAVES),
        "projection": (PROJECTION,),
        "answer": (ANSWER,),
        "actuarial": (FACTORS,),
    }
    stages = own_stages.get(section, (FIT,))
    if not any(map(project.current, stages)):
        return "out of date" if any(map(project.latest, stages)) else "not run"
    return ""


@dataclass(frozen=True, eq=False)
class Scope:
    project: Project
    fit: Fit
    regions: list[int]
    sections: list[str]

    @classmethod
    def of(cls, project: Project, progress: Progress = SILENT) -> "Scope":
        fit, settings = project.current(FIT), project.settings
        if fit is None:
            raise InputError("A report needs a fit that is up to date. Fit the model first.")
        names = fit.dataset.regions
        if unknown := [name for name in settings.report_regions if name not in names]:
            raise InputError(f"The report cannot show {listed(unknown)} (report_regions). Choose from {listed(names)}.")
        regions = [r for r, name in enumerate(names) if name in (settings.report_regions or names)]
        if fit.effects:
            # A scenario that cannot be used is no reason to withhold the rest.
            with suppress(InputError):
                project = project.up_to(ANSWER, progress)
        sections = [each for each in SECTIONS if each in (settings.sections or SECTIONS)]
        return cls(project, fit, regions, [each for each in sections if not why_missing(project, each)])

    @property
    def names(self) -> list[str]:
        return [self.fit.dataset.regions[r] for r in self.regions]

    @property
    def has_all_regions(self) -> bool:
        return len(self.regions) == len(self.fit.dataset.regions)

    @property
    def is_brief(self) -> bool:
        return self.project.settings.length == "brief"

    @cached_property
    def results(self) -> Results:
        return Results.of(self.project)

    @cached_property
    def _by_size(self) -> list[int]:
        deaths = np.nansum(self.fit.dataset.deaths, axis=(1, 2))
        return sorted(self.regions, key=lambda region: -deaths[region])

    @property
    def largest(self) -> int:
        return self._by_size[0]

    @property
    def drawn(self) -> list[int]:
        """The regions that get a panel of their own."""
        return sorted(self._by_size[:MOST_PANELS])

    @property
    def focus(self) -> str | None:
        """Totals are over every region, so a report of only some leads with its largest."""
        return None if self.has_all_regions else self.fit.dataset.regions[self.largest]

    @property
    def overall(self) -> Cell:
        return Cell(self.largest, all_regions=self.has_all_regions, all_ages=True)

    def own_rows(self, table: Table) -> Table:
        if "Region" not in table.frame:
            return table
        kept = table.frame["Region"].isin(self.names).to_numpy()
        marks = {(int(kept[:row].sum()), column): mark for (row, column), mark in table.marks.items() if kept[row]}
        return replace(table, frame=table.frame[kept], marks=marks)

    @property
    def oldest(self) -> int:
        return len(self.fit.dataset.ages) - 1

    def ages(self, most: int) -> list[int]:
        """Spread evenly, and always with the oldest."""
        return sorted(set(np.linspace(self.oldest, 0, most).round().astype(int).tolist()))

    @property
    def computed(self) -> list[Result[Any]]:
        return list(filter(None, map(self.project.result, STAGES)))

    def notices(self) -> dict[str, tuple[Notice, ...]]:
        return {stage.name: outcome.notices for stage in STAGES if (outcome := self.project.current(stage))}

    @property
    def fitted_by(self) -> str:
        """The version of Climort."""
        return next(result.version for result in self.computed if result.stage is FIT)
