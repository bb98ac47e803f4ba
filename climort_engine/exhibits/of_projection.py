"""What a projection rests on."""

import numpy as np
import pandas as pd

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Chart, Points
from climort_engine.charts.exhibit import Cell, Exhibit, Table
from climort_engine.charts.wording import interval, number
from climort_engine.projection import tables
from climort_engine.projection.result import Projection


def assumptions_table(projection: Projection) -> Table:
    return Table(
        "assumptions", "Assumptions in force", pd.DataFrame(list(projection.assumptions), columns=["Of", "Assumption"])
    )


def trend(projection: Projection, cell: Cell) -> Exhibit:
    region = projection.dataset.regions[cell.region]
    improvement = tables.improvement(projection)
    rows = improvement[improvement["region"] == region]
    falls, low, high = (rows[name].to_numpy() for name in ("percent_a_year", "lower", "upper"))
    columns = {
        "Ages": rows["age_group"],
        "Fall (% a year)": falls,
        "95 % interval": [interval(ends, ".2f") for ends in zip(low, high, strict=True)],
        "Yearly step (%)": rows["yearly_step_percent"],
    }
    span = " to ".join(dict.fromkeys(number(each, ".1f") for each in (falls.min(), falls.max())))
    title = f"Mortality improvement: {region}"
    points = Points("", np.arange(len(falls)), falls, palette.GREEN, (low, high))
    return Exhibit(
        f"In {region}, the yearly fall in rates apart from the climate is {span} %.",
        (
            Chart(
                "trend",
                title,
                Axis("Age group", categories=projection.dataset.ages),
                Axis("Fall (% a year)"),
                (points,),
                True,
            ),
            Table("by_age", title, pd.DataFrame(columns), {"Fall (% a year)": ".2f", "Yearly step (%)": ".1f"}),
        ),
        "This is the pace at the start, and its interval allows for the future's differing from the past's. "
        "Each year also adds a lasting random "
        "step. A negative fall is a rise.",
    )


def assumptions(projection: Projection, _: Cell) -> Exhibit:
    return Exhibit("The fans follow from these assumptions.", facts=projection.assumptions)
