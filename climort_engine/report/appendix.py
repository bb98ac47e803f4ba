"""What a full report ends with: all that is needed to repeat it, and to doubt it."""

import pandas as pd

from climort_engine import CITATION, __version__
from climort_engine.charts.exhibit import Table
from climort_engine.common.messages import listed
from climort_engine.common.settings import DECLARED, SECTIONS
from climort_engine.files.choices import Choices
from climort_engine.files.reading import Reading
from climort_engine.report.chosen import write_chosen, write_commentary
from climort_engine.report.document import Document
from climort_engine.report.for_reader import for_reader
from climort_engine.report.scope import Scope, why_missing

LIMITS = (
    "The results are associations between weather and deaths in whole populations. They do not prove a cause, and "
    "leave out air pollution and epidemics that go with the weather.",
    "The published models credit all of the winter peak to cold. They are likely to overstate cold's effect, and "
    "so the lives that warming saves. The pooled model separates season from weather.",
    "Weekly deaths blur effects that last a day or two, and deaths brought forward by longer than the longest lag "
    "count as caused.",
    "Beyond the hottest and coldest observed days, the risk curve is a straight-line extension.",
    "A few years of data say little about mortality improvement, and nothing about how people will adapt.",
    "Intervals cover the coefficients, time factors, trend and noise. They do not cover the choice of model or "
    "settings, errors in the data, or climate outside the scenarios given.",
    "Life tables are spread from age groups to single ages along a usual shape. With wide groups their levels are "
    "rough, and they are no basis for pricing.",
)
_STAGES = {
    "advice": "Settings",
    "data": "Data",
    "fit": "Fit",
    "answer": "Answer",
    "factors": "Factors",
    "valuation": "Valuation",
    "validation": "Validation",
    "waves": "Waves",
    "projection": "Projection",
}


def appendix_tables(scope: Scope) -> dict[str, Table]:
    project = scope.project
    settings = [(each.label, name, each.show(getattr(project.settings, name))) for name, each in DECLARED.items()]
    first_said = {each: stage for stage, of_stage in reversed(scope.notices().items()) for each in of_stage}
    notices = [
        (_STAGES[stage], "Warning" if each.warning else "Notice", for_reader(each.text))
        for stage, of_stage in scope.notices().items()
        for each in dict.fromkeys(of_stage)
        if first_said[each] == stage
    ]
    files = [
        row
        for each in (*project.readings, *project.book)
        for row in _file_rows(each.kind.capitalize().replace("_", " "), each)
    ]
    for scenario in project.scenarios:
        files += [row for each in scenario.readings for row in _file_rows(f"Scenario {scenario.name}", each)]
        if scenario.ssp:
            files.append((f"Scenario {scenario.name}", "No file: the IPCC's", ""))
        if scenario.warming:
            files.append((f"Scenario {scenario.name}", f"No file: {scenario.warming_text}", ""))
    return {
        "settings": Table("settings", "Settings", pd.DataFrame(settings, columns=["Setting", "Key", "Value"])),
        "notices": Table("notices", "Notices", pd.DataFrame(notices, columns=["Step", "Kind", "Text"])),
        "files": Table("files", "Input files", pd.DataFrame(files, columns=["Use", "File", "SHA-256"])),
    }


def _file_rows(use: str, reading: Reading) -> list[tuple[str, str, str]]:
    return [(use, *each) for each in reading.checksums.items()] or [(use, f"No file: {reading.name}", "")]


def _how_read(reading: Reading) -> str:
    chosen = [
        f"{name.replace('_', ' ')}: {value}"
        for name, value in vars(reading.choices).items()
        if value != vars(Choices())[name]
    ]
    return f"{reading.name}: {reading.detected}" + (f" Chosen by the user: {'; '.join(chosen)}." if chosen else "")


def provenance(scope: Scope) -> str:
    project = scope.project
    by_version: dict[str, list[str]] = {}
    for result in scope.computed:
        by_version.setdefault(result.version, []).append(_STAGES[result.stage.name].lower())
    versions = [version + f" ({listed(stages)})" * (len(by_version) > 1) for version, stages in by_version.items()]
    written = f" This report was written by Climort {__version__}." * (list(by_version) != [__version__])
    return f"Computed with Climort {listed(versions)}, with random seed {project.settings.seed}.{written}"


def write_appendix(document: Document, scope: Scope) -> None:
    project, tables = scope.project, appendix_tables(scope)
    write_commentary(document, scope, in_brief=False)
    write_chosen(document, scope, in_brief=False)
    document.heading("Limits of the method")
    document.bullets(LIMITS)
    document.heading("Notices")
    if len(tables["notices"].frame):
        document.table(tables["notices"])
    else:
        document.say("Nothing was assumed or left out.")
    document.heading("Settings")
    document.table(tables["settings"])
    document.heading("Input files")
    document.table(tables["files"])
    for reading in (*project.readings, *(each for scenario in project.scenarios for each in scenario.readings)):
        document.say(_how_read(reading) if reading.detected else "", "note")
    for citation in dict.fromkeys(each for reading in project.readings for each in reading.citations):
        document.say(f"{citation.service}, {citation.dataset}, {citation.retrieved}: {citation.link}", "note")
    document.heading("Version and citation")
    document.say(provenance(scope))
    left_out = [
        f"{title} ({why_missing(project, name) or 'not chosen'})"
        for name, title in SECTIONS.items()
        if name not in scope.sections
    ]
    document.say(f"Sections that are not in this report: {', '.join(left_out)}." if left_out else "")
    document.say(
        f"The published models are those of {CITATION} The pooled model is Climort's own. The two-stage model "
        "follows Gasparrini and others (Lancet, 2015), and for weekly deaths Basagaña and Ballester (2024)."
    )
