"""Whether a table has one row for each death."""

import re

import numpy as np

from climort_engine.common.text import squashed
from climort_engine.files.grid import Grid
from climort_engine.files.layout.layout import TIME_ROLES, Layout
from climort_engine.files.spelling.count_headings import names
from climort_engine.files.spelling.dates import stamp_of
from climort_engine.files.spelling.headings import is_of_birth, role_of
from climort_engine.files.spelling.numbers import is_missing, is_number

_DATES_OF_DEATH = ("dod", "deathdate", "datedeces", "dtobito", "sterbedatum")
_ROWS_LOOKED_AT = 5000


def repeats_dates(layout: Layout, grid: Grid) -> bool:
    columns = [column for role, column in layout.keys.items() if role in (*TIME_ROLES, "month", "year")]
    cells = grid.codes[layout.first : layout.first + _ROWS_LOOKED_AT, columns]
    return bool(columns) and len(np.unique(cells, axis=0)) < 0.8 * len(cells)


def lists_deaths(layout: Layout, grid: Grid) -> bool:
    """Dates of death that recur, and either dates of birth or no column that could be a number of deaths."""
    dated = [layout.headings[column] for role, column in layout.keys.items() if role in (*TIME_ROLES, "year")]
    return (
        layout.has_time
        and not layout.values
        and any(names("deaths", text) or squashed(text) in _DATES_OF_DEATH for text in dated)
        and repeats_dates(layout, grid)
        and (_gives_births(layout, grid) or not any(_could_count(layout, grid, column) for column in layout.spare))
    )


def _gives_births(layout: Layout, grid: Grid) -> bool:
    born = (c for c in layout.spare if is_of_birth(layout.headings[c]))
    return any(any(map(stamp_of, grid.texts(grid.codes[layout.first :, c][:5]))) for c in born)


def _could_count(layout: Layout, grid: Grid, column: int) -> bool:
    cells = grid.codes[layout.first : layout.first + _ROWS_LOOKED_AT, column]
    texts = [text for text in grid.texts(grid.present(cells)) if not is_missing(text)]
    is_code = role_of(layout.headings[column]) or any(re.fullmatch(r"0\d+|\d{7,}", text) for text in texts)
    is_serial = len(texts) == len(cells) > 50
    return bool(texts) and 2 * sum(map(is_number, texts)) > len(texts) and not (is_code or is_serial)
