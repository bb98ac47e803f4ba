"""The answer: how many deaths heat and cold cause, how that will change, and how sure it is."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from climort_engine.answer.result import Answer
from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Bars, Chart, Layer, Level, Points
from climort_engine.charts.exhibit import Cell, Table
from climort_engine.charts.wording import (
    age_name,
    degrees,
    more_or_fewer,
    percent,
    rounded,
    with_interval,
    with_sign,
)
from climort_engine.common.ages import OPEN, AgeGroup, at_ages
from climort_engine.common.arrays import Array
from climort_engine.common.messages import listed
from climort_engine.common.weeks import years_label
from climort_engine.data.inputs import OBSERVED

CAUSE_COLOURS = {"heat": palette.HEAT, "cold": palette.COLD, "total": palette.MUTED}
_SEXES = {"both": "both sexes", "female": "females", "male": "males"}


def place_of(answer: Answer, cell: Cell) -> tuple[str | None, str | None]:
    data = answer.dataset
    return None if cell.all_regions else data.regions[cell.region], None if cell.all_ages else data.ages[cell.age]


def _where(answer: Answer, region: str | None) -> str:
    regions = answer.dataset.regions
    if region or len(regions) == 1:
        return region or regions[0]
    return f"{listed(regions)} together" if len(regions) <= 3 else f"all {len(regions)} regions together"


def _who(answer: Answer, age: str | None) -> str:
    groups = [AgeGroup.from_label(each) for each in ([age] if age else answer.dataset.ages)]
    unbroken = sum(min(each.last, OPEN) + 1 - each.first for each in groups) == groups[-1].last + 1 - groups[0].first
    labels = [AgeGroup(groups[0].first, groups[-1].last).label] if unbroken else [each.label for each in groups]
    return f"{_SEXES.get(answer.sex, answer.sex)} {at_ages(listed(labels))}"


def where_and_who(answer: Answer, region: str | None = None, age: str | None = None) -> str:
    return f"{_where(answer, region)}, {_who(answer, age)}"


def today_sentence(answer: Answer, region: str | None = None, age: str | None = None) -> str:
    today = answer.at(region, age).sel(scenario=OBSERVED)
    heat, cold = (today["deaths"].sel(cause=cause).values for cause in ("heat", "cold"))
    everyone = max(float(today["all_deaths"]), 1e-9)
    return (
        f"In {_where(answer, region)}, for {_who(answer, age)}, heat causes {with_interval(*heat)} deaths a year and "
        f"cold {with_interval(*cold)}: {percent(heat[0] / everyone, '.1f')} and {percent(cold[0] / everyone, '.1f')} "
        f"of all deaths, in the weather of {years_label(*answer.years_of(OBSERVED))}."
    )


def _change(deaths: Array, what: str = "") -> str:
    estimate, lower, upper = deaths
    ends = f"{more_or_fewer(lower)} to {more_or_fewer(upper)}"
    if lower * upper > 0:
        ends = " to ".join(map(rounded, sorted([abs(lower), abs(upper)])))
    return " ".join(filter(None, [more_or_fewer(estimate), what, f"({ends})"]))


def change_sentence(answer: Answer, scenario: str, region: str | None = None, age: str | None = None) -> str:
    future = answer.at(region, age).sel(scenario=scenario)
    heat, cold, net = (future["change"].sel(cause=cause).values for cause in CAUSE_COLOURS)
    warming = float(future["warming"])
    climate = f"{degrees(abs(warming))} {'colder' if warming < 0 else 'warmer'} than"
    opening = (
        f"Under {scenario}, {years_label(*answer.years_of(scenario))} is "
        f"{climate if abs(warming) >= 0.05 else 'as warm as'} {years_label(*answer.years_of(OBSERVED))}"
    )
    if not future["change"].any():
        return f"{opening}, and deaths do not change."
    adapted = ", after adaptation," if answer.adaptation else ""
    verdict = ", so the data does not settle whether deaths rise or fall" if net[1] <= 0 <= net[2] else ""
    return (
        f"{opening}, which{adapted} brings {_change(heat, 'deaths a year from heat')} and "
        f"{_change(cold, 'from cold')}. The net is {_change(net)}{verdict}."
    )


def changing(answer: Answer) -> list[str]:
    """The scenarios that differ from the observed climate."""
    return [name for name in answer.scenarios if answer.overall["change"].sel(scenario=name).any()]


def leading(answer: Answer) -> str | None:
    """The warmest scenario, which the headline is about."""
    names = changing(answer) or answer.scenarios
    return max(names, key=lambda name: float(answer.overall["warming"].sel(scenario=name)), default=None)


def in_short(answer: Answer) -> str:
    scenario = leading(answer)
    return "\n".join([today_sentence(answer), *([change_sentence(answer, scenario)] if scenario else [])])


def basis_note(answer: Answer) -> str:
    return (
        f"Figures are on the population and mortality of {years_label(*answer.level_years)}, with only the weather "
        "changed. Brackets are 95 % intervals. They hold the doubt in the risk curves, the luck of the weather and "
        "any spread between climate runs, but not the choice of model."
    )


def bars_by_cause(
    id: str, title: str, unit: str, names: Sequence[str], values: xr.DataArray, wide: bool = True
) -> Chart:
    """A group of bars for each place on the values' one other axis."""
    causes = values["cause"].values.tolist()
    bars: list[Layer] = []
    whiskers: list[Layer] = []
    width = min(0.8 / len(causes), 0.08 + 0.08 * len(names))
    for i, cause in enumerate(causes):
        estimate, lower, upper = values.sel(cause=cause).transpose("statistic", ...).values
        at = np.arange(len(names)) + (i - (len(causes) - 1) / 2) * width
        bars.append(
            Bars("Net" if cause == "total" else cause.capitalize(), at, estimate, CAUSE_COLOURS[cause], 0.9 * width)
        )
        whiskers.append(Points("", at, estimate, palette.INK, (lower, upper)))
    return Chart(
        id, title, Axis("", categories=tuple(names)), Axis(unit), (Level("", 0.0), *bars, *whiskers), wide=wide
    )


def in_words(values: xr.DataArray, cause: str, signed: bool = False) -> list[str]:
    rows = values.sel(cause=cause).transpose(..., "statistic").values
    say = with_sign if signed else rounded
    return ["{} ({} to {})".format(*map(say, row)) if np.isfinite(row[0]) else "" for row in rows]


def answer_chart(answer: Answer, region: str | None = None, age: str | None = None, wide: bool = True) -> Chart:
    if names := changing(answer):
        spans = [years_label(*answer.years_of(name)) for name in names]
        alike = len(set(spans)) == 1
        labels = names if alike else [f"{name}, {span}" for name, span in zip(names, spans, strict=True)]
        title = f"Change by scenario{f', in {spans[0]}' * alike}" + f": {region}" * bool(region)
        change = answer.at(region, age)["change"].sel(scenario=names)
        title += f", {age_name(age).lower()}" if age else ""
        return bars_by_cause("by_cause", title, "Deaths a year", labels, change, wide or not alike)
    by_age = (answer.by_cell.sel(region=region) if region else answer.by_age).sel(scenario=OBSERVED)
    deaths = by_age["deaths"].sel(cause=["heat", "cold"])
    return bars_by_cause(
        "by_cause", f"Deaths a year, by age: {_where(answer, region)}", "Deaths a year", answer.dataset.ages, deaths
    )


def scenario_table(
    answer: Answer, region: str | None = None, age: str | None = None, against_first: bool = True
) -> Table:
    here, names = answer.at(region, age), [OBSERVED, *answer.scenarios]
    columns = {
        "Climate": ["Observed", *answer.scenarios],
        "Years": [years_label(*answer.years_of(name)) for name in names],
        "Warming (°C)": here["warming"].values,
        "From heat": in_words(here["deaths"], "heat"),
        "From cold": in_words(here["deaths"], "cold"),
        "Net change": ["", *in_words(here["change"], "total", signed=True)[1:]],
    }
    if against_first and answer.scenarios[:1] == tuple(changing(answer)[:1]) and len(answer.scenarios) > 1:
        columns[f"Net against {names[1]}"] = ["", "", *in_words(here["difference"], "total", signed=True)[2:]]
    title = f"Deaths a year: {_where(answer, region)}, {_who(answer, age)}"
    return Table("by_scenario", title, pd.DataFrame(columns), {"Warming (°C)": "+.1f"})


def breakdown(parts: xr.Dataset, axis: str, heading: str, scenario: str = "") -> Table:
    """Today's deaths, or their change under a scenario."""
    columns, by = {heading: parts[axis].values.tolist()}, axis.removesuffix("_group")
    if scenario:
        change = parts["change"].sel(scenario=scenario)
        for cause, name in (("heat", "From heat"), ("cold", "From cold"), ("total", "Net")):
            columns[name] = in_words(change, cause, signed=True)
        title = f"Change in deaths a year under {scenario}, by {by}"
    else:
        columns |= {f"From {each}": in_words(parts["deaths"].sel(scenario=OBSERVED), each) for each in ("heat", "cold")}
        title = f"Deaths a year today, by {by}"
    return Table(f"by_{axis}", title, pd.DataFrame(columns))
