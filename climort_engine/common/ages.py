"""Age groups, and how finer ones add up to coarser ones."""

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

OPEN = 1000
_LABEL = re.compile(r"(\d{1,3})(?:(\+)|-(\d{1,3}))?")


class AgeGroup(NamedTuple):
    first: int
    last: int = OPEN

    @classmethod
    def from_label(cls, label: str) -> "AgeGroup":
        """Read Climort's own spelling: 20-64, 85+, 80 or all."""
        if label == "all":
            return ALL_AGES
        match = _LABEL.fullmatch(label)
        if not match or (match[3] and int(match[3]) < int(match[1])):
            raise ValueError(label)
        return cls(int(match[1]), OPEN if match[2] else int(match[3] or match[1]))

    @property
    def label(self) -> str:
        if self == ALL_AGES:
            return "all"
        if self.last == OPEN:
            return f"{self.first}+"
        return str(self.first) if self.first == self.last else f"{self.first}-{self.last}"

    def contains(self, other: "AgeGroup") -> bool:
        return self.first <= other.first and other.last <= self.last

    def overlaps(self, other: "AgeGroup") -> bool:
        return self.first <= other.last and other.first <= self.last


ALL_AGES = AgeGroup(0)


def by_age(labels: Iterable[str]) -> list[str]:
    return sorted(set(labels), key=AgeGroup.from_label)


def any_overlap(groups: Iterable[AgeGroup]) -> bool:
    return any(younger.overlaps(older) for younger, older in pairwise(sorted(groups)))


def parts_of(target: AgeGroup, available: Iterable[AgeGroup], finest: bool = False) -> list[AgeGroup] | None:
    """Groups that cover the target exactly once: as few as possible, or as many."""
    routes: dict[int, list[AgeGroup]] = {target.first: []}
    for group in sorted(filter(target.contains, set(available))):
        if group.first in routes:
            route, known = [*routes[group.first], group], routes.get(group.last + 1)
            if known is None or (len(route) > len(known) if finest else len(route) < len(known)):
                routes[group.last + 1] = route
    return routes.get(target.last + 1)


def at_ages(label: str) -> str:
    """The group as it reads within a sentence."""
    return "at all ages" if label == "all" else f"at age {label}" if label.isdigit() else f"at ages {label}"
