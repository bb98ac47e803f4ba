"""Several columns for one figure: one is chosen, or each is a region."""

from collections import defaultdict

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, listed
from climort_engine.files.choices import TEMPERATURES, VARIABLES, Answer, Choices, Question
from climort_engine.files.grid import Grid
from climort_engine.files.layout.layout import Layout
from climort_engine.files.spelling.count_headings import names
from climort_engine.files.spelling.dates import time_within_year, year_within
from climort_engine.files.spelling.label_sets import are_places, whole_among


def separate_columns(grid: Grid, layout: Layout, kind: str, choices: Choices) -> None:
    """Columns of values that stand for the same thing."""
    parts = list(dict.fromkeys(each.get("part", "") for each in layout.values.values()))
    if len(parts) > 1 and _rivals(layout):
        picked = dict(choices.picks).get(layout.parts_are, "")
        if not picked and layout.parts_are != "model" and not layout.has("region") and are_places(parts):
            picked = "region"
        if picked == "region":
            layout.values = {c: each | {"region": each.get("part", "")} for c, each in layout.values.items()}
        else:
            _keep_part(grid, layout, parts, picked or whole_among(parts) or _only_one_naming(kind, parts))
    for rivals in _rivals(layout):
        variable = layout.values[rivals[0]].get("variable", "unstated" if kind == "climate" else kind)
        cells: Array = grid.codes[layout.first :, rivals]
        filled = np.count_nonzero(cells, axis=1)
        if variable in (*TEMPERATURES, "unstated", kind) and (cells != cells[:, :1]).any() and (filled > 1).any():
            raise _which_column(grid, layout, rivals, kind, "mean" if variable == "unstated" else variable)
        for column in rivals[1:] if (filled > 1).any() else ():
            del layout.values[column]
            layout.unread[column] = "another column gives the same"


def _only_one_naming(kind: str, parts: list[str]) -> str:
    naming = [part for part in parts if kind != "climate" and names(kind, part)]
    return naming[0] if len(naming) == 1 else ""


def _rivals(layout: Layout) -> list[list[int]]:
    alike = defaultdict(list)
    for column, each in layout.values.items():
        if column in layout.added:
            continue
        if year := year_within(each.get("year", "")):
            each = each | {"year": f"{year} {time_within_year(each['year'])}"}
        alike[frozenset((role, said) for role, said in each.items() if role not in ("part", "measure"))].append(column)
    return [columns for columns in alike.values() if len(columns) > 1]


def _keep_part(grid: Grid, layout: Layout, parts: list[str], wanted: str) -> None:
    kept = {c: each for c, each in layout.values.items() if each.get("part", "").casefold() == wanted.casefold()}
    if not (wanted and kept):
        as_regions = [Answer("Each is a region", "picks", "region", layout.parts_are)]
        raise Question(
            f"{grid.place} has columns for each of {listed([f'“{part}”' for part in parts], 4)}. Which is wanted?",
            "picks",
            {part: part for part in parts if part},
            layout.parts_are,
            as_regions * (layout.parts_are != "model" and not layout.has("region")),
            list(layout.values),
        )
    layout.unread |= dict.fromkeys(layout.values.keys() - kept.keys(), f"only those for “{wanted}” are read")
    layout.values = kept


def _which_column(grid: Grid, layout: Layout, rivals: list[int], kind: str, variable: str) -> InputError:
    which = listed([f"{layout.column_name(c)} (column {c + 1})" for c in rivals], 4)
    if layout.across != "none":
        return Question(
            f"{grid.place}: {which} are for the same place, age and time. Which is to be left out?",
            "columns",
            {f"#{c + 1}=ignore": f"Column {c + 1}" for c in rivals},
            about=rivals,
        )
    answers = {f"#{c + 1}={variable}": f"{layout.headings[c]} (column {c + 1})" for c in rivals}
    text = f"{grid.place}: {which} could each be the {VARIABLES[kind][variable].lower()}. Which is it?"
    return Question(text, "columns", answers, about=rivals)
