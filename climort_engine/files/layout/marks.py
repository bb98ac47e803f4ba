"""What the provider says of its own values: that they failed a check, or are provisional or estimated."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.messages import counted
from climort_engine.common.text import plain, squashed
from climort_engine.files.choices import Choices
from climort_engine.files.grid import Word, text_of
from climort_engine.files.layout.cells import Cells
from climort_engine.files.spelling.headings import is_mark
from climort_engine.files.spelling.numbers import mark_of

_FAILED, _PROVISIONAL, _ESTIMATED, _SPLIT = 1, 2, 3, 4
_MEANINGS = {
    _FAILED: "failed the provider's own check",
    _PROVISIONAL: "marked as provisional",
    _ESTIMATED: "marked as estimated",
    _SPLIT: "marked as split by a model from broader age groups",
}
_Reader = Callable[[str], int]


def _by_letter(text: str) -> int:
    label = plain(text).split(":")[0]
    letters = label if re.fullmatch("[bcdefimnprsuz]{1,4}", label) else ""
    if "p" in letters or re.search("provisional|preliminary|vorlaufig|voorlopig", label):
        return _PROVISIONAL
    return _ESTIMATED if {*letters} & {*"eif"} or re.search("estimated|imputed|forecast", label) else 0


def _says_failed(text: str) -> bool:
    return text.lower() in ("invalid", "bad", "rejected", "suspect", "wrong", "erroneous", "fail", "failed")


# By a squashed heading. One for the whole row, or one for the value to its left.
_OF_ROW: dict[str, _Reader] = {
    "qflag": lambda text: _FAILED * bool(text),
    "split": lambda text: _SPLIT * (text == "1"),
    "forecast": lambda text: _ESTIMATED * (text == "1"),
}
_OF_NEIGHBOUR: dict[str, _Reader] = {
    "q_[a-z]{2}": lambda text: _FAILED * (text in ("1", "9")),
    r"v\d\d": lambda text: _FAILED * (text == "N"),
    "qc": lambda text: _FAILED * (text == "R" or _says_failed(text)),
    "(is_?)?valid": lambda text: _FAILED * (text.lower() in ("false", "no", "n")),
    r".*(flag|qc|quality|status|validity).*": lambda text: _FAILED * _says_failed(text),
    "t(max|min|avg)_attributes": lambda text: _FAILED * bool(re.match("[^,]*,[A-Z]", text)),
}


def apply_marks(cells: Cells, kind: str, choices: Choices, main: Array) -> None:
    marked: dict[int, Array] = defaultdict(lambda: np.zeros(cells.codes.shape, bool))
    for at, marks in _marks(cells, kind):
        for meaning in np.unique(marks[marks > 0]).tolist():
            marked[meaning][:, at] |= marks == meaning
    for meaning, where in sorted(marked.items()):
        where &= cells.kept & ~np.isnan(cells.values)
        if not (count := int((where & main).sum())):
            continue
        first = cells.grid.row_numbers[cells.rows.index[(where & main).any(axis=1).argmax()]]
        drops = choices.flagged == "drop" or (meaning == _FAILED and choices.flagged != "keep")
        if drops:
            cells.empty(where, _MEANINGS[meaning])
        cells.layout.remarks.append(
            f"{'left out' if drops else 'kept'}: {counted(count, 'value')} {'that ' * (meaning == _FAILED)}"
            f"{_MEANINGS[meaning]}, the first in row {first} (see --flagged)"
        )


def _marks(cells: Cells, kind: str) -> Iterator[tuple[slice, Array]]:
    """Places among the value columns, with a meaning or 0 for each row."""
    layout, grid = cells.layout, cells.grid

    def read(column: int, reader: _Reader) -> Array:
        layout.unread[column] = "the provider's marks"
        return grid.lookup(grid.codes[cells.rows.index, column, None], lambda word: reader(text_of(word)), np.int8)

    def in_cell(word: Word) -> int:
        return _by_letter(mark_of(word))

    if kind != "climate":
        yield slice(None), grid.lookup(cells.codes, in_cell, np.int8)
    places = {column: at for at, column in enumerate(cells.columns)}
    for column in layout.spare:
        heading, left = layout.headings[column], places.get(column - 1)
        own = next((each for form, each in _OF_NEIGHBOUR.items() if re.fullmatch(form, heading.lower())), None)
        own = own if kind == "climate" else None
        by_letter = kind != "climate" and (is_mark(heading) or not heading)
        if squashed(heading) in _OF_ROW:
            yield slice(None), read(column, _OF_ROW[squashed(heading)])
        elif left is not None and (own or by_letter):
            yield slice(left, left + 1), read(column, own or _by_letter)
        elif by_letter and heading and len(places) == 1:
            yield slice(None), read(column, _by_letter)
