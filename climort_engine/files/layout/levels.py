"""Places within larger places: their subtotals, and those that share a name or have none."""

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array, count_distinct
from climort_engine.common.messages import counted
from climort_engine.files.grid import BLANK, Grid, text_of
from climort_engine.files.layout.layout import Layout
from climort_engine.files.layout.rows import Rows, rough_sums, row_keys
from climort_engine.files.spelling.headings import level_of, role_of
from climort_engine.files.spelling.numbers import is_number
from climort_engine.files.spelling.words import is_total, says_total


def with_levels_apart(grid: Grid, layout: Layout, rows: Rows, kind: str) -> Grid:
    if "region" not in layout.keys or not layout.values or layout.keys["region"] in layout.told:
        return grid
    column = layout.keys["region"]
    others = [
        c
        for c in layout.spare
        if c != layout.no_region
        and (
            (role := role_of(layout.headings[c])) == "region" or (is_total(layout.headings[c]) and (role or c < column))
        )
    ]
    alias = [c for role, c in layout.keys.items() if role == "alias" and c != column]
    if not (others := [c for c in others + alias if (grid.codes[rows.index, c] != BLANK).any()]):
        return grid
    sizes = {c: count_distinct(grid.codes[rows.index, c]) for c in (column, *others)}
    # Of two columns, the one with empty cells names the smaller places.
    filled = [c for c in others if (grid.codes[rows.index, c] != BLANK).all()]
    if not filled and (grid.codes[rows.index, column] != BLANK).all() and sizes[others[0]] >= sizes[column]:
        column, filled = others[0], [column]
    if not (larger := [c for c in filled if sizes[c] <= sizes[column] or _is_above(layout, c, column)]):
        return grid
    own = grid.codes[rows.index, column]
    apart = {c: len(_distinct_pairs(own, grid.codes[rows.index, c])[0]) if len(larger) > 1 else 0 for c in larger}
    parent = max(larger, key=lambda c: (apart[c], not is_number(grid.row(rows.index[0])[c]), sizes[c]))
    if kind != "climate":
        _drop_subtotals(grid, layout, rows, column, parent)
    return _with_own_names(grid, layout, rows, column, parent)


def _is_above(layout: Layout, parent: int, column: int) -> bool:
    upper, lower = (level_of(layout.headings[c]) for c in (parent, column))
    return upper != 0 and lower < min(upper, 0)


def _drop_subtotals(grid: Grid, layout: Layout, rows: Rows, column: int, parent: int) -> None:
    """They have no name, or one that says so, and hold as much as the other places of their parent."""
    cells, parents = (grid.codes[rows.index, c] for c in (column, parent))
    unnamed = grid.lookup(cells, lambda word: not word or says_total(text_of(word)), bool)
    if not unnamed.any():
        return
    figures = rough_sums(grid, layout, rows)
    own, whole = (pd.Series(each).groupby(parents).transform("sum").to_numpy() for each in (figures * unnamed, figures))
    if (is_sum := unnamed & (np.abs(2 * own - whole) <= 0.01 * whole)).any():
        layout.remarks.append(f"the subtotals for each {layout.column_name(parent)} are left out")
        rows.keep(~is_sum, "subtotals")


def _with_own_names(grid: Grid, layout: Layout, rows: Rows, column: int, parent: int) -> Grid:
    """A place with no name is its parent, and namesakes add their parent's name to their own."""
    pairs, places = _distinct_pairs(grid.codes[rows.index, column], grid.codes[rows.index, parent])
    is_blank = grid.lookup(pairs[:, 0], lambda word: not word or is_total(text_of(word)), bool)
    spelt = pd.DataFrame(
        {"name": map(str.casefold, grid.texts(pairs[:, 0])), "parent": map(str.casefold, grid.texts(pairs[:, 1]))}
    )
    is_shared = (spelt.groupby("name")["parent"].transform("nunique") > 1).to_numpy() & ~is_blank
    repeats = is_shared.any() and count_distinct(row_keys(grid, layout, rows)) < len(rows.index)
    # If every name recurs, the parent is no larger place but another way to divide the people.
    is_shared = is_shared & bool(repeats and (is_shared.mean() < 0.9 or _is_above(layout, parent, column)))
    if not (is_shared.any() or is_blank.any()):
        return grid
    labels = [
        ", ".join(grid.texts(pair[1:] if blank else pair if shared else pair[:1]))
        for pair, blank, shared in zip(pairs, is_blank, is_shared, strict=True)
    ]
    if count := int(is_shared.sum()):
        name = layout.column_name(parent)
        layout.remarks.append(f"{counted(count, 'region')} that share a name are told apart by {name}")
    layout.keys["region"] = column
    if layout.keys.get("alias") in (column, parent):
        del layout.keys["alias"]
    return grid.with_column(column, rows.index, labels, places)


def _distinct_pairs(firsts: Array, seconds: Array) -> tuple[Array, Array]:
    places, packed = pd.factorize(firsts.astype(np.int64) << 32 | seconds)
    return np.column_stack([packed >> 32, packed & 0xFFFFFFFF]), places
