"""The factors as a workbook, with a sheet of ages by years for each scenario and region."""

import datetime
import io
import re
from itertools import product
from pathlib import Path

import xlsxwriter

from climort_engine.actuarial.factors import Factors
from climort_engine.common.progress import SILENT, Progress
from climort_engine.common.saving import replacing
from climort_engine.export.csv_file import as_text

FILE_NAME = "mortality_factors.xlsx"
_CAUSES = {"both": "heat and cold", "heat": "heat alone", "cold": "cold alone"}


def write_factor_workbook(factors: Factors, path: Path, progress: Progress = SILENT) -> None:
    """Each sheet starts at A1 with nothing but its grid, ready to be pasted. The last one says what they are."""
    content, data = io.BytesIO(), factors.dataset
    sheets = list(product(factors.scenarios, enumerate(data.regions)))
    with xlsxwriter.Workbook(
        content, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    ) as book:
        # With the time of writing in it, the same factors would not give the same file.
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        bold, known = book.add_format({"bold": True}), book.add_format({"num_format": "0.00000"})
        borrowed = book.add_format({"num_format": "0.00000", "italic": True, "font_color": "#7A8591"})
        index = [("Sheet", "Scenario", "Region")]
        for at, (scenario, (r, region)) in enumerate(sheets, 1):
            progress.step(at / len(sheets), "Writing the factors")
            name = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", f"{at} {scenario[:13]} {region}")[:31].strip()
            index.append((name, scenario, region))
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["Age", *factors.years_of(scenario).tolist()], bold)
            sheet.freeze_panes(1, 1)
            for age, row in enumerate(factors.grid(scenario, r).round(8).tolist()):
                sheet.write_number(age + 1, 0, age, bold)
                style = borrowed if factors.outside_data[age] else known
                for column, factor in enumerate(row, 1):
                    sheet.write_number(age + 1, column, factor, style)
        about = book.add_worksheet("About")
        about.set_column(0, 2, 32)
        notes = [
            *["Synthetic example: its places and numbers are invented."] * data.synthetic,
            f"Factors for {_CAUSES[factors.causes]}, against the observed climate. They multiply the force of "
            f"mortality.",
            "The chance of surviving a year is (1 − qx) ^ factor. After the last year, its factors carry on.",
            "Ages in grey italics are outside the data, and take the nearest age group's factors.",
            "These are of the whole population, whose mortality is not that of insured lives.",
        ]
        about.write_column(0, 0, notes)
        for row, cells in enumerate(index, len(notes) + 1):
            about.write_row(
                row, 0, [as_text(cell).replace("<r>", "<r> ") for cell in cells], bold if cells is index[0] else None
            )
    with replacing(path) as file:
        file.write(content.getvalue())
