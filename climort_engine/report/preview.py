"""One section of the report, as HTML that Qt can show."""

from typing import NamedTuple

from climort_engine.common.messages import Notice
from climort_engine.common.progress import Progress
from climort_engine.project.project import Project
from climort_engine.report.compose import compose
from climort_engine.report.html import blocks_html, style_sheet, title_html
from climort_engine.report.pictures import TEXT_WIDTH, draw_all
from climort_engine.report.scope import Scope

_SMALLER_TABLES = ".grid { font-size: 11px; } .grid th, .grid td { padding: 3px 5px; }"


class Preview(NamedTuple):
    html: str
    notices: list[Notice]


def preview(project: Project, section: str, pixels: int, sharpness: float, progress: Progress) -> Preview:
    """Pictures are drawn at the screen's own resolution, since Qt scales them roughly."""
    document = compose(Scope.of(project, progress.muted()), progress.part(0, 0.3), only=section)
    drawn = draw_all(document.pictures, ["png"], progress.part(0.3, 1), dpi=sharpness * pixels / TEXT_WIDTH)
    body = title_html(document) * (section == "summary") + blocks_html(document.blocks, drawn, pixels)
    html = f"<html><head><style>{style_sheet()}{_SMALLER_TABLES}</style></head><body>{body}</body></html>"
    return Preview(html, document.notices)
