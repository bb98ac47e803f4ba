"""Draw a chart with matplotlib, for files."""

import io
import textwrap
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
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
    legend_entries,
)
from climort_engine.exhibits.exhibit import cell_text
from climort_engine.messages import InputError
from climort_engine.saving import replacing

FORMATS = ("png", "svg", "pdf")
_INK = "#1F2933"
_STYLE: Any = {
    "font.size": 7.5,
    "font.family": ["DejaVu Sans", "sans-serif"],
    "svg.fonttype": "none",
    "legend.columnspacing": 1.2,
    "legend.handlelength": 1.4,
    "legend.borderpad": 0,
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


@contextmanager
def drawing() -> Iterator[None]:
    with _drawing, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|constrained_layout")
        yield


def figure_of(chart: Chart, inches: tuple[float, float], titled: bool = True) -> Figure:
    """To be made and saved within `drawing`."""
    figure = Figure(figsize=inches, layout="constrained")
    FigureCanvasAgg(figure)
    axes = figure.add_subplot()
    handles = {layer.name: _draw(axes, layer) for layer in chart.layers}
    widest = int(inches[0] * 14)
    named = {textwrap.fill(name, widest): handle for name, handle in handles.items() if name and handle is not None}
    axes.set_title(textwrap.fill(chart.title, int(inches[0] * 12)) if titled else "", loc="left", y=1)
    _set_axis(axes, "x", chart.x, inches[0])
    _set_axis(axes, "y", chart.y, inches[1])
    if named:
        columns = max(1, int(inches[0] * 18 // (max(map(len, named)) + 6)))
        figure.legend(named.values(), named, loc="outside lower center", ncols=columns)
    # Laid out once, however many formats it is saved in.
    figure.get_layout_engine().execute(figure)  # type: ignore[union-attr]
    figure.set_layout_engine(None)
    return figure


def saved(figure: Figure, file_format: str, dpi: int = 200) -> bytes:
    content = io.BytesIO()
    metadata = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(file_format)
    figure.savefig(content, format=file_format, dpi=dpi, metadata=metadata)
    return content.getvalue()


def render(chart: Chart, file_format: str) -> bytes:
    with drawing():
        return saved(figure_of(chart, (7.2, max(4.0, height_for(chart)))), file_format)


def height_for(chart: Chart) -> float:
    """In inches: the least that keeps the rows of a category axis and the legend readable."""
    return max(0.17 * len(chart.y.categories) + 0.9, 1.9 + 0.06 * len(legend_entries(chart)))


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


def _set_axis(axes: Axes, side: str, axis: Axis, inches: float) -> None:
    ruler = axes.xaxis if side == "x" else axes.yaxis
    ruler.set_label_text(textwrap.fill(axis.label, int(inches * (16 if side == "x" else 13))))
    most = int(inches * 1.7) if side == "x" else 6
    if axis.limits:
        axes.set(**{f"{side}lim": axis.limits})
    if axis.categories:
        crowded = side == "x" and len(axis.categories) * (max(map(len, axis.categories)) + 1) > inches * 15
        labels = [textwrap.shorten(each, 30, placeholder="…") if " " in each else each[:30] for each in axis.categories]
        ruler.set_ticks(range(len(labels)), labels, rotation=90 if crowded else 0)
        axes.set(**{f"{side}lim": (-0.5, len(labels) - 0.5)})
    elif axis.scale == "date":
        locator = dates.AutoDateLocator(minticks=2, maxticks=most + 2)
        ruler.set_major_locator(locator)
        ruler.set_major_formatter(dates.ConciseDateFormatter(locator, show_offset=False))
    elif axis.scale == "whole":
        ruler.set_major_locator(ticker.MaxNLocator(most + 1, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    elif axis.scale == "log":
        axes.set(**{f"{side}scale": "log"})
        low, high = ruler.get_view_interval()
        ruler.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 1000 * low else (1,), numticks=8))
        ruler.set_minor_locator(ticker.NullLocator())
        ruler.set_major_formatter(_tick)
    else:
        ruler.set_major_locator(ticker.MaxNLocator(most, steps=[1, 2, 5, 10]))
        ruler.set_major_formatter(_tick)


def _tick(value: float, _: float) -> str:
    return cell_text(float(value), ",.10g")
