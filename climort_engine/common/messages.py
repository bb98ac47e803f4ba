"""What the engine tells the user: refusals, notices, and the grammar they need."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

OUT_OF_MEMORY = "The computer ran out of memory. Use fewer regions or paths, or close other programs."


class Fix(NamedTuple):
    """A change of settings that the window offers as a button. One with no settings offers a warming path."""

    label: str
    settings: tuple[tuple[str, Any], ...]


class InputError(Exception):
    """The user's files or settings cannot be used. The message names the place and the cure."""

    def __init__(self, message: str, problems: tuple[str, ...] = (), fix: Fix | None = None) -> None:
        super().__init__(message)
        self.problems, self.fix = problems, fix


@dataclass(frozen=True)
class Notice:
    """Something that was assumed or left out. A warning also puts the results in doubt."""

    text: str
    warning: bool = False
    fix: Fix | None = None
    grave: bool = False
    """A warning that the results are probably wrong, and not only uncertain."""


def gravest_first(notices: Iterable[Notice]) -> list[Notice]:
    return sorted(dict.fromkeys(notices), key=lambda notice: (not notice.grave, not notice.warning, not notice.fix))


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(names: Iterable[object], most: int = 8, last: str = "and") -> str:
    words = [str(name) for name in names]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
