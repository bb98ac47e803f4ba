"""Tables as CSV that a spreadsheet cannot mistake for formulas."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from climort_engine.common.saving import replacing
from climort_engine.files.reading import TEMPLATES

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_text(value: object) -> str:
    text = str(value)
    return f"'{text}" if isinstance(value, str) and text.startswith(FORMULA_STARTS) else text


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',;"\t\r\n') else text


def _cells(column: pd.Series, text: Callable[[object], str]) -> list[str]:
    if column.dtype.kind == "f":
        return [f"{value:.10g}" if value == value else "" for value in (column.to_numpy() + 0.0).tolist()]
    if column.dtype.kind == "M":
        return column.dt.strftime("%Y-%m-%d").fillna("").tolist()
    codes, values = pd.factorize(column)
    return np.array([*(_quoted(text(value)) for value in values), ""], dtype=object)[codes].tolist()


def csv_text(table: pd.DataFrame, separator: str = ",", header: bool = True, guarded: bool = True) -> str:
    text = as_text if guarded else str
    headings = [separator.join(_quoted(text(name)) for name in table.columns)] if header else []
    rows = map(separator.join, zip(*(_cells(column, text) for _, column in table.items()), strict=True))
    return "\n".join([*headings, *rows, ""])


def write_csv(table: pd.DataFrame, path: Path, synthetic: bool = False, for_excel: bool = False) -> None:
    """Excel reads UTF-8 only after a byte-order mark, which scripts would rather not have."""
    text = csv_text(table.assign(data="synthetic") if synthetic else table)
    with replacing(path) as file:
        file.write(text.encode("utf-8-sig" if for_excel else "utf-8"))


def write_template(kind: str, path: Path) -> None:
    write_csv(pd.DataFrame(columns=TEMPLATES[kind].split(",")), path, for_excel=True)
