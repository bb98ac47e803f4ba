"""What the scenarios change: in the end, on the way there, and for whom."""

import numpy as np

from climort_engine.actuarial.course import course
from climort_engine.actuarial.factors import Factors
from climort_engine.answer.result import Answer
from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Band, Chart, Level, Line
from climort_engine.charts.exhibit import Cell, Exhibit, Headline, Table
from climort_engine.charts.wording import YEAR_AXIS, direction_in_words, sign_of, with_sign
from climort_engine.common.messages import listed
from climort_engine.common.weeks import years_label
from climort_engine.exhibits import of_today
from climort_engine.exhibits.of_answer import (
    CAUSE_COLOURS,
    answer_chart,
    basis_note,
    breakdown,
    change_sentence,
    changing,
    place_of,
    scenario_table,
    today_sentence,
)
from climort_engine.exhibits.of_cross_check import disagreement
from climort_engine.exhibits.of_runs import compared_scenarios
from climort_engine.project.comparison import Comparison

_MOST_HEADLINES = 4


def warmest_first(answer: Answer) -> list[str]:
    return sorted(changing(answer), key=lambda name: -float(answer.overall["warming"].sel(scenario=name)))


def verdict(answer: Answer, region: str | None = None, age: str | None = None) -> str:
    """Whether deaths rise or fall, in one sentence for all scenarios."""
    names, net = changing(answer), answer.at(region, age)["change"].sel(cause="total")
    findings = {
        1: "deaths rise",
        -1: "deaths fall",
        0: "the data does not settle whether deaths rise or fall",
    }
    parts = [
        f"under {'every scenario' if len(alike) == len(names) > 1 else listed(alike, 4)}, {finding}"
        for direction, finding in findings.items()
        if (alike := [name for name in names if sign_of(net.sel(scenario=name).values) == direction])
    ]
    return f"U{'; '.join(parts)[1:]}." if parts else ""


def headlines(answer: Answer, region: str | None = None, age: str | None = None) -> tuple[Headline, ...]:
    """The net of each scenario, or the parts of a single one."""
    names, change = changing(answer), answer.at(region, age)["change"]

    def headline(label: str, scenario: str, cause: str, colour: str) -> Headline:
        values = change.sel(scenario=scenario, cause=cause).values
        detail = f"{with_sign(values[1])} to {with_sign(values[2])}"
        if cause == "total":
            detail += f"\n{direction_in_words(values)}"
        return Headline(label, with_sign(values[0]), detail, colour)

    if len(names) == 1:
        labels = ("Heat deaths a year", "Cold deaths a year", "Net deaths a year")
        colours = (palette.HEAT, palette.COLD, palette.INK)
        return tuple(
            headline(label, names[0], cause, colour)
            for label, cause, colour in zip(labels, CAUSE_COLOURS, colours, strict=True)
        )
    shown = [name for name in names if name in warmest_first(answer)[:_MOST_HEADLINES]]
    return tuple(headline(f"{name}: net deaths a year", name, "total", palette.INK) for name in shown)


def course_chart(
    answer: Answer, factors: Factors, scenario: str, region: str | None = None, age: str | None = None
) -> Chart:
    data = answer.dataset
    places = {"region": [region] if region else list(data.regions), "age_group": [age] if age else list(data.ages)}
    years, (heat, cold, net) = course(factors, scenario, answer.by_cell["all_deaths"].sel(places))
    curves = (("Heat", heat, palette.HEAT), ("Cold", cold, palette.COLD), ("Net", net, palette.INK))
    lines = (Line(name, years, values[:, 0], colour, marked=len(years) < 3) for name, values, colour in curves)
    band = Band("95 % interval", years, net[:, 1], net[:, 2], palette.MUTED)
    return Chart(
        "course",
        f"Change over time, under {scenario}",
        YEAR_AXIS,
        Axis("Deaths a year"),
        (Level("", 0.0), *lines, band),
    )


def _other_methods(methods: Comparison | None, scenario: str, cell: Cell) -> str:
    if not methods or scenario not in (offered := compared_scenarios(methods)):
        return ""
    if text := disagreement(methods, cell._replace(options=(offered.index(scenario),))):
        return text
    return "The other methods agree on the net change."


def overview(answer: Answer, factors: Factors | None, methods: Comparison | None, cell: Cell) -> Exhibit:
    region, age = place_of(answer, cell)
    if not (names := warmest_first(answer)):
        blocks = (answer_chart(answer, region, age), scenario_table(answer, region, age))
        sentences = [today_sentence(answer, region, age)]
        sentences += [change_sentence(answer, name, region, age) for name in answer.scenarios[:1]]
        return Exhibit(
            "\n".join(sentences), blocks, basis_note(answer), headlines=of_today.headlines(answer, region, age)
        )
    scenario = names[next(iter(cell.options), 0)]
    charts = [answer_chart(answer, region, age, wide=len(names) > 3)]
    if factors and scenario in factors.scenarios:
        charts.append(course_chart(answer, factors, scenario, region, age))
    return Exhibit(
        change_sentence(answer, scenario, region, age),
        (*charts, scenario_table(answer, region, age)),
        basis_note(answer),
        _other_methods(methods, scenario, cell),
        headlines=headlines(answer, region, age),
    )


def _largest_change(answer: Answer, scenario: str, age: str | None) -> str:
    parts = (answer.by_cell.sel(age_group=age) if age else answer.by_region).sel(scenario=scenario)
    shares = 100 * parts["change"].sel(cause="total", statistic="estimate") / np.maximum(parts["all_deaths"], 1e-9)
    low, high = (
        f"{float(shares[at]):+.1f} % in {shares['region'].values[at]}".replace("-", "−", 1 * bool(shares[at] < 0))
        for at in (int(shares.values.argmin()), int(shares.values.argmax()))
    )
    return (
        f"Under {scenario} in {years_label(*answer.years_of(scenario))}, the net change in all deaths runs from "
        f"{low} to {high}."
    )


def for_whom(answer: Answer, cell: Cell) -> Exhibit:
    (region, age), data = place_of(answer, cell), answer.dataset
    scenario = warmest_first(answer)[next(iter(cell.options), 0)]
    tables: list[Table] = []
    if len(data.regions) > 1:
        by_region = answer.by_cell.sel(age_group=age) if age else answer.by_region
        tables.append(breakdown(by_region, "region", "Region", scenario))
    if len(data.ages) > 1:
        by_age = answer.by_cell.sel(region=region) if region else answer.by_age
        tables.append(breakdown(by_age, "age_group", "Ages", scenario))
    several = len(data.regions) > 1
    sentence = _largest_change(answer, scenario, age) if several else change_sentence(answer, scenario, region, age)
    return Exhibit(sentence, tuple(tables), basis_note(answer))
