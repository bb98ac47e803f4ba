"""How a scenario's climate compares with the observed one."""

import numpy as np
import pandas as pd

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Chart, Layer, Line, Points
from climort_engine.charts.exhibit import Cell, Exhibit, Table
from climort_engine.charts.wording import MONTH_AXIS, YEAR_AXIS, exposure_label, percent
from climort_engine.projection.result import Projection
from climort_engine.scenarios.check import yearly_means


def climate(projection: Projection, cell: Cell) -> Exhibit:
    data, month = projection.dataset, np.arange(12)
    region, seen = data.regions[cell.region], data.climate[cell.region]
    checks = [each[cell.region] for each in projection.checks]
    known = np.isfinite(seen.mean) & seen.during(data.weeks)
    monthly: list[Layer] = [Line("Observed", month, checks[0].observed, palette.INK, marked=True)]
    yearly: list[Layer] = [Points("Observed", *yearly_means(seen.days[known], seen.mean[known]), palette.INK)]
    ends: list[Layer] = [monthly[0]]
    rows = []
    for s, (name, check) in enumerate(zip(projection.scenarios, checks, strict=True)):
        colour = palette.scenario_colour(s)
        if not np.allclose(check.given, check.used, atol=0.05, equal_nan=True):
            monthly.append(Line(f"{name}, as given", month, check.given, colour, dashed=True, thin=True))
        monthly.append(Line(name, month, check.used, colour))
        yearly.append(Line(name, check.years, check.yearly, colour, marked=len(check.years) < 3))
        if check.ends is not None:
            first, last = (f"{name}, {_span(each)}" for each in check.end_years)
            ends += [
                Line(first, month, check.ends[0], colour, dashed=True, thin=True),
                Line(last, month, check.ends[1], colour),
            ]
        years = _span(check.compared)
        rows.append((name, years, check.given_gap, check.gap, 100 * check.above, 100 * check.below))
    columns = ["Scenario", "Years", "Gap as given (°C)", "Gap as used (°C)", "Hotter days (%)", "Colder days (%)"]
    name, worst = max(zip(projection.scenarios, checks, strict=True), key=lambda pair: pair[1].rank)
    axis = Axis(exposure_label(data))
    charts = [
        Chart("by_month", f"Scenario against observed, by month: {region}", MONTH_AXIS, axis, tuple(monthly)),
        Chart("by_year", f"Yearly mean: {region}", YEAR_AXIS, axis, tuple(yearly)),
    ]
    if ends[1:]:
        chart = Chart("first_and_last", f"First against last years, by month: {region}", MONTH_AXIS, axis, tuple(ends))
        charts.insert(0 if worst.drifts else 1, chart)
    return Exhibit(
        f"In {region}, {name} starts {worst.in_words}, and "
        f"{percent(worst.above + worst.below, '.1f')} of its days lie outside the range that was fitted."
        if worst.believable
        else f"In {region}, {name} is not believable: {worst.why_not}.",
        (
            *charts,
            Table(
                "gaps",
                f"Gap from the observed climate, and days beyond the fitted range: {region}",
                pd.DataFrame(rows, columns=columns),
                dict.fromkeys(columns[2:4], "+.1f") | dict.fromkeys(columns[4:], ".1f"),
            ),
        ),
        "Gaps are for the years that were also observed, or else a scenario's first five. Its seasons, trend and "
        "spread are checked over its whole length.",
    )


def _span(years: tuple[int, int]) -> str:
    return "–".join(map(str, dict.fromkeys(years)))
