"""Deaths that heat and cold caused in the data's years."""

import numpy as np
import pandas as pd
import xarray as xr

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Chart, Level, Points
from climort_engine.charts.exhibit import Cell, Exhibit, Table
from climort_engine.charts.wording import YEAR_AXIS, interval, percent, place, with_interval
from climort_engine.common.messages import listed
from climort_engine.common.weeks import FEWEST_WEEKS_IN_YEAR, years_label
from climort_engine.effects.attribution import CAUSES, Attributable, Attribution
from climort_engine.fitted.fit import Fit


def attributable(fit: Fit, cell: Cell) -> Exhibit:
    data, attribution = fit.dataset, Attribution.of(fit, cell.region)
    region, by_age, all_ages = data.regions[cell.region], attribution.by_age, attribution.all_ages
    years, weeks = all_ages.by_year["year"].values, all_ages.by_year["weeks"].values
    charts = [_chart("all_ages", all_ages.by_year, f"{region}, all ages")]
    average_year = by_age.average_year
    if len(data.ages) > 1:
        charts.append(_chart("one_age", by_age.by_year.sel(age_group=data.ages[cell.age]), place(data, cell)))
        total = all_ages.average_year.expand_dims(age_group=["Total"])
        average_year = xr.concat([average_year, total], "age_group")
    ages, short = average_year["age_group"].values.tolist(), years[weeks < FEWEST_WEEKS_IN_YEAR]
    return Exhibit(
        _sentence(region, all_ages),
        (
            *charts,
            _table("by_age", f"Attributable deaths in an average year, by age: {region}", {"Ages": ages}, average_year),
            _table(
                "by_year",
                f"Attributable deaths by year, all ages: {region}",
                {"Year": years, "Weeks": weeks},
                all_ages.by_year,
            ),
        ),
        "These deaths would not have happened in those weeks had every day been at the age group's minimum-mortality "
        "exposure. Intervals are 95 %."
        + (f" Only part of {listed(short)} is counted, in the table alone." if len(short) else ""),
    )


def _sentence(region: str, all_ages: Attributable) -> str:
    deaths, years = all_ages.average_year["deaths"], all_ages.by_year["year"].values
    shares = deaths.sel(statistic="estimate") / all_ages.average_year["all_deaths"]
    heat, cold = (with_interval(*deaths.sel(cause=cause).values) for cause in ("heat", "cold"))
    heat_share, cold_share = (percent(float(shares.sel(cause=cause)), ".1f") for cause in ("heat", "cold"))
    return (
        f"In {region} in {years_label(years.min(), years.max())}, heat accounted for {heat} deaths a year, "
        f"or {heat_share} of all, and cold for {cold}, or {cold_share}."
    )


def _chart(id: str, by_year: xr.Dataset, where: str) -> Chart:
    # Part of a year would look like a mild one.
    shown = by_year.sel(year=by_year["weeks"] >= min(FEWEST_WEEKS_IN_YEAR, int(by_year["weeks"].max())))
    points = []
    for cause, shift, colour in (("heat", -0.1, palette.HEAT), ("cold", 0.1, palette.COLD)):
        estimate, lower, upper = shown["deaths"].sel(cause=cause).transpose("statistic", "year").values
        points.append(Points(cause.title(), shown["year"].values + shift, estimate, colour, (lower, upper)))
    return Chart(id, f"Attributable deaths: {where}", YEAR_AXIS, Axis("Deaths"), (Level("", 0.0), *points))


def _table(id: str, title: str, keys: dict[str, object], rows: xr.Dataset) -> Table:
    estimates, intervals = rows["deaths"].sel(statistic="estimate"), rows["deaths"].sel(statistic=["lower", "upper"])
    headings, columns = ("Heat", "Cold", "Both"), dict(keys)
    for cause, heading in zip(CAUSES, headings, strict=True):
        columns[heading] = estimates.sel(cause=cause).values
        columns[f"{heading}: 95 %"] = [interval(ends) for ends in intervals.sel(cause=cause).values]
    columns["% of deaths"] = 100 * estimates.sel(cause="total").values / np.maximum(rows["all_deaths"].values, 1)
    return Table(id, title, pd.DataFrame(columns), dict.fromkeys(headings, ",.0f") | {"% of deaths": ".1f"})
