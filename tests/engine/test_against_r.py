"""Invented data and the study, both computed independently in R, and the paper's printed tables."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from climort_engine.basis.cross_basis import CrossBasis
from climort_engine.basis.waves import WaveRule
from climort_engine.common.progress import SILENT
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import parse_week_label
from climort_engine.data.climate import DailyClimate
from climort_engine.data.exposure import regional_climate
from climort_engine.effects import tables
from climort_engine.effects.risk import RiskCurve
from climort_engine.files.read import read_file
from climort_engine.models.catalogue import fit_model
from climort_engine.models.factors.lee_carter import lee_carter
from climort_engine.models.published.backfit import backfit
from climort_engine.timeseries.estimate import Order
from climort_engine.timeseries.search import fit_order
from tests.fits import tables_of
from tests.support import AS_IN_R, CELL, beside, from_r, reference, shared

LAGS = [f"lag{lag}" for lag in range(22)]


@pytest.fixture(scope="module", params=["dlnm-lc", "dlnm-ll"])
def fit(request, invented):
    return fit_model(invented, Settings(model=request.param, **AS_IN_R))


def weeks_of(rows):
    return np.array([parse_week_label(label) for label in rows["week"]])


def assert_agrees(ours, theirs, keys, columns):
    joined = beside(ours, theirs, keys)
    for column in columns:
        assert_allclose(joined[column], joined[f"{column}_r"], atol=1e-6, rtol=0)


def test_lag_matrix_and_wave_counts(fit):
    for r, (_, rows) in enumerate(from_r("design").groupby("region")):
        design, climate, weeks = fit.effects[r].design, fit.dataset.climate[r], fit.dataset.weeks[fit.used[r]]
        assert_array_equal(weeks, weeks_of(rows))
        assert_allclose(design.lag_matrix(climate, weeks), rows[LAGS], atol=1e-6, rtol=0)
        counts = design.waves.weekly_counts(climate, weeks)
        assert_array_equal([counts["hwd"], counts["cwd"]], rows[["hwd", "cwd"]].T)
        default = WaveRule.for_training(climate, weeks, Settings())
        assert_array_equal(default.weekly_counts(climate, weeks)["cwd"], rows["cwd_minus13"])


def test_wave_coefficients(fit):
    theirs = from_r("wave_coefficients")
    assert_agrees(tables.wave_coefficients(fit), theirs, [*CELL, "term"], ["estimate", "std_error", "p_value"])


def test_first_quasi_poisson_pass(invented):
    fit = fit_model(invented, Settings(family="quasipoisson", max_iterations=1, **AS_IN_R))
    joined = beside(tables.wave_coefficients(fit), from_r("wave_coefficients"), [*CELL, "term"])
    assert_allclose(joined["estimate"], joined["quasipoisson_estimate"], atol=1e-6, rtol=0)


def assert_same_risks(fit, theirs):
    for (region, age), rows in theirs.groupby(CELL):
        curve = RiskCurve.of(fit, fit.dataset.regions.index(region), fit.dataset.ages.index(age))
        exposures = rows["exposure"].to_numpy(float)
        risk = curve.by_lag(exposures) if "lag" in rows else curve.cumulative(exposures)
        at = (np.arange(len(rows)), rows["lag"]) if "lag" in rows else slice(None)
        assert_allclose([risk.estimate[at], risk.std_error[at]], rows[["log_rr", "std_error"]].T, atol=1e-6, rtol=0)


def test_risk_curves_also_beyond_the_observed_range(fit):
    for name in ("cumulative_risk", "lag_risk"):
        assert_same_risks(fit, from_r(name))


@pytest.mark.parametrize(
    ("name", "keys", "columns"),
    [
        ("age_parameters", CELL, ["a", "b"]),
        ("time_factors", ["region", "week"], ["value"]),
        ("fitted", [*CELL, "week"], ["fitted_rate", "climate_loading"]),
    ],
)
def test_decomposition(fit, name, keys, columns):
    theirs = from_r(name)
    assert_agrees(tables_of(fit)[name], theirs[theirs["model"] == fit.model], keys, columns)


def test_warmer_weather_is_evaluated_on_the_frozen_basis(fit):
    for r, (_, rows) in enumerate(from_r("warmer_85plus").groupby("region")):
        observed = fit.dataset.climate[r]
        ours = fit.effects[r].component(DailyClimate(observed.start, *(observed.values + 6.25)), weeks_of(rows))[-1]
        assert_allclose(ours, rows["climate_component"], atol=1e-6, rtol=0)


@pytest.mark.parametrize("model", ["dlnm-lc", "dlnm-ll"])
def test_the_study_has_rs_curves_and_fitted_rates(study, model):
    fit = fit_model(study, Settings(model=model, **AS_IN_R))
    assert_same_risks(fit, reference("exact/cumulative_risk"))
    theirs = reference("exact/fitted").query("model == @model")
    assert_agrees(tables_of(fit)["fitted"], theirs, [*CELL, "week"], ["fitted_rate", "climate_loading"])


def test_the_studys_scenario_has_rs_climate_component(study):
    fit = fit_model(study, Settings(**AS_IN_R))
    reading = read_file("climate", shared("data/study/scenario_rcp85.csv"))
    table, (climates, _) = reading.table, regional_climate([reading], fit.dataset.regions, "utci")
    for r, (region, rows) in enumerate(reference("exact/scenario_rcp85_85plus").groupby("region")):
        whole_days = table[table["region"] == region].dropna()["date"].to_numpy().astype("datetime64[D]")
        weeks = weeks_of(rows)
        clear = np.isin(weeks[:, None] - np.arange(22), whole_days).all(axis=1)
        assert clear.sum() > 200
        ours = fit.effects[r].component(climates[r], weeks[clear])[-1]
        assert_allclose(ours, rows["climate_component"][clear], atol=1e-6, rtol=0)


@pytest.mark.parametrize(
    ("region", "order", "printed"),
    [
        ("Athens", Order(1), [0.282]),
        ("Lisbon", Order(1, 0, 1), [0.487, 0.150]),
        ("Rome", Order(2, 1, 1), [1.067, -0.103, -0.842, 0.102]),
    ],
)
def test_the_authors_own_design_gives_their_printed_numbers(study, region, order, printed):
    rows = reference("published/design").query("region == @region")
    lags = rows[LAGS].to_numpy()
    columns = np.column_stack(
        [np.ones(len(rows)), CrossBasis.for_training(lags, 3, 3).columns(lags), rows[["hwd", "cwd"]]]
    )
    result = backfit(study.log_rates[[study.regions.index(region)]], [columns], lee_carter, Settings(), SILENT)
    ours = tables.long_table({"age_group": study.ages, "term": ["hwd", "cwd"]}, estimate=result.coefficients[0][:, -2:])
    theirs = reference("published/wave_coefficients").query("model == 'dlnm-lc' and region == @region")
    joined = beside(ours, theirs, ["age_group", "term"])
    pd.testing.assert_series_equal(joined["estimate"].round(4), joined["estimate_r"], check_names=False)
    sarima = fit_order(result.decomposition.factors[0].values, order)
    assert_allclose(list(sarima.terms.values()), printed, atol=0.005)
