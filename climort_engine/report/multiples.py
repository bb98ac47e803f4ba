"""Show an exhibit for many regions at once: its charts as small multiples, and its tables as one."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import pandas as pd

from climort_engine.charts.chart import on_one_scale
from climort_engine.charts.exhibit import Cell, Exhibit
from climort_engine.charts.wording import age_name
from climort_engine.common.messages import InputError
from climort_engine.common.progress import Progress
from climort_engine.report.document import Document
from climort_engine.report.for_reader import for_reader
from climort_engine.report.scope import MOST_PANELS, Scope

Build = Callable[[Any, Cell], Exhibit]
MOST_ROWS = 40
_MOST_SENTENCES = 3


class Multiples:
    def __init__(self, document: Document, scope: Scope, progress: Progress) -> None:
        self.document, self.scope, self._progress = document, scope, progress
        self.cells = [Cell(region, scope.oldest) for region in scope.drawn]
        self.is_few = len(scope.regions) <= _MOST_SENTENCES
        # One exhibit can give its sentence, its charts and its table to different places.
        self.built = cache(self._build)

    def whole(self, build: Build, source: Any, *ids: str, cell: Cell | None = None) -> None:
        """An exhibit that is shown once, with the charts and tables named."""
        exhibit = self.built(build, source, cell or Cell())
        for paragraph in exhibit.sentence.split("\n"):
            self.document.say(paragraph)
        self.document.say(exhibit.note, "note")
        self.document.charts([chart for chart in exhibit.charts if chart.id in ids])
        for table in (table for table in exhibit.tables if table.id in ids):
            self.document.table(self.scope.own_rows(table), most_rows=MOST_ROWS)

    def say(self, build: Build, source: Any) -> None:
        """Each region's sentence if they are few, and how to read what follows."""
        exhibits = [self.built(build, source, cell) for cell in self.cells]
        self.document.bullets(dict.fromkeys(each.sentence.replace("\n", " ") for each in exhibits if self.is_few))
        self.document.say(exhibits[0].note if self.is_few or len({each.note for each in exhibits}) == 1 else "", "note")

    def panels(
        self, build: Build, source: Any, id: str, title: str, by_age: bool = False, one_scale: bool = False
    ) -> None:
        """A chart that is by age is of the oldest group, or of several if the regions leave room."""
        data, scope = self.scope.fit.dataset, self.scope
        ages = scope.ages(min(4, MOST_PANELS // len(self.cells))) if by_age and self.is_few else [scope.oldest]
        panels = [
            replace(chart, title=data.regions[cell.region] + f", {data.ages[age]}" * (len(ages) > 1))
            for cell in self.cells
            for age in ages
            for chart in self.built(build, source, cell._replace(age=age)).charts
            if chart.id == id
        ]
        title += f", {age_name(data.ages[-1]).lower()}" * (by_age and len(ages) == 1)
        title += f", in the {len(self.cells)} largest regions" * (len(self.cells) < len(scope.regions))
        self.document.panels(title, on_one_scale(panels) if one_scale and panels else panels)

    def stacked(self, build: Build, source: Any, id: str, title: str, keep: Mapping[str, Collection[object]]) -> None:
        """With many regions, only the rows that have one of the values to `keep` in each of those columns."""
        names = self.scope.fit.dataset.regions
        found = {names[cell.region]: self.built(build, source, cell).tables for cell in self.cells}
        if not (tables := {name: table for name, own in found.items() for table in own if table.id == id}):
            return
        frame = pd.concat({name: table.frame for name, table in tables.items()}, names=["Region ", None])
        frame = frame.reset_index(level=0, drop=len(tables) == 1)
        for column, values in keep.items():
            kept = frame[column].isin(values)
            frame = frame[kept] if len(frame) > MOST_ROWS * 0.6 and kept.any() else frame
        first = next(iter(tables.values()))
        self.document.table(replace(first, title=title, frame=frame, marks={}), most_rows=MOST_ROWS)

    def _build(self, build: Build, source: Any, cell: Cell) -> Exhibit:
        self._progress.check()
        try:
            return build(source, cell)
        except InputError as error:
            return Exhibit(for_reader(str(error)))
