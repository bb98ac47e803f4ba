"""Give matplotlib's axes their scales and ticks."""

import textwrap
from collections.abc import Iterable

from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from climort_engine.charts.chart import (
    Axis,
)
from climort_engine.charts.exhibit import cell_text

LINE = 0.125
"""The height of a line of text, in inches."""


def set_axis(axes: Axes, side: str, axis: Axis, inches: float) -> float:
    """Returns the room that its tick labels take."""
    ruler = axes.xaxis if side == "x" else axes.yaxis
    most, crowded = int(inches * 1.7) if side == "x" else 6 if inches > 1.7 else 3, False
    if axis.limits:
        axes.set(**{f"{side}lim": axis.limits})
    if axis.categories:
        crowded = side == "x" and len(axis.categories) * (max(map(len, axis.categories)) + 1) > inches * 14
        labels = [textwrap.shorten(each, 30, placeholder="…") if " " in each else each[:30] for each in axis.categories]
        # Months and the like are thinned out, since their order tells the rest.
        step = 3 if crowded and len(labels) == 12 and max(map(len, labels)) == 3 else 1
        crowded &= step == 1
        ruler.set_ticks(range(0, len(labels), step), labels[::step], rotation=90 if crowded else 0)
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
        ruler.set_major_locator(ticker.MaxNLocator(most + 2, steps=[1, 2, 5, 10]))
        ruler.set_major_formatter(_tick)
    if side == "y" and not (axis.categories or axes.images):
        axes.grid(axis="y", color="#E6EAEF", linewidth=0.5)
        axes.set_axisbelow(True)
    low, high = ruler.get_view_interval()
    ticks = [each for each in ruler.get_majorticklocs() if low <= each <= high]
    texts = ruler.get_major_formatter().format_ticks(ticks)
    ruler.set_major_locator(ticker.FixedLocator(ticks))
    ruler.set_major_formatter(ticker.FixedFormatter(texts))
    return _breadth(texts) if side == "y" or crowded else LINE


def _tick(value: float, _: float) -> str:
    return cell_text(float(value), ",.10g")


def _breadth(texts: Iterable[str]) -> float:
    font = FontProperties()
    return max((text_to_path.get_text_width_height_descent(each, font, False)[0] for each in texts), default=0) / 72
