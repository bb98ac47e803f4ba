"""Forecast every fold with every model."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import xarray as xr

from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, Notice, listed
from climort_engine.common.parallel import single_threaded_blas
from climort_engine.common.progress import SILENT, Progress
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import week_label
from climort_engine.common.workers import share_out
from climort_engine.data.dataset import Dataset
from climort_engine.models.catalogue import FORECASTING, MODELS, chosen_model
from climort_engine.models.forecast import LOWER_95, PROBABILITIES, UPPER_95, Forecast
from climort_engine.validation.folds import Fold, folds_of, scorable
from climort_engine.validation.result import FORECAST_PARTS, Validation


class _Entry(NamedTuple):
    id: str
    label: str
    model: str
    settings: Settings


def validate(dataset: Dataset, settings: Settings, progress: Progress = SILENT) -> Validation:
    wanted = [name.lower() for name in settings.compare] or list(FORECASTING)
    if unknown := [name for name in wanted if name not in MODELS]:
        raise InputError(f"There is no model called {listed(unknown)}. Choose from {listed(FORECASTING, most=99)}.")
    entries = [_Entry(name, MODELS[name].label, name, settings) for name in dict.fromkeys(wanted)]
    return _score(dataset, entries, settings, progress)


def compare_waves(dataset: Dataset, settings: Settings, progress: Progress = SILENT) -> Validation:
    """The chosen model under the paper's five definitions of a wave."""
    model = chosen_model(dataset, settings)
    if not model.with_climate:
        raise InputError(f"{model.label} does not use the weather, so it has no waves. Choose a model that does.")
    choices: dict[tuple[str, str], dict[str, object]] = {("none", "No waves"): {"waves": "none"}}
    notices = [Notice(f"Wave definitions are compared for {model.label}.")]
    if any(climate.has_extremes for climate in dataset.climate):
        choices["absolute", "Fixed thresholds"] = {"waves": "absolute"}
    else:
        notices.append(Notice("Fixed thresholds need daily minima and maxima, so they are left out."))
    for share in (2.5, 5, 10):
        choices[f"percentile-{share}", f"{share} % of days"] = {"waves": "percentile", "wave_percentile": share}
    entries = [_Entry(*names, model.id, settings.changed(changes)) for names, changes in choices.items()]
    return _score(dataset, entries, settings, progress, notices)


def crps(forecast: Forecast, observed: Array) -> Array:
    """Twice the mean quantile loss."""
    miss = observed[..., None] - forecast.quantiles
    return 2 * (miss * (PROBABILITIES - (miss < 0))).mean(axis=-1)


def _forecast_fold(dataset: Dataset, task: tuple[_Entry, Fold], progress: Progress) -> Array | str:
    """[region, age, week, the FORECAST_PARTS], or why there is no forecast."""
    entry, fold = task
    weeks = dataset.weeks[fold.scored]
    try:
        forecast = MODELS[entry.model].forecast(dataset.head(fold.training_weeks), weeks, entry.settings, progress)
    except InputError as error:
        return f"It cannot be trained on the weeks to {week_label(dataset.weeks[fold.training_weeks - 1])}: {error}"
    ends = forecast.quantiles[..., LOWER_95], forecast.quantiles[..., UPPER_95]
    observed = dataset.deaths[..., fold.scored] / dataset.exposure_in(weeks)
    return np.stack([forecast.point, *ends, crps(forecast, observed)], axis=-1)


def _labelled(dataset: Dataset, ids: Sequence[str], observed: Array, forecasts: Array) -> xr.Dataset:
    axes = {
        "fold": 1 + np.arange(len(observed)),
        "region": list(dataset.regions),
        "age_group": list(dataset.ages),
        "weeks_ahead": 1 + np.arange(observed.shape[-1]),
    }
    units = {"units": "deaths a person-year" if dataset.population else "deaths a week"}
    parts = {name: (("model", *axes), forecasts[..., i], units) for i, name in enumerate(FORECAST_PARTS)}
    return xr.Dataset({"observed": (tuple(axes), observed, units), **parts}, {"model": list(ids), **axes})


@single_threaded_blas()
def _score(
    dataset: Dataset, entries: Sequence[_Entry], settings: Settings, progress: Progress, notices: Sequence[Notice] = ()
) -> Validation:
    for entry in entries:
        MODELS[entry.model].require_forecasts()
    folds, fold_notices = folds_of(dataset, settings)
    reasons = {e: f"{why}." for e, entry in enumerate(entries) if (why := MODELS[entry.model].objection(dataset))}
    inapplicable = set(reasons)
    rates = np.where(scorable(dataset, settings)[:, None], dataset.rates, np.nan)
    observed = np.full((len(folds), *rates.shape[:2], folds[0].scored_weeks), np.nan)
    for f, fold in enumerate(folds):
        observed[f, ..., : fold.scored_weeks] = rates[..., fold.scored]
    forecasts = np.full((len(entries), *observed.shape, len(FORECAST_PARTS)), np.nan)

    def result(count: int) -> Validation:
        kept = [e for e in range(len(entries)) if e not in reasons]
        left_out = [
            Notice(f"{entries[e].label} is left out. {reasons[e]}", e not in inapplicable) for e in sorted(reasons)
        ]
        if not kept:
            raise InputError(" ".join(each.text for each in left_out[:2]))
        ids, labels = zip(*(entries[e][:2] for e in kept), strict=True)
        known = np.where(np.isnan(observed[:count, ..., None]), np.nan, forecasts[kept, :count])
        labelled = _labelled(dataset, ids, observed[:count], known)
        return Validation(dataset, labels, folds[:count], labelled, (*left_out, *fold_notices, *notices))

    places = [(e, f) for f in range(len(folds)) for e in range(len(entries)) if e not in reasons]
    unfinished, whole_folds = set(range(len(places))), 0
    failures: dict[tuple[int, int], str] = {}
    progress.step(0, "Forecasting the folds")
    tasks = [(entries[e], folds[f]) for e, f in places]
    for index, outcome in share_out(partial(_forecast_fold, dataset), tasks, progress):
        e, f = places[index]
        if isinstance(outcome, str):
            failures[e, f] = outcome
            # The earliest fold's reason, whichever process got there first.
            reasons[e] = failures[min(place for place in failures if place[0] == e)]
        else:
            forecasts[e, f, ..., : folds[f].scored_weeks, :] = outcome
        unfinished.remove(index)
        if unfinished and (done := places[min(unfinished)][1]) > whole_folds:
            whole_folds = done
            progress.share(result(done))
        progress.step(1 - len(unfinished) / len(places), f"Forecasting fold {whole_folds + 1} of {len(folds)}")
    return result(len(folds))
