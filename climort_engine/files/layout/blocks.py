"""Labels that are written once for a block of rows: in its first row, or as a title over it."""

from dataclasses import replace

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.files.grid import BLANK, Grid
from climort_engine.files.layout.layout import Layout
from climort_engine.files.layout.rows import Rows
from climort_engine.files.spelling.dates import stamp_of
from climort_engine.files.spelling.numbers import is_number
from climort_engine.files.spelling.words import is_total
from climort_engine.places.names import is_place

_MOST_TITLES = 2000


def with_merged_cells_filled(grid: Grid, layout: Layout, rows: Rows) -> Grid:
    """A label written once at the top of its block, as merged cells and pivot tables give it, stands for the block."""
    if not len(rows.index):
        return grid
    roles = {
        layout.keys[role]: role
        for role in layout.keys.keys() & {"region", "alias", "age", "sex", "year", "month", "week"}
    }
    unheaded = [c for c in layout.spare if c < min(layout.values, default=0) and not layout.headings[c]]
    for column in sorted({*roles, *unheaded}):
        cells = grid.codes[rows.index, column]
        if column in roles and not cells.any():
            cells = _from_rows_above(grid, layout, rows, column)
        labelled = cells != BLANK
        is_begun = labelled[0] or (roles.get(column) == "sex" and labelled.any())
        if is_begun and (~labelled).sum() >= labelled.sum() and not (labelled[1:] & (cells[1:] == cells[:-1])).any():
            grid = replace(grid, codes=grid.codes.copy())
            grid.codes[rows.index, column] = cells[np.maximum.accumulate(np.arange(len(cells)) * labelled)]
            layout.remarks.append(f"empty cells under {layout.column_name(column)} repeat the label above them")
            rows.keep(np.maximum.accumulate(labelled), "above the first label of a sex")
    return grid


def _from_rows_above(grid: Grid, layout: Layout, rows: Rows, column: int) -> Array:
    """Labels that stand in a row of their own, moved down to the first row of their block."""
    cells = np.zeros(len(rows.index), grid.codes.dtype)
    above = layout.first + np.flatnonzero(grid.codes[layout.first : rows.index[-1], column])
    cells[np.searchsorted(rows.index, above)] = grid.codes[above, column]
    return cells


def with_titles_as_a_key(grid: Grid, layout: Layout, rows: Rows, kind: str) -> Grid:
    """Titles between the rows become a column if most are places, or if all are the dates of a population."""
    if not layout.values or len(rows.index) > 100 * _MOST_TITLES:
        return grid
    within = np.arange(layout.first, rows.index[-1])
    lone = within[np.count_nonzero(grid.codes[within], axis=1) == 1][:_MOST_TITLES]
    texts = grid.texts(grid.codes[lone].max(axis=1))
    titles = lone[np.array([bool(stamp_of(text)) or not is_number(text) for text in texts], bool)]
    names = [text for text in grid.texts(grid.codes[titles].max(axis=1)) if not is_total(text)]
    if len(names) < 2 or titles[0] > rows.index[rows.has_number][0]:
        return grid
    if kind == "population" and not (layout.has("year") or layout.has_time) and all(map(stamp_of, names)):
        role = "date"
    elif not layout.has("region") and 2 * sum(map(is_place, names)) > len(names):
        role = "region"
    else:
        return grid
    rows.keep(~np.isin(rows.index, titles), "titles of blocks")
    labels = grid.texts(grid.codes[titles].max(axis=1))
    return with_key(grid, layout, rows, role, labels, np.searchsorted(titles, rows.index) - 1)


def with_key(grid: Grid, layout: Layout, rows: Rows, role: str, titles: list[str], block: Array) -> Grid:
    """`block` is the place of each row's title."""
    layout.constants.pop(role, None)
    layout.keys[role] = len(layout.headings)
    layout.headings.append("the blocks' titles")
    return grid.with_column(layout.keys[role], rows.index, titles, block)
