"""The report as a Word document, with real headings, captions, contents and page numbers."""

import datetime
import io
from collections.abc import Mapping
from html import escape
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Inches, Mm, Pt, RGBColor

from climort_engine.charts.palette import on_paper
from climort_engine.common.progress import Progress
from climort_engine.report.columns import column_widths
from climort_engine.report.document import Block, Document, Grid, Heading, Headlines, PageEnd, Picture, Pictures, Text
from climort_engine.report.pictures import TEXT_WIDTH, Drawn, inches_of, logo_inches

_STYLES = {
    "body": "Normal",
    "note": "Note",
    "bullet": "ListBullet",
    "label": "Label",
    "lead": "Lead",
    "caveat": "Caveat",
}
_NAVY, _GREY = RGBColor(0x16, 0x32, 0x4F), RGBColor(0x56, 0x64, 0x73)
# Size in points, colour, boldness, and the space before and after.
_LOOKS = {
    "Normal": (10, None, False, 4, 4),
    "Title": (20, _NAVY, True, 0, 4),
    "Heading 1": (15, _NAVY, True, 16, 4),
    "Heading 2": (12, _NAVY, True, 12, 2),
    "Contents": (15, _NAVY, True, 0, 6),
    "Label": (10.5, _NAVY, True, 8, 2),
    "Lead": (11, None, False, 4, 4),
    "Caveat": (10, None, False, 8, 8),
    "Figure": (20, _NAVY, True, 0, 0),
    "List Bullet": (10, None, False, 0, 4),
    "Note": (8.5, _GREY, False, 0, 4),
    "Caption": (8.5, _GREY, False, 6, 3),
    "Footer": (8, _GREY, False, 0, 0),
    "Cell": (8, None, False, 1, 1),
    "toc 1": (10, None, False, 4, 0),
}
_TWIPS_PER_INCH, _TWIPS_PER_LETTER, _CELL_MARGIN = 1440, 88, 70
_ROWS_KEPT_TOGETHER = 14


def word_report(document: Document, drawn: Mapping[Picture, Drawn], progress: Progress) -> bytes:
    word = _blank(document)
    if document.logo:
        line = word.add_paragraph()
        line.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        line.add_run().add_picture(io.BytesIO(document.logo), Inches(logo_inches(document.logo)[0]))
    word.add_paragraph(document.title, "Title")
    word.add_paragraph(document.byline, "Note")
    _add_all(word, document.brief, drawn, progress)
    if appendix := document.appendix:
        word.add_paragraph("Technical appendix", "Contents").paragraph_format.page_break_before = bool(document.brief)
        _add_contents(word, [each for each in appendix if isinstance(each, Heading) and each.level == 1])
        _add_all(word, appendix, drawn, progress)
    content = io.BytesIO()
    word.save(content)
    return content.getvalue()


def _xml(tag: str, attributes: str = "", inner: str = "") -> Any:
    return parse_xml(f"<w:{tag} {nsdecls('w')} {attributes}>{inner}</w:{tag}>")


def _blank(document: Document) -> Any:
    word: Any = docx.Document()
    properties, section = word.core_properties, word.sections[0]
    properties.title, properties.author, properties.comments = document.title[:255], document.author[:255], ""
    properties.created = properties.modified = datetime.datetime.now(datetime.UTC)
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = int((Mm(210) - Inches(TEXT_WIDTH)) / 2)
    section.top_margin = section.bottom_margin = Mm(20)
    for name, (size, colour, bold, before, after) in _LOOKS.items():
        style = word.styles[name] if name in word.styles else word.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        for old in style.element.xpath("./w:rPr/w:rFonts | ./w:pPr/w:contextualSpacing | ./w:pPr/w:tabs"):
            old.getparent().remove(old)
        style.font.name, style.font.size, style.font.bold, style.font.color.rgb = "Arial", Pt(size), bold, colour
        layout = style.paragraph_format
        layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1.05
    word.styles["Caveat"].element.pPr.insert(0, _xml("shd", 'w:val="clear" w:fill="FCF1D2"'))
    word.styles["Label"].paragraph_format.keep_with_next = True
    for name, leader in (("Footer", WD_TAB_LEADER.SPACES), ("toc 1", WD_TAB_LEADER.DOTS)):
        word.styles[name].paragraph_format.tab_stops.add_tab_stop(Inches(TEXT_WIDTH), WD_TAB_ALIGNMENT.RIGHT, leader)
    footer = section.footer.paragraphs[0]
    footer.add_run(f"{document.running_head[:90]}\tPage ")
    _add_field(footer, "PAGE", "1")
    return word


def _styled(paragraph: Any, style_id: str) -> Any:
    """python-docx would search all the styles for every paragraph."""
    paragraph._p.style = style_id
    return paragraph


def _add_field(paragraph: Any, code: str, shown: str) -> None:
    paragraph._p.append(_xml("fldSimple", f'w:instr="{code}"', f"<w:r><w:t>{shown}</w:t></w:r>"))


def _add_contents(word: Any, headings: list[Heading]) -> None:
    """Only a word processor knows the page numbers, so the file asks it to fill them in."""
    for heading in headings:
        line, text = word.add_paragraph(style="toc 1"), f"<w:r><w:t>{escape(heading.text)}</w:t><w:tab/></w:r>"
        line._p.append(_xml("hyperlink", f'w:anchor="{heading.anchor}"', text))
        _add_field(line, f"PAGEREF {heading.anchor} \\h", "–")
    word.settings.element.xpath("./w:compat")[0].addprevious(_xml("updateFields", 'w:val="true"'))


def _add_all(word: Any, blocks: list[Block], drawn: Mapping[Picture, Drawn], progress: Progress) -> None:
    # A commentary may run over, and the second page would then be left nearly empty.
    ends_page = Text("Commentary", "label") not in blocks
    for before, block, following in zip([None, *blocks], blocks, [*blocks[1:], None], strict=False):
        progress.check()
        match block:
            case Heading():
                heading = word.add_heading(block.text, block.level)
                heading.paragraph_format.page_break_before = ends_page and isinstance(before, PageEnd)
                number = len(word.element.body)
                heading._p.insert(1, _xml("bookmarkStart", f'w:id="{number}" w:name="{block.anchor}"'))
                heading._p.append(_xml("bookmarkEnd", f'w:id="{number}"'))
            case Text():
                paragraph = _styled(word.add_paragraph(block.text), _STYLES[block.style])
                if block.style in ("body", "note") and isinstance(following, Pictures | Grid):
                    paragraph.paragraph_format.keep_with_next = True
            case Headlines():
                _add_headlines(word, block)
            case Pictures():
                _add_pictures(word, block, drawn)
            case Grid():
                _caption(word.add_paragraph(), block.caption).paragraph_format.keep_with_next = True
                word.element.body.sectPr.addprevious(_grid(block))
                _styled(word.add_paragraph(), "Cell")


def _add_headlines(word: Any, block: Headlines) -> None:
    for cell, each in zip(word.add_table(1, len(block.items)).rows[0].cells, block.items, strict=True):
        cell._tc.get_or_add_tcPr().append(_xml("shd", 'w:val="clear" w:fill="F4F6F9"'))
        _styled(cell.paragraphs[0], "Caption").add_run(each.label)
        value = _styled(cell.add_paragraph(), "Figure").add_run(each.value)
        value.font.color.rgb = RGBColor.from_string(on_paper(each.colour)[1:])
        _styled(cell.add_paragraph(each.detail), "Note")


def _caption(paragraph: Any, caption: str) -> Any:
    label, _, title = caption.partition(". ")
    kind, number = label.split()
    _styled(paragraph, "Caption").add_run(f"{kind} ")
    _add_field(paragraph, f"SEQ {kind}", number)
    paragraph.add_run(f". {title}")
    return paragraph


def _add_pictures(word: Any, block: Pictures, drawn: Mapping[Picture, Drawn]) -> None:
    table = word.add_table(1, 2 if block.items[0].half else 1)
    table.rows[0]._tr.get_or_add_trPr().append(_xml("cantSplit"))
    for cell, picture in zip(table.rows[0].cells, block.items, strict=False):
        width = Inches(inches_of(picture)[0] - (0.08 if picture.half else 0.16))
        shape = cell.paragraphs[0].add_run().add_picture(io.BytesIO(drawn[picture].png), width)
        shape._inline.docPr.set("descr", picture.caption)
        _caption(cell.add_paragraph(), picture.caption)
    # Word would join two tables that touch.
    _styled(word.add_paragraph(), "Cell")


def _grid(grid: Grid) -> Any:
    """Written as XML, since python-docx takes seconds to fill a long table cell by cell."""
    room = TEXT_WIDTH * _TWIPS_PER_INCH
    widths = [
        int(each)
        for each in column_widths(grid, lambda text: _TWIPS_PER_LETTER * len(text), 2 * _CELL_MARGIN + 60, room)
    ]
    rows = []
    for r, cells in enumerate(grid.rows):
        keep = "<w:keepNext/>" if r < len(grid.rows) - 1 and (len(grid.rows) <= _ROWS_KEPT_TOGETHER or r < 3) else ""
        shade = "" if r else '<w:shd w:val="clear" w:fill="E4EFF9"/><w:vAlign w:val="bottom"/>'
        line = ""
        for c, text in enumerate(cells):
            look = {"best": "<w:b/>", "second": "<w:i/>"}.get(grid.marks.get((r, c), "") if r else "best", "")
            line += (
                f'<w:tc><w:tcPr><w:tcW w:w="{widths[c]}" w:type="dxa"/>{shade}</w:tcPr><w:p><w:pPr>'
                f'<w:pStyle w:val="Cell"/>{keep}<w:jc w:val="{"right" if grid.numeric[c] else "left"}"/></w:pPr>'
                f'<w:r><w:rPr>{look}</w:rPr><w:t xml:space="preserve">{escape(text)}</w:t></w:r></w:p></w:tc>'
            )
        rows.append(f"<w:tr><w:trPr><w:cantSplit/>{'' if r else '<w:tblHeader/>'}</w:trPr>{line}</w:tr>")
    rules = "".join(f'<w:{side} w:val="single" w:sz="2" w:color="D5DBE2"/>' for side in ("bottom", "insideH"))
    margins = "".join(f'<w:{side} w:w="{_CELL_MARGIN}" w:type="dxa"/>' for side in ("left", "right"))
    properties = (
        f'<w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblBorders>{rules}</w:tblBorders>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>'
    )
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return _xml("tbl", inner=f"{properties}<w:tblGrid>{columns}</w:tblGrid>{''.join(rows)}")
