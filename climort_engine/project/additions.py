"""What the user adds to a report."""

import io
from pathlib import Path
from typing import NamedTuple

from climort_engine.common.messages import InputError

LONGEST_COMMENTARY = 2000
"""In characters, so that the brief keeps to its six pages."""
_MOST_PARAGRAPHS = 11
_LOGO_PIXELS = (900, 300)


class ChosenChart(NamedTuple):
    """Where a chart comes from. It is drawn afresh for each report, so it cannot go out of date."""

    topic: str
    chart: str
    region: str
    """Empty for all of them, as is `age`."""
    age: str
    options: tuple[str, ...]
    title: str


class Additions(NamedTuple):
    commentary: str = ""
    logo: bytes = b""
    """As PNG."""
    charts: tuple[ChosenChart, ...] = ()

    @property
    def paragraphs(self) -> list[str]:
        lines = [line.strip() for line in self.commentary.splitlines() if line.strip()]
        return list(filter(None, [*lines[:_MOST_PARAGRAPHS], " ".join(lines[_MOST_PARAGRAPHS:])]))


def read_logo(path: Path) -> bytes:
    from PIL import Image, ImageOps

    content = io.BytesIO()
    try:
        with Image.open(path, formats=("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP")) as image:
            logo = ImageOps.exif_transpose(image).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise InputError(f"{path.name} cannot be read as a picture. Save the logo as PNG or JPEG.") from None
    logo.thumbnail(_LOGO_PIXELS)
    logo.save(content, "PNG")
    return content.getvalue()
