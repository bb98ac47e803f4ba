"""A projection's topics, and the exhibits of what it rests on."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from climort_engine.actuarial.factors import Factors
from climort_engine.actuarial.valuation import Valuation
from climort_engine.answer.result import Answer
from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Chart, Points
from climort_engine.charts.exhibit import Cell, Exhibit, Table, Topic
from climort_engine.charts.wording import interval, number
from climort_engine.data.dataset import Dataset
from climort_engine.exhibits import of_actuarial, of_answer, of_fans, of_future_impacts, of_scenarios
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
    points = Points("Estimate, with 95 % interval", np.arange(len(falls)), falls, palette.BLUE, (low, high))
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


def _compares(projection: Projection) -> bool:
    return projection.with_climate and bool(projection.compared())


PROJECTION_TOPICS: tuple[Topic[Projection], ...] = (
    Topic("deaths", "Deaths", of_future_impacts.with_trend, by_age=False),
    Topic("climate", "Climate", of_scenarios.climate, by_age=False),
    Topic("annual", "Annual", of_fans.annual),
    Topic("weekly", "Weekly", of_fans.weekly),
    Topic("difference", "Difference", of_fans.differences, applies=_compares),
    Topic("seasons", "Seasons", of_future_impacts.seasons, applies=_compares),
    Topic(
        "heat_and_cold",
        "Heat and cold",
        of_future_impacts.heat_and_cold,
        applies=lambda projection: projection.with_climate,
    ),
    Topic("life", "Life", of_future_impacts.life, by_age=False),
    Topic(
        "trend", "Trend", trend, by_age=False, applies=lambda projection: projection.settings.improvement == "estimated"
    ),
)


class Outlook(NamedTuple):
    """The answer comes in seconds, and the fans after it. A model without climate has only fans."""

    dataset: Dataset
    answer: Answer | None
    projection: Projection | None
    factors: Factors | None = None
    valuation: Valuation | None = None


def _part_of(name: str, topic: Topic[Any]) -> Topic[Outlook]:
    return replace(
        topic,
        build=lambda outlook, cell: topic.build(getattr(outlook, name), cell),
        options=lambda outlook: topic.options(getattr(outlook, name)),
        applies=lambda outlook: getattr(outlook, name) is not None and topic.applies(getattr(outlook, name)),
    )


OUTLOOK_TOPICS = (
    _part_of("answer", Topic("answer", "Answer", of_answer.overview, has_totals=True)),
    *(_part_of("projection", topic) for topic in PROJECTION_TOPICS),
    _part_of("valuation", Topic("liabilities", "Liabilities", of_actuarial.liabilities, by_age=False)),
    _part_of(
        "factors",
        Topic(
            "factors",
            "Factors",
            of_actuarial.factor_map,
            by_age=False,
            applies=lambda factors: bool(factors.scenarios),
            options=of_actuarial.factor_options,
        ),
    ),
    _part_of("factors", Topic("hot_years", "Hot years", of_actuarial.hot_years, by_age=False, has_totals=True)),
)
