"""Which model forecasts best, and how far it can be trusted."""

import numpy as np
import pandas as pd
import xarray as xr

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Band, Chart, Layer, Level, Line, Points, Rows
from climort_engine.charts.exhibit import Cell, Exhibit, Table, Topic
from climort_engine.charts.wording import WEEK_AXIS, in_place, number, percent, place, rate_axis, rate_scale
from climort_engine.common.arrays import Array, known_mean
from climort_engine.common.messages import counted
from climort_engine.common.weeks import week_label
from climort_engine.models.catalogue import MODELS
from climort_engine.validation.result import Validation, relative_to_best

_NEAR_TIE = 1.01
_WEEKS_OF_HISTORY = 26
_HORIZON_BLOCK = 4


def _colour(result: Validation, model: int) -> str:
    known = list(MODELS)
    return palette.series_colour(known.index(result.ids[model]) if result.ids[model] in known else model)


def ranking(result: Validation) -> list[int]:
    return np.argsort(result.relative_mae.values, kind="stable").tolist()


def verdict(result: Validation) -> str:
    best, *others = ranking(result)
    name, covered = result.labels[best], percent(float(result.mean_coverage.isel(model=best)))
    intervals = f"The 95 % intervals of {name} held {covered} of the weeks."
    if not others:
        return f"Only {name} was scored, so there is nothing to compare it with. {intervals}"
    ratio, second = float(result.relative_mae.isel(model=others[0])), result.labels[others[0]]
    lead = f"{second} has errors {percent(ratio - 1, '.1f')} larger" + (", a near tie" * bool(ratio < _NEAR_TIE))
    if result.ids[best] == "seasonal":
        return f"The plain seasonal curve, which ignores the weather, forecasts best on this data. {lead}. {intervals}"
    if result.ids[best] not in MODELS:
        return f"The wave definition that forecasts best is “{name}”; {lead.replace(second, f'“{second}”')}."
    order = [result.ids[m] for m in (best, *others)]
    published = [order.index(each) for each in ("dlnm-lc", "dlnm-ll") if each in order]
    if "pooled" in order[2:]:
        behind = float(result.relative_mae.sel(model="pooled")) - 1
        lead += f". The recommended Pooled model's are {percent(behind, '.1f')} larger"
    if published and "seasonal" in order[: min(published)]:
        lead += ". The plain seasonal curve, which ignores the weather, beats the published models"
    return f"{name} forecasts best on this data; {lead}. {intervals}"


def _marks(losses: Array, first_column: int) -> dict[tuple[int, int], str]:
    """The two lowest of each row."""
    return {
        (row, first_column + int(column)): mark
        for row, values in enumerate(losses)
        for column, mark in zip(np.argsort(values, kind="stable"), ("best", "second"), strict=False)
        if len(values) > 1 and np.isfinite(values[column])
    }


def _cell_rows(scores: xr.DataArray) -> Array:
    return scores.transpose("region", "age_group", "model").values.reshape(-1, scores.sizes["model"])


def _by_cell(
    result: Validation, id: str, title: str, scores: xr.DataArray, losses: xr.DataArray, specification: str
) -> Table:
    data = result.dataset
    cells = pd.MultiIndex.from_product([data.regions, data.ages], names=["Region", "Ages"])
    frame = pd.DataFrame(_cell_rows(scores), cells, result.labels).reset_index()
    marks = _marks(_cell_rows(losses), 2)
    return Table(id, title, frame, dict.fromkeys(result.labels, specification), marks)


def _error_table(result: Validation, id: str, name: str, scores: xr.DataArray) -> Table:
    if result.dataset.population:
        return _by_cell(result, id, f"{name} of the rate × 100", 100 * scores, scores, ".4f")
    return _by_cell(result, id, f"{name} in deaths a week", scores, scores, ",.2f")


def ranking_chart(result: Validation) -> Chart:
    order = ranking(result)[::-1]
    errors, rows = 100 * result.relative_mae.values[order], np.arange(len(order))
    layers = (Rows("", errors[:-1], rows[:-1], palette.MUTED), Rows("", errors[-1:], rows[-1:], palette.GREEN))
    names = Axis("", categories=tuple(result.labels[m] for m in order))
    title = "Errors in weeks that were held back (shorter is better)"
    return Chart("errors", title, Axis("Mean absolute error, with the best as 100"), names, layers, wide=True)


def scores(result: Validation, _: Cell) -> Exhibit:
    errors = _cell_rows(result.mae)
    best_in = np.where(np.isnan(errors), np.inf, errors).argmin(axis=1)[np.isfinite(errors[:, 0])]
    summary = pd.DataFrame(
        {
            "Model" if result.ids[0] in MODELS else "Waves": result.labels,
            "Relative MAE": result.relative_mae.values,
            "Relative CRPS": relative_to_best(result.crps).values,
            "95 % coverage (%)": 100 * result.mean_coverage.values,
            "Best in (series)": np.bincount(best_in, minlength=len(result.ids)),
        }
    ).iloc[ranking(result)]
    formats = {"Relative MAE": ".3f", "Relative CRPS": ".3f", "95 % coverage (%)": ".1f"}
    marks = {(0, 1): "best", (1, 1): "second"} if len(summary) > 1 else {}
    return Exhibit(
        verdict(result),
        (
            ranking_chart(result),
            Table("ranking", f"Ranking over {counted(len(result.folds), 'fold')}", summary, formats, marks),
            _error_table(result, "mae", "Mean absolute error (MAE)", result.mae),
        ),
        "Each was trained on early weeks and scored on later ones. Relative scores are geometric means over "
        "regions and ages, with the best as 1. Bold is best, italic second.",
        facts=tuple((MODELS[id].label, MODELS[id].summary) for id in result.ids if id in MODELS),
    )


def intervals(result: Validation, _: Cell) -> Exhibit:
    covered = result.mean_coverage.values
    nearest = int(np.abs(covered - 0.95).argmin())
    return Exhibit(
        f"95 % intervals held from {percent(covered.min(), '.1f')} to {percent(covered.max(), '.1f')} of the weeks; "
        f"those of {result.labels[nearest]} came nearest to their promise.",
        (
            _by_cell(
                result,
                "coverage",
                "Weeks inside the 95 % interval (%)",
                100 * result.coverage,
                abs(result.coverage - 0.95),
                ".1f",
            ),
            _error_table(result, "crps", "CRPS", result.crps),
        ),
        "CRPS scores the whole predicted distribution: it rewards intervals that are narrow and still right.",
    )


def by_horizon(result: Validation, cell: Cell) -> Exhibit:
    data = result.dataset
    errors = result.errors.isel(region=cell.region, age_group=cell.age) * rate_scale(data)
    horizon = errors.sizes["weeks_ahead"]
    ends = np.minimum(np.arange(0, horizon, _HORIZON_BLOCK) + _HORIZON_BLOCK, horizon)
    in_blocks = errors.coarsen(weeks_ahead=_HORIZON_BLOCK, boundary="pad").construct(weeks_ahead=("block", "week"))
    blocks = in_blocks.mean(("fold", "week")).transpose("model", "block").values
    known = np.flatnonzero(np.isfinite(blocks[0]))
    if not len(known):
        return Exhibit(f"{in_place(data, cell)}, no week could be scored.")
    first, last = (result.labels[int(blocks[:, at].argmin())] for at in known[[0, -1]])
    lines = [
        Line(name, ends, blocks[m], _colour(result, m), marked=len(ends) < 3) for m, name in enumerate(result.labels)
    ]
    axes = Axis("Weeks ahead", "whole"), Axis(f"MAE ({rate_axis(data).label.lower()})")
    return Exhibit(
        f"{in_place(data, cell)}, {first} is closest {ends[known[0]]} weeks ahead, and "
        f"{'also' if last == first else last} {ends[known[-1]]} weeks ahead.",
        (Chart("by_horizon", f"Error by horizon: {place(data, cell)}", *axes, (Level("", 0.0), *lines), wide=True),),
        f"Each point averages {_HORIZON_BLOCK} weeks over all folds.",
    )


def fold_names(result: Validation) -> list[str]:
    weeks = result.dataset.weeks
    return [f"Trained to {week_label(weeks[fold.training_weeks - 1])}" for fold in result.folds]


def forecast(result: Validation, cell: Cell) -> Exhibit:
    data, scale = result.dataset, rate_scale(result.dataset)
    f, m = cell.options or (0, 0)
    fold, model = result.folds[f], ranking(result)[m]
    weeks = data.weeks[fold.scored]
    rates = result.rates.isel(
        model=model, fold=f, region=cell.region, age_group=cell.age, weeks_ahead=slice(len(weeks))
    )
    observed, point, lower, upper = (rates[name].values * scale for name in ("observed", "point", "lower", "upper"))
    history = slice(max(fold.training_weeks - _WEEKS_OF_HISTORY, 0), fold.training_weeks)
    layers: tuple[Layer, ...] = (
        Points(
            "Training weeks", data.weeks[history], data.rates[cell.region, cell.age, history] * scale, palette.MUTED
        ),
        Band("95 % interval", weeks, lower, upper, _colour(result, model)),
        Line(result.labels[model], weeks, point, _colour(result, model)),
        Points("Observed", weeks, observed, palette.INK),
    )
    inside = int(((lower <= observed) & (observed <= upper)).sum())
    scored = int(np.isfinite(observed).sum())
    if not scored:
        return Exhibit(f"{in_place(data, cell)}, this fold has no week to score.")
    error = number(known_mean(np.abs(observed - point)), ".3g")
    title = f"Forecast of fold {f + 1}: {place(data, cell)}"
    return Exhibit(
        f"{in_place(data, cell)}, {result.labels[model]} was off by {error} {rate_axis(data).label.lower()} on "
        f"average, and {inside} of {counted(scored, 'week')} fell inside its interval.",
        (Chart("forecast", title, WEEK_AXIS, rate_axis(data), layers, wide=True),),
    )


def _forecast_options(result: Validation) -> dict[str, list[str]]:
    return {"Fold": fold_names(result), "Model": [result.labels[m] for m in ranking(result)]}


VALIDATION_TOPICS: tuple[Topic[Validation], ...] = (
    Topic("scores", "Ranking", scores, by_region=False, by_age=False),
    Topic("intervals", "Intervals", intervals, by_region=False, by_age=False),
    Topic("by_horizon", "By horizon", by_horizon),
    Topic("forecasts", "Forecasts", forecast, options=_forecast_options),
)
