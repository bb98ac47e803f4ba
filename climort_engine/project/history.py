"""Undo and redo: a list of a project's earlier values, each with its results."""

from dataclasses import fields, is_dataclass
from typing import Any
from weakref import WeakKeyDictionary

from climort_engine.common.messages import listed
from climort_engine.common.settings import DECLARED
from climort_engine.project.project import Project
from climort_engine.project.run import Result

MOST_STEPS = 200
MOST_BYTES = 1_500_000_000
"""Of results that only earlier steps hold. Beyond it the oldest steps lose their results, but can still be undone."""
_SIZES: WeakKeyDictionary[Result[Any], dict[int, int]] = WeakKeyDictionary()


class History:
    def __init__(self, project: Project) -> None:
        self.project = project
        self._earlier: list[Project] = []
        self._later: list[Project] = []

    def change_to(self, project: Project) -> None:
        """A new result, or another current run, is no step."""
        known = [result for step in (self.project, *self._earlier, *self._later) for result in step.results]
        if project.differs_from(self.project):
            self._earlier, self._later = [*self._earlier, self.project][-MOST_STEPS:], []
        self.project = project.with_results(dict.fromkeys([*project.results, *known]))
        self._spare_memory()

    def undo(self) -> None:
        self._step(self._earlier, self._later)

    def redo(self) -> None:
        self._step(self._later, self._earlier)

    @property
    def undoes(self) -> str:
        """In words; empty when there is nothing to undo."""
        return describe(self._earlier[-1], self.project) if self._earlier else ""

    @property
    def redoes(self) -> str:
        return describe(self.project, self._later[-1]) if self._later else ""

    def _step(self, source: list[Project], target: list[Project]) -> None:
        if source:
            target.append(self.project)
            self.project = source.pop().with_results(self.project.results)

    def _spare_memory(self) -> None:
        held: dict[int, int] = {}
        counted = set(self.project.results)
        present = {place for result in counted for place in _sizes(result)}
        for at, step in reversed(list(enumerate(self._earlier))):
            if uncounted := set(step.results) - counted:
                counted |= uncounted
                held |= {
                    place: n for result in uncounted for place, n in _sizes(result).items() if place not in present
                }
                if sum(held.values()) > MOST_BYTES:
                    self._earlier[: at + 1] = map(Project.without_results, self._earlier[: at + 1])
                    return


def describe(before: Project, after: Project) -> str:
    if (earlier := before.readings + before.book) != (later := after.readings + after.book):
        gone, new = (
            [reading.name for reading in one if reading not in other]
            for one, other in ((earlier, later), (later, earlier))
        )
        return f"{'reading' if gone and new else 'adding' if new else 'removing'} {listed(new or gone, 2)}"
    if before.scenarios != after.scenarios:
        return "the change of scenarios"
    if before.additions != after.additions:
        return "the change to the report"
    if len(before.runs) != len(after.runs):
        (name, *_) = {run.name for run in before.runs} ^ {run.name for run in after.runs}
        return f"{'adding' if len(after.runs) > len(before.runs) else 'deleting'} {name}"
    pairs = list(zip(before.runs, after.runs, strict=True))
    labels = [
        declared.label
        for name, declared in DECLARED.items()
        if any(
            getattr(old.settings, name) != getattr(new.settings, name) or name in old.following ^ new.following
            for old, new in pairs
            if name not in old.following & new.following
        )
    ]
    return f"the change of {listed([f'“{label}”' for label in labels], 2)}" if labels else "the new name"


def _sizes(result: Result[Any]) -> dict[int, int]:
    """The bytes of each large array, by its identity, since results share some."""

    def visit(part: Any) -> None:
        if hasattr(part, "nbytes"):
            sizes[id(part)] = part.nbytes
        elif isinstance(part, tuple) or is_dataclass(part):
            for inner in part if isinstance(part, tuple) else (getattr(part, field.name) for field in fields(part)):
                visit(inner)

    if result not in _SIZES:
        sizes: dict[int, int] = {}
        visit(result.outcome)
        _SIZES[result] = {place: size for place, size in sizes.items() if size > 10_000}
    return _SIZES[result]
