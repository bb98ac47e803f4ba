"""A quick way to the grid of a long text table with no quotation marks, by pandas' parser."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Callable
from itertools import count

import numpy as np
import pandas as pd

from climort_engine.common.parallel import in_threads
from climort_engine.common.progress import Progress
from climort_engine.files.grid import Grid, Word, without_empty_rows

BYTES_AT_ONCE = 8_000_000
_MOST_COLUMNS = 40


def plain_grid(
    name: str, content: bytes, separator: str, width: int, tidy: Callable[[str], Word], progress: Progress
) -> Grid | None:
    """None if the file is small or wide, or is not so plain that this must give what the csv module gives."""
    if len(content) < BYTES_AT_ONCE or width > _MOST_COLUMNS or re.search(rb'["\0]', content):
        return None
    starts = [0]
    while 0 < (end := content.find(b"\n", starts[-1] + BYTES_AT_ONCE) + 1) < len(content):
        starts.append(end)

    def parsed(span: tuple[int, int]) -> pd.DataFrame:
        progress.check()
        # A longer first row would pass for one with an index, so the full width comes first.
        text = io.BytesIO(separator.encode() * (width - 1) + b"\n" + content[slice(*span)])
        options = {"quoting": csv.QUOTE_NONE, "skip_blank_lines": False, "na_filter": False, "low_memory": False}
        return pd.read_csv(text, sep=separator, header=None, dtype="category", **options)

    words: defaultdict[Word, int] = defaultdict(count().__next__)
    words[""]
    parts = []
    try:
        for table in in_threads(parsed, zip(starts, [*starts[1:], len(content)], strict=True), most_ahead=2):
            columns = (cells.cat for _, cells in table.items())
            coded = [
                np.array([words[tidy(text)] for text in each.categories], np.int32)[each.codes] for each in columns
            ]
            parts.append(np.column_stack(coded)[1:])
    except pd.errors.ParserError:
        return None
    codes = np.concatenate(parts)
    return without_empty_rows(Grid(name, "", codes, list(words), np.arange(1, len(codes) + 1)))
