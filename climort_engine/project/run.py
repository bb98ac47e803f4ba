"""A run: one choice of settings, with the latest result of each stage."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NamedTuple

from climort_engine import __version__
from climort_engine.common.settings import RECOMMENDABLE, Settings
from climort_engine.project.inputs import Key
from climort_engine.project.names import named
from climort_engine.project.stages import ADVICE, Outcome, Stage


class _View(NamedTuple):
    names: Mapping[str, str]
    outcome: Any
    adjusted: dict[tuple[Any, ...], Any]


@dataclass(frozen=True, eq=False)
class Result(Generic[Outcome]):
    stage: Stage[Outcome]
    outcome: Outcome
    """With placeholders for names."""
    key: Key
    settings: Settings
    version: str = __version__
    """Of the Climort that computed it."""
    _views: list[_View] = field(default_factory=list, repr=False)

    def shown(self, names: Mapping[str, str], settings: Settings) -> Outcome | None:
        """The same object every time, so that whatever was drawn or derived from it can be kept."""
        view = next((view for view in self._views if view.names == names), None)
        if view is None:
            view = _View(names, named(self.outcome, names), {})
            # A worker may still be using the names from before a change.
            self._views[:] = [view, *self._views[:2]]
        if (light := tuple(getattr(settings, name) for name in self.stage.adjusts_for)) not in view.adjusted:
            view.adjusted[light] = self.stage.adjust(view.outcome, settings)
        outcome: Outcome | None = view.adjusted[light]
        return outcome

    def last_shown(self, names: Mapping[str, str]) -> Outcome:
        """Once it is out of date, its placeholders may stand for other regions and scenarios."""
        if not self._views:
            self.shown(names, self.settings)
        outcome: Outcome = self._views[0].outcome
        return outcome


@dataclass(frozen=True, eq=False)
class Run:
    name: str = "Run 1"
    settings: Settings = field(default_factory=Settings)
    following: frozenset[str] = frozenset()
    """The settings that take whatever is recommended for the data."""
    results: Mapping[Stage[Any], Result[Any]] = field(default_factory=dict)
    """Up to date or not."""
    identity: object = field(default_factory=object)
    """Stays the same through every change, a new name included."""

    def choose(self, settings: Mapping[str, Any]) -> "Run":
        """These settings are the user's from now on."""
        return replace(self, settings=self.settings.changed(settings), following=self.following.difference(settings))

    def follow(self, names: Iterable[str]) -> "Run":
        """These settings take the recommended values, or their defaults, now and whenever the data changes."""
        names, advice = set(names), self.results.get(ADVICE)
        advised = {name: advice.outcome.value_of(name) if advice else getattr(Settings(), name) for name in names}
        return replace(self, settings=self.settings.changed(advised), following=self.following | names & RECOMMENDABLE)

    def with_result(self, result: Result[Any]) -> "Run":
        run = replace(self, results={**self.results, result.stage: result})
        return run.follow(self.following) if result.stage is ADVICE else run
