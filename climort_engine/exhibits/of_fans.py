"""Projected rates, as fans."""

import numpy as np
import pandas as pd
import xarray as xr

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
from climort_engine.projection.result import Projection
from climort_engine.projection.summary import ENDS

NO_WHOLE_YEAR = "No scenario covers a whole year."
_BANDS = (("lower", "upper"), ("p10", "p90"), ("p25", "p75"))
_MOST_YEARS_LISTED = 16
_YEARS_OF_WEEKS = 3
_MOST_POINTS_WITH_EDGES = 140


def mean_of(summary: xr.DataArray) -> Array:
    return summary.sel(statistic="mean").values


def ends_of(summary: xr.DataArray) -> Array:
    """The mean, the lower end and the upper end, on the first axis."""
    return summary.sel(statistic=ENDS).transpose("statistic", ...).values


def middle_of(summary: xr.DataArray) -> Array:
    """As `ends_of`, with the median. Far ahead a level is skewed, and its mean lies above most paths."""
    return summary.sel(statistic=["p50", *ENDS[1:]]).transpose("statistic", ...).values


def after_first(summaries: xr.DataArray) -> xr.DataArray:
    return summaries.isel(scenario=slice(1, None))


def colour_of(projection: Projection, scenario: str) -> str:
    return palette.scenario_colour(projection.scenarios.index(scenario))


def fans(projection: Projection, summaries: xr.DataArray, bands: int = 3) -> tuple[Layer, ...]:
    """Each scenario's median by year or week, with its 95, 80 and 50 % bands or the first of those.

    Several full fans on top of each other make one grey mass, so they are drawn paler, with their edges in colour.
    """
    x = summaries["year"].values if "year" in summaries.dims else summaries["week"].values.astype("datetime64[D]")
    shading: list[Layer] = []
    lines: list[Layer] = []
    several = summaries.sizes["scenario"] > 1
    for scenario in summaries["scenario"].values.tolist():
        colour, summary = colour_of(projection, scenario), summaries.sel(scenario=scenario)
        mean, *edges = middle_of(summary)
        opacity = 0.16 if bands == 1 else 0.06 if several else 0.12
        for names in _BANDS[:bands]:
            low, high = (summary.sel(statistic=name).values for name in names)
            shading.append(Band("", x, low, high, colour, opacity))
        if several and bands > 1 and len(x) <= _MOST_POINTS_WITH_EDGES:
            lines += [Line("", x, edge, colour, dashed=True, thin=True) for edge in edges]
        few = bool(np.isfinite(mean).sum() < 3)
        lines.append(Line(scenario, x, mean, colour, thin=len(x) > _MOST_POINTS_WITH_EDGES, marked=few))
    return (*shading, *lines)


def by_year(title: str, summaries: xr.DataArray, specification: str) -> Table:
    """A row for each scenario and year, or for every fifth or tenth year of a long projection."""
    rows = []
    for scenario in summaries["scenario"].values.tolist():
        known = summaries.sel(scenario=scenario).dropna("year", how="all")
        years = known["year"].values
        step = next((n for n in (1, 5) if len(years) <= n * _MOST_YEARS_LISTED / min(n, 2)), 10)
        shown = years[(years % step == 0) | np.isin(years, [*years[:1], *years[-1:]])]
        rows += [(scenario, *row) for row in zip(shown, *middle_of(known.sel(year=shown)), strict=True)]
    frame = pd.DataFrame(rows, columns=["Scenario", "Year", "Median", "Lower 95 %", "Upper 95 %"])
    return Table("by_year", title, frame, dict.fromkeys(frame.columns[2:], specification))


def _rates(projection: Projection, summaries: xr.Dataset, cell: Cell) -> xr.DataArray:
    return summaries["rate"].isel(region=cell.region, age_group=cell.age) * rate_scale(projection.dataset)


def _observed_years(projection: Projection, cell: Cell) -> Points:
    data = projection.dataset
    week_years = iso_years(data.weeks)
    years = np.unique(week_years)
    rates = np.where((week_years == years[:, None]) & ~data.excluded, data.rates[cell.at], np.nan)
    whole = np.isfinite(rates).sum(axis=1) >= FEWEST_WEEKS_IN_YEAR
    return Points("Observed", years[whole], known_mean(rates[whole], axis=1) * rate_scale(data), palette.INK)


def annual(projection: Projection, cell: Cell) -> Exhibit:
    data = projection.dataset
    summaries = _rates(projection, projection.annual.level, cell)
    endings = []
    for name in projection.scenarios:
        known = summaries.sel(scenario=name).dropna("year", how="all")
        for year in known["year"].values[-1:]:
            mean, low, high = middle_of(known.sel(year=year))
            digits = f",.{max(0, 2 - int(np.floor(np.log10(max(mean, 1e-9)))))}f"
            endings.append(f"{number(mean, digits)} ({interval((low, high), digits)}) in {year} under {name}")
    if not endings:
        return Exhibit(NO_WHOLE_YEAR)
    layers = (*fans(projection, summaries), _observed_years(projection, cell))
    return Exhibit(
        f"{in_place(data, cell)}, {rate_unit(data)} are projected at {listed(endings)}.",
        (
            Chart("annual", f"Annual mortality: {place(data, cell)}", YEAR_AXIS, rate_axis(data), layers, wide=True),
            by_year(f"Annual mortality ({rate_unit(data)}): {place(data, cell)}", summaries, ""),
        ),
        "The line is the mean of the paths. The bands hold 50, 80 and 95 % of them.",
    )


def weekly(projection: Projection, cell: Cell) -> Exhibit:
    data, weeks = projection.dataset, projection.weeks
    summaries = _rates(projection, projection.weekly, cell)
    means = mean_of(summaries.transpose("scenario", "week", ...))
    s, week = np.unravel_index(np.nanargmax(means), means.shape)
    spans = {"weekly": ("Weekly mortality", slice(None))}
    if len(projection.years) > 2 * _YEARS_OF_WEEKS:
        spans["last_years"] = "The last three years", slice(-52 * _YEARS_OF_WEEKS, None)
    charts = (
        Chart(
            id,
            f"{title}: {place(data, cell)}",
            WEEK_AXIS,
            rate_axis(data),
            fans(projection, summaries.isel(week=span)),
            wide=True,
        )
        for id, (title, span) in spans.items()
    )
    return Exhibit(
        f"{in_place(data, cell)}, the highest projected week is {week_label(weeks[week])} under "
        f"{projection.scenarios[s]}, at {number(means[s, week])} {rate_unit(data)}.",
        tuple(charts),
        "The bands hold 50, 80 and 95 % of the outcomes. Single weeks are examples of weather, not forecasts.",
    )


def differences(projection: Projection, cell: Cell) -> Exhibit:
    data, base = projection.dataset, projection.scenarios[0]
    summaries = after_first(_rates(projection, projection.annual.difference, cell))
    closing, findings = _rates(projection, projection.closing.difference, cell), []
    for scenario in projection.compared(cell.region):
        mean, low, high = ends_of(closing.sel(scenario=scenario))
        findings.append(
            f"{number(mean, '+.3g')} ({interval((low, high), '+.3g')}) under {scenario} in "
            f"{projection.closing_label(scenario)}"
        )
    layers = (Level("", 0.0), *fans(projection, summaries))
    title = f"Difference from {base}: {place(data, cell)}"
    return Exhibit(
        f"{in_place(data, cell)}, {rate_unit(data)} differ from {base} by {listed(findings)}.",
        (
            Chart("difference", title, YEAR_AXIS, Axis(f"Difference in {rate_unit(data)}"), layers, wide=True),
            by_year(f"{title} ({rate_unit(data)})", summaries, "+.3g"),
        ),
        "The scenarios share their random draws, so a difference is far more certain than either level. "
        "Jumps from year to year are the climate runs' own weather.",
    )
