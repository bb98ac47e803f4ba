"""What a projection means in deaths and years of life."""

import numpy as np
import pandas as pd
import xarray as xr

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
from climort_engine.common.arrays import known_mean
from climort_engine.common.messages import listed
from climort_engine.common.weeks import DAY, MONTH_NAMES, iso_years, months
from climort_engine.effects import life_table
from climort_engine.exhibits.of_fans import NO_WHOLE_YEAR, after_first, colour_of, ends_of, fans, mean_of, middle_of
from climort_engine.models.catalogue import chosen_model
from climort_engine.projection.result import Projection
from climort_engine.projection.tables import deaths_with_total

_SPLIT = {"All deaths": "all", "From heat": "heat", "From cold": "cold", "In summer": "summer", "In winter": "winter"}
_DAYS_A_YEAR = 365.25


def trend_sentence(projection: Projection, region: int) -> str:
    name = projection.dataset.regions[region]
    if not (summarised := projection.summarised(region)):
        return NO_WHOLE_YEAR
    scenario, first = (projection.compared(region) or summarised)[-1], projection.scenarios[0]
    when = f"With the projected mortality of {name} in {projection.closing_label(scenario)}"
    deaths, extra = (
        {
            part: centre(summaries["total_deaths"].sel(scenario=scenario, region=name, part=part))
            for part in _SPLIT.values()
        }
        for centre, summaries in ((middle_of, projection.closing.level), (ends_of, projection.closing.difference))
    )
    if not projection.with_climate:
        return f"{when}, {with_interval(*deaths['all'])} deaths a year are projected, whatever the climate."
    if scenario not in projection.compared(region):
        return (
            f"{when} under {scenario}, heat accounts for {with_interval(*deaths['heat'])} deaths "
            f"a year and cold for {with_interval(*deaths['cold'])}, out of {rounded(deaths['all'][0])}."
        )
    (net, low, high), (heat, *_), (cold, *_) = extra["all"], extra["heat"], extra["cold"]
    if low == high == 0:
        return f"{when}, {scenario} brings exactly the deaths of {first}."
    ends = f"{more_or_fewer(low)} to {more_or_fewer(high)}"
    if low * high > 0:
        ends = interval(sorted([abs(low), abs(high)]))
    return (
        f"{when}, {scenario} brings {more_or_fewer(net)} deaths a year than {first} (95 % interval {ends}): "
        f"{more_or_fewer(heat)} from heat and {more_or_fewer(cold)} from cold."
    )


def _columns(
    summaries: xr.DataArray, specification: str, headings: tuple[str, str] = ("Mean", "95 % interval")
) -> dict[str, object]:
    mean, *ends = ends_of(summaries)
    return {headings[0]: mean, headings[1]: [interval(pair, specification) for pair in zip(*ends, strict=True)]}


def _by_scenario(projection: Projection, parts: dict[str, dict[str, object]]) -> pd.DataFrame:
    return pd.concat(
        [
            pd.DataFrame({"Scenario": scenario, "Years": projection.closing_label(scenario), **columns})
            for scenario, columns in parts.items()
        ],
        ignore_index=True,
    )


def _by_age(projection: Projection, summaries: xr.Dataset) -> tuple[dict[str, object], xr.DataArray]:
    """A table's column of ages, and the deaths of its rows."""
    ages, rows = age_rows(projection.dataset)
    return {"Ages": ages}, deaths_with_total(summaries).isel(age_group=rows)


def with_trend(projection: Projection, cell: Cell) -> Exhibit:
    r, region = cell.region, projection.dataset.regions[cell.region]
    compared, summarised = projection.compared(r), projection.summarised(r)
    if not summarised:
        return Exhibit(NO_WHOLE_YEAR)
    shown = compared if compared and projection.with_climate else summarised
    if shown is compared:
        closing, names, digits = projection.closing.difference.sel(region=region), list(_SPLIT), "+,.0f"
        title, unit = f"Projected deaths a year against {projection.scenarios[0]}: {region}", "Extra deaths a year"
    else:
        closing, digits = projection.closing.level.sel(region=region), ",.0f"
        names = ["From heat", "From cold"] if projection.with_climate else ["In summer", "In winter"]
        title, unit = f"Projected deaths a year: {region}", "Deaths a year"
    by_part = closing["total_deaths"].sel(part=[_SPLIT[name] for name in names])
    ages, deaths = _by_age(projection, closing)
    points, part_columns, age_columns = [], {}, {}
    for i, scenario in enumerate(shown):
        mean, low, high = ends_of(by_part.sel(scenario=scenario))
        at = np.arange(len(names)) + (i - (len(shown) - 1) / 2) * min(0.15, 0.7 / len(shown))
        name = f"{scenario}, {projection.closing_label(scenario)}"
        points.append(Points(name, at, mean, colour_of(projection, scenario), (low, high)))
        part_columns[scenario] = {"Deaths": names} | _columns(by_part.sel(scenario=scenario), digits)
        age_columns[scenario] = ages | _columns(deaths.sel(scenario=scenario, part="all"), digits)
    parts, by_age = _by_scenario(projection, part_columns), _by_scenario(projection, age_columns)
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
    summer = projection.summer.isel(region=region).values
    first = int((summer & ~np.roll(summer, 1)).argmax())
    return f"{MONTH_NAMES[first]} to {MONTH_NAMES[(first + 5) % 12]}"


def heat_and_cold(projection: Projection, cell: Cell) -> Exhibit:
    data, r = projection.dataset, cell.region
    if not (summarised := projection.summarised(r)):
        return Exhibit(NO_WHOLE_YEAR)
    region = data.regions[r]
    annual, closing = projection.annual.level.sel(region=region), projection.closing.level.sel(region=region)
    places = {"all_ages": (f"{region}, all ages", annual["total_deaths"])}
    if len(data.ages) > 1:
        places["one_age"] = place(data, cell), annual["deaths"].isel(age_group=cell.age)
    charts = [
        Chart(
            f"{cause}_{id}",
            f"Deaths from {cause}: {where}",
            YEAR_AXIS,
            Axis("Deaths a year"),
            (Level("", 0.0), *fans(projection, deaths.sel(part=cause), bands=1)),
        )
        for id, (where, deaths) in places.items()
        for cause in ("heat", "cold")
    ]
    ages, by_age = _by_age(projection, closing)
    columns, findings = {scenario: dict(ages) for scenario in summarised}, []
    for scenario in summarised:
        for cause in ("Heat", "Cold"):
            mean, *ends = ends_of(by_age.sel(scenario=scenario, part=cause.lower()))
            columns[scenario] |= {cause: mean, f"{cause}: 95 %": list(map(interval, zip(*ends, strict=True)))}
        heat, cold, every = mean_of(closing["total_deaths"].sel(scenario=scenario, part=["heat", "cold", "all"]))
        findings.append(
            f"{percent(heat / every, '.1f')} and {percent(cold / every, '.1f')} under {scenario} "
            f"in {projection.closing_label(scenario)}"
        )
    table = _by_scenario(projection, columns)
    return Exhibit(
        f"In {region}, the shares of deaths from heat and from cold are {listed(findings)}.",
        (*charts, Table("by_age", f"Attributable deaths a year: {region}", table, {"Heat": ",.0f", "Cold": ",.0f"})),
        "Deaths are counted against the minimum-mortality exposure. They also move with "
        "mortality improvement and the population.",
    )


def seasons(projection: Projection, cell: Cell) -> Exhibit:
    data, r = projection.dataset, cell.region
    middles, years = months(projection.weeks - 3 * DAY), iso_years(projection.weeks)
    lines, findings = [], []
    weekly = projection.weekly["rate"].isel(region=r, age_group=cell.age)
    extra = projection.closing.difference["total_deaths"].isel(region=r)
    for scenario in projection.compared(r):
        closing, span = np.isin(years, projection.closing_years_of(scenario)), projection.closing_label(scenario)
        rates = mean_of(weekly.sel(scenario=[projection.scenarios[0], scenario]))
        base, own = np.transpose([known_mean(rates[:, closing & (middles == m)], axis=1) for m in range(1, 13)])
        change = 100 * (own / base - 1)
        lines.append(Line(f"{scenario}, {span}", np.arange(12), change, colour_of(projection, scenario), marked=True))
        summer, winter = mean_of(extra.sel(scenario=scenario, part=["summer", "winter"]))
        findings.append(
            f"{scenario} brings {more_or_fewer(summer)} deaths each summer and "
            f"{more_or_fewer(winter)} each winter in {span}"
        )
    deaths = after_first(projection.annual.difference["total_deaths"].isel(region=r))
    halves = (
        Chart(
            name,
            f"Extra deaths in {name}: {data.regions[r]}, all ages",
            YEAR_AXIS,
            Axis("Deaths a year"),
            (Level("", 0.0), *fans(projection, deaths.sel(part=name), bands=1)),
        )
        for name in ("summer", "winter")
    )
    title = f"Seasonal shift against {projection.scenarios[0]}: {place(data, cell)}"
    return Exhibit(
        f"In {data.regions[r]} at all ages, against {projection.scenarios[0]}, {'; '.join(findings)}.",
        (
            Chart("by_month", title, MONTH_AXIS, Axis("Change in mortality (%)"), (Level("", 0.0), *lines), wide=True),
            *halves,
        ),
        f"Summer is {_summer(projection, r)}, the six warmest months.",
    )


def life(projection: Projection, cell: Cell) -> Exhibit:
    data, r, measures = projection.dataset, cell.region, projection.life_measures
    if not (measures and (summarised := projection.summarised(r))):
        return Exhibit(life_table.objection(data) or NO_WHOLE_YEAR)

    def in_region(summaries: xr.Dataset, measure: life_table.LifeMeasure) -> xr.DataArray:
        return projection.life(summaries.isel(region=r), measure)

    def closing_columns(summaries: xr.Dataset, scenario: str) -> xr.DataArray:
        return xr.concat([in_region(summaries, measure).sel(scenario=scenario) for measure in measures], "measure")

    annual, closing, compared = projection.annual, projection.closing, projection.compared(r)
    leading = (compared or summarised)[-1]
    expectancy = max((measure for measure in measures if measure.name == "life_expectancy"), key=lambda m: m.age)
    mean, low, high = middle_of(in_region(closing.level, expectancy).sel(scenario=leading))
    sentence = (
        f"In {data.regions[r]} in {projection.closing_label(leading)}, {expectancy.label.lower()} is {mean:.1f} years "
        f"({interval((low, high), '.1f')}) under {leading}"
    )
    charts = [
        Chart(
            f"{measure.name}_{measure.age}",
            f"{measure.label}: {data.regions[r]}",
            YEAR_AXIS,
            Axis("Years" if measure.name == "life_expectancy" else "Value of 1 a year"),
            fans(projection, in_region(annual.level, measure), bands=1),
        )
        for measure in measures
    ]
    labels = {"Measure": [measure.label for measure in measures]}
    columns = {scenario: labels | _columns(closing_columns(closing.level, scenario), ".2f") for scenario in summarised}
    if compared:
        mean, low, high = _DAYS_A_YEAR * ends_of(in_region(closing.difference, expectancy).sel(scenario=leading))
        sentence += f": {number(mean, '+.0f')} days ({interval((low, high), '+.0f')}) against {projection.scenarios[0]}"
        days = _DAYS_A_YEAR * after_first(in_region(annual.difference, expectancy))
        layers = (Level("", 0.0), *fans(projection, days, bands=1))
        title, headings = f"Difference in {expectancy.label.lower()}", ("Difference", "Its interval")
        charts.insert(0, Chart("difference", title, YEAR_AXIS, Axis("Days"), layers))
        for scenario in summarised:
            if scenario in compared:
                columns[scenario] |= _columns(closing_columns(closing.difference, scenario), "+.3f", headings)
            else:
                columns[scenario] |= dict(zip(headings, (np.nan, ""), strict=True))
    table = _by_scenario(projection, columns)
    return Exhibit(
        f"{sentence}.",
        (*charts, Table("life_table", f"Life table: {data.regions[r]}", table, {"Mean": ".2f", "Difference": "+.3f"})),
        "These are of each year's own rates, as a period table has them, and the headline is the median. "
        f"The annuity pays continuously, at {projection.settings.interest:g} % interest.",
    )
