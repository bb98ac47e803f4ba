"""A crosshair on a plot, with the values under it. The mouse and the arrow keys both move it."""

from typing import SupportsIndex

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Band, Bars, Chart, HeatMap, Level, Line, Points, Rows, Shade
from climort_engine.charts.exhibit import cell_text
from climort_gui.widgets.basics import label
from climort_gui.widgets.plot import Plot, paint, positions

_MOST_VALUES, _KEY_STEPS = 8, 40
_Key = Qt.Key
_MOVES = {_Key.Key_Left: (-1, 0), _Key.Key_Right: (1, 0), _Key.Key_Up: (0, 1), _Key.Key_Down: (0, -1)}
_ZOOMS = {_Key.Key_Plus: 2.0, _Key.Key_Equal: 2.0, _Key.Key_Minus: 0.5, _Key.Key_0: 0.001}


class Crosshair(QObject):
    picked = Signal(str)
    """The name of the row that was clicked."""

    def __init__(self, plot: Plot) -> None:
        super().__init__(plot)
        self._plot, self._chart, self._view = plot, plot.chart, plot.plotItem.vb
        self._at: tuple[float, float] | None = None
        pen = pg.mkPen(paint(palette.MUTED, 0.8))
        self._lines = [pg.InfiniteLine(angle=angle, pen=pen) for angle in (90, 0)]
        for line in self._lines:
            line.setZValue(50)
            self._view.addItem(line, ignoreBounds=True)
        self.readout = label("", "readout", wrap=False)
        self.readout.setParent(plot)
        self.readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        plot.scene().sigMouseMoved.connect(self._follow)
        plot.installEventFilter(self)
        plot.viewport().installEventFilter(self)
        self._move_to(None)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind in (QEvent.Type.Leave, QEvent.Type.FocusOut):
            self._move_to(None)
        elif kind == QEvent.Type.FocusIn and watched is self._plot and not self._plot.underMouse():
            self._step(0, 0)
        elif kind == QEvent.Type.MouseButtonRelease and isinstance(event, QMouseEvent) and watched is not self._plot:
            self._pick(self._view.mapSceneToView(self._plot.mapToScene(event.position().toPoint())).y())
        elif kind == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            return self._on_key(_Key(event.key()))
        return False

    def _on_key(self, key: Qt.Key) -> bool:
        if key in _MOVES:
            self._step(*_MOVES[key])
        elif key in _ZOOMS:
            self._plot.zoom(_ZOOMS[key])
        elif key in (_Key.Key_Return, _Key.Key_Enter, _Key.Key_Space) and self._at:
            self._pick(self._at[1])
        else:
            return False
        return True

    def _pick(self, y: float) -> None:
        if self._chart.picks and 0 <= round(y) < len(self._chart.y.categories):
            self.picked.emit(self._chart.y.categories[round(y)])

    def _step(self, across: int, up: int) -> None:
        (left, right), (bottom, top) = self._view.viewRange()
        x, y = self._at or ((left + right) / 2, top - 0.5 if self._chart.y.categories else (bottom + top) / 2)
        x += across * (right - left) / _KEY_STEPS
        y += up * (1 if self._chart.y.categories else (top - bottom) / _KEY_STEPS)
        self._view.translateBy(x=x - np.clip(x, left, right))
        (left, right), margin = self._view.viewRange()[0], 0.5 * bool(self._chart.y.categories)
        self._move_to((float(np.clip(x, left, right)), float(np.clip(y, bottom + margin, top - margin))))

    def _follow(self, scene_point: QPointF) -> None:
        point = self._view.mapSceneToView(scene_point)
        self._move_to((point.x(), point.y()) if self._view.sceneBoundingRect().contains(scene_point) else None)

    def _move_to(self, at: tuple[float, float] | None) -> None:
        self._at, text = at, values_near(self._chart, *at) if at else ""
        for line, place in zip(self._lines, at or (0, 0), strict=True):
            line.setVisible(bool(text))
            line.setValue(place)
        self.readout.setText(text)
        self.readout.setVisible(bool(text))
        self._plot.setAccessibleDescription(text)
        if at:
            self.readout.adjustSize()
            area, on_left = self._view.sceneBoundingRect(), at[0] > np.mean(self._view.viewRange()[0])
            left = area.left() + 6 if on_left else area.right() - self.readout.width() - 6
            low = any(isinstance(layer, Rows) for layer in self._chart.layers)
            self.readout.move(int(left), int(area.bottom() - self.readout.height() - 2 if low else area.top() + 2))


def _shown(value: object, axis: Axis) -> str:
    if axis.categories:
        return axis.categories[round(float(str(value)))]
    return str(round(float(str(value)))) if axis.scale == "whole" else cell_text(value)


def _interval(layer: object, at: SupportsIndex) -> str:
    ends = getattr(layer, "interval", None)
    return f" ({cell_text(ends[0][at])} to {cell_text(ends[1][at])})" if ends else ""


def values_near(chart: Chart, x: float, y: float) -> str:
    rows = [(each, at) for each in chart.layers if isinstance(each, Rows) for at in np.flatnonzero(each.y == round(y))]
    for row, at in rows[-1:]:
        return f"{_shown(row.y[at], chart.y)}: {cell_text(row.x[at])}{_interval(row, at)}"
    drawn = [each for each in chart.layers if not isinstance(each, Level | Shade | Rows) and len(each.x)]
    gaps = [np.abs(positions(layer.x, chart.x) - x) for layer in drawn]
    nearest, heading, lines = min((gap.min() for gap in gaps), default=0), "", list[str]()
    for layer, gap in zip(drawn, gaps, strict=True):
        # A series that ends before the crosshair has no value there.
        spacing = 0.5 if chart.x.categories else np.ptp(positions(layer.x, chart.x)) / len(layer.x)
        if gap[i := int(gap.argmin())] > nearest + spacing or (chart.x.categories and round(layer.x[i]) != round(x)):
            continue
        heading = heading or ": ".join(filter(None, [chart.x.label, _shown(layer.x[i], chart.x)]))
        if isinstance(layer, HeatMap):
            j = int(np.abs(layer.y - y).argmin())
            lines += [
                f"{chart.y.label}: {_shown(layer.y[j], chart.y)}",
                f"{layer.name}: {cell_text(layer.values[j, i])}",
            ]
        elif isinstance(layer, Band) and not chart.y.categories and np.isfinite(layer.low[i]):
            lines.append(f"Band: {cell_text(layer.low[i])} to {cell_text(layer.high[i])}")
        elif isinstance(layer, Line | Points | Bars) and np.isfinite(layer.y[i]):
            value = cell_text(layer.y[i])
            bar = next((at for at, line in enumerate(lines) if line.endswith(f": {value}")), None)
            if bar is not None and not layer.name:
                lines[bar] += _interval(layer, i)
            else:
                lines.append(f"{layer.name or chart.y.label}: {value}{_interval(layer, i)}")
    return "\n".join(filter(None, [heading, *lines[:_MOST_VALUES]]))
