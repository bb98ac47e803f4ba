"""Draw a chart with pyqtgraph."""

import html
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainterPath, QWheelEvent
from PySide6.QtWidgets import QGraphicsPathItem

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
    Rows,
    Shade,
    cell_edges,
)
from climort_engine.common.arrays import Array, runs
from climort_gui.theme import colour

pg.setConfigOptions(antialias=True, imageAxisOrder="row-major")
_LONG = 600


def positions(values: Array, axis: Axis) -> Array:
    """Where values are drawn: dates as seconds, and a log scale as powers of ten."""
    values = np.asarray(values)
    if values.dtype.kind == "M":
        return values.astype("datetime64[s]").astype(float)
    values = values.astype(float)
    return np.log10(np.where(values > 0, values, np.nan)) if axis.scale == "log" else values


def paint(name: str, opacity: float = 1.0) -> QColor:
    shade = QColor(colour("text") if name == palette.INK else name)
    shade.setAlphaF(opacity)
    return shade


class _Ruler(pg.AxisItem):
    def __init__(self, orientation: str, axis: Axis) -> None:
        super().__init__(orientation)
        self._axis = axis

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        names = self._axis.categories
        room = max(size / (28 if self.orientation != "bottom" else 75 if names else 52), 2)
        if names:
            every = max(1, int(np.ceil((high - low) / (room * (2.4 if self.orientation == "left" else 1.4)))))
            return [(1.0, [i for i in range(0, len(names), every) if low <= i <= high])]
        if self._axis.scale == "log" and 0.5 < high - low < 4:
            ticks = np.log10(np.outer(10.0 ** np.arange(np.floor(low), high + 1), [1, 2, 5])).ravel()
            return [(1.0, [tick for tick in ticks.tolist() if low <= tick <= high])]
        rough = max((high - low) / room, 1e-12)
        spacing = next(step for step in 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 5, 10, 20]) if step >= rough)
        if self._axis.scale == "whole" or (self._axis.scale == "log" and high - low >= 4):
            spacing = max(spacing, 1)
        elif np.floor(high / spacing) <= np.ceil(low / spacing):
            # One label gives no scale.
            spacing /= 2.5 if f"{spacing:e}".startswith("5") else 2
        return [(spacing, (np.arange(np.ceil(low / spacing), np.floor(high / spacing) + 1) * spacing).tolist())]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self._axis.categories:
            return [self._axis.categories[int(value)][:24] for value in values]
        if self._axis.scale == "log":
            return [f"{10 ** min(value, 300):.4g}" for value in values]
        decimals = max(0, -int(np.floor(np.log10(spacing) + 1e-9)))
        grouping = "" if self._axis.scale == "whole" else ","
        return [f"{value + 0.0:{grouping}.{decimals}f}".replace("-", "−") for value in values]


class _MarkingView(pg.ViewBox):
    marked = Signal(float, float)

    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self._stretch = pg.LinearRegionItem(brush=paint(palette.MUTED, 0.35), pen=pg.mkPen(None), movable=False)
        self._stretch.hide()
        self.addItem(self._stretch, ignoreBounds=True)
        self._stretch.setZValue(100)

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        event.accept()
        left, right = self.viewRange()[0]
        ends = [min(max(self.mapToView(at).x(), left), right) for at in (event.buttonDownPos(), event.pos())]
        self._stretch.setRegion(ends)
        self._stretch.setVisible(not event.isFinish())
        if event.isFinish():
            self.marked.emit(*ends)


class Plot(pg.PlotWidget):
    def __init__(self, chart: Chart) -> None:
        bottom = pg.DateAxisItem(utcOffset=0) if chart.x.scale == "date" else _Ruler("bottom", chart.x)
        rulers = {"bottom": bottom, "left": _Ruler("left", chart.y)}
        view = _MarkingView() if chart.marks_periods else None
        super().__init__(background=colour("card"), axisItems=rulers, enableMenu=False, viewBox=view)
        self.chart = chart
        self._extents: tuple[list[Array], list[Array]] = ([], [])
        self._has_heat_map = any(isinstance(layer, HeatMap) for layer in chart.layers)
        self.setFrameShape(self.Shape.NoFrame)
        self.setAccessibleName(chart.title)
        self.plotItem.hideButtons()
        self.plotItem.layout.setContentsMargins(2, 8, 14, 4)
        self.plotItem.vb.disableAutoRange()
        for ruler, axis in zip(rulers.values(), (chart.x, chart.y), strict=True):
            self._style(ruler, axis.label)
        if not self._has_heat_map and not chart.y.categories:
            rulers["left"].setGrid(70)
            rulers["left"].setZValue(-1000)
        if chart.marks_periods and not chart.y.categories:
            # So that charts above one another line up.
            rulers["left"].setWidth(66)
        for layer in sorted(chart.layers, key=lambda each: isinstance(each, Line | Points)):
            self.plotItem.vb.addItem(self._item(layer), ignoreBounds=True)
        self.reset_view()

    def reset_view(self) -> None:
        ranges = []
        for axis, extents, margin in zip((self.chart.x, self.chart.y), self._extents, (0.015, 0.05), strict=True):
            values = np.concatenate([np.ravel(each) for each in extents] or [np.zeros(1)])
            values = values[np.isfinite(values)]
            low, high = (values.min(), values.max()) if len(values) else (0.0, 1.0)
            pad = 0.0 if self._has_heat_map else (high - low) * margin or abs(high) * 1e-3 or 1.0
            if axis.limits:
                ranges.append(axis.limits)
            elif axis.categories:
                ranges.append((-0.5, len(axis.categories) - 0.5))
            else:
                ranges.append((float(low - pad), float(high + pad)))
        (left, right), (bottom, top) = ranges
        self.plotItem.vb.setLimits(xMin=left, xMax=right, minXRange=(right - left) / 200, yMin=bottom, yMax=top)
        self.plotItem.vb.setMouseEnabled(x=not self.chart.y.categories or self._has_heat_map, y=False)
        self.plotItem.vb.setRange(xRange=ranges[0], yRange=ranges[1], padding=0)

    @property
    def is_zoomed(self) -> bool:
        (left, right), (first, last) = self.plotItem.vb.viewRange()[0], self.plotItem.vb.state["limits"]["xLimits"]
        return bool(right - left < 0.999 * (last - first))

    def zoom(self, factor: float) -> None:
        self.plotItem.vb.scaleBy(x=1 / factor)

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def wheelEvent(self, event: QWheelEvent) -> None:
        # A plain wheel scrolls the page that the chart is on.
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
        else:
            event.ignore()

    def _style(self, ruler: Any, text: str) -> None:
        font = self.font()
        font.setPixelSize(11)
        ruler.setPen(pg.mkPen(colour("edge")))
        ruler.setTextPen(pg.mkPen(colour("muted")))
        ruler.setStyle(tickFont=font, tickLength=4, maxTickLevel=1, hideOverlappingLabels=False)
        ruler.enableAutoSIPrefix(False)
        if text:
            ruler.setLabel(html.escape(text), color=colour("muted"), **{"font-size": "12px"})

    def _item(self, layer: Layer) -> Any:
        xs, ys = self._extents
        if isinstance(layer, Level):
            ys.append(positions(np.array([layer.y]), self.chart.y))
            return pg.InfiniteLine(ys[-1][0], angle=0, pen=self._pen(paint(palette.MUTED), 1, dashed=True))
        x = positions(layer.x, self.chart.x)
        xs.append(x)
        if isinstance(layer, HeatMap):
            return self._heat_map(layer, x)
        if isinstance(layer, Shade):
            return pg.LinearRegionItem(tuple(x), brush=paint(layer.colour, 0.18), pen=pg.mkPen(None), movable=False)
        if isinstance(layer, Band):
            ys += [positions(layer.low, self.chart.y), positions(layer.high, self.chart.y)]
            return _band(x, ys[-2], ys[-1], paint(layer.colour, layer.opacity))
        y, shade = positions(layer.y, self.chart.y), paint(layer.colour)
        ys.append(y)
        if isinstance(layer, Bars):
            xs += [x - layer.width, x + layer.width]
            ys.append(np.zeros(1))
            return pg.BarGraphItem(x=x, height=np.nan_to_num(y), width=layer.width, brush=shade, pen=pg.mkPen(None))
        if isinstance(layer, Rows):
            return self._rows(layer, x, y)
        if isinstance(layer, Points):
            return self._points(layer, x, y)
        assert isinstance(layer, Line)
        # Qt draws a long line quickly only when it is one pixel wide.
        pen = pg.mkPen(shade) if len(x) > _LONG else self._pen(shade, 1 if layer.thin else 2, layer.dashed)
        curve = pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=True)
        if layer.marked:
            _dots(x, y, shade, 7).setParentItem(curve)
        return curve

    def _pen(self, shade: QColor, width: int, dashed: bool = False) -> Any:
        """pyqtgraph's widths are in the screen's own pixels, which are half the size at 200 %."""
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        return pg.mkPen(shade, width=width * self.devicePixelRatioF(), style=style)

    def _points(self, layer: Points, x: Array, y: Array) -> Any:
        dots = _dots(x, y, paint(layer.colour), 8 if layer.interval else 4)
        if layer.interval:
            ends = np.column_stack([positions(end, self.chart.y) for end in layer.interval]).ravel()
            self._extents[1].append(ends)
            whiskers = pg.PlotCurveItem(np.repeat(x, 2), ends, connect="pairs", pen=self._pen(paint(layer.colour), 2))
            self.plotItem.vb.addItem(whiskers, ignoreBounds=True)
        return dots

    def _rows(self, layer: Rows, x: Array, y: Array) -> Any:
        self._extents[0].append(np.zeros(1))
        if layer.interval:
            ends = np.column_stack(layer.interval).ravel()
            self._extents[0].append(ends)
            pen = self._pen(paint(palette.INK, layer.opacity), 1)
            whiskers = pg.PlotCurveItem(ends, np.repeat(y, 2), connect="pairs", pen=pen)
            whiskers.setZValue(10)
            self.plotItem.vb.addItem(whiskers, ignoreBounds=True)
        brush = paint(layer.colour, layer.opacity)
        return pg.BarGraphItem(
            x0=np.zeros(len(x)), x1=np.nan_to_num(x), y=y, height=0.68, brush=brush, pen=pg.mkPen(None)
        )

    def _heat_map(self, layer: HeatMap, x: Array) -> Any:
        (left, right), (bottom, top) = cell_edges(x), cell_edges(layer.y)
        self._extents[0].append(np.array([left, right]))
        self._extents[1].append(np.array([bottom, top]))
        reach = layer.reach or 1.0
        levels = (layer.centre - reach, layer.centre + reach)
        image = pg.ImageItem(layer.values, levels=levels)
        image.setRect(QRectF(left, bottom, right - left, top - bottom))
        colours = pg.ColorMap(None, [QColor(each) for each in palette.DIVERGING])
        scale = pg.ColorBarItem(values=levels, width=12, colorMap=colours, interactive=False, colorMapMenu=False)
        scale.setImageItem(image, insert_in=self.plotItem)
        self._style(scale.axis, layer.name)
        scale.axis.setWidth(58)
        return image


def _dots(x: Array, y: Array, shade: QColor, size: int) -> Any:
    known = np.isfinite(y)
    return pg.ScatterPlotItem(x[known], y[known], size=size, brush=shade, pen=None)


def _band(x: Array, low: Array, high: Array, shade: QColor) -> QGraphicsPathItem:
    """Drawn as one outline, since pyqtgraph's FillBetweenItem is empty between curves that have no pen."""
    path = QPainterPath()
    for start, stop in runs(np.isfinite(low) & np.isfinite(high)):
        part = slice(start, stop)
        path.addPath(pg.arrayToQPath(np.r_[x[part], x[part][::-1]], np.r_[low[part], high[part][::-1]].clip(-1e9, 1e9)))
    item = QGraphicsPathItem(path)
    item.setBrush(shade)
    # Single days are narrower than a pixel, and their peaks would not be painted.
    item.setPen(pg.mkPen(shade if len(x) > 2 * _LONG else None))
    return item
