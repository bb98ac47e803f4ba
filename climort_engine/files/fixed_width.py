"""Text whose columns are lined up with spaces, and that cannot be split at them: cells are empty, or hold names."""

import re
from bisect import bisect_right
from collections.abc import Callable
from itertools import pairwise

_RULE = re.compile(r"\s*([-=]{2,} +)+[-=]{2,}\s*")
_FEWEST_ROWS = 5


def cutter(sample: list[str]) -> Callable[[str], list[str]] | None:
    """None unless the lines split unevenly, and the one above the rows shows where the columns are."""
    first = next((at for at, line in enumerate(sample) if re.match(r"\s*\d[\d/.-]{3}", line)), 0)
    rows = [line.rstrip() for line in sample[first:] if re.match(r"\s*\d", line)]
    indented = [line for line in sample[max(first - 2, 0) : first] if line.startswith("   ")]
    if not first or len(rows) < _FEWEST_ROWS or len({len(line.split()) for line in (*indented, *rows)}) == 1:
        return None
    starts = []
    for (_, end), (start, _) in pairwise(each.span() for each in re.finditer(r"\S+", sample[first - 1])):
        gaps = [at for at in range(end, start) if all(row[at : at + 1] in ("", " ") for row in rows)]
        if not gaps:
            return None
        starts.append(gaps[0])

    def cut(line: str) -> list[str]:
        cells = [""] * (len(starts) + 1)
        for word in () if _RULE.fullmatch(line) else re.finditer(r"\S+", line):
            cells[bisect_right(starts, sum(word.span()) // 2)] += f" {word[0]}"
        return cells

    return cut if starts else None
