"""Grid: a sheet of cells, whatever file it came from.

Each distinct cell is kept once and the sheet holds its number, so that a download of 60 million cells fits in
memory and each spelling is parsed only once.
"""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, compress, count, islice
from typing import Any, TypeAlias

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.messages import Notice
from climort_engine.common.progress import Progress
from climort_engine.files import limits

Word: TypeAlias = str | float
"""A float is a number that a workbook stored as one, and so has no spelling to doubt."""
BLANK = 0
ROWS_AT_ONCE = 500
"""More would wake Python's garbage collector, which halves the speed."""
Batch: TypeAlias = tuple[Sequence[int], Sequence[Sequence[Any]]]
"""Rows of raw cells, after their numbers."""


def text_of(word: Word) -> str:
    if isinstance(word, str):
        return word
    return str(int(word)) if word.is_integer() else repr(word)


@dataclass(frozen=True, eq=False)
class Grid:
    name: str
    sheet: str
    codes: Array
    """[row, column]: places in `words`. Empty rows are left out."""
    words: Sequence[Word]
    row_numbers: Array
    separator: str = ""
    notices: tuple[Notice, ...] = ()
    widths: Mapping[int, int] = field(default_factory=dict)
    """The cells in each of the first rows, with empty ones, by the row's number."""

    @property
    def place(self) -> str:
        return f"{self.name}, sheet “{self.sheet}”" if self.sheet else self.name

    def texts(self, codes: Array) -> list[str]:
        return [text_of(self.words[code]) for code in codes.tolist()]

    def row(self, index: int) -> list[str]:
        return self.texts(self.codes[index]) if 0 <= index < len(self.codes) else []

    def lookup(self, codes: Array, parse: Callable[[Word], Any], dtype: Any) -> Array:
        """Every cell parsed."""
        present = self.present(codes)
        table = np.zeros(len(self.words), dtype)
        table[present] = [parse(self.words[code]) for code in present.tolist()]
        return table[codes]

    def present(self, codes: Array) -> Array:
        seen = np.zeros(len(self.words), bool)
        # In parts, because indexing makes a 64-bit copy.
        for part in np.array_split(codes, 1 + codes.size // 4_000_000):
            seen[part] = True
        return np.flatnonzero(seen)

    def with_labels(self, column: int, labels: Mapping[str, str]) -> "Grid":
        """With a column's codes spelt out."""
        places = self._codes_with(labels.values())
        codes = self.codes.copy()
        codes[:, column] = self.lookup(codes[:, column], lambda word: places[labels.get(text_of(word), word)], int)
        return replace(self, codes=codes, words=list(places))

    def with_column(self, column: int, rows: Array, labels: Sequence[str], places: Array) -> "Grid":
        """With these rows of a column, or of one more, holding the labels at `places`."""
        known = self._codes_with(labels)
        codes = np.pad(self.codes, ((0, 0), (0, max(column + 1 - self.codes.shape[1], 0))))
        codes[rows, column] = np.array([known[label] for label in labels])[places]
        return replace(self, codes=codes, words=list(known))

    def with_first_row(self, labels: Sequence[str]) -> "Grid":
        known, codes = self._codes_with(labels), self.codes.copy()
        codes[0] = [known[label] for label in labels]
        return replace(self, codes=codes, words=list(known))

    def _codes_with(self, labels: Iterable[str]) -> dict[Word, int]:
        return {word: code for code, word in enumerate(dict.fromkeys([*self.words, *labels]))}

    def with_first_column_split(self, separator: str, parts: int) -> "Grid":
        known = {word: code for code, word in enumerate(self.words)}
        words = list(self.words)

        def code_of(text: str) -> int:
            if text not in known:
                known[text] = len(words)
                words.append(text)
            return known[text]

        rows = [(text.split(separator, parts - 1) + [""] * parts)[:parts] for text in self.texts(self.codes[:, 0])]
        first = np.array([[code_of(text.strip()) for text in row] for row in rows], np.int32)
        return replace(self, codes=np.hstack([first, self.codes[:, 1:]]), words=words)


def in_batches(rows: Iterable[Sequence[Any]]) -> Iterator[Batch]:
    """Numbered from 1."""
    rest, first = iter(rows), 1
    while batch := list(islice(rest, ROWS_AT_ONCE)):
        yield range(first, first + len(batch)), batch
        first += len(batch)


def grid_from(name: str, sheet: str, batches: Iterable[Batch], tidy: Callable[[Any], Word], progress: Progress) -> Grid:
    """Each distinct cell is passed through `tidy`."""
    raw: defaultdict[Any, int] = defaultdict(count().__next__)
    raw[""]
    flat, widths, numbers = array("i"), array("i"), array("i")
    widest = 0
    for row_numbers, rows in batches:
        progress.check()
        if not all(map(any, rows)):
            kept = [any(row) or 0 in row for row in rows]
            row_numbers, rows = list(compress(row_numbers, kept)), list(compress(rows, kept))
        lengths = list(map(len, rows))
        widths.fromlist(lengths)
        numbers.extend(row_numbers)
        widest = max(widest, 0, *lengths)
        limits.require_within(name, len(widths) * widest, limits.TEXT_CELLS, "cells")
        flat.fromlist(list(map(raw.__getitem__, chain.from_iterable(rows))))
    distinct: defaultdict[Word, int] = defaultdict(count().__next__)
    renumbered = np.array([distinct[tidy(cell)] for cell in raw], np.int32)
    cells = np.frombuffer(flat, np.intc)
    for part in np.array_split(cells, 1 + len(cells) // 4_000_000):
        part[:] = renumbered[part]
    if len(cells) == len(widths) * widest:
        codes = cells.reshape(len(widths), widest)
    else:
        codes = np.zeros((len(widths), widest), np.int32)
        codes[np.arange(widest) < np.array(widths)[:, None]] = cells
    top = dict(zip(numbers[:ROWS_AT_ONCE], widths[:ROWS_AT_ONCE], strict=True))
    return without_empty_rows(Grid(name, sheet, codes, list(distinct), np.array(numbers, int), widths=top))


def without_empty_rows(grid: Grid) -> Grid:
    filled = np.count_nonzero(grid.codes, axis=1) > 0
    return grid if filled.all() else replace(grid, codes=grid.codes[filled], row_numbers=grid.row_numbers[filled])
