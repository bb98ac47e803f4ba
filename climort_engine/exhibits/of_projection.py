"""A projection's topics, and the exhibits of what it rests on."""

import numpy as np
import pandas as pd

from climort_engine.exhibits import of_fans, of_future_impacts, palette
from climort_engine.exhibits.chart import Axis, Chart, Layer, Line, Points
from climort_engine.exhibits.exhibit import Cell, Exhibit, Table, Topic
from climort_engine.exhibits.wording import MONTH_AXIS, YEAR_AXIS, exposure_label, interval, number, percent
from climort_engine.projection import tables
from climort_engine.projection.check import yearly_means
from climort_engine.projection.result import Projection


def climate(projection: Projection, cell: Cell) -> Exhibit:
    data, month = projection.dataset, np.arange(12)
    region, seen = data.regions[cell.region], data.climate[cell.region]
    checks = [each[cell.region] for each in projection.checks]
    known = np.isfinite(seen.mean) & seen.during(data.weeks)
    monthly: list[Layer] = [Line("Observed", month, checks[0].observed, palette.INK, marked=True)]
    yearly: list[Layer] = [Points("Observed", *yearly_means(seen.days[known], seen.mean[known]), palette.INK)]
    rows = []
    for s, (name, check) in enumerate(zip(projection.scenarios, checks, strict=True)):
        colour = palette.scenario_colour(s)
        if not np.allclose(check.given, check.used, atol=0.05, equal_nan=True):
            monthly.append(Line(f"{name}, as given", month, check.given, colour, dashed=True, thin=True))
        monthly.append(Line(name, month, check.used, colour))
        yearly.append(Line(name, check.years, check.yearly, colour, marked=len(check.years) < 3))
        years = "–".join(map(str, dict.fromkeys(check.compared)))
        rows.append((name, years, check.given_gap, check.gap, 100 * check.above, 100 * check.below))
    columns = ["Scenario", "Years", "Gap as given (°C)", "Gap as used (°C)", "Hotter days (%)", "Colder days (%)"]
    s = max(range(len(checks)), key=lambda s: (not checks[s].believable, checks[s].above + checks[s].below))
    axis = Axis(exposure_label(data))
    return Exhibit(
        f"In {region}, {projection.scenarios[s]} starts {checks[s].in_words}"
        f"{'' if checks[s].believable else ', which is not believable'}, and "
        f"{percent(checks[s].above + checks[s].below, '.1f')} of its days lie outside the range that was fitted.",
        (
            Chart(f"Scenario against observed, by month: {region}", MONTH_AXIS, axis, tuple(monthly)),
            Chart(f"Yearly mean: {region}", YEAR_AXIS, axis, tuple(yearly)),
            Table(
                f"Gap from the observed climate, and days beyond the fitted range: {region}",
                pd.DataFrame(rows, columns=columns),
                dict.fromkeys(columns[2:4], "+.1f") | dict.fromkeys(columns[4:], ".1f"),
            ),
        ),
        "A scenario is compared in the years that were also observed, or else in its first five.",
    )


def assumptions_table(projection: Projection) -> Table:
    return Table("Assumptions in force", pd.DataFrame(list(projection.assumptions), columns=["Of", "Assumption"]))


def trend(projection: Projection, cell: Cell) -> Exhibit:
    region = projection.dataset.regions[cell.region]
    rows = tables.improvement(projection).query("region == @region")
    falls, low, high = (rows[name].to_numpy() for name in ("percent_a_year", "lower", "upper"))
    columns = {
        "Ages": rows["age_group"],
        "Fall (% a year)": falls,
        "95 % interval": [interval(ends, ".2f") for ends in zip(low, high, strict=True)],
        "Yearly step (%)": rows["yearly_step_percent"],
    }
    span = " to ".join(dict.fromkeys(number(each, ".1f") for each in (falls.min(), falls.max())))
    title = f"Mortality improvement: {region}"
    points = Points("Estimate, with 95 % interval", np.arange(len(falls)), falls, palette.BLUE, (low, high))
    return Exhibit(
        f"In {region}, the yearly fall in rates apart from the climate is {span} %.",
        (
            Chart(
                title, Axis("Age group", categories=projection.dataset.ages), Axis("Fall (% a year)"), (points,), True
            ),
            Table(title, pd.DataFrame(columns), {"Fall (% a year)": ".2f", "Yearly step (%)": ".1f"}),
        ),
        "The interval allows for the future's pace differing from the past's. Each year also adds a lasting random "
        "step. A negative fall is a rise.",
    )


def _compares(projection: Projection) -> bool:
    return projection.with_climate and bool(projection.compared())


PROJECTION_TOPICS: tuple[Topic[Projection], ...] = (
    Topic("Answer", of_future_impacts.answer, by_age=False),
    Topic("Climate", climate, by_age=False),
    Topic("Annual", of_fans.annual),
    Topic("Weekly", of_fans.weekly),
    Topic("Difference", of_fans.differences, applies=_compares),
    Topic("Seasons", of_future_impacts.seasons, applies=_compares),
    Topic("Heat and cold", of_future_impacts.heat_and_cold, applies=lambda projection: projection.with_climate),
    Topic("Life", of_future_impacts.life, by_age=False),
    Topic("Trend", trend, by_age=False, applies=lambda projection: projection.settings.improvement == "estimated"),
)
