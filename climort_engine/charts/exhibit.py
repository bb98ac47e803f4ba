"""An exhibit is one result as the window and the report show it: a sentence, charts and tables."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from climort_engine.charts.chart import Chart
from climort_engine.data.dataset import Dataset

Source = TypeVar("Source")


@dataclass(frozen=True, eq=False)
class Table:
    id: str
    """Unique within its exhibit. Unlike the title, it holds no user's text and does not change."""
    title: str
    frame: pd.DataFrame
    formats: Mapping[str, str] = field(default_factory=dict)
    """Format specifications by column; other numbers show four significant digits."""
    marks: Mapping[tuple[int, int], str] = field(default_factory=dict)
    """Cells to emphasise, by row and column: "best" or "second"."""

    def text(self, row: int, column: int) -> str:
        return cell_text(self.frame.iat[row, column], self.formats.get(self.frame.columns[column], ""))

    def is_numeric(self, column: int) -> bool:
        return bool(self.frame.dtypes.iloc[column].kind in "fiu")


def cell_text(value: object, specification: str = "") -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return str(value.date())
    if not isinstance(value, float | np.floating):
        return str(value)
    text = format(value, specification or (",.0f" if abs(float(value)) >= 1000 else ".4g"))
    # Rounding can leave a signed zero.
    return text.lstrip("+-") if not text.strip("+-0.,%") else text.replace("-", "−", text.startswith("-"))


class Headline(NamedTuple):
    """A figure that is shown large."""

    label: str
    value: str
    detail: str
    colour: str


@dataclass(frozen=True, eq=False)
class Exhibit:
    sentence: str
    blocks: tuple[Chart | Table, ...] = ()
    note: str = ""
    """How to read it."""
    hint: str = ""
    """How to use it on screen."""
    synthetic: bool = False
    headlines: tuple[Headline, ...] = ()
    facts: tuple[tuple[str, str], ...] = ()
    """Short texts under their names."""

    def __post_init__(self) -> None:
        ids = [block.id for block in self.blocks]
        assert len(set(ids)) == len(ids), f"charts and tables share an id: {ids}"

    @property
    def charts(self) -> list[Chart]:
        return [block for block in self.blocks if isinstance(block, Chart)]

    @property
    def tables(self) -> list[Table]:
        return [block for block in self.blocks if isinstance(block, Table)]

    def marked_for(self, dataset: Dataset) -> "Exhibit":
        """Invented numbers say so in every title, which travels with a copied chart."""
        if not dataset.synthetic:
            return self
        mark = " (synthetic)"
        blocks = tuple(replace(block, title=f"{block.title.removesuffix(mark)}{mark}") for block in self.blocks)
        return replace(self, blocks=blocks, synthetic=True)


class Cell(NamedTuple):
    region: int = 0
    age: int = 0
    options: tuple[int, ...] = ()
    """The places chosen in the topic's own lists."""
    all_regions: bool = False
    all_ages: bool = False
    """Only for a topic that has totals."""

    @property
    def at(self) -> tuple[int, int]:
        return self.region, self.age


@dataclass(frozen=True)
class Topic(Generic[Source]):
    """A way to make an exhibit, under a heading of its own in the window."""

    id: str
    title: str
    build: Callable[[Source, Cell], Exhibit]
    by_region: bool = True
    by_age: bool = True
    applies: Callable[[Source], bool] = lambda source: True
    options: Callable[[Source], Mapping[str, Sequence[str]]] = lambda source: {}
    """Further lists to pick from, by name."""
    slow: str = ""
    """What the window says while it builds this in a worker. Empty for one that is quick."""
    has_totals: bool = False
    """Whether it can show all regions, and all ages, together."""
    parts: tuple[str, ...] = ()
    """The results that it shows, of which it needs the first."""
