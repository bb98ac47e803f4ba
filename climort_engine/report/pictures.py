"""Draw a report's charts, each once for all formats, on every core."""

import io
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import NamedTuple

from matplotlib.backends.backend_pdf import PdfPages

from climort_engine.common.progress import Progress
from climort_engine.common.workers import share_out
from climort_engine.export.figure import drawing, figure_of, height_for, saved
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
    return TEXT_WIDTH / 2 - 0.08 if picture.half else TEXT_WIDTH, min(max(height_for(picture.chart), 2.2), 8.5)


def draw_all(
    pictures: Sequence[Picture],
    kinds: Collection[str],
    progress: Progress,
    first: Callable[[], object] = lambda: None,
    dpi: float = 170,
) -> dict[Picture, Drawn]:
    size = min(len(pictures) // 8 + 1, _MOST_AT_ONCE)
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
            figure = figure_of(picture.chart, inches_of(picture), titled=False)
            images.append([saved(figure, kind, dpi) if kind in kinds else b"" for kind in ("png", "svg")])
            if "pdf" in kinds:
                pages.savefig(figure, dpi=dpi)
    pdf = content.getvalue()
    return [Drawn(png, svg, pdf, page) for page, (png, svg) in enumerate(images)]
