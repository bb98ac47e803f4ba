"""Draw a chart with matplotlib, for files."""

import io
import math
import textwrap
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib import ticker
from matplotlib.figure import Figure

from climort_engine.charts import palette
from climort_engine.charts.chart import (
    Chart,
    HeatMap,
    legend_entries,
)
from climort_engine.common.messages import InputError
from climort_engine.common.saving import replacing
from climort_engine.common.text import unbroken
from climort_engine.export.layers import draw
from climort_engine.export.rulers import LINE, set_axis

FORMATS = ("png", "svg", "pdf")
_GREY = "#566473"
_STYLE: Any = {
    "font.size": 7.5,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "text.hinting": "no_hinting",
    "svg.fonttype": "none",
    "legend.columnspacing": 1.2,
    "legend.handlelength": 1.4,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0.2,
    "legend.labelspacing": 0.35,
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": palette.MUTED,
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
        warnings.filterwarnings("ignore", "Glyph")
        yield


def figure_of(chart: Chart, inches: tuple[float, float], titled: bool = True) -> Figure:
    """To be made and saved within `drawing`."""
    width, height = inches
    figure = Figure(figsize=inches)
    axes = figure.add_axes((0, 0, 1, 1))
    handles = {layer.name: draw(axes, layer) for layer in chart.layers}
    legend = _add_legend(figure, handles, chart.key)
    # The margins are worked out here, since matplotlib's own layout takes longer than the drawing.
    title = textwrap.fill(chart.title, int(width * 12)) if titled else ""
    top = 0.08 + 1.4 * _depth(title)
    x_label, y_label = (
        textwrap.fill(chart.x.label, int(width * 15)),
        textwrap.fill(unbroken(chart.y.label), int(height * 10.5)),
    )
    bottom = legend + _depth(x_label) + 0.1 + set_axis(axes, "x", chart.x, width)
    left = _depth(y_label) + 0.15 + set_axis(axes, "y", chart.y, height)
    scale = next((layer for layer in chart.layers if isinstance(layer, HeatMap)), None)
    scale_label = textwrap.fill(unbroken(scale.name), int(height * 10.5)) if scale else ""
    across, up = width - left - (0.62 + _depth(scale_label) if scale else 0.16), max(height - top - bottom, 0.3)

    def at(x: float, y: float) -> tuple[float, float]:
        return x / width, y / height

    axes.set_position((*at(left, bottom), *at(across, up)))
    figure.text(*at(0.05, height - 0.05), title, va="top", size=9, weight="bold")
    figure.text(*at(left + across / 2, legend + 0.03), x_label, ha="center", va="bottom")
    figure.text(*at(0.03, bottom + up / 2), y_label, rotation=90, va="center", multialignment="center")
    if scale:
        bar = figure.add_axes((*at(left + across + 0.06, bottom), *at(0.09, up)))
        figure.colorbar(axes.images[0], bar, ticks=ticker.MaxNLocator(5, steps=[1, 2, 5, 10]))
        figure.text(*at(width - 0.03, bottom + up / 2), scale_label, rotation=90, ha="right", va="center", ma="center")
    return _without_own_labels(figure)


def figure_of_panels(frame: Chart, panels: Sequence[Chart], inches: tuple[float, float]) -> Figure:
    """Small multiples under their own titles, with one legend and the frame's axis labels."""
    (width, height), figure = inches, Figure(figsize=inches)
    rows, columns = grid_of(len(panels))
    every = [figure.add_axes((0, 0, 1, 1)) for _ in panels]
    handles = {
        layer.name: draw(axes, layer) for axes, panel in zip(every, panels, strict=True) for layer in panel.layers
    }
    bottom = _add_legend(figure, handles, frame.key) + _depth(frame.x.label) + 0.03
    y_label = textwrap.fill(unbroken(frame.y.label), int(height * 10.5))
    left = _depth(y_label) + 0.06
    across, up = (width - left) / columns, (height - bottom) / rows
    below = max(set_axis(axes, "x", panel.x, across * 0.9) for axes, panel in zip(every, panels, strict=True)) + 0.1
    beside = max(set_axis(axes, "y", panel.y, up) for axes, panel in zip(every, panels, strict=True)) + 0.1
    for at, (axes, panel) in enumerate(zip(every, panels, strict=True)):
        x, y = left + at % columns * across + beside, height - (at // columns + 1) * up + below
        axes.set_position((x / width, y / height, (across - beside - 0.1) / width, (up - below - 0.2) / height))
        axes.tick_params(labelsize=6.5, length=2, pad=2)
        title = panel.title if len(panel.title) <= across * 14 else f"{panel.title[: int(across * 14) - 1]}…"
        figure.text(x / width, (y + up - below - 0.15) / height, title, weight="bold", size=7)
    figure.text(0.5, (bottom - _depth(frame.x.label)) / height, frame.x.label, ha="center", va="bottom")
    figure.text(0.03 / width, (1 + bottom / height) / 2, y_label, rotation=90, va="center", ma="center")
    return _without_own_labels(figure)


def grid_of(panels: int) -> tuple[int, int]:
    columns = panels if panels <= 4 else 3 if panels in (5, 6, 9) else 4
    return math.ceil(panels / columns), columns


def _add_legend(figure: Figure, handles: dict[str, Any], key: str) -> float:
    """Returns the room that it takes."""
    (width, height), room = figure.get_size_inches(), _depth(key)
    figure.text(0.5, 0.02 / height, key, ha="center", va="bottom", size=6.8, color=_GREY)
    named = {name: handle for name, handle in handles.items() if name and handle is not None}
    if not (names := [textwrap.fill(name, int(width * 14)) for name in named]):
        return room
    rows = math.ceil(len(names) / max(1, int(width * 17 // (max(map(len, names)) + 5))))
    place: Any = {"loc": "lower center", "bbox_to_anchor": (0.5, room / height), "ncols": math.ceil(len(names) / rows)}
    figure.legend(list(named.values()), names, **place)
    return room + rows * (0.03 + max(map(_depth, names))) + 0.04


def _without_own_labels(figure: Figure) -> Figure:
    """Fixed places stop matplotlib from measuring every tick, at each save, to place these unused labels."""
    for each in figure.axes:
        each.set_title("", y=1)
        each.xaxis.set_label_coords(0, 0)
        each.yaxis.set_label_coords(0, 0)
    return figure


def _depth(text: str) -> float:
    return LINE * len(text.splitlines())


def saved(figure: Figure, file_format: str, dpi: float = 200) -> bytes:
    content = io.BytesIO()
    options: Any = {"pil_kwargs": {"compress_level": 3}} if file_format == "png" else {}
    figure.savefig(content, format=file_format, dpi=dpi, **options)
    return content.getvalue()


def render(chart: Chart, file_format: str) -> bytes:
    with drawing():
        return saved(figure_of(chart, (7.2, max(4.0, height_for(chart)))), file_format)


def height_for(chart: Chart) -> float:
    """In inches: the least that keeps the rows of a category axis and the legend readable."""
    return max(0.15 * len(chart.y.categories) + 0.8, 2.0 + 0.05 * len(legend_entries(chart)))


def save_chart(chart: Chart, path: Path) -> None:
    file_format = path.suffix.lower().lstrip(".")
    if file_format not in FORMATS:
        raise InputError(f"{path.name}: a chart can be saved as .png, .svg or .pdf. Change the name's ending.")
    content = render(chart, file_format)
    with replacing(path) as file:
        file.write(content)
