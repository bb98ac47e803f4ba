"""One exhibit on screen: its headline figures and its sentence, then its charts and tables."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from climort_engine.charts.chart import Chart
from climort_engine.charts.exhibit import Exhibit, Headline
from climort_engine.common.text import unbroken
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, ShortenedLabel, add, clear, column, holding, label, row, selectable
from climort_gui.widgets.chart_view import ChartView
from climort_gui.widgets.plot import paint
from climort_gui.widgets.table_view import TableView

_WIDTH_FOR_TWO_CHARTS = 700


def _headline(figure: Headline) -> Card:
    name, value = ShortenedLabel(figure.label), ShortenedLabel(figure.value)
    name.setProperty("role", "hint")
    value.setProperty("role", "figure")
    value.setStyleSheet(f"color: {paint(figure.colour).name()}")
    card = Card(name, value, label(unbroken(figure.detail), "hint"), None, spacing=0)
    card.body.setContentsMargins(12, 7, 8, 7)
    return card


class ExhibitView(QScrollArea):
    def __init__(self, session: Session, choose: Callable[[Chart], object]) -> None:
        super().__init__(widgetResizable=True)
        self._session, self._choose = session, choose
        self.exhibit: Exhibit | None = None
        self.views: list[QWidget] = []
        self._heading: QWidget | None = None
        self._body = column(spacing=8, margins=(0, 0, 4, 0))
        self._side_by_side = self._can_be_chosen = False
        self.setWidget(holding(self._body))
        self.setAccessibleName("Results")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        session.restyled.connect(self._draw)

    def show_exhibit(self, exhibit: Exhibit | None, can_be_chosen: bool = False) -> None:
        self.exhibit, self._can_be_chosen = exhibit, can_be_chosen
        self.setAccessibleDescription(exhibit.sentence if exhibit else "")
        self._draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._side_by_side != (self.width() >= _WIDTH_FOR_TWO_CHARTS):
            self._draw()
        self._fit_charts()

    def _fit_charts(self) -> None:
        if self.views and self._heading:
            room = self.viewport().height() - self._heading.heightForWidth(self.width() - 20) - 10
            charts = [view for view in self.views if isinstance(view, ChartView)]
            for view in charts:
                view.fit_within(room // max(sum(each.chart.marks_periods for each in charts), 1))

    def _draw(self) -> None:
        clear(self._body)
        self.views, self._heading = [], None
        self._side_by_side = self.width() >= _WIDTH_FOR_TWO_CHARTS
        if (exhibit := self.exhibit) is None:
            return
        if not (exhibit.sentence or exhibit.blocks):
            placeholder = label(exhibit.hint, "lead")
            placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
            add(self._body, (placeholder, 1))
            return
        figures = [row(*((_headline(each), 1) for each in exhibit.headlines))] * bool(exhibit.headlines)
        texts = (exhibit.sentence, "finding"), (exhibit.hint, "hint")
        words = column(*(selectable(label(unbroken(text), role)) for text, role in texts if text), spacing=2)
        self._heading = holding(column(*figures, words))
        add(self._body, self._heading)
        self._heading.show()
        self._add_blocks(exhibit)
        if exhibit.facts:
            facts = (column(label(name, "heading"), selectable(label(text)), spacing=0) for name, text in exhibit.facts)
            add(self._body, Card(*facts))
        add(self._body, *[selectable(label(unbroken(exhibit.note), "hint"))] * bool(exhibit.note))
        if not exhibit.charts:
            add(self._body, None)
        self._fit_charts()

    def _add_blocks(self, exhibit: Exhibit) -> None:
        half_filled, timeline = None, None
        for block in exhibit.blocks:
            if not isinstance(block, Chart):
                self.views.append(TableView(self._session, block, exhibit.synthetic))
                add(self._body, self.views[-1])
                half_filled = None
                continue
            view = ChartView(self._session, block, exhibit.synthetic, self._choose if self._can_be_chosen else None)
            self.views.append(view)
            if block.marks_periods:
                view.plot.setXLink(timeline)
                timeline = timeline or view.plot
            shares = self._side_by_side and not block.wide
            if shares and half_filled:
                add(half_filled, (view, 1))
                half_filled = None
            else:
                line = row((view, 1))
                add(self._body, (line, 1))
                half_filled = line if shares else None
