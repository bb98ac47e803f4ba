"""A chart as plain data. pyqtgraph draws it on screen and matplotlib draws it for files."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from climort_engine.charts.palette import MUTED
from climort_engine.common.arrays import Array


@dataclass(frozen=True)
class Axis:
    label: str
    scale: Literal["linear", "log", "date", "whole"] = "linear"
    categories: tuple[str, ...] = ()
    """Names for the positions 0, 1, 2 and so on."""
    limits: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Line:
    """NaN breaks the line. A layer with no name stays out of the legend."""

    name: str
    x: Array
    y: Array
    colour: str
    dashed: bool = False
    thin: bool = False
    marked: bool = False


@dataclass(frozen=True, eq=False)
class Band:
    name: str
    x: Array
    low: Array
    high: Array
    colour: str
    opacity: float = 0.2


@dataclass(frozen=True, eq=False)
class Points:
    name: str
    x: Array
    y: Array
    colour: str
    interval: tuple[Array, Array] | None = None


@dataclass(frozen=True, eq=False)
class Bars:
    name: str
    x: Array
    y: Array
    colour: str
    width: float = 0.8


@dataclass(frozen=True, eq=False)
class Rows:
    """Bars that lie on their side: x is their length."""

    name: str
    x: Array
    y: Array
    colour: str
    interval: tuple[Array, Array] | None = None
    opacity: float = 1.0


@dataclass(frozen=True, eq=False)
class Shade:
    """A stretch of the x axis."""

    name: str
    x: Array
    colour: str = MUTED


@dataclass(frozen=True)
class Level:
    """A horizontal line of reference."""

    name: str
    y: float


@dataclass(frozen=True, eq=False)
class HeatMap:
    """values[y, x] at evenly spaced positions, coloured from centre - reach to centre + reach."""

    name: str
    x: Array
    y: Array
    values: Array
    centre: float
    reach: float


Layer = Line | Band | Points | Bars | Rows | Shade | Level | HeatMap


@dataclass(frozen=True, eq=False)
class Chart:
    id: str
    """Unique within its exhibit. Unlike the title, it holds no user's text and does not change."""
    title: str
    x: Axis
    y: Axis
    layers: tuple[Layer, ...]
    wide: bool = False
    marks_periods: bool = False
    """Whether dragging across it marks a period to exclude."""
    picks: Literal["", "region", "age"] = ""
    """What a click on one of its rows chooses."""

    @property
    def key(self) -> str:
        """Explains the whiskers and bands that the legend does not name."""
        whiskers = any(isinstance(each, Points | Rows) and each.interval for each in self.layers)
        bands = [each for each in self.layers if isinstance(each, Band)]
        marks = ["whiskers"] * whiskers + ["bands"] * bool(bands and not any(each.name for each in bands))
        return f"{' and '.join(marks).capitalize()}: 95 % intervals" if marks else ""

    def data(self) -> pd.DataFrame:
        """The numbers behind the chart."""
        parts = []
        for layer in self.layers:
            match layer:
                case HeatMap():
                    x, y = (grid.ravel() for grid in np.meshgrid(layer.x, layer.y))
                    columns = {"x": x, "y": y, "value": layer.values.ravel()}
                case Band():
                    columns = {"x": layer.x, "lower": layer.low, "upper": layer.high}
                case Points(interval=(low, high)) | Rows(interval=(low, high)):
                    columns = {"x": layer.x, "y": layer.y, "lower": low, "upper": high}
                case Line() | Points() | Bars() | Rows():
                    columns = {"x": layer.x, "y": layer.y}
                case _:
                    continue
            parts.append(pd.DataFrame({"series": layer.name or self.title, **columns}))
        table = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=["series", "x", "y"])
        for name, axis in (("x", self.x), ("y", self.y)):
            if axis.categories and name in table:
                table[name] = np.array(axis.categories)[table[name].round().astype(int)]
        return table.rename(columns={"x": self.x.label or "x", "y": self.y.label or "y"})


def legend_entries(chart: Chart) -> list[Layer]:
    named = {layer.name: layer for layer in chart.layers if layer.name and not isinstance(layer, HeatMap)}
    return list(named.values())


def on_one_scale(charts: Sequence[Chart]) -> list[Chart]:
    """With the same y axis, so that small multiples can be compared at a glance."""
    heights = []
    for layer in (layer for chart in charts for layer in chart.layers):
        ends = (layer.low, layer.high) if isinstance(layer, Band) else getattr(layer, "interval", None) or ()
        heights += [np.ravel(each) for each in (*ends, getattr(layer, "y", ()))]
    known = (every := np.concatenate(heights))[np.isfinite(every)]
    if not len(known) or not np.ptp(known):
        return list(charts)
    limits = float(known.min() - 0.05 * np.ptp(known)), float(known.max() + 0.05 * np.ptp(known))
    return [replace(chart, y=replace(chart.y, limits=limits)) for chart in charts]


def cell_edges(centres: Array) -> tuple[float, float]:
    """The outer edges of a heat map's cells."""
    half = (centres[1] - centres[0]) / 2 if len(centres) > 1 else 0.5
    return float(centres[0] - half), float(centres[-1] + half)
