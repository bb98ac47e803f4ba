"""Tables as CSV that a spreadsheet cannot mistake for formulas."""

import codecs
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array
from climort_engine.common.parallel import in_threads
from climort_engine.common.saving import replacing
from climort_engine.export.digits import BLANK, in_slots, spelt_numbers
from climort_engine.files.reading import TEMPLATES

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_ROWS_AT_ONCE = 20_000


def as_text(value: object) -> str:
    text = str(value)
    return f"'{text}" if isinstance(value, str) and text.startswith(FORMULA_STARTS) else text


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',;"\t\r\n') else text


def _cells(column: pd.Series, text: Callable[[object], str]) -> Array:
    """[row, byte], filled out with BLANK."""
    if column.dtype.kind == "f":
        return spelt_numbers(column.to_numpy(float))
    codes, values = pd.factorize(column)
    texts = values.strftime("%Y-%m-%d") if column.dtype.kind == "M" else (_quoted(text(value)) for value in values)
    # The last is for a missing value.
    spellings = [*(each.encode(errors="replace") for each in texts), b""]
    return in_slots(spellings, max(map(len, spellings))).take(codes, axis=0)


def _csv_bytes(table: pd.DataFrame, separator: str, guarded: bool) -> Iterator[bytes]:
    """In pieces, since all of a large table's text would not fit in memory."""
    text = as_text if guarded else str

    def rows_from(first: int) -> bytes:
        rows, parts = table.iloc[first : first + _ROWS_AT_ONCE], []
        for _, column in rows.items():
            parts += [_cells(column, text), np.full((len(rows), 1), ord(separator), np.uint8)]
        parts[-1][:] = ord("\n")
        return np.hstack(parts).tobytes().translate(None, BLANK)

    yield (separator.join(_quoted(text(name)) for name in table.columns) + "\n").encode(errors="replace")
    firsts = range(0, len(table) if table.size else 0, _ROWS_AT_ONCE)
    yield from in_threads(rows_from, firsts) if len(firsts) > 1 else map(rows_from, firsts)


def csv_parts(table: pd.DataFrame, separator: str = ",", guarded: bool = True) -> Iterator[str]:
    return map(bytes.decode, _csv_bytes(table, separator, guarded))


def write_csv(table: pd.DataFrame, path: Path, synthetic: bool = False, for_excel: bool = False) -> None:
    """Excel reads UTF-8 only after a byte-order mark, which scripts would rather not have."""
    with replacing(path) as file:
        file.write(codecs.BOM_UTF8 if for_excel else b"")
        file.writelines(_csv_bytes(table.assign(data="synthetic") if synthetic else table, ",", guarded=True))


def write_template(kind: str, path: Path) -> None:
    write_csv(pd.DataFrame(columns=TEMPLATES[kind].split(",")), path, for_excel=True)
