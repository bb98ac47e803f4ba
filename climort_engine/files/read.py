"""Read a tidy CSV file."""

import csv
import hashlib
import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from climort_engine.ages import AgeGroup
from climort_engine.files.reading import KEYS, UNDATED, VALUES, Reading
from climort_engine.messages import InputError, listed
from climort_engine.weeks import parse_week_label


def _number(text: str, lowest: float = -np.inf) -> float:
    if not text:
        return np.nan
    if not lowest <= float(text) < np.inf:
        raise ValueError(text)
    return float(text)


_COUNT = (lambda text: _number(text, 0), "a number that is not negative, or leave the cell empty")
_DEGREES = (_number, "a temperature in °C, or leave the cell empty")
_COLUMNS: dict[str, tuple[Callable[[str], Any], str]] = {
    "region": (str, "a name"),
    "age_group": (lambda text: AgeGroup.from_label(text).label, "an age group like 20-64 or 85+"),
    "week": (parse_week_label, "a week that exists, like 2015-W02"),
    "year": (int, "a year like 2015"),
    "date": (lambda text: np.datetime64(text or "?", "D"), "a date like 2015-01-31"),
    "deaths": _COUNT,
    "population": _COUNT,
    "mean": _DEGREES,
    "min": _DEGREES,
    "max": _DEGREES,
}
_OPTIONAL = {"year": UNDATED, "min": np.nan, "max": np.nan}


def read_file(kind: str, path: Path) -> Reading:
    try:
        content = path.read_bytes()
        header, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
    except OSError as error:
        raise InputError(f"{path.name} cannot be opened ({error.strerror}). Check its name and folder.") from None
    except (ValueError, csv.Error):
        raise InputError(f"{path.name} is not a CSV table. Save it as “CSV UTF-8”.") from None
    names = [name.strip().lower() for name in header]
    numbered = [(number, row + [""] * len(names)) for number, row in enumerate(rows, 2) if any(row)]
    wanted = [name.removesuffix("_ending") for name in KEYS[kind] + VALUES[kind]]
    columns: dict[str, Any] = {}
    for name in wanted:
        if name in names:
            columns[name] = _column(path.name, name, [(number, row[names.index(name)]) for number, row in numbered])
        elif name in _OPTIONAL:
            columns[name] = _OPTIONAL[name]
        else:
            raise InputError(f"{path.name}, row 1: there is no “{name}” column. The header needs {listed(wanted)}.")
    table = pd.DataFrame(columns).rename(columns={"week": "week_ending"})
    if table.empty:
        raise InputError(f"{path.name} has a header but no rows. Add the data below it.")
    if len(repeats := np.flatnonzero(table.duplicated(KEYS[kind]))):
        raise InputError(f"{path.name}, row {numbered[repeats[0]][0]}: repeats an earlier row. Remove one of them.")
    return Reading(kind, path.name, table, checksum=hashlib.sha256(content).hexdigest())


def _column(file_name: str, name: str, cells: list[tuple[int, str]]) -> list[Any]:
    parse, expected = _COLUMNS[name]
    known: dict[str, Any] = {}
    for number, text in cells:
        if text not in known:
            try:
                known[text] = parse(text.strip())
            except ValueError:
                raise InputError(f"{file_name}, row {number}: {name} is “{text}”. Give {expected}.") from None
    return [known[text] for _, text in cells]
