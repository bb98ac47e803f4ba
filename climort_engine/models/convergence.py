"""Whether a fit that works in passes has settled."""

from collections.abc import Sequence

import pandas as pd

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Chart, Layer, Level, Line
from climort_engine.charts.exhibit import Cell, Exhibit, Table, Topic
from climort_engine.common.messages import Notice, counted
from climort_engine.common.settings import Settings
from climort_engine.effects import tables
from climort_engine.fitted.fit import Change, Fit, merge_changes
from climort_engine.models.model import Piece

_SMALLEST_DRAWN_CHANGE = 1e-16


def convergence_notices(trace: Sequence[Change], settings: Settings) -> list[Notice]:
    last = max((change.size for change in trace if change.iteration == settings.max_iterations), default=0.0)
    if last < settings.tolerance:
        return []
    text = (
        f"The fit stopped after {counted(settings.max_iterations, 'pass', 'passes')} with a change of {last:.2g}, "
        f"above the tolerance of {settings.tolerance:g}. Allow more passes (max_iterations)."
    )
    return [Notice(text, warning=True, grave=True)]


def convergence_chart(changes: Sequence[Change], tolerance: float | None) -> Chart:
    trace = pd.DataFrame(merge_changes(changes), columns=list(Change._fields))
    layers: list[Layer] = [Level(f"Tolerance δ = {tolerance:g}", tolerance)] if tolerance else []
    for i, (name, rows) in enumerate(trace.groupby("parameter", sort=False)):
        sizes = rows["size"].to_numpy().clip(_SMALLEST_DRAWN_CHANGE)
        layers.append(
            Line(name.replace("kappa", "κ"), rows["iteration"].to_numpy(), sizes, palette.series_colour(i), marked=True)
        )
    return Chart(
        "convergence",
        "Largest change in each pass",
        Axis("Pass", "whole"),
        Axis("Largest change", "log"),
        tuple(layers),
        wide=True,
    )


def convergence(fit: Fit, _: Cell) -> Exhibit:
    passes, tolerance = fit.trace[-1].iteration, fit.tolerance
    last = max(change.size for change in fit.trace if change.iteration == passes)
    outcome = "converged after" if last < tolerance else "had not converged after"
    return Exhibit(
        f"The fit {outcome} {counted(passes, 'pass', 'passes')}, with a last change of {last:.2g}.",
        (
            convergence_chart(fit.trace, tolerance),
            Table(
                "by_pass", "Changes by pass", tables.convergence(fit).rename(columns=str.capitalize), {"Change": ".3g"}
            ),
        ),
        fit.trace_note,
    )


CONVERGENCE = Piece(
    Topic(
        "convergence", "Convergence", convergence, by_region=False, by_age=False, applies=lambda fit: bool(fit.trace)
    ),
    section="model",
)
