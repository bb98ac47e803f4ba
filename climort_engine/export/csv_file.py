"""Tables as CSV that a spreadsheet cannot mistake for formulas."""

import codecs
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from climort_engine.common.saving import replacing
from climort_engine.files.reading import TEMPLATES

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_ROWS_AT_ONCE = 50_000


def as_text(value: object) -> str:
    text = str(value)
    return f"'{text}" if isinstance(value, str) and text.startswith(FORMULA_STARTS) else text


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',;"\t\r\n') else text


def _cells(column: pd.Series, text: Callable[[object], str]) -> list[str]:
    if column.dtype.kind == "f":
        codes, numbers = pd.factorize(column.to_numpy() + 0.0)
        # One format for the whole column is quicker than one for each number. The last piece is empty, for NaN.
        spellings = ("%.10g," * len(numbers) % tuple(numbers.tolist())).split(",")
        return np.array(spellings, dtype=object)[codes].tolist()
    if column.dtype.kind == "M":
        return column.dt.strftime("%Y-%m-%d").fillna("").tolist()
    codes, values = pd.factorize(column)
    return np.array([*(_quoted(text(value)) for value in values), ""], dtype=object)[codes].tolist()


def csv_text(table: pd.DataFrame, separator: str = ",", header: bool = True, guarded: bool = True) -> str:
    text = as_text if guarded else str
    headings = [separator.join(_quoted(text(name)) for name in table.columns)] if header else []
    rows = map(separator.join, zip(*(_cells(column, text) for _, column in table.items()), strict=True))
    return "\n".join([*headings, *rows, ""])


def csv_parts(table: pd.DataFrame, guarded: bool = True) -> Iterator[str]:
    """The text in pieces, since all of a large table's would not fit in memory."""
    for first in range(0, max(len(table), 1), _ROWS_AT_ONCE):
        yield csv_text(table.iloc[first : first + _ROWS_AT_ONCE], header=not first, guarded=guarded)


def write_csv(table: pd.DataFrame, path: Path, synthetic: bool = False, for_excel: bool = False) -> None:
    """Excel reads UTF-8 only after a byte-order mark, which scripts would rather not have."""
    with replacing(path) as file:
        file.write(codecs.BOM_UTF8 if for_excel else b"")
        for text in csv_parts(table.assign(data="synthetic") if synthetic else table):
            file.write(text.encode())


def write_template(kind: str, path: Path) -> None:
    write_csv(pd.DataFrame(columns=TEMPLATES[kind].split(",")), path, for_excel=True)
