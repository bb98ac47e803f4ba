"""Draw a report's charts, each once for all formats, on every core."""

import io
import struct
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import NamedTuple

from matplotlib.backends.backend_pdf import PdfPages

from climort_engine.common.progress import Progress
from climort_engine.common.workers import share_out
from climort_engine.export.figure import drawing, figure_of, figure_of_panels, grid_of, height_for, saved
from climort_engine.report.document import Picture

TEXT_WIDTH = 6.7
"""In inches."""
_MOST_AT_ONCE = 20


class Drawn(NamedTuple):
    png: bytes
    svg: bytes
    pdf: bytes
    """Shared with the pictures drawn beside it, so that fonts are embedded once for them all."""
    page: int


def inches_of(picture: Picture) -> tuple[float, float]:
    own = 1.15 * grid_of(len(picture.panels))[0] + 0.65 if picture.panels else max(height_for(picture.chart), 2.2)
    return TEXT_WIDTH / 2 - 0.08 if picture.half else TEXT_WIDTH, picture.inches or min(own, 8.5)


def logo_inches(png: bytes) -> tuple[float, float]:
    width, height = struct.unpack(">II", png[16:24])
    scale = min(1.6 / width, 0.55 / height)
    return width * scale, height * scale


def draw_all(
    pictures: Sequence[Picture],
    kinds: Collection[str],
    progress: Progress,
    first: Callable[[], object] = lambda: None,
    dpi: float = 170,
) -> dict[Picture, Drawn]:
    # A brief is drawn before another process could start.
    size = _MOST_AT_ONCE if sum(len(each.panels) or 1 for each in pictures) <= _MOST_AT_ONCE else len(pictures) // 8 + 1
    batches = [pictures[start : start + size] for start in range(0, len(pictures) * bool(kinds), size)]
    drawn: dict[Picture, Drawn] = {}
    progress.step(0, "Drawing the figures")
    for index, results in share_out(partial(_draw, set(kinds), dpi), batches, progress, first):
        drawn |= zip(batches[index], results, strict=True)
        progress.step(len(drawn) / len(pictures), "Drawing the figures")
    return drawn


def _draw(kinds: set[str], dpi: float, pictures: Sequence[Picture], progress: Progress) -> list[Drawn]:
    content, images = io.BytesIO(), []
    with drawing(), PdfPages(content) as pages:
        for picture in pictures:
            progress.check()
            chart, panels, inches = picture.chart, picture.panels, inches_of(picture)
            figure = figure_of_panels(chart, panels, inches) if panels else figure_of(chart, inches, titled=False)
            images.append([saved(figure, kind, dpi) if kind in kinds else b"" for kind in ("png", "svg")])
            if "pdf" in kinds:
                pages.savefig(figure, dpi=dpi)
    pdf = content.getvalue()
    return [Drawn(png, svg, pdf, page) for page, (png, svg) in enumerate(images)]
