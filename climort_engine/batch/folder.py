"""The folder of results, which holds one run's tables and no other's."""

from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from climort_engine.common.messages import InputError, Notice, listed
from climort_engine.export.csv_file import write_csv
from climort_engine.export.factor_workbook import FILE_NAME, write_factor_workbook
from climort_engine.export.tidy import TABLES, tidy_tables
from climort_engine.project.project import Project
from climort_engine.project.stages import FACTORS
from climort_engine.report import REPORT_FORMATS


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be made ({error.strerror}). Choose another with --out.") from None


def write_results(project: Project, folder: Path) -> list[str]:
    """Returns the names of the files."""
    factors, names = project.current(FACTORS), []
    # The workbook keeps one core busy, and the tables can have the others.
    with ThreadPoolExecutor(1) as aside:
        workbook = None
        if factors and factors.scenarios:
            workbook = aside.submit(write_factor_workbook, factors, folder / FILE_NAME)
        for name, table in tidy_tables(project):
            names.append(f"{name}.csv")
            write_csv(table, folder / names[-1], project.synthetic)
    if workbook:
        workbook.result()
        names.append(FILE_NAME)
    return names


def clear_earlier_results(folder: Path, written: Collection[str]) -> list[Notice]:
    """Remove the tables that this run does not write. A file is taken for one only by its name and its headings."""
    removed = []
    for name, table in TABLES.items():
        if (path := folder / f"{name}.csv").name in written or not path.is_file():
            continue
        try:
            with path.open("rb") as file:
                is_ours = file.readline(1000).startswith(table.first_columns.encode())
            if is_ours:
                path.unlink()
                removed.append(path.name)
        except OSError as error:
            raise InputError(
                f"{path} is from an earlier run, and cannot be removed ({error.strerror}). Close it if another "
                "program has it open, or choose another folder with --out."
            ) from None
    notices = [Notice(f"Removed the tables of an earlier run from {folder}: {listed(removed)}.")] if removed else []
    reports = [FILE_NAME, *(f"report.{each}" for each in REPORT_FORMATS)]
    if earlier := [name for name in reports if name not in written and (folder / name).exists()]:
        notices.append(Notice(f"{folder} still holds {listed(earlier)} from an earlier run.", True))
    return notices
