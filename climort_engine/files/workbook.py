"""Workbook to grids."""

import datetime
import io
import re
import zipfile
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from climort_engine.common.messages import InputError
from climort_engine.common.progress import Cancelled, Progress
from climort_engine.files import limits
from climort_engine.files.grid import Grid, Word, grid_from, in_batches
from climort_engine.files.text_table import clean_text

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\b[^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
_REPEATS = re.compile(rb'number-(rows|columns)-repeated="(\d{4,})"[^>]*(?<!/)>(?=<text:|<table:table-cell[^>]*value)')


def workbook_grids(name: str, content: bytes, progress: Progress) -> list[Grid]:
    grids = []
    try:
        if content.startswith(b"PK"):
            _require_few_enough_cells(name, content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for sheet in book.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible:
                progress.check()
                rows = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
                grids.append(grid_from(name, sheet.name, in_batches(rows), _word, progress))
    except (InputError, Cancelled, KeyboardInterrupt, MemoryError):
        raise
    # The library is written in Rust, whose panics are not Exceptions.
    except BaseException:
        raise InputError(
            f"{name} is damaged or protected by a password. Open it in a spreadsheet program and save it again."
        ) from None
    return grids


def _require_few_enough_cells(name: str, content: bytes) -> None:
    """The reader lays out the whole rectangle, so one stray cell in a far corner would exhaust the memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for entry in archive.namelist():
            rows = columns = 1
            if entry.startswith("xl/worksheets/") and entry.endswith(".xml"):
                cells = _FILLED_CELL.findall(archive.read(entry)) or [(b"A", b"1")]
                rows = max(int(number) for _, number in cells)
                columns = max(map(_column_number, {letters for letters, _ in cells}))
            elif entry == "content.xml":
                repeats = _REPEATS.findall(archive.read(entry))
                rows, columns = (
                    sum(int(n) for each, n in repeats if each == axis) or 1 for axis in (b"rows", b"columns")
                )
            limits.require_within(name, rows * columns, limits.WORKBOOK_CELLS, "cells in one sheet")


def _word(cell: Any) -> Word:
    if isinstance(cell, str):
        return clean_text(cell)
    if isinstance(cell, int | float):
        return float(cell)
    if isinstance(cell, datetime.datetime):
        # Spreadsheets keep times as fractions of a day, so that 01:00 can come back as 00:59:59.999.
        return (cell + datetime.timedelta(seconds=30)).strftime("%Y-%m-%d %H:%M")
    return str(cell)


def _column_number(letters: bytes) -> int:
    return int(sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))))
