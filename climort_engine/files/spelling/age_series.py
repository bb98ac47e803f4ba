"""Age groups in words that are not known. Their numbers show what they are, if they just fill the others' gaps."""

import re
from collections.abc import Iterable
from itertools import pairwise

from climort_engine.common.ages import ALL_AGES, OPEN, AgeGroup
from climort_engine.files.spelling.headings import is_other_figure

YOUNGEST_TOP_AGE = 54
"""Lower numbers may count weeks, months, lags or years."""


def filling_gaps(labels: Iterable[str], known: Iterable[AgeGroup]) -> dict[str, AgeGroup]:
    """Empty unless every label is placed, and each then meets its neighbours."""
    numbers = {label: [int(each) for each in re.findall(r"\d+", label[:80])] for label in labels}
    if any(is_other_figure(label) or not 0 < len(own) < 3 or max(own) > 130 for label, own in numbers.items()):
        return {}
    found = {label: AgeGroup(*own) for label, own in numbers.items() if len(own) == 2}
    others = {group for group in known if group.first >= 0 and group != ALL_AGES}
    if not (inner := sorted(others.union(found.values()))):
        return {}
    for label, (edge, *more) in numbers.items():
        if more:
            continue
        if edge - inner[-1].last in (0, 1) and edge >= YOUNGEST_TOP_AGE:
            found[label] = AgeGroup(inner[-1].last + 1)
        elif inner[0].first - edge in (0, 1) and inner[0].first:
            found[label] = AgeGroup(0, inner[0].first - 1)
    whole = sorted([*others, *found.values()])
    meet = all(one.first <= one.last == other.first - 1 for one, other in pairwise(whole))
    is_a_life = len(whole) > 2 and YOUNGEST_TOP_AGE <= whole[-1].first <= whole[-1].last <= OPEN
    return found if len(found) == len(numbers) and meet and is_a_life else {}


def gaps_in(known: Iterable[AgeGroup]) -> list[AgeGroup]:
    """The ages that no group holds."""
    gaps, reached = [], 0
    for group in sorted(each for each in known if each.first >= 0 and each != ALL_AGES):
        gaps += [AgeGroup(reached, group.first - 1)] * (group.first > reached)
        reached = max(reached, group.last + 1)
    return gaps + [AgeGroup(reached)] * (0 < reached < OPEN)
