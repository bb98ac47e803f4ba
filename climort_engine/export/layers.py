"""Draw a chart's layers with matplotlib."""

from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from climort_engine.charts import palette
from climort_engine.charts.chart import (
    Band,
    Bars,
    HeatMap,
    Layer,
    Level,
    Line,
    Points,
    Rows,
    Shade,
    cell_edges,
)
from climort_engine.common.arrays import Array

_INK = palette.on_paper(palette.INK)


def _numbers(values: Array) -> Array:
    return np.asarray(dates.date2num(values)) if values.dtype.kind == "M" else values


def draw(axes: Axes, layer: Layer) -> Any:
    """Returns what stands for the layer in the legend."""
    if isinstance(layer, Level):
        return axes.axhline(layer.y, color=palette.MUTED, linewidth=0.8, linestyle="--")
    x = _numbers(layer.x)
    if isinstance(layer, HeatMap):
        axes.imshow(
            layer.values,
            cmap=LinearSegmentedColormap.from_list("", palette.DIVERGING),
            vmin=layer.centre - layer.reach,
            vmax=layer.centre + layer.reach,
            extent=(*cell_edges(x), *cell_edges(layer.y)),
            origin="lower",
            aspect="auto",
            interpolation="nearest",
        )
        return None
    colour = palette.on_paper(layer.colour)
    match layer:
        case Line():
            style = ("o" if layer.marked else "") + ("--" if layer.dashed else "-")
            return axes.plot(x, layer.y, style, color=colour, linewidth=0.7 if layer.thin else 1.5, markersize=3)[0]
        case Band():
            return axes.fill_between(x, layer.low, layer.high, color=colour, alpha=layer.opacity, linewidth=0)
        case Points():
            if layer.interval:
                axes.vlines(x, *layer.interval, color=colour, linewidth=1)
            return axes.plot(x, layer.y, "o", color=colour, markersize=4 if layer.interval else 1.8)[0]
        case Bars():
            return axes.bar(x, layer.y, layer.width, color=colour)
        case Rows():
            if layer.interval:
                axes.hlines(layer.y, *layer.interval, color=_INK, linewidth=0.9, zorder=3)
            return axes.barh(layer.y, x, 0.68, color=colour, alpha=layer.opacity)
        case Shade():
            return axes.axvspan(x[0], x[1], color=colour, alpha=0.18, linewidth=0)
