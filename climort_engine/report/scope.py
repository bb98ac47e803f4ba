"""What a report covers: only results that are up to date, in the chosen sections and regions."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from climort_engine.analysis import PREVIOUS_STAGE, Analysis
from climort_engine.common.messages import InputError, Notice, listed
from climort_engine.common.progress import SILENT, Progress
from climort_engine.common.settings import SECTIONS
from climort_engine.fitted.fit import Fit

_MOST_DETAILED_REGIONS, _MOST_AGES = 4, 4


def why_missing(analysis: Analysis, section: str) -> str:
    """Empty when the section can be written."""
    fit = analysis.current("fit")
    if fit and not fit.effects and section in ("answer", "risk", "loadings", "attributable"):
        return "no climate"
    own_stages = {"validation": ("validation", "waves"), "projection": ("projection",), "answer": ("answer",)}
    stages = own_stages.get(section, ("fit",))
    if not any(analysis.current(stage) for stage in stages):
        return "out of date" if any(stage in analysis.results for stage in stages) else "not run"
    return ""


@dataclass(frozen=True, eq=False)
class Scope:
    analysis: Analysis
    fit: Fit
    regions: list[int]
    sections: list[str]

    @classmethod
    def of(cls, analysis: Analysis, progress: Progress = SILENT) -> "Scope":
        fit, settings = analysis.current("fit"), analysis.settings
        if fit is None:
            raise InputError("A report needs a fit that is up to date. Fit the model first.")
        names = fit.dataset.regions
        if unknown := [name for name in settings.report_regions if name not in names]:
            raise InputError(f"The report cannot show {listed(unknown)} (report_regions). Choose from {listed(names)}.")
        regions = [r for r, name in enumerate(names) if name in (settings.report_regions or names)]
        if fit.effects:
            # A scenario that cannot be used is no reason to withhold the rest.
            with suppress(InputError):
                analysis = analysis.up_to("answer", progress)
        sections = [each for each in SECTIONS if each in (settings.sections or SECTIONS)]
        return cls(analysis, fit, regions, [each for each in sections if not why_missing(analysis, each)])

    @property
    def names(self) -> list[str]:
        return [self.fit.dataset.regions[r] for r in self.regions]

    @property
    def has_all_regions(self) -> bool:
        return len(self.regions) == len(self.fit.dataset.regions)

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

    def notices(self) -> dict[str, tuple[Notice, ...]]:
        return {stage: result.notices for stage in PREVIOUS_STAGE if (result := self.analysis.current(stage))}
