"""What heat and cold do today: how many die, where, and at which temperatures."""

import numpy as np
import pandas as pd
import xarray as xr

from climort_engine.answer.per_head import per_head, unit
from climort_engine.answer.result import Answer
from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Chart, Layer, Level, Line, Rows
from climort_engine.charts.exhibit import Cell, Exhibit, Headline, Table
from climort_engine.charts.wording import age_name, exposure_label, percent, rounded
from climort_engine.common.arrays import Array
from climort_engine.common.messages import counted, listed
from climort_engine.common.weeks import years_label
from climort_engine.data.inputs import OBSERVED
from climort_engine.effects.risk import LogRisk, RiskCurve, all_ages_risk
from climort_engine.exhibits.of_answer import CAUSE_COLOURS, breakdown, place_of, where_and_who
from climort_engine.exhibits.of_risk import cold_and_heat
from climort_engine.fitted.fit import Fit

CAUSES = ("heat", "cold")
MOST_ROWS = 12
_MOST_CURVES = 30


def _rate(value: float) -> str:
    return f"{value:.1f}".replace("-", "−") if abs(value) < 99.95 else rounded(value)


def _rate_with_interval(row: Array) -> str:
    return "{} ({} to {})".format(*map(_rate, row))


def todays_rates(answer: Answer, cause: str, axis: str, region: str | None, age: str | None) -> xr.DataArray:
    """Regions come from the highest down, and ages from the oldest."""
    rates = per_head(answer, axis, region, age)["deaths"].sel(scenario=OBSERVED, cause=cause).transpose(axis, ...)
    order = np.argsort(-rates.values[:, 0], kind="stable") if axis == "region" else slice(None, None, -1)
    return rates.isel({axis: order})


def ranking_chart(answer: Answer, cause: str, axis: str, region: str | None = None, age: str | None = None) -> Chart:
    """Of many regions, the highest and the chosen one."""
    rates, chosen = todays_rates(answer, cause, axis, region, age), region if axis == "region" else age
    names, title = rates[axis].values.tolist(), f"{cause.capitalize()} deaths by {axis.removesuffix('_group')}"
    shown = list(range(len(names)))
    if axis == "region" and len(names) > MOST_ROWS:
        shown = [*range(MOST_ROWS - 1), max(names.index(chosen) if chosen else 0, MOST_ROWS - 1)]
        title += f", from the highest of {len(names)}"
    rows, names = rates.values[shown[::-1]], [names[at] for at in shown[::-1]]
    layers = []
    for opacity, at in ((1.0, np.isin(names, [chosen] if chosen else names)), (0.4, np.array(names) != chosen))[
        : 1 + bool(chosen)
    ]:
        estimate, lower, upper = rows[at].T
        layers.append(Rows("", estimate, np.flatnonzero(at), CAUSE_COLOURS[cause], (lower, upper), opacity))
    axes = Axis(f"Deaths a year {unit(answer)}"), Axis("", categories=tuple(names))
    return Chart(f"{cause}_by_{axis}", title, *axes, tuple(layers), picks="region" if axis == "region" else "age")


def hardest_hit(answer: Answer, cause: str, age: str | None = None) -> str:
    rates = todays_rates(answer, cause, "region", None, age)
    (first, *others), (top, *rest) = rates["region"].values.tolist(), rates.values
    close = [name for name, row in zip(others, rest, strict=True) if row[0] >= top[1]]
    doubt = f"{listed(close, 3)} {'lies' if len(close) == 1 else 'lie'} within that interval"
    return (
        f"{first} suffers most from {cause}, at {_rate_with_interval(top)} deaths a year {unit(answer)}, "
        f"{f'though {doubt}' if close else f'clearly ahead of {others[0]}'}."
    )


def oldests_share(answer: Answer, region: str | None = None) -> str:
    by_age = (answer.by_cell.sel(region=region) if region else answer.by_age).sel(scenario=OBSERVED)
    deaths = by_age["deaths"].sel(statistic="estimate", cause=list(CAUSES)).transpose("cause", ...).values
    if len(answer.dataset.ages) < 2 or (deaths < 0).any() or not deaths.sum(axis=1).all():
        return ""
    heat, cold, every = (percent(each[-1] / each.sum()) for each in (*deaths, by_age["all_deaths"].values))
    return (
        f"{age_name(answer.dataset.ages[-1])} have {heat} of the deaths from heat and {cold} of those from cold, "
        f"against {every} of all deaths."
    )


def regions_table(answer: Answer, cause: str = "heat", age: str | None = None) -> Table:
    names = todays_rates(answer, cause, "region", None, age)["region"].values.tolist()
    deaths = (answer.by_cell.sel(age_group=age) if age else answer.by_region).sel(scenario=OBSERVED, region=names)
    columns: dict[str, object] = {"Region": names}
    for each in CAUSES:
        rates = todays_rates(answer, each, "region", None, age).sel(region=names)
        columns[f"{each.capitalize()} deaths"] = deaths["deaths"].sel(cause=each, statistic="estimate").values
        columns[f"{each.capitalize()} {unit(answer)}"] = list(map(_rate_with_interval, rates.values))
    formats = {f"{each.capitalize()} deaths": ",.0f" for each in CAUSES}
    return Table("regions", f"Deaths a year, ranked by {cause}", pd.DataFrame(columns), formats)


def curve_of(fit: Fit, answer: Answer, region: int, age: int | None) -> tuple[Array, LogRisk]:
    """Between the 0.5th and 99.5th percentile, beyond which too few days lie to show."""
    low, high = np.percentile(fit.effects[region].design.exposures, [0.5, 99.5])
    exposures = np.linspace(low, high, 90)
    deaths = answer.by_cell["all_deaths"].isel(region=region).values
    return exposures, all_ages_risk(fit, region, exposures, deaths if age is None else np.eye(len(deaths))[age])


def curve_chart(fit: Fit, answer: Answer, cell: Cell) -> Chart:
    data, age = fit.dataset, None if cell.all_ages else cell.age
    layers: list[Layer] = [Level("", 1.0)]
    if cell.all_regions and len(data.regions) > 1:
        for r in range(0, len(data.regions), len(data.regions) // _MOST_CURVES + 1):
            exposures, risk = curve_of(fit, answer, r, age)
            halves = cold_and_heat(exposures, risk, exposures[risk.estimate.argmin()])
            layers += [Line(each.name, each.x, each.y, each.colour, thin=True) for each in halves if type(each) is Line]
        title = f"Risk by temperature: a line for each of {counted((len(layers) - 1) // 2, 'region')}"
    else:
        exposures, risk = curve_of(fit, answer, cell.region, age)
        lowest = exposures[risk.estimate.argmin()] if age is None else RiskCurve.of(fit, cell.region, age).safest
        layers += cold_and_heat(exposures, risk, lowest)
        title = f"Risk by temperature: {data.regions[cell.region]}"
    return Chart("curve", title, Axis(exposure_label(data)), Axis("Relative risk"), tuple(layers))


def headlines(answer: Answer, region: str | None = None, age: str | None = None) -> tuple[Headline, ...]:
    today, figures = answer.at(region, age).sel(scenario=OBSERVED), []
    for cause in CAUSES:
        deaths, lower, upper = today["deaths"].sel(cause=cause).values
        share = percent(deaths / max(float(today["all_deaths"]), 1e-9), ".1f")
        detail = f"{rounded(lower)} to {rounded(upper)} · {share} of all deaths"
        figures.append(Headline(f"Deaths a year from {cause}", rounded(deaths), detail, CAUSE_COLOURS[cause]))
    return tuple(figures)


def overview(answer: Answer, fit: Fit, cell: Cell) -> Exhibit:
    (region, age), data, cause = place_of(answer, cell), answer.dataset, CAUSES[next(iter(cell.options), 0)]
    axes = [axis for axis, names in (("region", data.regions), ("age_group", data.ages)) if len(names) > 1]
    charts = [ranking_chart(answer, cause, axis, region, age) for axis in axes]
    charts.insert(1, curve_chart(fit, answer, cell))
    figures, tables = headlines(answer, region, age), []
    sentence = (
        f"The totals are for {where_and_who(answer, region, age)}, in the weather of "
        f"{years_label(*answer.years_of(OBSERVED))}."
    )
    if "region" in axes:
        rates = todays_rates(answer, cause, "region", None, age)
        rank = rates["region"].values.tolist().index(region) if region else 0
        name, detail = rates["region"].values[rank].item(), f"{_rate(rates.values[rank, 0])} a year {unit(answer)}"
        label = f"Number {rank + 1} of {len(rates)} for {cause}" if rank else f"Hardest hit by {cause}"
        figures, tables = (*figures, Headline(label, name, detail, palette.INK)), [regions_table(answer, cause, age)]
    if "age_group" in axes:
        by_age = answer.by_cell.sel(region=region) if region else answer.by_age
        tables.append(breakdown(by_age, "age_group", "Ages"))
    finding = hardest_hit(answer, cause, age) if "region" in axes else oldests_share(answer)
    return Exhibit(
        f"{sentence} {finding}".strip(),
        (*charts, *tables),
        "Ranges and brackets are 95 % intervals. Rates are not standardised, so an older population raises them. "
        "Relative risk is against each age group's safest temperature, and leaves out the extra effect of waves.",
        "Rates are not standardised for age. Click a bar to open its region or age." * bool(axes),
        headlines=figures,
    )
