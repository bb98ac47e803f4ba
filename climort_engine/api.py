"""Climort from Python. What this module exports is kept working from release to release; nothing else is."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from climort_engine.common.messages import InputError, listed
from climort_engine.common.settings import RECOMMENDABLE, Settings
from climort_engine.data.inputs import Scenario
from climort_engine.export.tidy import tidy_tables
from climort_engine.files import choices as _choices
from climort_engine.files import read as _files
from climort_engine.files.choices import Choices
from climort_engine.files.reading import KEYS, Reading
from climort_engine.project.project import Project
from climort_engine.project.stages import ANSWER, FACTORS, FIT, PROJECTION, STAGES, VALIDATION, VALUATION
from climort_engine.project_file import archive
from climort_engine.report.write import write_reports

__all__ = [
    "Analysis",
    "InputError",
    "Scenario",
    "Settings",
    "notices",
    "open_project",
    "read",
    "recommend",
    "run",
    "save_project",
    "tables",
    "write_report",
]


@dataclass(frozen=True, eq=False)
class Analysis:
    """A project, seen from its current run. Its other runs and all results travel with it."""

    readings: tuple[Reading, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    settings: Settings = field(default_factory=Settings)
    _origin: Project = field(default_factory=Project, repr=False)

    @classmethod
    def example(cls) -> "Analysis":
        return _analysis(Project.example())


def _analysis(project: Project) -> Analysis:
    return Analysis(project.readings, project.scenarios, project.settings, project)


def _project(analysis: Analysis) -> Project:
    """With whatever `dataclasses.replace` has changed."""
    project = replace(analysis._origin, readings=tuple(analysis.readings), scenarios=tuple(analysis.scenarios))
    return project.choose(analysis.settings.unlike(project.settings))


def read(kind: str, path: str | Path, **choices: Any) -> Reading:
    """Read a file of deaths, population or climate. Its `table` is a DataFrame."""
    if kind not in KEYS:
        raise InputError(f"A file cannot be read as “{kind}”. Use {listed(KEYS, last='or')}.")
    try:
        return _files.read_file(kind, Path(path), Choices(**choices))
    except _choices.Question as question:
        # Scenarios are read here too.
        if question.choice != "century":
            raise
        return read(kind, path, **choices | {"century": "future"})


def recommend(analysis: Analysis) -> Analysis:
    """A new analysis with the settings that suit its data. Those that are not at their defaults are kept."""
    return _analysis(
        _project(analysis).follow(RECOMMENDABLE.difference(analysis.settings.unlike(Settings()))).advised()
    )


def run(analysis: Analysis, *, validate: bool = False) -> Analysis:
    """A new analysis that is fitted, projected if it has scenarios, and back-tested if asked."""
    project = _project(analysis).advised().up_to(FIT)
    for stage in (ANSWER, FACTORS, VALUATION, VALIDATION, PROJECTION):
        if validate if stage is VALIDATION else project.can_have(stage):
            project = project.up_to(stage)
    return _analysis(project)


def tables(analysis: Analysis) -> dict[str, pd.DataFrame]:
    """The results that are up to date, named as the batch command's CSV files are."""
    return dict(tidy_tables(_project(analysis)))


def notices(analysis: Analysis) -> list[str]:
    """What was assumed or left out. Those that put the results in doubt start with "Warning"."""
    outcomes = filter(None, map(_project(analysis).current, STAGES))
    distinct = dict.fromkeys(notice for outcome in outcomes for notice in outcome.notices)
    return [f"{'Warning: ' * notice.warning}{notice.text}" for notice in distinct]


def write_report(analysis: Analysis, path: str | Path) -> list[str]:
    """The name's ending chooses the format: .pdf, .html, .docx or .xlsx. Returns any warnings about the file."""
    return [notice.text for notice in write_reports(_project(analysis), [Path(path)])]


def save_project(analysis: Analysis, path: str | Path) -> None:
    """Write the data, the runs and the results that are up to date. The file is replaced whole or not at all."""
    archive.save_project(_project(analysis), path)


def open_project(path: str | Path) -> Analysis:
    """Read a project with its results. Nothing is computed again, and no other file is needed."""
    return _analysis(archive.open_project(path))
