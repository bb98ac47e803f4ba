"""What every model that can be fitted must do. A new one is checked as soon as it is listed."""

import pickle
from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

from climort_engine.charts.exhibit import Cell
from climort_engine.common.messages import InputError
from climort_engine.common.model_list import FITTABLE
from climort_engine.common.progress import SILENT
from climort_engine.common.settings import Settings
from climort_engine.data.climate import DailyClimate
from climort_engine.exhibits import catalogue
from climort_engine.export.tidy import TABLES
from climort_engine.fitted.fit import Fit
from climort_engine.models.catalogue import MODELS, fit_model
from climort_engine.models.model import Model
from climort_engine.project_file.groups import Context
from climort_engine.project_file.of_fit import restored, stored
from climort_engine.validation.run import compare_waves
from tests.fits import assert_same_tables, exhibits_of, tables_of
from tests.synthetic import synthetic


def uneven():
    """Two regions, out of alphabetical order. One has no heat wave, and misses its last weeks and a few others."""
    data = synthetic(regions=2, weeks=130)
    mild = data.climate[1]
    data.deaths[1, :, [40, 41, 128, 129]] = np.nan
    climate = data.climate[0], DailyClimate(mild.days[0], mild.mean, mild.low, mild.high.clip(max=26))
    return replace(data, regions=("Zeeland", "Aragon"), climate=climate)


@pytest.fixture(scope="module", params=FITTABLE)
def fit(request):
    return fit_model(uneven(), Settings(model=request.param, heat_threshold=27, cold_threshold=3))


def test_the_list_names_every_model_that_can_be_fitted():
    assert set(FITTABLE) == {name for name, model in MODELS.items() if model.fit}


def test_it_keeps_nothing_that_a_project_file_would_lose(fit):
    assert type(fit) is MODELS[fit.model].result
    assert fields(fit) == fields(Fit)
    assert {array.dtype.kind for group in stored(fit).values() for array in group.variables.values()} <= set("fibMUO")


def test_it_fits_the_weeks_that_count_and_no_others(fit):
    counts = np.broadcast_to(fit.used[:, None], fit.dataset.deaths.shape)
    assert_array_equal(np.isfinite(fit.fitted_log_rates), counts)
    assert_array_equal(np.isfinite(fit.climate_component), counts)
    assert_array_equal(np.isfinite(fit.interval_residuals(1)), counts[1])
    deaths = np.exp(fit.fitted_log_rates) * fit.dataset.exposure
    assert deaths[counts].sum() == pytest.approx(fit.dataset.deaths[counts].sum(), rel=0.01)
    assert len(fit.effects) == 2 * MODELS[fit.model].with_climate


def test_its_tables_have_the_columns_by_which_their_files_are_known(fit):
    tables = tables_of(fit)
    assert {"fitted", *(table.name for table in MODELS[fit.model].tables)} <= set(tables)
    for name, frame in tables.items():
        assert ",".join(frame.columns).startswith(TABLES[name].first_columns)


def test_its_topics_are_all_there_and_can_be_built(fit):
    exhibits = exhibits_of(Cell(1, 3), fit=fit)
    assert all(exhibit.sentence and "nan" not in exhibit.sentence for exhibit in exhibits.values())
    for piece in MODELS[fit.model].pieces:
        if piece.topic.applies(fit):
            assert set(piece.in_report) <= {block.id for block in exhibits[piece.topic.id].blocks}


def test_no_two_topics_share_an_id():
    assert len(catalogue.TOPICS) == sum(len(topics) for step in catalogue.STEPS for topics in step.values())


def test_it_comes_back_from_storage_as_it_was(fit):
    back = restored(pickle.loads(pickle.dumps(stored(fit))), Context(fit.dataset, fit.settings, fit.notices))
    assert_same_tables(back, fit)
    assert (type(back), back.trace, back.description) == (type(fit), fit.trace, fit.description)
    for r, effect in enumerate(fit.effects):
        assert back.effects[r].design.waves == effect.design.waves
        assert_array_equal(back.effects[r].design.exposures, effect.design.exposures)
        assert_array_equal(back.effects[r].covariance, effect.covariance)
        assert_array_equal(back.coefficient_draws(r, 5, seed=1), fit.coefficient_draws(r, 5, seed=1))


def test_new_names_change_only_the_names(fit):
    names = {"Zeeland": "Attica", "Aragon": "Utrecht"}
    details = fit.details.assign_coords(region=list(names.values()))
    renamed = replace(fit, dataset=replace(fit.dataset, regions=tuple(names.values())), details=details)
    for frame, original in zip(tables_of(renamed).values(), tables_of(fit).values(), strict=True):
        expected = (
            original.assign(region=[names.get(name, name) for name in original["region"]])
            if "region" in original
            else original
        )
        pd.testing.assert_frame_equal(frame, expected, check_dtype=False)


class BareFit(Fit):
    description = "Risk curves, and nothing else."


@pytest.fixture
def bare_fit(monkeypatch):
    """Of a model with no time factor, wave term, trace or forecast."""

    def fit_bare(dataset, settings, progress):
        full = MODELS["dlnm-lc"].fit(dataset, replace(settings, waves="none"), progress)
        common = {field.name: getattr(full, field.name) for field in fields(Fit)}
        return BareFit(**common | {"trace": (), "details": xr.Dataset(), "model": "pooled"})

    monkeypatch.setitem(MODELS, "pooled", Model("pooled", "Bare", "", ignores=("waves",), fit=fit_bare, result=BareFit))
    return fit_model(uneven(), Settings(model="pooled"))


def test_a_model_needs_only_curves_and_fitted_rates(bare_fit):
    shown = {id: exhibit.sentence for id, exhibit in exhibits_of(fit=bare_fit).items()}
    assert list(shown) == [
        "deaths",
        "risk",
        "lags",
        "surface",
        "loadings",
        "fitted",
        "residuals",
        "seasons",
        "sensitivity",
    ]
    assert not {"age_parameters", "time_factors", "sarima", "pooling"} & set(tables_of(bare_fit))
    assert_same_tables(restored(stored(bare_fit), Context(bare_fit.dataset, bare_fit.settings, ())), bare_fit)


def test_a_model_without_forecasts_says_so(bare_fit):
    with pytest.raises(InputError, match=r"Bare .* cannot be projected"):
        MODELS[bare_fit.model].background(bare_fit, True, SILENT)
    with pytest.raises(InputError, match=r"Bare makes no forecasts"):
        compare_waves(bare_fit.dataset, bare_fit.settings)
