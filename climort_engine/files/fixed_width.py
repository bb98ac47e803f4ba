"""Text whose columns are lined up with spaces, and that cannot be split at them: cells are empty, or hold names."""

import re
from collections.abc import Callable
from itertools import pairwise

_RULE = re.compile(r"\s*([-=]{2,} +)+[-=]{2,}\s*")
_FEWEST_ROWS = 5


def cutter(sample: list[str]) -> Callable[[str], list[str]] | None:
    """None unless the rows split unevenly, and a line of dashes or the headings show where the columns are."""
    first = next((at for at, line in enumerate(sample) if re.match(r"\s*\d{4}", line)), 0)
    rows = [line.rstrip() for line in sample[first:] if re.match(r"\s*\d", line)]
    if not first or len(rows) < _FEWEST_ROWS or len({len(row.split()) for row in rows}) == 1:
        return None
    above = sample[first - 1].rstrip()
    spans = [each.span() for each in re.finditer(r"\S+", above)]
    starts = [0]
    for (_, end), (start, _) in pairwise(spans):
        gaps = [at for at in range(end, start) if all(row[at : at + 1] in ("", " ") for row in rows)]
        if not gaps:
            return None
        starts.append(gaps[0])

    def cut(line: str) -> list[str]:
        return [] if _RULE.fullmatch(line) else [line[start:stop] for start, stop in pairwise([*starts, len(line)])]

    return cut if len(starts) > 1 else None
