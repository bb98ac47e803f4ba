"""One section of the report, as HTML that Qt can show."""

from climort_engine.common.progress import Progress
from climort_engine.project.project import Project
from climort_engine.report.compose import compose
from climort_engine.report.document import Pictures
from climort_engine.report.html import blocks_html, style_sheet, title_html
from climort_engine.report.pictures import TEXT_WIDTH, draw_all
from climort_engine.report.scope import Scope

_SMALLER_TABLES = ".grid { font-size: 11px; } .grid th, .grid td { padding: 3px 5px; }"


def preview_html(project: Project, section: str, pixels: int, sharpness: float, progress: Progress) -> str:
    """Pictures are drawn at the screen's own resolution, since Qt scales them roughly."""
    document = compose(Scope.of(project, progress.muted()), progress.part(0, 0.3), last=section)
    blocks = document.sections[section]
    pictures = [each for block in blocks if isinstance(block, Pictures) for each in block.items]
    body = blocks_html(
        blocks, draw_all(pictures, ["png"], progress.part(0.3, 1), dpi=sharpness * pixels / TEXT_WIDTH), pixels
    )
    opening = title_html(document) if section == next(iter(document.sections)) else ""
    return f"<html><head><style>{style_sheet()}{_SMALLER_TABLES}</style></head><body>{opening}{body}</body></html>"
