"""Every table as real numbers in an Excel workbook. Text is always written as text, so none can be a formula."""

import io
import math
from typing import Any

import pandas as pd
import xlsxwriter

from climort_engine import CITATION
from climort_engine.answer.tables import ALL_REGIONS
from climort_engine.common.progress import Progress
from climort_engine.exhibits.of_projection import assumptions_table
from climort_engine.export.tidy import TABLES
from climort_engine.project.stages import PROJECTION
from climort_engine.report.appendix import LIMITS, appendix_tables, provenance
from climort_engine.report.basis import sources
from climort_engine.report.document import Document, Text
from climort_engine.report.scope import Scope

_MOST_ROWS = 1_048_575
_WIDEST = 110
_ALSO_IN = {"fitted": "model", "answer": "summary"}


def workbook_report(document: Document, scope: Scope, progress: Progress) -> bytes:
    content = io.BytesIO()
    sheets = _sheets(document, scope, progress)
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": document.title, "author": document.author})
        heading = book.add_format({"bold": True, "bg_color": "#E4EFF9"})
        wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        contents = book.add_worksheet("Contents")
        contents.write_string(0, 0, document.running_head, book.add_format({"bold": True, "font_size": 15}))
        contents.write_string(1, 0, document.byline)
        contents.write_row(3, 0, ["Sheet", "Holds", "Units"], heading)
        for column, width in enumerate((30, 52, 90)):
            contents.set_column(column, column, width)
        for row, (name, (holds, units, table)) in enumerate(sheets.items(), 4):
            progress.step((row - 4) / len(sheets), "Writing the workbook")
            contents.write_url(row, 0, f"internal:'{name}'!A1", string=name)
            contents.write_string(row, 1, holds)
            contents.write_string(row, 2, units)
            _fill(book.add_worksheet(name), table, heading, wrapped, progress)
    return content.getvalue()


def _sheets(document: Document, scope: Scope, progress: Progress) -> dict[str, tuple[str, str, pd.DataFrame]]:
    data, sheets = scope.fit.dataset, {}
    if findings := [each.text for each in document.sections.get("summary", []) if isinstance(each, Text)]:
        sheets["findings"] = ("The main findings", "", pd.DataFrame({"Finding": findings}))
    rate = "deaths per person-year" if data.population else "deaths a week"
    for name, tidy in TABLES.items():
        progress.check()
        result = tidy.source(scope.project)
        if result and (scope.is_brief or tidy.section in scope.sections or _ALSO_IN.get(name) in scope.sections):
            if (table := tidy.make(result)) is None:
                continue
            if "region" in table:
                table = table[table["region"].isin([*scope.names, "common", *[ALL_REGIONS] * scope.has_all_regions])]
            table = table.assign(data="synthetic") if data.synthetic else table
            for part, start in enumerate(range(0, len(table), _MOST_ROWS), 1):
                described = tidy.holds, tidy.units.format(rate=rate)
                sheets[f"{name[:27]} {part}" if start else name] = (*described, table[start : start + _MOST_ROWS])
    if projection := scope.project.current(PROJECTION):
        sheets["assumptions"] = ("Assumptions in force", "", assumptions_table(projection).frame)
    sheets |= {name: (table.title, "", table.frame) for name, table in appendix_tables(scope).items()}
    about = pd.DataFrame({"About": [provenance(scope), CITATION, *sources(scope), *LIMITS]})
    return sheets | {"about": ("Version, citation and the method's limits", "", about)}


def _fill(sheet: Any, table: pd.DataFrame, heading: Any, wrapped: Any, progress: Progress) -> None:
    for c, (name, column) in enumerate(table.items()):
        progress.check()
        sheet.write_string(0, c, str(name), heading)
        width, values = len(str(name)) + 4, column.tolist()
        if column.dtype.kind in "fiu":
            for r, value in enumerate(values, 1):
                if math.isfinite(value):
                    sheet.write_number(r, c, value)
            width = max(width, 13 if column.dtype.kind == "f" else 8)
        else:
            for r, value in enumerate(values, 1):
                if isinstance(value, str) and value:
                    _write_text(sheet, r, c, value)
            width = max([width, *(len(str(each)) + 2 for each in set(values))])
        sheet.set_column(c, c, min(width, _WIDEST), wrapped if width > _WIDEST else None)
    sheet.freeze_panes(1, 0)
    if len(table) and table.shape[1] > 1:
        sheet.autofilter(0, 0, len(table), table.shape[1] - 1)


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    # XlsxWriter would copy text between these tags into the file as XML.
    sheet.write_string(row, column, f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text)
