"""What a report covers: only results that are up to date, in the chosen sections and regions."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from climort_engine.charts.exhibit import Cell
from climort_engine.common.messages import InputError, Notice, listed
from climort_engine.common.progress import SILENT, Progress
from climort_engine.common.settings import SECTIONS
from climort_engine.fitted.fit import Fit
from climort_engine.project.project import Project
from climort_engine.project.run import Result
from climort_engine.project.stages import ANSWER, FACTORS, FIT, PROJECTION, STAGES, VALIDATION, WAVES, Stage

_MOST_DETAILED_REGIONS, _MOST_AGES = 4, 4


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
    def overall(self) -> Cell:
        """All ages, in all regions if the report covers them, and else in its first."""
        return Cell(self.regions[0], all_regions=self.has_all_regions, all_ages=True)

    @property
    def detailed(self) -> bool:
        """With many regions, each gets only its main charts."""
        return len(self.regions) <= _MOST_DETAILED_REGIONS

    @property
    def oldest(self) -> int:
        return len(self.fit.dataset.ages) - 1

    @property
    def ages(self) -> list[int]:
        """The age groups that get charts of their own."""
        return sorted(set(np.linspace(self.oldest, 0, _MOST_AGES if self.detailed else 1).round().astype(int).tolist()))

    @property
    def results(self) -> list[Result[Any]]:
        return list(filter(None, map(self.project.result, STAGES)))

    def notices(self) -> dict[str, tuple[Notice, ...]]:
        return {stage.name: outcome.notices for stage in STAGES if (outcome := self.project.current(stage))}

    @property
    def fitted_by(self) -> str:
        """The version of Climort."""
        return next(result.version for result in self.results if result.stage is FIT)
