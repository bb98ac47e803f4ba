"""A chart on screen, with its title, legend, the value under the cursor, copy and save."""

import html
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QLabel, QMenu

from climort_engine.charts import palette
from climort_engine.charts.chart import (
    Axis,
    Band,
    Bars,
    Chart,
    HeatMap,
    Layer,
    Level,
    Line,
    Points,
    Shade,
    legend_entries,
)
from climort_engine.charts.exhibit import cell_text
from climort_engine.common.weeks import period_between
from climort_engine.export.csv_file import write_csv
from climort_gui.session import Session
from climort_gui.theme import colour
from climort_gui.widgets.basics import Card, button, label, row
from climort_gui.widgets.file_dialogs import save_as
from climort_gui.widgets.plot import Plot, paint, positions

_MOST_VALUES_READ_OUT = 8
_SHORTEST, _TALLEST, _FRAME_HEIGHT = 210, 400, 92


class ChartView(Card):
    def __init__(self, session: Session, chart: Chart, synthetic: bool = False) -> None:
        self._session, self.chart, self._synthetic = session, chart, synthetic
        self.plot = Plot(chart)
        self.plot.setMinimumWidth(200)
        self.save_button = button("Save…", role="link", name=f"Save {chart.title}")
        copy = button("Copy", self.copy, "link", f"Copy {chart.title}")
        legend = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True, alignment=Qt.AlignmentFlag.AlignCenter)
        legend.setProperty("role", "hint")
        legend.setText(" &nbsp;&nbsp; ".join(map(_legend_entry, legend_entries(chart))))
        heading = row((label(chart.title, "heading"), 1), copy, self.save_button, spacing=2)
        super().__init__(heading, (self.plot, 1), legend, spacing=2)
        legend.setVisible(bool(legend.text()))
        menu = QMenu(self)
        for suffix in ("png", "svg", "pdf"):
            menu.addAction(f"Picture as {suffix.upper()}…").triggered.connect(partial(self._save_picture, suffix))
        menu.addAction("Data as CSV…").triggered.connect(self._save_data)
        self.save_button.setMenu(menu)
        self.readout = label("", "readout", wrap=False)
        self.readout.setParent(self)
        self.readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.readout.hide()
        self.plot.scene().sigMouseMoved.connect(self._read_out)
        if chart.marks_periods:
            self.plot.setCursor(Qt.CursorShape.SplitHCursor)
            self.plot.plotItem.vb.marked.connect(self._mark, Qt.ConnectionType.QueuedConnection)

    def fit_within(self, height: int) -> None:
        """Fill the room there is, so that the axis and legend show without scrolling."""
        shortest = max(_SHORTEST, 17 * min(len(self.chart.y.categories), 30) + 60)
        self.plot.setMinimumHeight(max(shortest, min(height - _FRAME_HEIGHT, _TALLEST)))

    def copy(self) -> None:
        from climort_engine.export.figure import render

        QGuiApplication.clipboard().setImage(QImage.fromData(render(self.chart, "png")))
        self._session.announced.emit("The chart is on the clipboard.", False)

    def leaveEvent(self, event: QEvent) -> None:
        self.readout.hide()

    def _mark(self, one: float, other: float) -> None:
        self._session.period_marked.emit(period_between(one, other))

    def _save_picture(self, suffix: str, _: bool = False) -> None:
        from climort_engine.export.figure import save_chart

        save_as(self, self._session, self.chart.title, suffix, partial(save_chart, self.chart))

    def _save_data(self) -> None:
        def write(path: Path) -> None:
            write_csv(self.chart.data(), path, self._synthetic, for_excel=True)

        save_as(self, self._session, self.chart.title, "csv", write)

    def _read_out(self, scene_point: QPointF) -> None:
        view = self.plot.plotItem.vb
        area = view.sceneBoundingRect()
        point = view.mapSceneToView(scene_point)
        text = values_near(self.chart, point.x(), point.y()) if area.contains(scene_point) else ""
        self.readout.setText(text)
        self.readout.adjustSize()
        left = area.left() + 6 if scene_point.x() > area.center().x() else area.right() - self.readout.width() - 6
        self.readout.move(self.plot.x() + int(left), self.plot.y() + int(area.top()) + 2)
        self.readout.setVisible(bool(text))
        self.readout.raise_()


def _legend_entry(layer: Layer) -> str:
    mark, shade = "■", paint(getattr(layer, "colour", palette.MUTED))
    if isinstance(layer, Band | Shade):
        shade.setAlphaF(max(getattr(layer, "opacity", 0), 0.35))
    elif isinstance(layer, Points):
        mark = "●"
    elif isinstance(layer, Level) or (isinstance(layer, Line) and layer.dashed):
        mark = "– –"
    elif isinstance(layer, Line):
        mark = "▬"
    name = html.escape(layer.name).replace(" ", "&nbsp;")
    style = f"color: rgba{shade.red(), shade.green(), shade.blue(), shade.alphaF()}"
    return f'<nobr><b style="{style}">{mark}</b>&nbsp;<span style="color: {colour("muted")}">{name}</span></nobr>'


def _shown(value: object, axis: Axis) -> str:
    if axis.categories:
        return axis.categories[round(float(str(value)))]
    return str(round(float(str(value)))) if axis.scale == "whole" else cell_text(value)


def values_near(chart: Chart, x: float, y: float) -> str:
    heading, lines = "", []
    for layer in chart.layers:
        if isinstance(layer, Level | Shade) or not len(layer.x):
            continue
        i = int(np.nanargmin(np.abs(positions(layer.x, chart.x) - x)))
        heading = f"{chart.x.label}: {_shown(layer.x[i], chart.x)}"
        if isinstance(layer, HeatMap):
            j = int(np.abs(layer.y - y).argmin())
            lines += [
                f"{chart.y.label}: {_shown(layer.y[j], chart.y)}",
                f"{layer.name}: {cell_text(layer.values[j, i])}",
            ]
        elif isinstance(layer, Band) and layer.name and not chart.y.categories and np.isfinite(layer.low[i]):
            lines.append(f"{layer.name}: {cell_text(layer.low[i])} to {cell_text(layer.high[i])}")
        elif isinstance(layer, Line) and layer.dashed and not layer.name:
            continue
        elif isinstance(layer, Line | Points | Bars) and np.isfinite(layer.y[i]):
            lines.append(f"{layer.name or chart.y.label}: {cell_text(layer.y[i])}")
    return "\n".join([heading, *lines[:_MOST_VALUES_READ_OUT]])
