"""A report as plain data. Every format is written from this, and all of its text is plain text."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from climort_engine.charts.chart import Chart
from climort_engine.charts.exhibit import Table
from climort_engine.charts.wording import unbroken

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
    style: Literal["body", "note", "bullet", "label"] = "body"


@dataclass(frozen=True, eq=False)
class Picture:
    caption: str
    chart: Chart
    half: bool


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


Block = Heading | Text | Pictures | Grid


@dataclass(eq=False)
class Document:
    title: str
    byline: str
    author: str
    synthetic: bool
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
    def running_head(self) -> str:
        return f"SYNTHETIC EXAMPLE · {self.title}" if self.synthetic else self.title

    def start(self, section: str, title: str) -> None:
        self.sections[section] = self._open = []
        numbered = section not in ("summary", "appendix")
        self._open.append(Heading(1, f"{self._next('section')}  {title}" if numbered else title, section))

    def heading(self, text: str) -> None:
        self._open.append(Heading(2, printable(text), f"part{self._next('part')}"))

    def say(self, text: str, style: Literal["body", "note", "bullet", "label"] = "body") -> None:
        if text:
            self._open.append(Text(unbroken(printable(text)), style))

    def bullets(self, texts: Iterable[str]) -> None:
        for text in texts:
            self.say(text, "bullet")

    def chart(self, chart: Chart, half: bool) -> None:
        picture = Picture(self._caption("Figure", chart.title), chart, half)
        last = self._open[-1]
        if half and isinstance(last, Pictures) and len(last.items) == 1 and last.items[0].half:
            last.items.append(picture)
        else:
            self._open.append(Pictures([picture]))

    def table(self, table: Table) -> None:
        rows, columns = table.frame.shape
        cells = [[printable(table.text(row, column)) for column in range(columns)] for row in range(rows)]
        self._open.append(
            Grid(
                self._caption("Table", table.title),
                [[printable(str(name)) for name in table.frame.columns], *cells],
                [table.is_numeric(column) for column in range(columns)],
                {(row + 1, column): mark for (row, column), mark in table.marks.items()},
            )
        )

    def _caption(self, kind: str, title: str) -> str:
        return unbroken(f"{kind} {self._next(kind)}. {printable(title)}{' (synthetic)' * self.synthetic}")

    def _next(self, kind: str) -> int:
        self._counts[kind] = self._counts.get(kind, 0) + 1
        return self._counts[kind]
