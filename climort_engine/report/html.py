"""The report as one self-contained web page, and as the simpler HTML of the window's preview."""

from base64 import b64encode
from collections.abc import Iterable, Mapping
from html import escape
from itertools import groupby
from string import Template

from climort_engine.charts.palette import on_paper
from climort_engine.common.progress import Progress
from climort_engine.common.resources import resource
from climort_engine.report.document import Block, Document, Grid, Heading, Headlines, PageEnd, Picture, Pictures, Text
from climort_engine.report.pictures import TEXT_WIDTH, Drawn, inches_of, logo_inches


def html_report(document: Document, drawn: Mapping[Picture, Drawn], progress: Progress) -> bytes:
    progress.check()
    links = "".join(
        f'<a class="level{each.level}" href="#{each.anchor}">{escape(each.text)}</a>' for each in document.headings
    )
    page = Template(resource("report", "page.html").read_text(encoding="utf-8")).substitute(
        title=escape(document.running_head),
        author=escape(document.author),
        style=style_sheet(),
        contents=links,
        body=title_html(document) + blocks_html(document.blocks, drawn),
    )
    return page.encode("utf-8")


def style_sheet() -> str:
    return resource("report", "text.css").read_text(encoding="utf-8")


def title_html(document: Document) -> str:
    words = f'<h1>{escape(document.title)}</h1><p class="note">{escape(document.byline)}</p>'
    if not document.logo:
        return words
    width, height = (round(110 * each) for each in logo_inches(document.logo))
    source = f"data:image/png;base64,{b64encode(document.logo).decode()}"
    logo = f'<img class="logo" alt="Logo" width="{width}" height="{height}" src="{source}">'
    return f'<table width="100%"><tr><td>{words}</td><td align="right">{logo}</td></tr></table>'


def blocks_html(blocks: Iterable[Block], drawn: Mapping[Picture, Drawn], pixels: int = 0) -> str:
    """With a width in pixels, pictures are PNG and sized for Qt, which knows little CSS."""
    parts = []
    for is_list, run in groupby(blocks, lambda block: isinstance(block, Text) and block.style == "bullet"):
        text = "\n".join(_block(block, drawn, pixels) for block in run)
        parts.append(f"<ul>{text}</ul>" if is_list else text)
    return "\n".join(parts)


def _block(block: Block, drawn: Mapping[Picture, Drawn], pixels: int) -> str:
    match block:
        case Heading():
            return f'<h{block.level + 1} id="{block.anchor}">{escape(block.text)}</h{block.level + 1}>'
        case Text(style="bullet"):
            return f"<li>{escape(block.text)}</li>"
        case Text(style="caveat"):
            return f'<table width="100%"><tr><td class="caveat">{escape(block.text)}</td></tr></table>'
        case PageEnd():
            return ""
        case Headlines():
            cells = "".join(
                f'<td class="headline"><span class="note">{escape(each.label)}</span><br>'
                f'<span class="value" style="color: {on_paper(each.colour)}">{escape(each.value)}</span><br>'
                f'<span class="note">{escape(each.detail)}</span></td>'
                for each in block.items
            )
            return f'<table width="100%" cellspacing="6"><tr>{cells}</tr></table>'
        case Text():
            return f'<p class="{block.style}">{escape(block.text)}</p>'
        case Pictures() if pixels:
            return f"<table><tr>{''.join(_qt_picture(each, drawn[each], pixels) for each in block.items)}</tr></table>"
        case Pictures():
            return f'<div class="figures">{"".join(_picture(each, drawn[each]) for each in block.items)}</div>'
        case Grid():
            return _grid(block)


def _picture(picture: Picture, drawn: Drawn) -> str:
    caption, source = escape(picture.caption), f"data:image/svg+xml;base64,{b64encode(drawn.svg).decode()}"
    return (
        f'<figure class="{"half" if picture.half else "full"}"><img alt="{caption}" src="{source}">'
        f'<figcaption class="caption">{caption}</figcaption></figure>'
    )


def _qt_picture(picture: Picture, drawn: Drawn, pixels: int) -> str:
    width, height = (int(each / TEXT_WIDTH * pixels) for each in inches_of(picture))
    image = f'<img width="{width}" height="{height}" src="data:image/png;base64,{b64encode(drawn.png).decode()}">'
    return f'<td width="{width}">{image}<p class="caption">{escape(picture.caption)}</p></td>'


def _grid(grid: Grid) -> str:
    rows = []
    for r, cells in enumerate(grid.rows):
        tag, line = "td" if r else "th", ""
        for c, text in enumerate(cells):
            look = f' class="{grid.marks[r, c]}"' if (r, c) in grid.marks else ""
            line += f'<{tag} align="{"right" if grid.numeric[c] else "left"}"{look}>{escape(text)}</{tag}>'
        rows.append(f"<tr>{line}</tr>")
    table = f'<table class="grid" cellspacing="0"><thead>{rows[0]}</thead>{"".join(rows[1:])}</table>'
    return f'<p class="caption">{escape(grid.caption)}</p><div class="wide">{table}</div>'
