"""A project's runs side by side."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from climort_engine.answer import tables
from climort_engine.answer.result import Answer
from climort_engine.common.messages import Notice
from climort_engine.common.settings import DECLARED, Settings
from climort_engine.data.checks import warnings_for
from climort_engine.data.dataset import Dataset
from climort_engine.fitted.fit import Fit
from climort_engine.project.project import Project
from climort_engine.project.stages import ANSWER, FIT


@dataclass(frozen=True)
class Entry:
    """One run, with its results if they are up to date."""

    name: str
    settings: Settings
    fit: Fit | None
    answer: Answer | None

    @property
    def warnings(self) -> list[Notice]:
        of_data = warnings_for(self.fit.dataset, self.fit.models_counts) if self.fit else []
        own = [notice for outcome in (self.fit, self.answer) if outcome for notice in outcome.notices if notice.warning]
        return list(dict.fromkeys(of_data + own))


@dataclass(frozen=True)
class Comparison:
    entries: tuple[Entry, ...]

    @classmethod
    def of(cls, project: Project) -> "Comparison":
        return cls(
            tuple(
                Entry(seen.run.name, seen.settings, seen.current(FIT), seen.current(ANSWER))
                for seen in project.by_run()
            )
        )

    @property
    def dataset(self) -> Dataset | None:
        """The one whose regions and ages are offered: the first fitted run's."""
        return next((entry.fit.dataset for entry in self.entries if entry.fit), None)

    def answered(self) -> Iterator[tuple[Entry, Fit, Answer]]:
        return ((entry, entry.fit, entry.answer) for entry in self.entries if entry.fit and entry.answer)

    @property
    def differing_settings(self) -> list[str]:
        return [name for name in DECLARED if len({getattr(entry.settings, name) for entry in self.entries}) > 1]

    def table(self) -> pd.DataFrame:
        parts = {(entry.name, fit.model): tables.answer(answer) for entry, fit, answer in self.answered()}
        return pd.concat(parts, names=["run", "model", None]).reset_index(["run", "model"]).reset_index(drop=True)
