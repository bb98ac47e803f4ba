"""The report as a PDF: reportlab sets the pages, and matplotlib's vector figures are placed in them."""

import io
from collections.abc import Mapping
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

import matplotlib
from pypdf import PdfReader, PdfWriter
from pypdf.generic import DecodedStreamObject, NameObject
from reportlab.lib.colors import HexColor, white
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import inch
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    Image,
    KeepTogether,
    PageBreak,
    PageTemplate,
    Paragraph,
    Spacer,
    Table,
)

from climort_engine.charts.palette import on_paper
from climort_engine.common.progress import Progress
from climort_engine.report.columns import column_widths
from climort_engine.report.document import Block, Document, Grid, Heading, Headlines, PageEnd, Picture, Pictures, Text
from climort_engine.report.pictures import TEXT_WIDTH, Drawn, inches_of, logo_inches

_WIDTH = TEXT_WIDTH * inch
_MARGIN = (A4[0] - _WIDTH) / 2
_FONT, _BOLD, _ITALIC = "DejaVuSans", "DejaVuSans-Bold", "DejaVuSans-Oblique"
_NAVY, _GREY, _TINT, _RULE = map(HexColor, ("#16324F", "#566473", "#E4EFF9", "#D5DBE2"))
_CELL_SIZE, _PADDING = 7.3, 4
_ROWS_KEPT_TOGETHER = 14


def _style(size: float, font: str = _FONT, **more: Any) -> ParagraphStyle:
    return ParagraphStyle("", fontName=font, fontSize=size, leading=1.38 * size, **more)


_STYLES = {
    "title": _style(18, _BOLD, textColor=_NAVY, spaceAfter=3),
    1: _style(14, _BOLD, textColor=_NAVY, spaceBefore=16, spaceAfter=6),
    2: _style(11, _BOLD, textColor=_NAVY, spaceBefore=12, spaceAfter=3),
    "body": _style(9, spaceBefore=6, spaceAfter=3),
    "lead": _style(10.5, spaceBefore=5, spaceAfter=3),
    "caveat": _style(
        9.5, backColor=HexColor("#FCF1D2"), borderPadding=7, leftIndent=7, rightIndent=7, spaceBefore=14, spaceAfter=12
    ),
    "label": _style(9.5, _BOLD, textColor=_NAVY, spaceBefore=9, spaceAfter=2),
    "bullet": _style(9, leftIndent=12, bulletFontName=_FONT, spaceAfter=4),
    "note": _style(7.8, textColor=_GREY, spaceAfter=4),
    "caption": _style(7.6, textColor=_GREY, spaceBefore=6, spaceAfter=3),
}


@cache
def _fonts() -> TTFont:
    """matplotlib's DejaVu has Greek, Cyrillic and accents, and makes the text match the figures."""
    folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
    for name in (_FONT, _BOLD, _ITALIC):
        pdfmetrics.registerFont(TTFont(name, io.BytesIO((folder / f"{name}.ttf").read_bytes())))
        pdfmetrics.registerFontFamily(name)
    return pdfmetrics.getFont(_FONT)


def missing_characters(text: str) -> str:
    return "".join(dict.fromkeys(each for each in text if ord(each) not in _fonts().face.charToGlyph))


def _paragraph(text: str, style: str | int) -> Paragraph:
    return Paragraph(escape(text), _STYLES[style], bulletText="•" if style == "bullet" else None)


class _Slot(Flowable):
    """An empty form, which a figure takes the place of once the pages are set."""

    def __init__(self, number: int, picture: Picture) -> None:
        super().__init__()
        self.name = f"Figure{number}"
        self.width, self.height = (inch * each for each in inches_of(picture))

    def draw(self) -> None:
        self.canv.beginForm(self.name, 0, 0, self.width, self.height)
        self.canv.endForm()
        self.canv.doForm(self.name)


class _PageEnd(CondPageBreak):
    """Ends the first page. A commentary that runs over does not get a second page to itself."""

    def __init__(self) -> None:
        super().__init__(A4[1])

    def wrap(self, width: float, height: float) -> Any:
        return super().wrap(width, height) if self.canv.getPageNumber() == 1 else (0, 0)


class _ContentsLine(Flowable):
    """Its page number is a form too, filled in when the heading is reached. So the pages are set only once."""

    def __init__(self, heading: Heading) -> None:
        super().__init__()
        self.heading, self.width, self.height = heading, _WIDTH, 18 if heading.level == 1 else 12.5

    def draw(self) -> None:
        self.canv.setFont(_BOLD if self.heading.level == 1 else _FONT, 9)
        self.canv.drawString(18 * (self.heading.level - 1), 2, self.heading.text[:80])
        self.canv.doForm(f"Page{self.heading.anchor}")
        self.canv.linkRect("", self.heading.anchor, (0, 0, _WIDTH, 12), relative=1)


class _Pages(BaseDocTemplate):
    def __init__(self, file: io.BytesIO, document: Document, progress: Progress) -> None:
        super().__init__(
            file,
            pagesize=A4,
            title=document.title,
            author=document.author,
            creator="Climort",
            subject="",
            lang="en",
            initialFontName=_FONT,
        )
        self._document, self._progress = document, progress
        frame = Frame(_MARGIN, 0.72 * inch, _WIDTH, A4[1] - 1.35 * inch, 0, 0, 0, 0)
        self.addPageTemplates(PageTemplate(frames=[frame]))

    def afterPage(self) -> None:
        self._progress.check()
        head = self._document.running_head
        self.canv.setFont(_FONT, 7.5)
        self.canv.setFillColor(_GREY)
        self.canv.drawString(_MARGIN, 0.5 * inch, head if len(head) < 90 else f"{head[:89]}…")
        self.canv.drawRightString(_MARGIN + _WIDTH, 0.5 * inch, f"Page {self.page}")

    def afterFlowable(self, flowable: Flowable) -> None:
        if heading := getattr(flowable, "opens", None):
            self.canv.bookmarkHorizontalAbsolute(heading.anchor, self.frame._y + 30)
            self.canv.addOutlineEntry(heading.text, heading.anchor, heading.level - 1, closed=True)
            self.canv.beginForm(f"Page{heading.anchor}")
            self.canv.setFont(_FONT, 9)
            self.canv.drawRightString(_WIDTH, 2, str(self.page))
            self.canv.endForm()


def pdf_report(document: Document, drawn: Mapping[Picture, Drawn], progress: Progress) -> bytes:
    _fonts()
    slots = {picture: _Slot(number, picture) for number, picture in enumerate(document.pictures)}
    story = [_masthead(document), *_flowables(document.brief, slots)]
    if appendix := document.appendix:
        contents = (_ContentsLine(each) for each in appendix if isinstance(each, Heading))
        story += [PageBreak()] * bool(document.brief)
        story += [_paragraph("Technical appendix", "title"), *contents, *_flowables(appendix, slots)]
    pages = io.BytesIO()
    _Pages(pages, document, progress).build(story)
    return _with_figures(pages, {slot.name: drawn[picture] for picture, slot in slots.items()})


def _masthead(document: Document) -> Table:
    cells: list[Any] = [[_paragraph(document.title, "title"), _paragraph(document.byline, "note")]]
    room = 0.0
    if document.logo:
        width, height = (inch * each for each in logo_inches(document.logo))
        cells, room = [*cells, Image(io.BytesIO(document.logo), width, height)], width + 12
    every = (0, 0), (-1, -1)
    style = [("VALIGN", *every, "TOP"), ("ALIGN", *every, "RIGHT"), ("LINEBELOW", *every, 1, _NAVY)]
    style += [(f"{side}PADDING", *every, 0) for side in ("LEFT", "RIGHT")]
    return Table([cells], [_WIDTH - room, room][: len(cells)], style=style, spaceAfter=8)


def _headlines(block: Headlines) -> Table:
    cells = [
        [
            Paragraph(escape(each.label), _style(7.8, textColor=_GREY)),
            Paragraph(escape(each.value), _style(19, _BOLD, textColor=HexColor(on_paper(each.colour)))),
            Paragraph(escape(each.detail), _style(7, textColor=_GREY)),
        ]
        for each in block.items
    ]
    every = (0, 0), (-1, -1)
    style = [("BACKGROUND", *every, HexColor("#F4F6F9")), ("INNERGRID", *every, 6, white), ("VALIGN", *every, "TOP")]
    style += [(f"{side}PADDING", *every, 8) for side in ("LEFT", "TOP", "BOTTOM")]
    return Table([cells], [_WIDTH / len(cells)] * len(cells), style=style, spaceBefore=4, spaceAfter=6)


def _flowables(blocks: list[Block], slots: Mapping[Picture, _Slot]) -> list[Flowable]:
    story: list[Flowable] = []
    # Headings and sentences wait for what they introduce, so that no page ends on them.
    leading: list[Flowable] = []
    for block in blocks:
        match block:
            case Heading():
                if leading and not hasattr(leading[-1], "opens"):
                    story.append(KeepTogether(leading))
                    leading = []
                leading.append(_paragraph(block.text, block.level))
                leading[-1].opens = block
            case Text():
                leading.append(_paragraph(block.text, block.style))
                if block.style in ("bullet", "lead", "caveat") or len(leading) > 4:
                    story.append(KeepTogether(leading))
                    leading = []
            case Headlines() | PageEnd():
                story += [*leading, _headlines(block) if isinstance(block, Headlines) else _PageEnd()]
                leading = []
            case Pictures():
                story.append(KeepTogether([*leading, _pictures(block, slots)]))
                leading = []
            case Grid():
                parts = [*leading, _paragraph(block.caption, "caption"), _grid(block), Spacer(0, 5)]
                long = (
                    len(block.rows) > _ROWS_KEPT_TOGETHER or max(len(text) for row in block.rows for text in row) > 150
                )
                story += [CondPageBreak(2.2 * inch), *parts] if long else [KeepTogether(parts)]
                leading = []
    return story + leading


def _pictures(block: Pictures, slots: Mapping[Picture, _Slot]) -> Table:
    rows = [[slots[each] for each in block.items], [_paragraph(each.caption, "caption") for each in block.items]]
    style = [
        ("LEFTPADDING", (0, 0), (-1, -1), 0),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("TOPPADDING", (0, 1), (-1, 1), 0),
    ]
    return Table(rows, [_WIDTH / 2 if each.half else _WIDTH for each in block.items], style=style, hAlign="LEFT")


def _grid(grid: Grid) -> Table:
    def measure(text: str) -> float:
        return float(pdfmetrics.stringWidth(text, _FONT, _CELL_SIZE))

    widths = column_widths(grid, measure, 2 * _PADDING + 1, _WIDTH)

    def cell(r: int, c: int, text: str) -> Paragraph | str:
        if r and measure(text) <= widths[c] - 2 * _PADDING:
            return text
        style = _style(_CELL_SIZE, _FONT if r else _BOLD, alignment=2 * grid.numeric[c], embeddedHyphenation=1)
        return Paragraph(escape(text), style)

    every = (0, 0), (-1, -1)
    style = [
        ("FONT", *every, _FONT, _CELL_SIZE, 1.38 * _CELL_SIZE),
        ("VALIGN", *every, "TOP"),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        ("BACKGROUND", (0, 0), (-1, 0), _TINT),
        ("LINEBELOW", (0, 1), (-1, -1), 0.3, _RULE),
        *((f"{side}PADDING", *every, _PADDING) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", *every, 1.8) for side in ("TOP", "BOTTOM")),
        *(("ALIGN", (c, 0), (c, -1), "RIGHT") for c, numeric in enumerate(grid.numeric) if numeric),
        *(("FONTNAME", (c, r), (c, r), _BOLD if mark == "best" else _ITALIC) for (r, c), mark in grid.marks.items()),
    ]
    rows = [[cell(r, c, text) for c, text in enumerate(cells)] for r, cells in enumerate(grid.rows)]
    return Table(rows, widths, style=style, repeatRows=1, hAlign="LEFT", splitInRow=0)


def _with_figures(pages: io.BytesIO, figures: Mapping[str, Drawn]) -> bytes:
    writer = PdfWriter(clone_from=pages)
    readers = {pdf: PdfReader(io.BytesIO(pdf)) for pdf in {each.pdf for each in figures.values()}}
    for page in writer.pages:
        forms: Any = page["/Resources"].get("/XObject", {})  # type: ignore[attr-defined]
        for name in forms:
            if figure := figures.get(name.rpartition(".")[2]):
                source: Any = readers[figure.pdf].pages[figure.page]
                form = DecodedStreamObject()
                form.update({key: forms[name][key] for key in map(NameObject, ("/Type", "/Subtype", "/BBox"))})
                form[NameObject("/Resources")] = source["/Resources"].clone(writer).indirect_reference
                form.set_data(source["/Contents"].get_data())
                forms[name] = writer._add_object(form.flate_encode())
    result = io.BytesIO()
    writer.write(result)
    return result.getvalue()
