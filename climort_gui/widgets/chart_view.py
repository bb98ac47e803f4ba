"""A chart on screen, with its title, legend, crosshair, zoom, and ways to take it elsewhere."""

import html
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QLabel, QMenu

from climort_engine.charts import palette
from climort_engine.charts.chart import Band, Chart, Layer, Level, Line, Points, Shade, legend_entries
from climort_engine.common.text import unbroken
from climort_engine.common.weeks import period_between
from climort_engine.export.csv_file import write_csv
from climort_gui.session import Session
from climort_gui.theme import colour
from climort_gui.widgets.basics import Card, add, button, label, row
from climort_gui.widgets.crosshair import Crosshair
from climort_gui.widgets.file_dialogs import save_as
from climort_gui.widgets.plot import Plot, paint

_SHORTEST, _TALLEST, _FRAME_HEIGHT = 170, 400, 78


class ChartView(Card):
    def __init__(
        self, session: Session, chart: Chart, synthetic: bool = False, choose: Callable[[Chart], object] | None = None
    ) -> None:
        """`choose` adds it to the report."""
        self._session, self.chart, self._synthetic = session, chart, synthetic
        self.plot = Plot(chart)
        self.plot.setMinimumWidth(200)
        self.crosshair = Crosshair(self.plot)
        self.crosshair.picked.connect(self._pick, Qt.ConnectionType.QueuedConnection)
        self.save_button = button("Export", role="link", name=f"Export {chart.title}")
        legend = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        legend.setProperty("role", "hint")
        entries = [*map(_legend_entry, legend_entries(chart)), chart.key.replace(" ", "&nbsp;")]
        legend.setText(" &nbsp; ".join(filter(None, entries)))
        heading, foot = row((label(unbroken(chart.title), "heading"), 1), spacing=2), row((legend, 1), spacing=0)
        super().__init__(heading, (self.plot, 1), foot, spacing=0)
        self.body.setContentsMargins(12, 8, 8, 6)
        self.reset_button = button("Reset", self.plot.reset_view, "link", f"Reset the zoom of {chart.title}")
        self.zoom_button = button("+", partial(self.plot.zoom, 2), "link", f"Zoom into {chart.title}")
        self.zoom_button.setToolTip("Zoom in, then drag to move. Ctrl and the wheel zoom too.")
        out = button("−", partial(self.plot.zoom, 0.5), "link", f"Zoom out of {chart.title}")
        add(foot, *[None] * (not legend.text()))
        add(heading if chart.marks_periods else foot, out, self.zoom_button, self.reset_button)
        add(heading, self.save_button)
        for each in (out, self.zoom_button, self.reset_button):
            # The plot itself takes +, − and 0.
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            each.setVisible(chart.x.scale == "date" or not (chart.x.categories or chart.y.categories))
        self.plot.plotItem.vb.sigXRangeChanged.connect(self._zoomed)
        self._zoomed()
        legend.setVisible(bool(legend.text()))
        menu = QMenu(self)
        if choose:
            menu.addAction("Add to the report").triggered.connect(lambda: choose(chart))
        menu.addAction("Copy").triggered.connect(self.copy)
        for suffix in ("png", "svg", "pdf"):
            menu.addAction(f"Picture as {suffix.upper()}…").triggered.connect(partial(self._save_picture, suffix))
        menu.addAction("Data as CSV…").triggered.connect(self._save_data)
        self.save_button.setMenu(menu)
        if chart.picks:
            self.plot.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        if chart.marks_periods:
            self.plot.setCursor(Qt.CursorShape.SplitHCursor)
            self.plot.plotItem.vb.marked.connect(self._mark, Qt.ConnectionType.QueuedConnection)

    def fit_within(self, height: int) -> None:
        """Fill the room there is, so that the axis and legend show without scrolling."""
        rows = len(self.chart.y.categories)
        shortest = 15 * min(rows, 30) + 54 if rows else _SHORTEST - 50 * self.chart.marks_periods
        tallest = 40 * rows + 60 if rows and self.chart.wide else _TALLEST
        self.plot.setMinimumHeight(max(shortest, min(height - _FRAME_HEIGHT, tallest, _TALLEST)))

    def copy(self) -> None:
        from climort_engine.export.figure import render

        QGuiApplication.clipboard().setImage(QImage.fromData(render(self.chart, "png")))
        self._session.announced.emit("The chart is on the clipboard.", False)

    def _zoomed(self, *_: object) -> None:
        self.reset_button.setEnabled(self.plot.is_zoomed)

    def _pick(self, name: str) -> None:
        """A second click goes back to all of them."""
        picks = {"region": self._session.region, "age": self._session.age}
        self._session.pick(**picks | {self.chart.picks: "" if picks[self.chart.picks] == name else name})

    def _mark(self, one: float, other: float) -> None:
        self._session.period_marked.emit(period_between(one, other))

    def _save_picture(self, suffix: str, _: bool = False) -> None:
        from climort_engine.export.figure import save_chart

        save_as(self, self._session, self.chart.title, suffix, partial(save_chart, self.chart))

    def _save_data(self) -> None:
        def write(path: Path) -> None:
            write_csv(self.chart.data(), path, self._synthetic, for_excel=True)

        save_as(self, self._session, self.chart.title, "csv", write)


def _legend_entry(layer: Layer) -> str:
    mark, shade = "■", paint(getattr(layer, "colour", palette.MUTED), max(getattr(layer, "opacity", 1), 0.35))
    if isinstance(layer, Shade):
        shade.setAlphaF(0.35)
    elif isinstance(layer, Points):
        mark = "●"
    elif isinstance(layer, Level) or (isinstance(layer, Line) and layer.dashed):
        mark = "– –"
    elif isinstance(layer, Line):
        mark = "▬"
    name = html.escape(layer.name).replace(" ", " " if isinstance(layer, Band) and len(layer.name) > 30 else "&nbsp;")
    style = f"color: rgba{shade.red(), shade.green(), shade.blue(), shade.alphaF()}"
    return f'<nobr><b style="{style}">{mark}</b>&nbsp;<span style="color: {colour("muted")}">{name}</span></nobr>'
