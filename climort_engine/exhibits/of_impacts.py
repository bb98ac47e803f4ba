"""Deaths that heat and cold caused in the data's years."""

import numpy as np
import pandas as pd

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Chart, Level, Points
from climort_engine.charts.exhibit import Cell, Exhibit, Table
from climort_engine.charts.wording import YEAR_AXIS, age_rows, interval, percent, place, with_interval
from climort_engine.common.messages import listed
from climort_engine.common.weeks import FEWEST_WEEKS_IN_YEAR, years_label
from climort_engine.effects.attribution import Attribution
from climort_engine.fitted.fit import Fit


def attributable_sentence(fit: Fit, found: Attribution, region: int) -> str:
    heat, cold, _ = found.deaths_a_year[-1]
    shares = found.deaths_a_year[-1, :, 0] / found.all_deaths_a_year[-1]
    return (
        f"In {fit.dataset.regions[region]} in {years_label(*found.years[[0, -1]])}, heat accounted for "
        f"{with_interval(*heat)} deaths a year, or {percent(shares[0], '.1f')} of all, "
        f"and cold for {with_interval(*cold)}, or {percent(shares[1], '.1f')}."
    )


def attributable(fit: Fit, cell: Cell) -> Exhibit:
    data, found = fit.dataset, Attribution.of(fit, cell.region)
    region = data.regions[cell.region]

    # Part of a year would look like a mild one.
    shown = found.weeks[:-1] >= min(FEWEST_WEEKS_IN_YEAR, found.weeks[:-1].max())

    def chart(id: str, age: int, where: str) -> Chart:
        causes = (("Heat", -0.1, palette.HEAT), ("Cold", 0.1, palette.COLD))
        points = (
            Points(name, found.years[shown] + shift, deaths[0], colour, (deaths[1], deaths[2]))
            for (name, shift, colour), deaths in zip(
                causes, found.deaths[age, :-1][shown].transpose(1, 2, 0), strict=False
            )
        )
        return Chart(id, f"Attributable deaths: {where}", YEAR_AXIS, Axis("Deaths"), (Level("", 0.0), *points))

    def table(id: str, title: str, keys: dict[str, object], deaths: np.ndarray, of_all: np.ndarray) -> Table:
        for c, cause in enumerate(("Heat", "Cold", "Both")):
            keys |= {cause: deaths[:, c, 0], f"{cause}: 95 %": [interval(each[1:]) for each in deaths[:, c]]}
        frame = pd.DataFrame(keys | {"% of deaths": 100 * deaths[:, 2, 0] / np.maximum(of_all, 1)})
        return Table(id, title, frame, dict.fromkeys(["Heat", "Cold", "Both"], ",.0f") | {"% of deaths": ".1f"})

    ages, rows = age_rows(data)
    short = found.years[found.weeks[:-1] < FEWEST_WEEKS_IN_YEAR]
    return Exhibit(
        attributable_sentence(fit, found, cell.region),
        (
            chart("all_ages", -1, f"{region}, all ages"),
            *([chart("one_age", cell.age, place(data, cell))] if len(data.ages) > 1 else []),
            table(
                "by_age",
                f"Attributable deaths in an average year, by age: {region}",
                {"Ages": ages},
                found.deaths_a_year[rows],
                found.all_deaths_a_year[rows],
            ),
            table(
                "by_year",
                f"Attributable deaths by year, all ages: {region}",
                {"Year": found.years, "Weeks": found.weeks[:-1]},
                found.deaths[-1, :-1],
                found.all_deaths[-1, :-1],
            ),
        ),
        "These deaths would not have happened in those weeks had every day been at the age group's minimum-mortality "
        "exposure. Intervals are 95 %."
        + (f" Only part of {listed(short)} is counted, in the table alone." if len(short) else ""),
    )
