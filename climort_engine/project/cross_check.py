"""The same data and scenarios under three methods."""

from climort_engine.project.comparison import Comparison, Entry
from climort_engine.project.project import Project
from climort_engine.project.stages import ANSWER, DATA, FIT

PAPER, POOLED, TWO_STAGE = "paper", "pooled", "two-stage"
"""The runs' names."""


def _models(project: Project) -> dict[str, str]:
    data = project.current(DATA)
    # Li-Lee would keep only the weeks that all regions have, and so would not see the same data.
    is_uneven = data is not None and ((counting := data.counting()) != counting[0]).any()
    return {PAPER: "dlnm-lc" if is_uneven else "auto", POOLED: "pooled", TWO_STAGE: "two-stage"}


def with_method_runs(project: Project) -> Project:
    """A run for each method, which differs from the current run only in its model."""
    start = project.run
    for name, model in _models(project).items():
        project = project.on(start.name).on(name)
        project = project.choose(start.settings.unlike(project.settings) | {"model": model})
    return project.on(start.name)


def method_runs(project: Project) -> list[Project]:
    """Those that exist, whatever has become of their settings."""
    return [seen for seen in project.by_run() if seen.run.name in (PAPER, POOLED, TWO_STAGE)]


def is_fitted_by_all(project: Project) -> bool:
    return bool(method_runs(project)) and all(
        project.choose({"model": model}).result(FIT) for model in _models(project).values()
    )


def cross_check(project: Project) -> Comparison | None:
    """Of the current run's data, scenarios and settings. None unless at least two methods have an answer for those."""
    if not method_runs(project):
        return None
    methods = {name: project.choose({"model": model}) for name, model in _models(project).items()}
    entries = (Entry(name, seen.settings, seen.current(FIT), seen.current(ANSWER)) for name, seen in methods.items())
    answered = tuple(entry for entry in entries if entry.fit and entry.answer)
    return Comparison(answered) if len(answered) > 1 else None
