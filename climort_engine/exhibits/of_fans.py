"""Projected rates, as fans."""

import numpy as np
import pandas as pd

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Band, Chart, Layer, Level, Line, Points
from climort_engine.charts.exhibit import Cell, Exhibit, Table
from climort_engine.charts.wording import (
    WEEK_AXIS,
    YEAR_AXIS,
    in_place,
    interval,
    number,
    place,
    rate_axis,
    rate_scale,
    rate_unit,
)
from climort_engine.common.arrays import Array, known_mean
from climort_engine.common.messages import listed
from climort_engine.common.weeks import FEWEST_WEEKS_IN_YEAR, iso_years, week_label
from climort_engine.projection.result import ENDS, LOWER, MEAN, UPPER, Projection

NO_WHOLE_YEAR = "No scenario covers a whole year."
_MOST_YEARS_LISTED = 16
_YEARS_OF_WEEKS = 3
_MOST_POINTS_WITH_EDGES = 140


def fans(projection: Projection, x: Array, summaries: Array, first: int = 0, bands: int = 3) -> tuple[Layer, ...]:
    """Each scenario's mean, with its 95, 80 and 50 % bands or the first of those.

    Several full fans on top of each other make one grey mass, so they are drawn paler, with their edges in colour.
    """
    shading: list[Layer] = []
    lines: list[Layer] = []
    several = len(summaries) - first > 1
    for s in range(first, len(summaries)):
        colour, summary = palette.scenario_colour(s), summaries[s]
        opacity = 0.16 if bands == 1 else 0.06 if several else 0.12
        shading += [Band("", x, summary[:, LOWER + i], summary[:, UPPER - i], colour, opacity) for i in range(bands)]
        if several and bands > 1 and len(x) <= _MOST_POINTS_WITH_EDGES:
            lines += [Line("", x, summary[:, end], colour, dashed=True, thin=True) for end in (LOWER, UPPER)]
        few = bool(np.isfinite(summary[:, MEAN]).sum() < 3)
        thin = len(x) > _MOST_POINTS_WITH_EDGES
        lines.append(Line(projection.scenarios[s], x, summary[:, MEAN], colour, thin=thin, marked=few))
    return (*shading, *lines)


def by_year(projection: Projection, title: str, summaries: Array, specification: str, first: int = 0) -> Table:
    """A row for each scenario and year, or for every fifth or tenth year of a long projection."""
    rows = []
    for s in range(first, len(summaries)):
        known = np.flatnonzero(np.isfinite(summaries[s, :, MEAN]))
        step = next((n for n in (1, 5) if len(known) <= n * _MOST_YEARS_LISTED / min(n, 2)), 10)
        for y in known[(projection.years[known] % step == 0) | np.isin(known, [*known[:1], *known[-1:]])]:
            rows.append((projection.scenarios[s], projection.years[y], *summaries[s, y, ENDS]))
    frame = pd.DataFrame(rows, columns=["Scenario", "Year", "Mean", "Lower 95 %", "Upper 95 %"])
    return Table("by_year", title, frame, dict.fromkeys(frame.columns[2:], specification))


def _observed_years(projection: Projection, cell: Cell) -> Points:
    data = projection.dataset
    week_years = iso_years(data.weeks)
    years = np.unique(week_years)
    rates = np.where((week_years == years[:, None]) & ~data.excluded, data.rates[cell.at], np.nan)
    whole = np.isfinite(rates).sum(axis=1) >= FEWEST_WEEKS_IN_YEAR
    return Points("Observed", years[whole], known_mean(rates[whole], axis=1) * rate_scale(data), palette.INK)


def annual(projection: Projection, cell: Cell) -> Exhibit:
    data = projection.dataset
    summaries = projection.rates.value[:, cell.region, :-1, cell.age] * rate_scale(data)
    endings = []
    for name, summary in zip(projection.scenarios, summaries, strict=True):
        for y in np.flatnonzero(np.isfinite(summary[:, MEAN]))[-1:]:
            mean, low, high = summary[y, ENDS]
            digits = f",.{max(0, 2 - int(np.floor(np.log10(max(mean, 1e-9)))))}f"
            endings.append(
                f"{number(mean, digits)} ({interval((low, high), digits)}) in {projection.years[y]} under {name}"
            )
    if not endings:
        return Exhibit(NO_WHOLE_YEAR)
    layers = (*fans(projection, projection.years, summaries), _observed_years(projection, cell))
    return Exhibit(
        f"{in_place(data, cell)}, {rate_unit(data)} are projected at {listed(endings)}.",
        (
            Chart("annual", f"Annual mortality: {place(data, cell)}", YEAR_AXIS, rate_axis(data), layers, wide=True),
            by_year(projection, f"Annual mortality ({rate_unit(data)}): {place(data, cell)}", summaries, ""),
        ),
        "The line is the mean of the paths. The bands hold 50, 80 and 95 % of them.",
    )


def weekly(projection: Projection, cell: Cell) -> Exhibit:
    data, weeks = projection.dataset, projection.weeks
    summaries = projection.weekly[:, cell.region, cell.age] * rate_scale(data)
    s, week = np.unravel_index(np.nanargmax(summaries[..., MEAN]), summaries.shape[:2])
    spans = {"weekly": ("Weekly mortality", slice(None))}
    if len(projection.years) > 2 * _YEARS_OF_WEEKS:
        spans["last_years"] = "The last three years", slice(-52 * _YEARS_OF_WEEKS, None)
    charts = (
        Chart(
            id,
            f"{title}: {place(data, cell)}",
            WEEK_AXIS,
            rate_axis(data),
            fans(projection, weeks[span], summaries[:, span]),
            wide=True,
        )
        for id, (title, span) in spans.items()
    )
    return Exhibit(
        f"{in_place(data, cell)}, the highest projected week is {week_label(weeks[week])} under "
        f"{projection.scenarios[s]}, at {number(summaries[s, week, MEAN])} {rate_unit(data)}.",
        tuple(charts),
        "The bands hold 50, 80 and 95 % of the paths. Single weeks are examples of weather, not forecasts.",
    )


def differences(projection: Projection, cell: Cell) -> Exhibit:
    data, base = projection.dataset, projection.scenarios[0]
    summaries = projection.rates.difference[:, cell.region, :, cell.age] * rate_scale(data)
    findings = [
        f"{number(summaries[s, -1, MEAN], '+.3g')} ({interval(summaries[s, -1, ENDS[1:]], '+.3g')}) under "
        f"{projection.scenarios[s]} in {projection.closing_label(s)}"
        for s in projection.compared(cell.region)
    ]
    layers = (Level("", 0.0), *fans(projection, projection.years, summaries[:, :-1], first=1))
    title = f"Difference from {base}: {place(data, cell)}"
    return Exhibit(
        f"{in_place(data, cell)}, {rate_unit(data)} differ from {base} by {listed(findings)}.",
        (
            Chart("difference", title, YEAR_AXIS, Axis(f"Difference in {rate_unit(data)}"), layers, wide=True),
            by_year(projection, f"{title} ({rate_unit(data)})", summaries[:, :-1], "+.3g", first=1),
        ),
        "The scenarios share their random draws, so a difference is far more certain than either level. "
        "Jumps from year to year are the climate runs' own weather.",
    )
