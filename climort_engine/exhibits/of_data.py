"""The data before any model."""

from dataclasses import replace

import numpy as np
import pandas as pd

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Band, Chart, Layer, Line, Shade
from climort_engine.charts.exhibit import Cell, Exhibit, Table
from climort_engine.charts.wording import WEEK_AXIS, age_name, degrees, measure_name, number, rate_axis, rate_scale
from climort_engine.common.arrays import Array, runs
from climort_engine.common.messages import counted
from climort_engine.common.weeks import WEEK, week_label
from climort_engine.data.dataset import Dataset

_DRAG_HINT = "Drag across the chart to exclude a period."


def excluded_shades(dataset: Dataset) -> list[Layer]:
    weeks = dataset.weeks
    return [Shade("Excluded", np.array([weeks[i] - WEEK, weeks[j - 1]])) for i, j in runs(dataset.excluded)]


def _strips(name: str, weeks: Array, present: Array, offset: float, colour: str) -> list[Layer]:
    rows = np.where(present, np.arange(len(present))[:, None] + offset, np.nan)
    return [Band(name, weeks, row - 0.16, row + 0.16, colour, 0.85) for row in rows]


def _extent(dataset: Dataset) -> str:
    deaths = np.sum(dataset.deaths, where=dataset.counting(climate_days=7)[:, None])
    others = np.nansum(dataset.deaths) - deaths
    return (
        f"The data covers {counted(len(dataset.regions), 'region')} and {counted(len(dataset.ages), 'age group')} from "
        f"{week_label(dataset.weeks[0])} to {week_label(dataset.weeks[-1])}, with {number(deaths, ',.0f')} deaths"
        + f" in the weeks that count and {number(others, ',.0f')} in those left out" * bool(others >= 1)
        + "."
    )


def coverage(dataset: Dataset, _: Cell) -> Exhibit:
    weeks, regions = dataset.weeks, dataset.regions
    with_climate = np.array([climate.covers(weeks, 7) for climate in dataset.climate])
    layers = (
        *_strips("Deaths", weeks, np.isfinite(dataset.deaths.sum(axis=1)), 0.18, palette.PURPLE),
        *_strips("Climate", weeks, with_climate, -0.18, palette.GREEN),
        *excluded_shades(dataset),
    )
    usable = dataset.counting(climate_days=7)
    deaths = np.sum(dataset.deaths, axis=(1, 2), where=usable[:, None])
    table = pd.DataFrame(
        {
            "Region": regions,
            "Usable weeks": usable.sum(axis=1),
            "Deaths": deaths,
            "Deaths a week": deaths / usable.sum(axis=1),
            "Daily min and max": ["yes" if climate.has_extremes else "no" for climate in dataset.climate],
        }
    )
    return Exhibit(
        _extent(dataset),
        (
            Chart(
                "coverage",
                "Weeks with data",
                WEEK_AXIS,
                Axis("Region", categories=regions),
                layers,
                True,
                marks_periods=True,
            ),
            Table("by_region", "Data by region", table, {"Deaths": ",.0f", "Deaths a week": ",.0f"}),
        ),
        hint=_DRAG_HINT,
    )


def mortality(dataset: Dataset, cell: Cell) -> Exhibit:
    region, rates = dataset.regions[cell.region], dataset.rates[cell.region] * rate_scale(dataset)
    lines = [
        Line(
            age_name(age), dataset.weeks, np.where(rates[a] > 0, rates[a], np.nan), palette.series_colour(a), thin=True
        )
        for a, age in enumerate(dataset.ages)
    ]
    totals = np.where(dataset.counting()[cell.region], dataset.deaths[cell.region].sum(axis=0), np.nan)
    worst = int(np.nanargmax(totals))
    axis = replace(rate_axis(dataset), scale="log")
    return Exhibit(
        f"{region} averages {number(np.nanmean(totals), ',.0f')} deaths a week. Its worst week was "
        f"{week_label(dataset.weeks[worst])}, with {number(totals[worst], ',.0f')}.",
        (
            Chart(
                "mortality",
                f"Weekly mortality in {region}",
                WEEK_AXIS,
                axis,
                (*lines, *excluded_shades(dataset)),
                True,
                marks_periods=True,
            ),
        ),
        hint=_DRAG_HINT,
    )


def climate(dataset: Dataset, cell: Cell) -> Exhibit:
    region, series = dataset.regions[cell.region], dataset.climate[cell.region]
    shown = series.during(dataset.weeks)
    days, mean = series.days[shown], series.mean[shown]
    layers: list[Layer] = [Line("Daily mean", days, mean, palette.GREEN, thin=True)]
    if series.has_extremes:
        layers.insert(0, Band("Minimum to maximum", days, series.low[shown], series.high[shown], palette.GREEN, 0.25))
    return Exhibit(
        f"In {region} the daily mean {measure_name(dataset)} averages {degrees(np.nanmean(mean))}, and runs from "
        f"{degrees(np.nanmin(mean))} to {degrees(np.nanmax(mean))}.",
        (
            Chart(
                "climate",
                f"Daily {measure_name(dataset)} in {region}",
                Axis("Day", "date"),
                Axis("°C"),
                tuple(layers),
                wide=True,
            ),
        ),
    )


def overview(dataset: Dataset, cell: Cell) -> Exhibit:
    """Of all regions, only the weeks that each of them has can be summed."""
    weeks, regions = dataset.weeks, range(len(dataset.regions)) if cell.all_regions else [cell.region]
    deaths = dataset.deaths[regions][:, slice(None) if cell.all_ages else [cell.age]].sum(axis=(0, 1))
    if len(regions) > 1 and np.isfinite(deaths).mean() < 0.25:
        return coverage(dataset, cell)
    climates = [dataset.climate[r] for r in regions]
    weather = np.mean([each.window(each.mean, weeks, 7) for each in climates], axis=(0, 2))
    where = f"all {len(regions)} regions" if len(regions) > 1 else dataset.regions[regions[0]]
    who, shades = "" if cell.all_ages else f", {age_name(dataset.ages[cell.age]).lower()}", excluded_shades(dataset)
    charts = (
        Chart(id, title, Axis("", "date"), Axis(unit), (Line("", weeks, y, colour, thin=True), *shades), True, True)
        for id, title, unit, y, colour in (
            ("deaths", f"Deaths each week: {where}{who}", "Deaths", deaths, palette.INK),
            ("weather", f"Weekly mean {measure_name(dataset)}: {where}", "°C", weather, palette.GREEN),
        )
    )
    return Exhibit(_extent(dataset), tuple(charts), hint="Drag across a chart to leave a period out.")
