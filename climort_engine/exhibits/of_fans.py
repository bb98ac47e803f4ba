"""Projected rates, as fans."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Band, Chart, Layer, Level, Line, Points, on_one_scale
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


def fans(projection: Projection, summaries: xr.DataArray, bands: int = 3, colour: str = "") -> tuple[Layer, ...]:
    """Each scenario's median by year or week. Only the last has bands, since several would blend to grey."""
    x = summaries["year"].values if "year" in summaries.dims else summaries["week"].values.astype("datetime64[D]")
    names, lines = summaries["scenario"].values.tolist(), []
    for scenario in names:
        median = middle_of(summaries.sel(scenario=scenario))[0]
        shade, few = colour or colour_of(projection, scenario), bool(np.isfinite(median).sum() < 3)
        lines.append(Line(scenario if len(names) > 1 else "Median", x, median, shade, thin=len(x) > 140, marked=few))
    last, whose = summaries.isel(scenario=-1), f" under {names[-1]}" * (len(names) > 1)
    label = f"{'50, 80 and 95' if bands > 1 else 95} % of paths{whose}"
    shading = (
        Band(label, x, last.sel(statistic=low).values, last.sel(statistic=high).values, shade, 0.16)
        for low, high in _BANDS[:bands]
    )
    return (*lines, *shading)


def fan_charts(projection: Projection, summaries: xr.DataArray, frame: Chart, colour: str = "") -> list[Chart]:
    """The frame once for each scenario, on one scale. The last keeps its id."""
    names = summaries["scenario"].values.tolist()
    return on_one_scale(
        [
            replace(
                frame,
                id=frame.id if name == names[-1] else f"{frame.id}_{at + 1}",
                title=f"{name}: {frame.title[0].lower()}{frame.title[1:].replace(': ', ', ', 1)}",
                layers=(*frame.layers, *fans(projection, summaries.sel(scenario=[name]), colour=colour)),
                wide=frame.wide or len(names) == 1,
            )
            for at, name in reversed(list(enumerate(names)))
        ]
    )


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
    observed = (_observed_years(projection, cell),)
    frame = Chart("annual", f"Annual mortality: {place(data, cell)}", YEAR_AXIS, rate_axis(data), observed)
    return Exhibit(
        f"{in_place(data, cell)}, {rate_unit(data)} are projected at {listed(endings)}.",
        (
            *fan_charts(projection, summaries, frame),
            by_year(f"Annual mortality ({rate_unit(data)}): {place(data, cell)}", summaries, ""),
        ),
        "Figures are medians, with brackets that hold 95 % of the paths.",
    )


def weekly(projection: Projection, cell: Cell) -> Exhibit:
    data, weeks = projection.dataset, projection.weeks
    summaries = _rates(projection, projection.weekly, cell)
    means = mean_of(summaries.transpose("scenario", "week", ...))
    s, week = np.unravel_index(np.nanargmax(means), means.shape)
    frame = Chart("weekly", f"Weekly mortality: {place(data, cell)}", WEEK_AXIS, rate_axis(data), (), wide=True)
    charts = fan_charts(projection, summaries, frame)
    if len(projection.years) > 2 * _YEARS_OF_WEEKS:
        frame = replace(frame, id="last_years", title=f"The last three years: {place(data, cell)}", wide=False)
        charts[:0] = fan_charts(projection, summaries.isel(week=slice(-52 * _YEARS_OF_WEEKS, None)), frame)
    return Exhibit(
        f"{in_place(data, cell)}, the highest projected week is {week_label(weeks[week])} under "
        f"{projection.scenarios[s]}, at {number(means[s, week])} {rate_unit(data)}.",
        tuple(charts),
        "Single weeks are examples of weather, not forecasts.",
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
    title = f"Difference from {base}: {place(data, cell)}"
    frame = Chart("difference", title, YEAR_AXIS, Axis(rate_unit(data).capitalize()), (Level("", 0.0),))
    return Exhibit(
        f"{in_place(data, cell)}, {rate_unit(data)} differ from {base} by {listed(findings)}.",
        (
            *fan_charts(projection, summaries, frame),
            by_year(f"{title} ({rate_unit(data)})", summaries, "+.3g"),
        ),
        "The scenarios share their random draws, so a difference is far more certain than either level. "
        "Jumps from year to year are the climate runs' own weather.",
    )
