"""One exhibit on screen: its sentence, then its charts and tables."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from climort_engine.charts.chart import Chart
from climort_engine.charts.exhibit import Exhibit
from climort_engine.charts.wording import unbroken
from climort_gui.session import Session
from climort_gui.widgets.basics import add, clear, column, holding, label, row, selectable
from climort_gui.widgets.chart_view import ChartView
from climort_gui.widgets.table_view import TableView

_WIDTH_FOR_TWO_CHARTS = 860


class ExhibitView(QScrollArea):
    def __init__(self, session: Session) -> None:
        super().__init__(widgetResizable=True)
        self._session = session
        self.exhibit: Exhibit | None = None
        self.views: list[QWidget] = []
        self._body = column(spacing=10, margins=(0, 2, 4, 0))
        self._side_by_side = False
        self.setWidget(holding(self._body))
        self.setAccessibleName("Results")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        session.restyled.connect(self._draw)

    def show_exhibit(self, exhibit: Exhibit | None) -> None:
        self.exhibit = exhibit
        self._draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._side_by_side != (self.width() >= _WIDTH_FOR_TWO_CHARTS):
            self._draw()
        self._fit_charts()

    def _fit_charts(self) -> None:
        if self.views and (heading := self._body.itemAt(0)):
            room = self.viewport().height() - heading.heightForWidth(self.width() - 20) - 12
            for view in self.views:
                if isinstance(view, ChartView):
                    view.fit_within(room)

    def _draw(self) -> None:
        clear(self._body)
        self.views = []
        self._side_by_side = self.width() >= _WIDTH_FOR_TWO_CHARTS
        if (exhibit := self.exhibit) is None:
            return
        if not (exhibit.sentence or exhibit.blocks):
            placeholder = label(exhibit.hint, "lead")
            placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
            add(self._body, (placeholder, 1))
            return
        texts = (exhibit.sentence, "finding"), (f"{exhibit.note} {exhibit.hint}".strip(), "hint")
        heading = holding(column(*(selectable(label(unbroken(text), role)) for text, role in texts if text), spacing=3))
        add(self._body, heading)
        heading.show()
        half_filled = None
        for block in exhibit.blocks:
            if not isinstance(block, Chart):
                self.views.append(TableView(self._session, block, exhibit.synthetic))
                add(self._body, self.views[-1])
                half_filled = None
                continue
            self.views.append(ChartView(self._session, block, exhibit.synthetic))
            shares = self._side_by_side and not block.wide
            if shares and half_filled:
                add(half_filled, (self.views[-1], 1))
                half_filled = None
            else:
                line = row((self.views[-1], 1), spacing=10)
                add(self._body, (line, 1))
                half_filled = line if shares else None
        if not any(isinstance(block, Chart) for block in exhibit.blocks):
            add(self._body, None)
        self._fit_charts()
