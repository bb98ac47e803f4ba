"""Put a report together: the brief, and for the full report its technical appendix."""

import datetime

from climort_engine.common.progress import Progress
from climort_engine.common.settings import SECTIONS
from climort_engine.report.appendix import write_appendix
from climort_engine.report.brief import write_brief
from climort_engine.report.detail import Detail
from climort_engine.report.document import Document, printable
from climort_engine.report.scope import Scope, proposed_title


def compose(scope: Scope, progress: Progress, only: str = "") -> Document:
    """A preview can ask for one section only."""
    settings, today = scope.project.settings, datetime.date.today()
    author, title = printable(settings.author), printable(settings.title or proposed_title(scope.names))
    byline = " · ".join(filter(None, [author, f"{today.day} {today:%B %Y}", f"Climort {scope.fitted_by}"]))
    document = Document(title, byline, author, scope.fit.dataset.synthetic, scope.project.additions.logo)
    sections = [only] if only else ["summary"] if scope.is_brief else [*scope.sections, "appendix"]
    detail = Detail(document, scope, progress)
    for done, section in enumerate(sections):
        name = SECTIONS.get(section, "Settings, notices and files")
        progress.step(done / len(sections), f"Composing: {name}")
        document.start(section, "" if section == "summary" else name)
        if writer := {"summary": write_brief, "appendix": write_appendix}.get(section):
            writer(document, scope)
        else:
            getattr(detail, section)()
    return document
