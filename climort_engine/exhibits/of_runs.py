"""A project's runs side by side. They may cover different regions and ages, so places are found by name."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from climort_engine.answer.result import Answer
from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Band, Chart, Layer, Level, Line
from climort_engine.charts.exhibit import Cell, Exhibit, Table, Topic
from climort_engine.charts.wording import degrees, exposure_label, in_place, more_or_fewer, number, place, rounded
from climort_engine.common.messages import listed
from climort_engine.common.settings import DECLARED
from climort_engine.data.dataset import Dataset
from climort_engine.data.inputs import OBSERVED
from climort_engine.effects.risk import RiskCurve
from climort_engine.exhibits.of_answer import bars_by_cause, changing, in_words, leading
from climort_engine.project.comparison import Comparison

_RUN_COLOURS = (palette.GREEN, palette.PURPLE, palette.ORANGE, palette.SKY, "#999933", "#7B6FD0", "#8C6D31")
_MOST_BANDS = 3


def _dataset(comparison: Comparison) -> Dataset:
    assert comparison.dataset, "a comparison is shown once some run is fitted"
    return comparison.dataset


def compared_scenarios(comparison: Comparison) -> list[str]:
    """The warmest first."""
    answers = [answer for _, _, answer in comparison.answered()]
    names = [name for answer in answers for name in changing(answer)]
    return sorted(dict.fromkeys(names), key=lambda name: name != leading(answers[0]))


def chosen_scenario(comparison: Comparison, cell: Cell) -> str | None:
    offered = compared_scenarios(comparison)
    return offered[(cell.options or (0,))[0]] if offered else None


def figures_by_run(comparison: Comparison, cell: Cell) -> tuple[xr.Dataset | None, list[str]]:
    """The answers at one place, along the axis `run`; and the runs whose totals are over other people."""
    data = _dataset(comparison)
    region, age = (
        None if cell.all_regions else data.regions[cell.region],
        None if cell.all_ages else data.ages[cell.age],
    )

    def at_place(answer: Answer) -> xr.Dataset | None:
        own = answer.dataset
        wanted = age if len(data.ages) > 1 else None
        return answer.at(region, wanted) if region in (None, *own.regions) and wanted in (None, *own.ages) else None

    parts = {entry.name: here for entry, _, answer in comparison.answered() if (here := at_place(answer)) is not None}
    if not parts:
        return None, []
    plain = [here.reset_coords(drop=True) for here in parts.values()]
    figures = xr.concat(plain, pd.Index(list(parts), name="run", dtype=object), join="outer")
    everyone = figures["all_deaths"].values
    return figures, [
        name for name, deaths in zip(parts, everyone, strict=True) if abs(deaths - everyone[0]) > 0.1 * everyone[0]
    ]


def _span(estimates: xr.DataArray, words: bool = False) -> str:
    say = more_or_fewer if words else rounded
    low, high = (estimates.isel(run=int(at)) for at in (estimates.argmin("run"), estimates.argmax("run")))
    if say(float(low)) == say(float(high)):
        return say(float(low))
    return f"{say(float(low))} ({low['run'].item()}) to {say(float(high))} ({high['run'].item()})"


def answers(comparison: Comparison, cell: Cell, heading: str = "Run") -> Exhibit:
    figures, unlike = figures_by_run(comparison, cell)
    if figures is None:
        return Exhibit("No run has an answer for this place. A model without weather has none.")
    names, today = figures["run"].values.tolist(), figures["deaths"].sel(scenario=OBSERVED)
    heat, cold = (_span(today.sel(cause=cause, statistic="estimate")) for cause in ("heat", "cold"))
    sentences = [f"Across the runs, heat causes {heat} deaths a year, and cold {cold}."]
    charts = [
        bars_by_cause(
            "today", "Deaths a year today", "Deaths a year", names, today.sel(cause=["heat", "cold"]), wide=False
        )
    ]
    columns = {heading: names, "From heat": in_words(today, "heat"), "From cold": in_words(today, "cold")}
    scenario, title = chosen_scenario(comparison, cell), "Deaths a year today"
    if scenario in figures["scenario"].values.tolist():
        change = figures["change"].sel(scenario=scenario)
        sentences.append(_net_sentence(str(scenario), change.sel(cause="total").dropna("run")))
        charts.append(
            bars_by_cause("change", f"Change under {scenario}", "Change in deaths a year", names, change, wide=False)
        )
        for cause, column in (("heat", "Change: heat"), ("cold", "Change: cold"), ("total", "Net change")):
            columns[column] = in_words(change, cause, signed=True)
        title += f", and their change under {scenario}"
    note = "Brackets are 95 % intervals."
    if unlike:
        note += f" {listed(unlike)} and {names[0]} differ by over a tenth in all deaths: check regions, ages and years."
    return Exhibit("\n".join(sentences), (*charts, Table("answers", title, pd.DataFrame(columns))), note)


def _net_sentence(scenario: str, net: xr.DataArray) -> str:
    rises, falls = net.sel(statistic="lower") > 0, net.sel(statistic="upper") < 0
    verdict = "The runs do not settle whether deaths rise or fall."
    if rises.all() or falls.all():
        verdict = f"Every run finds a {'rise' if rises.all() else 'fall'}."
    return f"Under {scenario}, the net change is {_span(net.sel(statistic='estimate'), words=True)}. {verdict}"


def _curves(comparison: Comparison, cell: Cell) -> Iterator[tuple[str, str, RiskCurve]]:
    data = _dataset(comparison)
    region, age = data.regions[cell.region], data.ages[cell.age]
    for at, entry in enumerate(comparison.entries):
        fit = entry.fit
        if fit and fit.effects and region in fit.dataset.regions and age in fit.dataset.ages:
            curve = RiskCurve.of(fit, fit.dataset.regions.index(region), fit.dataset.ages.index(age))
            yield entry.name, _RUN_COLOURS[at % len(_RUN_COLOURS)], curve


def risk_curves(comparison: Comparison, cell: Cell) -> Exhibit:
    data, curves = _dataset(comparison), list(_curves(comparison, cell))
    if not curves:
        return Exhibit(f"No run has a risk curve for {place(data, cell)}.")
    layers: list[Layer] = [Level("", 1.0)]
    extremes, rows = curves[0][2].extremes, []
    for name, colour, curve in curves:
        exposures = np.linspace(*curve.observed_range, 120)
        risk, low, high = curve.cumulative(exposures).relative
        layers += [Band("", exposures, low, high, colour, 0.12)] * (len(curves) <= _MOST_BANDS)
        layers.append(Line(name, exposures, risk, colour))
        ends = zip(*curve.cumulative(extremes).relative, strict=True)
        rows.append([name, curve.centre, *("{:.2f} ({:.2f} to {:.2f})".format(*end) for end in ends)])
    headings = ["Run", "Centre (°C)", *(f"Risk at {degrees(exposure)}" for exposure in extremes)]
    cold, hot = np.transpose([curve.cumulative(extremes).relative[0] for _, _, curve in curves])
    # An interval can be enormous where there are few days, and would flatten the curves.
    drawn = np.concatenate([layer.y for layer in layers if isinstance(layer, Line)])
    measures = {entry.fit.dataset.measure for entry in comparison.entries if entry.fit}
    x_axis = Axis(exposure_label(data) if len(measures) == 1 else "Each run's own measure of the weather (°C)")
    return Exhibit(
        f"{in_place(data, cell)}, the relative risk is {_range(cold)} on a very cold day of {degrees(extremes[0])}, "
        f"and {_range(hot)} on a very hot day of {degrees(extremes[1])}.",
        (
            Chart(
                "curves",
                f"Cumulative risk: {place(data, cell)}",
                x_axis,
                Axis("Relative risk", limits=(0.9 * drawn.min(), 1.15 * drawn.max())),
                tuple(layers),
                wide=True,
            ),
            Table(
                "extremes",
                "Risk at the 1st and 99th percentile",
                pd.DataFrame(rows, columns=headings),
                {"Centre (°C)": ".1f"},
            ),
        ),
        "Each curve is against its own centre, and leaves out the wave terms. Bands and brackets are 95 % intervals.",
    )


def _range(risks: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(number(risk, ".2f") for risk in (min(risks), max(risks))))


def differing_settings(comparison: Comparison) -> tuple[Table, ...]:
    rows = [
        [DECLARED[name].label, *(DECLARED[name].show(getattr(entry.settings, name)) for entry in comparison.entries)]
        for name in comparison.differing_settings
    ]
    frame = pd.DataFrame(rows, columns=["Setting ", *(entry.name for entry in comparison.entries)])
    return (Table("settings", "Settings that differ", frame),) * bool(rows)


def _with_settings(build: Callable[[Comparison, Cell], Exhibit]) -> Callable[[Comparison, Cell], Exhibit]:
    def both(comparison: Comparison, cell: Cell) -> Exhibit:
        exhibit, settings = build(comparison, cell), differing_settings(comparison)
        alike = " The runs have the same settings." * (not settings and len(comparison.entries) > 1)
        return replace(exhibit, sentence=exhibit.sentence + alike, blocks=(*exhibit.blocks, *settings))

    return both


RUN_TOPICS: tuple[Topic[Comparison], ...] = (
    Topic(
        "answers",
        "Answers",
        _with_settings(answers),
        options=lambda comparison: {"Scenario": names} if len(names := compared_scenarios(comparison)) > 1 else {},
        has_totals=True,
    ),
    Topic("risk_curves", "Risk curves", _with_settings(risk_curves)),
)
