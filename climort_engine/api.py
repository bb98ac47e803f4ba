"""Climort from Python. What this module exports is kept working from release to release; nothing else is."""

from pathlib import Path
from typing import Any

import pandas as pd

from climort_engine.analysis import PREVIOUS_STAGE, Analysis
from climort_engine.common.messages import InputError, listed
from climort_engine.common.progress import SILENT
from climort_engine.common.settings import RECOMMENDABLE, Settings
from climort_engine.data.inputs import Scenario
from climort_engine.export.tidy import tidy_tables
from climort_engine.files import read as _files
from climort_engine.files.choices import Choices
from climort_engine.files.reading import KEYS, Reading
from climort_engine.project_file.archive import open_project, save_project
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


def read(kind: str, path: str | Path, **choices: Any) -> Reading:
    """Read a file of deaths, population or climate. Its `table` is a DataFrame."""
    if kind not in KEYS:
        raise InputError(f"A file cannot be read as “{kind}”. Use {listed(KEYS, last='or')}.")
    return _files.read_file(kind, Path(path), Choices(**choices))


def recommend(analysis: Analysis) -> Analysis:
    """A new analysis with the settings that suit its data. Those that are not at their defaults are kept."""
    untouched = (name for name in RECOMMENDABLE if getattr(analysis.settings, name) == getattr(Settings(), name))
    return analysis.follow(untouched).advised(SILENT)


def run(analysis: Analysis, *, validate: bool = False) -> Analysis:
    """A new analysis that is fitted, projected if it has scenarios, and back-tested if asked."""
    analysis = analysis.advised(SILENT).up_to("fit", SILENT)
    with_climate = analysis.current("fit").effects
    for stage, wanted in (("answer", with_climate), ("validation", validate), ("projection", analysis.scenarios)):
        if wanted:
            analysis = analysis.up_to(stage, SILENT)
    return analysis


def tables(analysis: Analysis) -> dict[str, pd.DataFrame]:
    """The results that are up to date, named as the batch command's CSV files are."""
    return tidy_tables(analysis)


def notices(analysis: Analysis) -> list[str]:
    """What was assumed or left out. Those that put the results in doubt start with "Warning"."""
    results = filter(None, map(analysis.current, PREVIOUS_STAGE))
    distinct = dict.fromkeys(each for result in results for each in result.notices)
    return [f"{'Warning: ' * each.warning}{each.text}" for each in distinct]


def write_report(analysis: Analysis, path: str | Path) -> list[str]:
    """The name's ending chooses the format: .pdf, .html, .docx or .xlsx. Returns any warnings about the file."""
    return [each.text for each in write_reports(analysis, [Path(path)])]
