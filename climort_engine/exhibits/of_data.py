"""The data before any model."""

from dataclasses import replace

import numpy as np
import pandas as pd

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Band, Chart, Layer, Line, Shade
from climort_engine.charts.exhibit import Cell, Exhibit, Table, Topic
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


def coverage(dataset: Dataset, _: Cell) -> Exhibit:
    weeks, regions = dataset.weeks, dataset.regions
    with_climate = np.array([climate.covers(weeks, 7) for climate in dataset.climate])
    layers = (
        *_strips("Deaths", weeks, np.isfinite(dataset.deaths.sum(axis=1)), 0.18, palette.BLUE),
        *_strips("Climate", weeks, with_climate, -0.18, palette.ORANGE),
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
        f"The data covers {counted(len(regions), 'region')} and {counted(len(dataset.ages), 'age group')} from "
        f"{week_label(weeks[0])} to {week_label(weeks[-1])}, with {number(deaths.sum(), ',.0f')} deaths.",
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
    layers: list[Layer] = [Line("Daily mean", days, mean, palette.VERMILION, thin=True)]
    if series.has_extremes:
        layers.insert(0, Band("Minimum to maximum", days, series.low[shown], series.high[shown], palette.ORANGE, 0.35))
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


DATA_TOPICS: tuple[Topic[Dataset], ...] = (
    Topic("coverage", "Coverage", coverage, by_region=False, by_age=False),
    Topic("mortality", "Mortality", mortality, by_age=False),
    Topic("climate", "Climate", climate, by_age=False),
)
