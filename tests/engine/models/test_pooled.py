import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.signal import lfilter

from climort_engine.charts.exhibit import Cell
from climort_engine.common.arrays import Z_95
from climort_engine.common.settings import Settings
from climort_engine.data.inputs import Scenario
from climort_engine.effects.risk import RiskCurve
from climort_engine.exhibits.of_risk import lag_curves, risk_curves
from climort_engine.models.catalogue import fit_model
from climort_engine.models.pooled.shocks import Shocks, Smoother
from climort_engine.projection.simulate import project
from climort_engine.validation.run import validate
from tests.daily import beside_the_standard, recovered
from tests.fits import exhibits_of, tables_of
from tests.support import CELL, dataset_of, reference
from tests.synthetic import SAFEST, synthetic, true_log_risk

POOLED = Settings(model="pooled")


def geometric_mean(values):
    return np.exp(np.log(values).mean())


def test_the_smoother_agrees_with_dense_algebra():
    rng, shocks = np.random.default_rng(1), Shocks.usual()
    scale, precisions = rng.uniform(0.5, 2, 30), rng.uniform(0, 900, 30) * (rng.random(30) > 0.2)
    lasting = shocks.size**2 * toeplitz(shocks.persistence ** np.arange(30))
    prior = np.outer(scale, scale) * lasting + shocks.passing_size**2 * np.eye(30)
    posterior = np.linalg.inv(np.linalg.inv(prior) + np.diag(precisions))
    smoother = Smoother(shocks, scale, precisions[None])
    assert smoother.total(np.eye(30)) == pytest.approx(posterior)
    assert smoother.total_variance == pytest.approx(np.diag(posterior))
    assert smoother.log_determinant == pytest.approx(np.linalg.slogdet(np.eye(30) + prior * precisions)[1])


def test_it_beats_the_papers_best_on_the_papers_folds(study):
    result = validate(study, Settings(compare="pooled"))
    best_printed = reference("published/validation_mae").groupby(CELL)["mae_x100"].min().to_numpy()
    ratios = 100 * result.mae.values.ravel() / best_printed
    assert geometric_mean(ratios) <= 0.85
    assert (ratios < 1).sum() >= 11
    assert 0.93 <= result.coverage.mean() <= 0.97


@pytest.mark.parametrize(
    ("place", "folds"),
    [
        ("netherlands", {"initial_weeks": 520, "step_weeks": 74, "folds": 7}),
        ("italy", {"initial_weeks": 234, "step_weeks": 78, "folds": 3}),
    ],
)
def test_it_beats_every_other_model_elsewhere(place, folds):
    result = validate(dataset_of(place, last_week="2019-W52"), Settings(**folds))
    ours = result.ids.index("pooled")
    assert result.relative_mae.argmin("model") == ours
    assert 0.93 <= result.coverage[ours].mean() <= 0.97


@pytest.mark.parametrize("place", ["synthetic", "italy"])
def test_small_counts_are_fitted_without_bias(place):
    dataset = synthetic(deaths=2) if place == "synthetic" else dataset_of("italy", last_week="2014-W52")
    fit = fit_model(dataset, POOLED)
    assert (dataset.deaths[:, 0] == 0).any()
    fitted = np.nansum(np.exp(fit.fitted_log_rates) * dataset.exposure, axis=2)
    assert fitted == pytest.approx(np.sum(dataset.deaths, axis=2, where=fit.used[:, None]), rel=0.005)


def curve_errors(model, seeds, **truth):
    """[cell, exposure, error or its standard deviation], from the 1st to the 99th percentile."""
    found = []
    for seed in seeds:
        fit = fit_model(synthetic(seed=seed, days=7, **truth), Settings(model=model, centre=SAFEST, waves="none"))
        for region, age in np.ndindex(fit.dataset.deaths.shape[:2]):
            curve = RiskCurve.of(fit, region, age)
            exposures = np.linspace(*curve.extremes, 12)
            risk = curve.cumulative(exposures)
            found.append([risk.estimate - true_log_risk(exposures, age, truth.get("heat", 1)), risk.std_error])
    return np.moveaxis(found, 1, 0)


@pytest.mark.parametrize("truth", [{}, {"season": 0, "improvement": 0}, {"heat": 3, "regions": 1}])
def test_it_recovers_the_true_curve_better_than_the_published_model(truth):
    (errors, deviations), (published, _) = (curve_errors(model, range(8), **truth) for model in ("pooled", "dlnm-lc"))
    # With no season and no trend, the published model is the true one, and a tie is the best that can be had.
    assert np.mean(errors**2) < np.mean(published**2) * (1.1 if truth.get("season") == 0 else 0.5)
    assert np.mean(np.abs(errors) <= Z_95 * deviations) >= 0.88
    true_heat = truth.get("heat", 1) * true_log_risk(SAFEST + 10, 2)
    assert abs(errors[:, -1].mean()) < 0.15 * true_heat


def test_on_weekly_sums_it_agrees_with_the_standard_daily_model():
    by_measure = beside_the_standard(POOLED.changed({"waves": "percentile"})).groupby("measure")
    assert by_measure["ratio"].median().between(0.8, 1.25).all()
    assert (by_measure["inside"].sum() >= 8).all()


@pytest.mark.parametrize("heat_days", [0.3, 3])
def test_it_finds_the_deaths_of_a_known_daily_curve(heat_days):
    heat, cold, _ = recovered(POOLED.changed({"waves": "percentile"}), heat_days, range(2), real=False)
    assert (heat, cold) == pytest.approx((1, 1), abs=0.2)


def test_the_sentences_about_lags_say_where_they_count_from():
    def said(topic, **settings):
        fit = fit_model(synthetic(regions=1, deaths=2000, heat=3, days=7), Settings(waves="percentile", **settings))
        return topic(fit, Cell(0, 3)).sentence

    cold, heat = map(int, re.findall(r"does (\d+)", said(lag_curves, model="pooled")))
    assert (cold, heat) == pytest.approx((48, 76), abs=15)
    assert re.search(
        r"hot day does most harm (when it falls in|[78] days before) the week", said(lag_curves, model="dlnm-lc")
    )
    assert "the week's last day alone" in said(lag_curves, model="dlnm-lc", max_lag=0, lag_df=1)
    assert "wave terms are not in the curve" in said(risk_curves, model="dlnm-lc")


def test_the_forecast_of_a_known_autoregression_has_its_mean_and_spread():
    rng, persistence, step, ahead = np.random.default_rng(0), 0.8, 0.05, np.array([1, 2, 4, 12])
    data = synthetic(regions=12, weeks=280, deaths=2e4)
    shocks = lfilter([1], [1, -persistence], rng.normal(0, step, (12, 1, 280)))
    data = replace(data, deaths=rng.poisson(2e4 * np.exp(shocks), data.deaths.shape) * 1.0)
    settings = Settings(compare="pooled", initial_weeks=260, horizon_weeks=12, folds=1, waves="none")
    rates = validate(data, settings).rates.sel(model="pooled", fold=1, age_group="75-84", weeks_ahead=ahead)
    carried = np.polyfit(shocks[:, 0, 259], np.log(rates["point"].values / 0.045), 1)[0]
    assert carried == pytest.approx(persistence**ahead, abs=0.15)
    spread = np.log(rates["upper"] / rates["lower"]).mean("region").values / (2 * 1.96)
    assert spread == pytest.approx(step * np.sqrt((1 - persistence ** (2 * ahead)) / (1 - persistence**2)), rel=0.15)


def test_the_projection_carries_on_from_the_fit():
    dataset = synthetic(regions=2, deaths=3, improvement=0)
    result = project(
        fit_model(dataset, POOLED), [Scenario.warming_path("s", "0@2010")], Settings(paths=500, improvement=0)
    )
    projected = result.closing.level["rate"].sel(scenario="s", statistic="mean").values / dataset.rates.mean(axis=2)
    assert geometric_mean(projected) == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("case", ["no population", "many ages", "an empty cell", "huge", "no lag", "a gap"])
def test_every_output_is_there_in_awkward_cases(case):
    data = synthetic(regions=1, weeks=120, deaths=5e4 if case == "huge" else 40)
    if case == "no population":
        data = replace(data, population=None, ages=("all",), deaths=data.deaths.sum(axis=1, keepdims=True))
    elif case == "many ages":
        deaths = np.random.default_rng(1).poisson(np.repeat(data.deaths, 5, axis=1) / 5) * 1.0
        data = replace(data, population=None, ages=tuple(map(str, range(70, 90))), deaths=deaths)
    elif case == "an empty cell":
        data.deaths[0, 0] = 0
    elif case == "a gap":
        data.excluded[[*range(30, 50), *range(100, 120)]] = True
    fit = fit_model(data, POOLED.changed({"waves": "percentile", "max_lag": 0 if case == "no lag" else 21}))
    assert not any("stopped" in each.text for each in fit.notices)
    for name, table in tables_of(fit).items():
        assert len(table), name
    for exhibit in exhibits_of(fit=fit, without=["fit.published"] * (case == "no lag")).values():
        assert "nan" not in exhibit.sentence
