"""Write a report in any of its formats."""

from collections.abc import Sequence
from pathlib import Path

from climort_engine.common.messages import InputError, Notice, listed
from climort_engine.common.progress import SILENT, Progress
from climort_engine.common.saving import replacing
from climort_engine.project.project import Project
from climort_engine.report.compose import compose
from climort_engine.report.html import html_report
from climort_engine.report.pdf import missing_characters, pdf_report
from climort_engine.report.pictures import draw_all
from climort_engine.report.scope import Scope
from climort_engine.report.word import word_report
from climort_engine.report.workbook import workbook_report

_PICTURES = {"pdf": "pdf", "html": "svg", "docx": "png", "xlsx": ""}
"""Each format, with the kind of picture that it holds."""


def format_of(path: Path) -> str:
    name = path.suffix.lower().lstrip(".")
    if name not in _PICTURES:
        raise InputError(f"A report cannot be “{name or path.name}”. Choose {listed(_PICTURES, last='or')}.")
    return name


def write_reports(project: Project, paths: Sequence[Path], progress: Progress = SILENT) -> list[Notice]:
    formats = [format_of(path) for path in paths]
    scope = Scope.of(project, progress.muted())
    document = compose(scope, progress.part(0, 0.1))
    contents = {}

    def make_workbook() -> None:
        if "xlsx" in formats:
            contents["xlsx"] = workbook_report(document, scope, progress.part(0.1, 0.2 if len(formats) > 1 else 1))

    kinds = {_PICTURES[each] for each in formats} - {""}
    drawn = draw_all(document.pictures, kinds, progress.part(0.2 if kinds else 0.1, 0.85), make_workbook)
    writers = {"pdf": pdf_report, "docx": word_report, "html": html_report}
    for done, (path, name) in enumerate(zip(paths, formats, strict=True)):
        progress.step(0.85 + 0.15 * done / len(paths), f"Writing {path.name}")
        content = contents.get(name) or writers[name](document, drawn, progress)
        progress.check()
        with replacing(path) as file:
            file.write(content)
    names = "".join(
        [
            document.title,
            document.author,
            *project.additions.paragraphs,
            *scope.names,
            *(each.name for each in project.scenarios),
        ]
    )
    if {"pdf", "docx"} & set(formats) and (missing := missing_characters(names)):
        text = f"The PDF's font, and the Word report's figures, cannot show “{missing[:12]}”. The web page can."
        return [*document.notices, Notice(text, True)]
    return document.notices
