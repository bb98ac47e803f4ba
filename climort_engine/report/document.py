"""A report as plain data. Every format is written from this, and all of its text is plain text."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from climort_engine.charts.chart import Chart
from climort_engine.charts.exhibit import Headline, Table
from climort_engine.common.messages import Notice
from climort_engine.common.text import unbroken

Style = Literal["body", "lead", "note", "bullet", "label", "caveat"]
_WITH_INTERVAL = re.compile(r"[+−]?[\d,.]+ \([+−\d]")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """XML, and so Word, cannot hold control characters."""
    return _CONTROL.sub(" ", text)


@dataclass(frozen=True)
class Heading:
    level: int
    text: str
    anchor: str


@dataclass(frozen=True)
class Text:
    text: str
    style: Style = "body"


@dataclass(frozen=True)
class Headlines:
    items: Sequence[Headline]


class PageEnd:
    pass


@dataclass(frozen=True, eq=False)
class Picture:
    caption: str
    chart: Chart
    half: bool
    inches: float = 0
    """Its height, where the chart's own will not do."""
    panels: tuple[Chart, ...] = ()
    """Small multiples, for which the chart is only a frame."""


@dataclass(frozen=True, eq=False)
class Pictures:
    """One across the page, or up to two side by side."""

    items: list[Picture]


@dataclass(frozen=True, eq=False)
class Grid:
    caption: str
    rows: list[list[str]]
    """The headings, then the cells."""
    numeric: list[bool]
    marks: dict[tuple[int, int], str]


Block = Heading | Text | Headlines | Pictures | Grid | PageEnd


@dataclass(eq=False)
class Document:
    title: str
    byline: str
    author: str
    synthetic: bool
    logo: bytes = b""
    notices: list[Notice] = field(default_factory=list)
    """For whoever writes the report, and not in it."""
    sections: dict[str, list[Block]] = field(default_factory=dict)
    _open: list[Block] = field(default_factory=list)
    _counts: dict[str, int] = field(default_factory=dict)

    @property
    def blocks(self) -> list[Block]:
        return [block for blocks in self.sections.values() for block in blocks]

    @property
    def headings(self) -> list[Heading]:
        return [block for block in self.blocks if isinstance(block, Heading)]

    @property
    def pictures(self) -> list[Picture]:
        return [each for block in self.blocks if isinstance(block, Pictures) for each in block.items]

    @property
    def brief(self) -> list[Block]:
        return self.sections.get("summary", [])

    @property
    def appendix(self) -> list[Block]:
        return self.blocks[len(self.brief) :]

    @property
    def running_head(self) -> str:
        return f"SYNTHETIC EXAMPLE · {self.title}" if self.synthetic else self.title

    def start(self, section: str, title: str) -> None:
        self.sections[section] = self._open = []
        if title:
            self._open.append(Heading(1, f"A{self._next('section')}  {title}", section))

    def heading(self, text: str, level: int = 2) -> None:
        self._open.append(Heading(level, printable(text), f"part{self._next('part')}"))

    def end_page(self) -> None:
        self._open.append(PageEnd())

    def headlines(self, items: Sequence[Headline]) -> None:
        self._open.append(Headlines([Headline(*(unbroken(printable(text)) for text in each)) for each in items]))

    def say(self, text: str, style: Style = "body") -> None:
        if text:
            self._open.append(Text(unbroken(printable(text)), style))

    def bullets(self, texts: Iterable[str]) -> None:
        for text in texts:
            self.say(text, "bullet")

    def chart(self, chart: Chart, half: bool, inches: float = 0) -> None:
        self._open.append(Pictures([Picture(self._caption("Figure", chart.title), chart, half, inches)]))

    def charts(self, charts: Sequence[Chart]) -> None:
        """Side by side, in pairs."""
        for pair in (charts[at : at + 2] for at in range(0, len(charts), 2)):
            items = [Picture(self._caption("Figure", each.title), each, len(pair) == 2) for each in pair]
            self._open.append(Pictures(items))

    def panels(self, title: str, panels: Sequence[Chart]) -> None:
        if len(panels) == 1:
            self.chart(replace(panels[0], title=f"{title}: {panels[0].title}"), half=False)
        elif panels:
            frame = panels[0]
            if len({each.y.label for each in panels}) > 1:
                frame = replace(frame, y=replace(frame.y, label=frame.y.label.partition(" against")[0]))
            self._open.append(Pictures([Picture(self._caption("Figure", title), frame, False, panels=tuple(panels))]))

    def table(self, table: Table, most_rows: int = 10_000) -> None:
        if len(table.frame) > most_rows:
            title = f"{table.title}: the first {most_rows} of {len(table.frame):,} rows. The workbook has them all"
            marks = {place: mark for place, mark in table.marks.items() if place[0] < most_rows}
            table = replace(table, title=title, frame=table.frame[:most_rows], marks=marks)
        rows, columns = table.frame.shape
        cells = [[printable(table.text(row, column)) for column in range(columns)] for row in range(rows)]
        self._open.append(
            Grid(
                self._caption("Table", table.title),
                [[printable(str(name)) for name in table.frame.columns], *cells],
                [table.is_numeric(at) or any(_WITH_INTERVAL.match(row[at]) for row in cells) for at in range(columns)],
                {(row + 1, column): mark for (row, column), mark in table.marks.items()},
            )
        )

    def _caption(self, kind: str, title: str) -> str:
        return unbroken(f"{kind} {self._next(kind)}. {printable(title)}{' (synthetic)' * self.synthetic}")

    def _next(self, kind: str) -> int:
        self._counts[kind] = self._counts.get(kind, 0) + 1
        return self._counts[kind]
