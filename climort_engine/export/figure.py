"""Draw a chart with matplotlib, for files."""

import io
import textwrap
import threading
import warnings
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from climort_engine.arrays import Array
from climort_engine.exhibits import palette
from climort_engine.exhibits.chart import (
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
    cell_edges,
)
from climort_engine.messages import InputError
from climort_engine.saving import replacing

FORMATS = ("png", "svg", "pdf")
_INK = "#1F2933"
_STYLE: Any = {
    "font.size": 8,
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": palette.MUTED,
    "axes.titlesize": 9,
    "axes.titleweight": "bold",
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "svg.hashsalt": "climort",
}
# matplotlib's settings are global, and charts are drawn from more than one thread.
_drawing = threading.Lock()


def render(chart: Chart, file_format: str, inches: tuple[float, float] = (7.2, 4.0), dpi: int = 200) -> bytes:
    with _drawing, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure = Figure(figsize=inches, dpi=dpi, layout="constrained")
        axes = figure.add_subplot()
        handles = {layer.name: _draw(axes, layer) for layer in chart.layers}
        named = {name: handle for name, handle in handles.items() if name and handle is not None}
        axes.set_title(textwrap.fill(chart.title, int(inches[0] * 12)), loc="left")
        _set_axis(axes, "x", chart.x)
        _set_axis(axes, "y", chart.y)
        if named:
            columns = max(1, int(inches[0] * 15 // (max(map(len, named)) + 7)))
            figure.legend(named.values(), named, loc="outside lower center", ncols=columns)
        content = io.BytesIO()
        figure.savefig(content, format=file_format)
    return content.getvalue()


def save_chart(chart: Chart, path: Path) -> None:
    file_format = path.suffix.lower().lstrip(".")
    if file_format not in FORMATS:
        raise InputError(f"{path.name}: a chart can be saved as .png, .svg or .pdf. Change the name's ending.")
    content = render(chart, file_format)
    with replacing(path) as file:
        file.write(content)


def _numbers(values: Array) -> Array:
    return np.asarray(dates.date2num(values)) if values.dtype.kind == "M" else values


def _draw(axes: Axes, layer: Layer) -> Any:
    """Returns what stands for the layer in the legend."""
    if isinstance(layer, Level):
        return axes.axhline(layer.y, color=palette.MUTED, linewidth=0.8, linestyle="--")
    x = _numbers(layer.x)
    if isinstance(layer, HeatMap):
        image = axes.imshow(
            layer.values,
            cmap=LinearSegmentedColormap.from_list("", palette.DIVERGING),
            vmin=layer.centre - layer.reach,
            vmax=layer.centre + layer.reach,
            extent=(*cell_edges(x), *cell_edges(layer.y)),
            origin="lower",
            aspect="auto",
            interpolation="nearest",
        )
        axes.figure.colorbar(image, label=textwrap.fill(layer.name, 30), pad=0.02)
        return None
    colour = _INK if layer.colour == palette.INK else layer.colour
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
        case Shade():
            return axes.axvspan(x[0], x[1], color=colour, alpha=0.18, linewidth=0)


def _set_axis(axes: Axes, side: str, axis: Axis) -> None:
    ruler = axes.xaxis if side == "x" else axes.yaxis
    ruler.set_label_text(textwrap.fill(axis.label, 60 if side == "x" else 32))
    if axis.limits:
        axes.set(**{f"{side}lim": axis.limits})
    if axis.categories:
        ruler.set_ticks(range(len(axis.categories)), axis.categories)
        axes.set(**{f"{side}lim": (-0.5, len(axis.categories) - 0.5)})
    elif axis.scale == "date":
        locator = dates.AutoDateLocator(minticks=3, maxticks=9)
        ruler.set_major_locator(locator)
        ruler.set_major_formatter(dates.ConciseDateFormatter(locator, show_offset=False))
    elif axis.scale == "whole":
        ruler.set_major_locator(ticker.MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    elif axis.scale == "log":
        axes.set(**{f"{side}scale": "log"})
        ruler.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
        ruler.set_minor_formatter(ticker.LogFormatter(minor_thresholds=(1, 0.4)))
