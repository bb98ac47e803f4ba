"""The IPCC's warming at a place, and how much of the answer's doubt it causes."""

import numpy as np
import pandas as pd
import xarray as xr

from climort_engine.answer.result import Answer
from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Chart, Layer, Level, Line, Points, Rows
from climort_engine.charts.exhibit import Cell, Exhibit, Table
from climort_engine.charts.wording import YEAR_AXIS, degrees, number, percent
from climort_engine.scenarios.check import yearly_means
from climort_engine.scenarios.ssp import LIMITS, warming_so_far

_YEARS_LISTED = (2030, 2050, 2070, 2100)


def _of_ipcc(answer: Answer) -> xr.Dataset:
    assert answer.of_ipcc is not None
    return answer.of_ipcc


def warming_chart(answer: Answer, region: int) -> Chart:
    own, seen = _of_ipcc(answer).isel(region=region), answer.dataset.climate[region]
    known = np.isfinite(seen.mean)
    years, means = yearly_means(seen.days[known], seen.mean[known])
    layers: list[Layer] = [Level("", 0.0)]
    if len(years):
        # The record seldom covers 1995-2014, so its mean is placed at the warming assessed for its years.
        level = float(own["sensitivity"]) * warming_so_far(years).mean()
        layers.append(Points("Observed years", years, means - means.mean() + level, palette.INK))
    for at, name in enumerate(own["scenario"].values.tolist()):
        mean, lower, upper = own["yearly"].sel(scenario=name).values.T
        colour = palette.scenario_colour(answer.scenarios.index(name) if name in answer.scenarios else at)
        layers.append(Line(name, own["year"].values, mean, colour))
        layers.append(Points("", own["year"].values[-1:] + 2.0 * (at + 1), mean[-1:], colour, (lower[-1:], upper[-1:])))
    title = f"Warming: {answer.dataset.regions[region]}"
    return Chart("warming", title, YEAR_AXIS, Axis("°C above 1995–2014"), tuple(layers))


def _shares(answer: Answer, cell: Cell) -> xr.DataArray:
    ipcc = _of_ipcc(answer)
    return ipcc["climates_share_overall"] if cell.all_regions else ipcc["climates_share"].isel(region=cell.region)


def doubt_sentence(answer: Answer, cell: Cell) -> str:
    shares = _shares(answer, cell).sel(cause="total").isel(scenario=-1)
    return (
        f"Under {shares['scenario'].item()}, the climate accounts for {percent(shares)} of the doubt in the net "
        "change. The rest lies in the risk curves and the luck of the weather."
    )


def warming(answer: Answer, cell: Cell) -> Exhibit:
    own, region = _of_ipcc(answer).isel(region=cell.region), answer.dataset.regions[cell.region]
    names, shares = own["scenario"].values.tolist(), 100 * _shares(answer, cell).sel(cause="total").values[::-1]
    rows = np.arange(len(names))
    doubt = (
        Rows("Risk curves and weather", np.full(len(rows), 100.0), rows, palette.MUTED, opacity=0.35),
        Rows("The climate's response", shares, rows, palette.GREEN),
    )
    axes = Axis("Share of the variance (%)", limits=(0, 100)), Axis("", categories=tuple(names[::-1]))
    table = pd.DataFrame({"Scenario": names})
    for year in _YEARS_LISTED:
        values = own["yearly"].sel(year=year).values
        table[str(year)] = ["{} ({} to {})".format(*(number(each, ".1f") for each in row)) for row in values]
    mean, lower, upper = own["yearly"].values[-1, -1]
    return Exhibit(
        f"By 2100, {names[-1]} makes {region} {degrees(mean)} ({lower:.1f} to {upper:.1f}) warmer than in 1995–2014. "
        + doubt_sentence(answer, cell),
        (
            warming_chart(answer, cell.region),
            Chart("doubt", f"Where the doubt in the net change lies: {region}", *axes, doubt),
            Table("by_year", f"°C above 1995–2014, at {own['place'].item()}", table),
        ),
        f"Intervals hold the spread between climate models, and the whiskers are those of 2100. {LIMITS}",
    )
