"""What a projection means in deaths and years of life."""

import numpy as np
import pandas as pd

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Chart, Level, Line, Points
from climort_engine.charts.exhibit import Cell, Exhibit, Table
from climort_engine.charts.wording import (
    MONTH_AXIS,
    YEAR_AXIS,
    age_rows,
    interval,
    more_or_fewer,
    number,
    percent,
    place,
    rounded,
    with_interval,
)
from climort_engine.common.arrays import Array, known_mean
from climort_engine.common.messages import listed
from climort_engine.common.weeks import DAY, MONTH_NAMES, iso_years, months
from climort_engine.effects import life_table
from climort_engine.exhibits.of_fans import NO_WHOLE_YEAR, fans
from climort_engine.models.catalogue import chosen_model
from climort_engine.projection.result import ALL, COLD, ENDS, HEAT, MEAN, SUMMER, WINTER, Projection

_SPLIT = {"All deaths": ALL, "From heat": HEAT, "From cold": COLD, "In summer": SUMMER, "In winter": WINTER}


def trend_sentence(projection: Projection, region: int) -> str:
    name = projection.dataset.regions[region]
    if not (summarised := projection.summarised(region)):
        return NO_WHOLE_YEAR
    s = (projection.compared(region) or summarised)[-1]
    when, deaths = (
        f"With the projected mortality of {name} in {projection.closing_label(s)}",
        projection.deaths.value[s, region, -1, -1],
    )
    if not projection.with_climate:
        return f"{when}, {with_interval(*deaths[ALL, ENDS])} deaths a year are projected, whatever the climate."
    if s not in projection.compared(region):
        return (
            f"{when} under {projection.scenarios[s]}, heat accounts for {with_interval(*deaths[HEAT, ENDS])} deaths "
            f"a year and cold for {with_interval(*deaths[COLD, ENDS])}, out of {rounded(deaths[ALL, MEAN])}."
        )
    extra = projection.deaths.difference[s, region, -1, -1]
    net, low, high = extra[ALL, ENDS]
    if low == high == 0:
        return f"{when}, {projection.scenarios[s]} brings exactly the deaths of {projection.scenarios[0]}."
    ends = f"{more_or_fewer(low)} to {more_or_fewer(high)}"
    if low * high > 0:
        ends = interval(sorted([abs(low), abs(high)]))
    return (
        f"{when}, {projection.scenarios[s]} brings {more_or_fewer(net)} deaths a year than "
        f"{projection.scenarios[0]} (95 % interval {ends}): {more_or_fewer(extra[HEAT, MEAN])} from heat and "
        f"{more_or_fewer(extra[COLD, MEAN])} from cold."
    )


def _rows(keys: dict[str, object], summaries: Array, specification: str) -> dict[str, object]:
    ends = [interval(each, specification) for each in summaries[:, ENDS[1:]]]
    return keys | {"Mean": summaries[:, MEAN], "95 % interval": ends}


def _by_scenario(projection: Projection, parts: dict[int, dict[str, object]]) -> pd.DataFrame:
    return pd.concat(
        [
            pd.DataFrame({"Scenario": projection.scenarios[s], "Years": projection.closing_label(s), **columns})
            for s, columns in parts.items()
        ],
        ignore_index=True,
    )


def with_trend(projection: Projection, cell: Cell) -> Exhibit:
    r, region = cell.region, projection.dataset.regions[cell.region]
    compared, summarised = projection.compared(r), projection.summarised(r)
    if not summarised:
        return Exhibit(NO_WHOLE_YEAR)
    shown = compared if compared and projection.with_climate else summarised
    if shown is compared:
        deaths, names, digits = projection.deaths.difference, list(_SPLIT), "+,.0f"
        title, unit = f"Projected deaths a year against {projection.scenarios[0]}: {region}", "Extra deaths a year"
    else:
        deaths, digits = projection.deaths.value, ",.0f"
        names = ["From heat", "From cold"] if projection.with_climate else ["In summer", "In winter"]
        title, unit = f"Projected deaths a year: {region}", "Deaths a year"
    by_part = deaths[:, r, -1, -1][:, [_SPLIT[name] for name in names]]
    points = []
    for i, s in enumerate(shown):
        mean, low, high = by_part[s][:, ENDS].T
        at = np.arange(len(names)) + (i - (len(shown) - 1) / 2) * min(0.15, 0.7 / len(shown))
        name = f"{projection.scenarios[s]}, {projection.closing_label(s)}"
        points.append(Points(name, at, mean, palette.scenario_colour(s), (low, high)))
    ages, rows = age_rows(projection.dataset)
    parts = _by_scenario(projection, {s: _rows({"Deaths": names}, by_part[s], digits) for s in shown})
    by_age = _by_scenario(projection, {s: _rows({"Ages": ages}, deaths[s, r, -1, rows, ALL], digits) for s in shown})
    return Exhibit(
        trend_sentence(projection, r),
        (
            Chart("deaths", title, Axis("", categories=tuple(names)), Axis(unit), (Level("", 0.0), *points), wide=True),
            Table("by_part", title, parts, {"Mean": digits}),
            Table("by_age", f"{title}, by age", by_age, {"Mean": digits}),
        ),
        "Unlike the answer, these include the projected change in mortality and population. "
        f"All ages together. Summer is {_summer(projection, r)}, and winter the other six months. "
        "The intervals take the climate runs as given, and a single run's own weather can decide a small difference."
        + f" {chosen_model(projection.dataset, projection.settings).projection_caveat}".rstrip(),
    )


def _summer(projection: Projection, region: int) -> str:
    summer = projection.summer[region]
    first = int((summer & ~np.roll(summer, 1)).argmax())
    return f"{MONTH_NAMES[first]} to {MONTH_NAMES[(first + 5) % 12]}"


def heat_and_cold(projection: Projection, cell: Cell) -> Exhibit:
    data, r = projection.dataset, cell.region
    if not (summarised := projection.summarised(r)):
        return Exhibit(NO_WHOLE_YEAR)
    deaths, region = projection.deaths.value[:, r], data.regions[r]
    places = {-1: f"{region}, all ages"} | ({cell.age: place(data, cell)} if len(data.ages) > 1 else {})
    charts = [
        Chart(
            f"{cause}_{'all_ages' if age == -1 else 'one_age'}",
            f"Deaths from {cause}: {where}",
            YEAR_AXIS,
            Axis("Deaths a year"),
            (Level("", 0.0), *fans(projection, projection.years, deaths[:, :-1, age, part], bands=1)),
        )
        for age, where in places.items()
        for cause, part in (("heat", HEAT), ("cold", COLD))
    ]
    ages, rows = age_rows(data)
    columns: dict[int, dict[str, object]] = {s: {"Ages": ages} for s in summarised}
    for s in summarised:
        for cause, part in (("Heat", HEAT), ("Cold", COLD)):
            mean, *ends = deaths[s, -1, rows, part][:, ENDS].T
            columns[s] |= {cause: mean, f"{cause}: 95 %": list(map(interval, zip(*ends, strict=True)))}
    shares = deaths[:, -1, -1, :, MEAN] / deaths[:, -1, -1, [ALL], MEAN]
    findings = [
        f"{percent(shares[s, HEAT], '.1f')} and {percent(shares[s, COLD], '.1f')} under {projection.scenarios[s]} "
        f"in {projection.closing_label(s)}"
        for s in summarised
    ]
    table = _by_scenario(projection, columns)
    return Exhibit(
        f"In {region}, the shares of deaths from heat and from cold are {listed(findings)}.",
        (*charts, Table("by_age", f"Attributable deaths a year: {region}", table, {"Heat": ",.0f", "Cold": ",.0f"})),
        "Deaths are counted against the minimum-mortality exposure, with 95 % bands. They also move with "
        "mortality improvement and the population.",
    )


def seasons(projection: Projection, cell: Cell) -> Exhibit:
    data, r = projection.dataset, cell.region
    middles, years = months(projection.weeks - 3 * DAY), iso_years(projection.weeks)
    lines, findings = [], []
    for s in projection.compared(r):
        closing = np.isin(years, projection.years[projection.closing[s]])
        rates = projection.weekly[[0, s], r, cell.age, :, MEAN]
        base, own = np.transpose([known_mean(rates[:, closing & (middles == m)], axis=1) for m in range(1, 13)])
        name = f"{projection.scenarios[s]}, {projection.closing_label(s)}"
        lines.append(Line(name, np.arange(12), 100 * (own / base - 1), palette.scenario_colour(s), marked=True))
        summer, winter = projection.deaths.difference[s, r, -1, -1, [SUMMER, WINTER], MEAN]
        findings.append(
            f"{projection.scenarios[s]} brings {more_or_fewer(summer)} deaths each summer and "
            f"{more_or_fewer(winter)} each winter in {projection.closing_label(s)}"
        )
    deaths = projection.deaths.difference[:, r, :-1, -1]
    halves = (
        Chart(
            name,
            f"Extra deaths in {name}: {data.regions[r]}, all ages",
            YEAR_AXIS,
            Axis("Deaths a year"),
            (Level("", 0.0), *fans(projection, projection.years, deaths[:, :, part], first=1, bands=1)),
        )
        for name, part in (("summer", SUMMER), ("winter", WINTER))
    )
    title = f"Seasonal shift against {projection.scenarios[0]}: {place(data, cell)}"
    return Exhibit(
        f"In {data.regions[r]} at all ages, against {projection.scenarios[0]}, {'; '.join(findings)}.",
        (
            Chart("by_month", title, MONTH_AXIS, Axis("Change in mortality (%)"), (Level("", 0.0), *lines), wide=True),
            *halves,
        ),
        f"Summer is {_summer(projection, r)}, the six warmest months. The yearly charts have 95 % bands.",
    )


def life(projection: Projection, cell: Cell) -> Exhibit:
    data, r, measures = projection.dataset, cell.region, projection.life_measures
    if not (measures and (summarised := projection.summarised(r))):
        return Exhibit(life_table.objection(data) or NO_WHOLE_YEAR)
    value, difference = projection.life.value[:, r], projection.life.difference[:, r]
    s, m = (projection.compared(r) or summarised)[-1], len(measures) - 2
    mean, low, high = value[s, -1, m, ENDS]
    sentence = (
        f"In {data.regions[r]} in {projection.closing_label(s)}, {measures[m].label.lower()} is {mean:.1f} years "
        f"({interval((low, high), '.1f')}) under {projection.scenarios[s]}"
    )
    charts = [
        Chart(
            f"{measure.name}_{measure.age}",
            f"{measure.label}: {data.regions[r]}",
            YEAR_AXIS,
            Axis("Years" if measure.name == "life_expectancy" else "Value of 1 a year"),
            fans(projection, projection.years, value[:, :-1, i], bands=1),
        )
        for i, measure in enumerate(measures)
    ]
    columns = {each: _rows({"Measure": [one.label for one in measures]}, value[each, -1], ".2f") for each in summarised}
    if compared := projection.compared(r):
        days = 365.25 * difference[:, :, m]
        sentence += (
            f": {number(days[s, -1, MEAN], '+.0f')} days ({interval(days[s, -1, ENDS[1:]], '+.0f')}) "
            f"against {projection.scenarios[0]}"
        )
        layers = (Level("", 0.0), *fans(projection, projection.years, days[:, :-1], first=1, bands=1))
        charts.insert(
            0, Chart("difference", f"Difference in {measures[m].label.lower()}", YEAR_AXIS, Axis("Days"), layers)
        )
        for each in summarised:
            found = _rows({}, difference[each, -1], "+.3f") if each in compared else {}
            columns[each] |= {"Difference": found.get("Mean", np.nan), "Its interval": found.get("95 % interval", "")}
    table = _by_scenario(projection, columns)
    return Exhibit(
        f"{sentence}.",
        (*charts, Table("life_table", f"Life table: {data.regions[r]}", table, {"Mean": ".2f", "Difference": "+.3f"})),
        f"A period table with a constant death rate within each age group, {data.ages[-1]} included, so wide groups "
        f"make the levels rough. The annuity pays continuously, at {projection.settings.interest:g} % interest.",
    )
