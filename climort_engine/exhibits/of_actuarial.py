"""What an actuary takes away: factors, their effect on values, and hot years."""

import numpy as np
import pandas as pd
import xarray as xr

from climort_engine.actuarial.factors import Factors
from climort_engine.actuarial.valuation import Valuation
from climort_engine.answer.tables import ALL_REGIONS
from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Band, Chart, HeatMap, Layer, Level, Line, Points
from climort_engine.charts.exhibit import Cell, Exhibit, Headline, Table
from climort_engine.charts.wording import (
    YEAR_AXIS,
    direction_in_words,
    interval,
    number,
    percent,
    rounded,
    with_interval,
)
from climort_engine.common.arrays import Array
from climort_engine.common.messages import counted, listed
from climort_engine.data.inputs import OBSERVED
from climort_engine.effects.single_ages import AGES

NOT_INSURED = "Population mortality is not insured mortality: policyholders may feel heat and cold less, or more."
OF_TODAYS_AGES = "Few who are 65 by then live to see the warming late in the century."
_MEASURES = {"life_expectancy": "Life expectancy", "annuity": "Annuity", "assurance": "Assurance"}
_CAUSES = {"both": "heat and cold", "heat": "heat alone", "cold": "cold alone"}
_YOUNGEST_DRAWN, _OLD, _PENSION_AGE = 40, 85, 65


def _signed(values: Array, digits: str, unit: str = "") -> str:
    estimate, lower, upper = (number(each, digits) for each in values)
    return f"{estimate}{unit} ({lower} to {upper})"


def factor_options(factors: Factors) -> dict[str, list[str]]:
    """The last scenario comes first, since it is usually the warmest."""
    return {"Scenario": list(factors.scenarios[::-1])}


def factor_map(factors: Factors, cell: Cell) -> Exhibit:
    scenario, r = factors.scenarios[::-1][next(iter(cell.options), 0)], cell.region
    region, years, grid = factors.dataset.regions[r], factors.years_of(scenario), factors.grid(scenario, r)
    lower, upper = factors.limits(scenario, r)
    change = 100 * (grid[_YOUNGEST_DRAWN:] - 1)
    heat_map = HeatMap("Change (%)", years, AGES[_YOUNGEST_DRAWN:], change, 0, max(np.abs(change).max(), 0.01))
    lines: list[Layer] = [Level("", 1.0), Band("95 % interval", years, lower[_OLD], upper[_OLD], palette.MUTED)]
    for causes, colour in (("heat", palette.HEAT), ("cold", palette.COLD), ("both", palette.INK)):
        lines.append(Line(_CAUSES[causes].capitalize(), years, factors.grid(scenario, r, causes)[_OLD], colour))
    shown = np.flatnonzero((years % (10 if len(years) > 30 else 5) == 0) | (years == years[-1]))
    table = pd.DataFrame({"Age": AGES[40:101:10]} | {str(years[at]): grid[40:101:10, at] for at in shown})
    outside = AGES[factors.outside_data]
    borrowed = f" {counted(len(outside), 'age')} outside the data take the nearest group's factors." * bool(
        len(outside)
    )
    at_85 = [100 * (each[_OLD, -1] - 1) for each in (grid, lower, upper)]
    return Exhibit(
        f"In {region} in {years[-1]}, under {scenario}, {_CAUSES[factors.causes]} multiply mortality at age 85 by "
        f"{grid[_OLD, -1]:.3f}: a change of {_signed(np.array(at_85), '+.1f', ' %')}.",
        (
            Chart("map", f"Change in mortality under {scenario}: {region}", YEAR_AXIS, Axis("Age"), (heat_map,)),
            Chart("at_85", f"Factor at age 85: {region}", YEAR_AXIS, Axis("Factor"), tuple(lines)),
            Table("grid", f"Factors under {scenario}: {region}", table, dict.fromkeys(table.columns[1:], ".4f")),
        ),
        f"A factor multiplies the force of mortality, against the observed climate.{borrowed} {NOT_INSURED}",
    )


def _percents(values: xr.Dataset) -> xr.DataArray:
    return (100 * values["change"] / values["base"].where(values["base"] != 0)).transpose(..., "statistic")


def largest_effect(valuation: Valuation) -> str:
    """The scenario that moves values most."""
    return str(abs(valuation.lives["change"].isel(statistic=0)).sum(["region", "age", "measure"]).idxmax().item())


def annuity_sentence(valuation: Valuation, region: int, scenario: str = "") -> str:
    if not valuation.lives.sizes["age"]:
        return "The life table has none of the ages from 40 to 90."
    scenario = scenario if scenario in valuation.lives["scenario"].values else largest_effect(valuation)
    life = valuation.lives.isel(region=region).sel(scenario=scenario).sel(age=_PENSION_AGE, method="nearest")
    annuity, days = life.sel(measure="annuity"), 365.25 * life["change"].sel(measure="life_expectancy").values
    return (
        f"In {valuation.dataset.regions[region]}, for someone aged {int(life['age'])} in {int(life['year'])}, "
        f"{scenario} changes the value of an annuity by "
        f"{_signed(_percents(annuity).values, '+.2f', ' %')}, from {float(annuity['base']):.2f} to "
        f"{float(annuity['value']):.2f}, and life expectancy by {_signed(days, '+.0f', ' days')}."
    )


def portfolio_sentence(valuation: Valuation) -> str:
    if valuation.portfolio is None:
        return ""
    total = valuation.portfolio.sel(kind="total", scenario=(scenario := largest_effect(valuation)))
    return (
        f"Under {scenario}, the portfolio's value of {float(total['base']):,.0f} changes by "
        f"{_signed(total['change'].values, '+,.0f')}, or {number(_percents(total).values[0], '+.2f')} %."
    )


def portfolio_table(portfolio: xr.Dataset) -> Table:
    rows = [
        (
            scenario,
            kind.capitalize(),
            float(own["base"]),
            _signed(own["change"].values, "+,.0f"),
            _percents(own).values[0],
        )
        for scenario in portfolio["scenario"].values.tolist()
        for kind in portfolio["kind"].values.tolist()
        if float((own := portfolio.sel(scenario=scenario, kind=kind))["base"])
    ]
    frame = pd.DataFrame(rows, columns=["Scenario", "Policies", "Base", "Change", "Change (%)"])
    return Table("portfolio", "The portfolio's value", frame, {"Base": ",.0f", "Change (%)": "+.2f"})


def annuities(valuation: Valuation) -> xr.DataArray:
    """The change in %, by scenario, region and statistic, at the age nearest to 65."""
    lives = valuation.lives.sel(measure="annuity").sel(age=_PENSION_AGE, method="nearest")
    return _percents(lives).transpose("scenario", "region", ...)


def annuity_table(valuation: Valuation) -> Table:
    changes = annuities(valuation)
    columns = {
        name: [_signed(row, "+.2f") for row in own]
        for name, own in zip(changes["scenario"].values.tolist(), changes.values, strict=True)
        if own.any()
    }
    frame = pd.DataFrame(columns, pd.Index(valuation.dataset.regions, name="Region"))
    frame = frame.rename(columns={"Region": "Region "}).reset_index()
    return Table("by_region", f"Change in the value of an annuity at {int(changes['age'])}, in %", frame)


def _headlines(valuation: Valuation, region: int) -> tuple[Headline, ...]:
    if not valuation.lives.sizes["age"]:
        return ()
    changes, where = annuities(valuation).isel(region=region), valuation.dataset.regions[region]
    return tuple(
        Headline(
            f"{name}: aged {int(changes['age'])} in {int(valuation.lives['year'].sel(scenario=name))}, {where}",
            f"{number(row[0], '+.2f')} %",
            f"{interval(row[1:], '+.2f')} %\n{direction_in_words(row)}",
            palette.INK,
        )
        for name, row in zip(changes["scenario"].values.tolist(), changes.values, strict=True)
        if row.any()
    )[-4:]


def liabilities(valuation: Valuation, cell: Cell) -> Exhibit:
    lives, region = valuation.lives.isel(region=cell.region), valuation.dataset.regions[cell.region]
    changes, ages, scenarios = _percents(lives), lives["age"].values, lives["scenario"].values.tolist()
    drawn = ages[ages % 10 == 5] if len(ages) > 6 else ages
    blocks: list[Chart | Table] = [] if valuation.portfolio is None else [portfolio_table(valuation.portfolio)]
    for measure in ("annuity", "assurance") if len(ages) else ():
        points = []
        for s, scenario in enumerate(scenarios):
            estimate, *ends = changes.sel(scenario=scenario, measure=measure, age=drawn).values.T
            at = drawn + (s - (len(scenarios) - 1) / 2) * min(0.9, 3 / len(scenarios)) * (1 + (len(ages) > 6))
            points.append(Points(scenario, at, estimate, palette.scenario_colour(s), (ends[0], ends[1])))
        title = f"Change in an {measure}'s value: {region}"
        blocks.append(Chart(measure, title, Axis("Age", "whole"), Axis("Change (%)"), (Level("", 0.0), *points)))
    rows = [
        (
            scenario,
            age,
            *(_signed(changes.sel(scenario=scenario, age=age, measure=m).values, "+.2f") for m in _MEASURES),
        )
        for scenario in scenarios
        for age in ages[ages % 10 == 5].tolist()
    ]
    columns = ["Scenario", "Age", *_MEASURES.values()]
    blocks.append(Table("changes", f"Changes in %: {region}", pd.DataFrame(rows, columns=columns)))
    if len(ages) and len(valuation.dataset.regions) > 1:
        blocks.append(annuity_table(valuation))
    return Exhibit(
        "\n".join(filter(None, [portfolio_sentence(valuation), annuity_sentence(valuation, cell.region)])),
        tuple(blocks),
        f"Brackets hold 95 %. {NOT_INSURED}",
        f"{valuation.basis} Annuities are paid yearly in advance. {OF_TODAYS_AGES}",
        headlines=_headlines(valuation, cell.region),
    )


def hot_years(factors: Factors, cell: Cell) -> Exhibit:
    regions = factors.hot_years["region"].values.tolist()
    region = ALL_REGIONS if cell.all_regions and ALL_REGIONS in regions else factors.dataset.regions[cell.region]
    if region not in regions:
        return Exhibit(f"{region} has too few whole summers of weather to tell how bad a hot year can be.")
    hot, worst = factors.hot_years.sel(region=region), factors.worst_summers.sel(region=region)
    where, periods = "all regions" if region == ALL_REGIONS else region, hot["return_period"].values.tolist()
    scenarios, points, rows = hot["scenario"].values.tolist(), [], []
    for s, scenario in enumerate(scenarios):
        own, name = hot.sel(scenario=scenario), "Today" if scenario == OBSERVED else scenario
        levels = np.vstack([own["heat_deaths"].values, worst["heat_deaths"].sel(scenario=scenario).values])
        at = np.arange(len(levels)) + (s - (len(scenarios) - 1) / 2) * min(0.14, 0.7 / len(scenarios))
        colour = palette.scenario_colour(s - 1) if s else palette.INK
        points.append(Points(name, at, levels[:, 0], colour, (levels[:, 1], levels[:, 2])))
        marks = [" *" * (period > int(own["summers"])) for period in periods] + [""]
        cells = (with_interval(*level) + mark for level, mark in zip(levels, marks, strict=True))
        rows.append((name, rounded(own["in_a_usual_year"]), *cells))
    labels = [*(f"1 in {period}" for period in periods), "Worst summer again"]
    hottest = hot.sel(return_period=periods[-1]).isel(scenario=int(hot["in_a_usual_year"].values.argmax()))
    today, summers = hot.sel(scenario=OBSERVED, return_period=periods[-1]), int(hot["summers"][0])
    later = f" Under {hottest['scenario'].item()} it brings {with_interval(*hottest['heat_deaths'].values)}."
    beyond = listed([f"1 in {period}" for period in periods if period > summers])
    title = f"Deaths from heat in a hot year: {where}"
    return Exhibit(
        f"In {where}, a year as hot as one in {periods[-1]} brings "
        f"{with_interval(*today['heat_deaths'].values)} deaths "
        f"from heat today, or {percent(today['heat_deaths'][0] / today['all_deaths'], '.1f')} of a year's deaths."
        + later
        * (hottest["scenario"].item() != OBSERVED),
        (
            Chart("levels", title, Axis("", categories=tuple(labels)), Axis("Deaths"), (Level("", 0.0), *points), True),
            Table("table", title, pd.DataFrame(rows, columns=["Climate", "Usual year", *labels])),
        ),
        f"The record has {counted(summers, 'summer')}, brought to one climate, of which {int(worst['year'])} "
        f"was the worst."
        + f" So {beyond} (*) cannot be read from it, and come from a fitted curve." * bool(beyond)
        + " Days hotter than any observed extend the risk curve in a straight line.",
    )
