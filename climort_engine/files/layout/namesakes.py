"""Places that share a name, such as the counties of different states."""

import numpy as np

from climort_engine.common.arrays import count_distinct
from climort_engine.common.messages import counted
from climort_engine.files.grid import Grid
from climort_engine.files.layout.layout import Layout
from climort_engine.files.layout.rows import Rows, row_keys
from climort_engine.files.spelling.headings import role_of
from climort_engine.files.spelling.numbers import is_number


def with_namesakes_apart(grid: Grid, layout: Layout, rows: Rows) -> Grid:
    """Each takes the name of the larger place that it lies in."""
    if "region" not in layout.keys or not (larger := _larger_places(grid, layout, rows)):
        return grid
    keys, column = row_keys(grid, layout, rows), layout.keys["region"]
    apart = {c: count_distinct(keys * len(grid.words) + grid.codes[rows.index, c]) for c in larger}
    best = max(larger, key=lambda c: (apart[c], not is_number(grid.row(rows.index[0])[c])))
    if apart[best] == count_distinct(keys):
        return grid
    pairs, places = np.unique(grid.codes[rows.index[:, None], [column, best]], axis=0, return_inverse=True)
    is_shared = np.bincount(pairs[:, 0])[pairs[:, 0]] > 1
    # If every name recurs, the column is no larger place but another way to divide the people.
    if is_shared.mean() > 0.9:
        return grid
    labels = [", ".join(grid.texts(pair[: 1 + shared])) for pair, shared in zip(pairs, is_shared.tolist(), strict=True)]
    layout.remarks.append(
        f"{counted(int(is_shared.sum()), 'region')} that share a name are told apart by {layout.column_name(best)}"
    )
    return grid.with_column(column, rows.index, labels, places.ravel())


def _larger_places(grid: Grid, layout: Layout, rows: Rows) -> list[int]:
    named = [c for c in layout.spare if role_of(layout.headings[c]) == "region"]
    regions = count_distinct(grid.codes[rows.index, layout.keys["region"]]) if named else 0
    return [c for c in named if 1 < count_distinct(grid.codes[rows.index, c]) < regions]
