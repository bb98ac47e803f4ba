"""The projection's short cuts, against paths that draw every number of every week."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from climort_engine.basis.spline import harmonics
from climort_engine.common.messages import InputError
from climort_engine.common.progress import SILENT
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import DAY, iso_years, months, time_of_year, years_between
from climort_engine.data.inputs import Scenario
from climort_engine.effects.life_table import annuity_factor
from climort_engine.effects.risk import RiskCurve
from climort_engine.models.catalogue import fit_model
from climort_engine.models.clock import factor_steps
from climort_engine.projection.interest import INTEREST_NODES
from climort_engine.projection.simulate import project
from climort_engine.projection.summary import of_lognormal_mixture, of_paths
from climort_engine.projection.trend import background_for
from climort_engine.scenarios.warming import warmed
from tests.synthetic import synthetic

PATHS, REGION, AGE = 12_000, 1, 1
QUANTILES = {"lower": 0.025, "p10": 0.1, "p25": 0.25, "p50": 0.5, "p75": 0.75, "p90": 0.9, "upper": 0.975}
LEVELS = np.array(list(QUANTILES.values()))
QUANTILE_ERRORS = np.sqrt(LEVELS * (1 - LEVELS)) / stats.norm.pdf(stats.norm.ppf(LEVELS))


def brute_force(fit, scenarios, weeks):
    """For each scenario, one cell's rates and their part from heat, [week, path]."""
    rng, background, last = np.random.default_rng(5), background_for(fit, Settings(), SILENT), fit.dataset.weeks[-1]
    trend, effect, cell, elapsed = background.trend, fit.effects[REGION], (REGION, AGE), years_between(last, weeks)
    level, slope = rng.multivariate_normal([trend.level[cell], trend.slope[cell]], trend.covariance[cell], PATHS).T
    long_term = rng.normal(trend.long_term[AGE], trend.long_term_error[AGE], PATHS)
    logs = (
        level
        + np.outer(elapsed, slope)
        + np.outer(elapsed**2 / 40, long_term - slope)
        + rng.normal(0, background.noise_size[cell], (len(weeks), PATHS))
    )
    for year in range(int(elapsed[-1]) + 1):
        logs += np.outer((elapsed - year).clip(0, 1), rng.normal(0, trend.walk[cell], PATHS))
    size = effect.coefficients.size
    errors = rng.multivariate_normal(np.zeros(size), effect.covariance.reshape(size, size), PATHS).T
    coefficients = effect.coefficients[AGE, :, None] + errors.reshape(*effect.coefficients.shape, -1)[AGE]
    scale, steps = np.ones((len(weeks), 1)), factor_steps(last, weeks)
    if season := background.season:
        cycle = season.coefficients[cell][:, None] + season.response[REGION][AGE] @ errors
        logs += harmonics(time_of_year(weeks), len(cycle) // 2) @ cycle
        scale = np.exp(harmonics(time_of_year(weeks), 2) @ season.factor_swing)[:, None]
    for factor, sarima in zip(background.factors, background.dynamics, strict=True):
        if factor.region in (None, REGION):
            logs += factor.loadings[AGE] * scale * sarima.simulate(steps[-1] + 1, PATHS, rng)[steps]
    centre, design = RiskCurve.of(fit, *cell).safest, effect.design
    safest = design.row_at(centre) @ coefficients
    for scenario in scenarios:
        runs = [run[REGION] for run in warmed(fit.dataset, scenario)]
        log_risk, heat = np.empty((2, *logs.shape))
        for r, run in enumerate(runs):
            own = np.s_[:, r :: len(runs)]
            log_risk[own] = design.matrix(run, weeks) @ coefficients[own] - safest[own[1]]
            heat[own] = design.split_at(centre, design.weather(run, weeks))[0] @ coefficients[own]
        base = np.exp(logs + safest)
        yield base * np.exp(log_risk), base * np.expm1(log_risk) * heat / log_risk


def assert_summarises(summary, paths):
    """Each figure lies within 4.5 standard errors of the two simulations."""
    errors = (summary.sel(statistic="mean").values - paths.mean(axis=-1)) / paths.std(axis=-1)
    assert np.abs(errors).max() < 4.5 * np.sqrt(2 / PATHS)
    below = (paths[..., None, :] < summary.sel(statistic=list(QUANTILES)).values[..., None]).mean(axis=-1)
    assert (np.abs(below - LEVELS) < 4.5 * np.sqrt(2 * LEVELS * (1 - LEVELS) / PATHS)).all()


@pytest.mark.parametrize("model", ["dlnm-ll", "pooled"])
def test_weekly_annual_and_closing_quantiles_are_those_of_brute_force(model):
    fit = fit_model(synthetic(regions=2, weeks=260, deaths=15), Settings(model=model))
    end = iso_years(fit.dataset.weeks[-1:])[0] + 3
    scenarios = [Scenario.warming_path(name, f"{degrees}@{end}") for name, degrees in (("low", 0), ("high", 3))]
    result = project(fit, scenarios, Settings(paths=PATHS))
    (low, _), (high, heat) = brute_force(fit, scenarios, result.weeks)
    cell = {"scenario": 1, "region": REGION, "age_group": AGE}
    assert_summarises(result.weekly["rate"].isel(cell), high)
    years = result.closing_years_of("high")
    in_year = iso_years(result.weeks) == years[:, None]
    weights = in_year / in_year.sum(axis=1, keepdims=True)
    people = 52 * fit.dataset.exposure[REGION, AGE, -1]
    in_summer = result.summer.isel(region=REGION).sel(month=months(result.weeks - 3 * DAY)).values[:, None]
    for side, name, part, weekly in (
        ("level", "rate", {}, high),
        ("difference", "rate", {}, high - low),
        ("level", "deaths", {"part": "heat"}, people * heat),
        ("difference", "deaths", {"part": "summer"}, people * in_summer * (high - low)),
    ):
        annual, closing = (
            getattr(outcome, side)[name].isel(cell).sel(part) for outcome in (result.annual, result.closing)
        )
        assert_summarises(annual.sel(year=years), weights @ weekly)
        assert_summarises(closing, (weights @ weekly).mean(axis=0))


@given(st.integers(0, 10_000), st.integers(1, 20), st.floats(0.001, 0.5))
def test_a_mixtures_quantiles_have_their_probabilities_however_far_apart_its_parts_lie(seed, runs, size):
    rng = np.random.default_rng(seed)
    means, sizes = rng.normal(0, 0.3, (runs, 5)), size * rng.uniform(0.5, 2, (runs, 5))
    quantiles = of_lognormal_mixture(means, sizes**2)[:, 1:]
    below = stats.norm.cdf(np.log(quantiles), means[..., None], sizes[..., None]).mean(axis=0)
    assert below == pytest.approx(np.tile(LEVELS, (5, 1)), abs=5e-4)


@given(st.integers(20, 600))
def test_the_quantiles_of_paths_are_numpys(count):
    paths = np.random.default_rng(count).normal(size=(3, count))
    assert of_paths(paths)[:, 1:] == pytest.approx(np.quantile(paths, LEVELS, axis=1).T, abs=1e-6)


def test_the_annuity_between_the_interest_nodes_is_that_of_a_simulation_at_that_rate(example_fit, monkeypatch):
    scenarios = [Scenario.warming_path(name, f"{degrees}@2023") for name, degrees in (("low", 0), ("high", 3))]
    settings, between = Settings(paths=2000), np.array([0.4, 2, 4.5, 8, 12, 16, 19.2])
    result = project(example_fit, scenarios, settings)
    for module in ("region", "tally"):
        monkeypatch.setattr(f"climort_engine.projection.{module}.INTEREST_NODES", between)
    direct, annuity = project(example_fit, scenarios, settings), result.life_measures[-1]
    for percent in between:
        moved = result.at_interest(percent)
        assert moved.settings.interest == percent
        for side in ("level", "difference"):
            exact = getattr(direct.closing, side)["annuity_factor"].sel(interest=percent, scenario="high")
            ours = moved.life(getattr(moved.closing, side), annuity).sel(scenario="high")
            spread = (exact.sel(statistic="upper") - exact.sel(statistic="lower")) / 3.92
            errors = abs(ours - exact) / (spread / np.sqrt(settings.paths))
            assert errors.sel(statistic="mean").max() < 0.1
            # Paths change places from rate to rate, so the direct quantiles carry some simulation error of their own.
            in_standard_errors = errors.sel(statistic=list(QUANTILES)) / QUANTILE_ERRORS
            assert in_standard_errors.mean() < 0.3
            assert in_standard_errors.max() < 1


def test_the_interest_nodes_span_the_setting_and_give_the_closed_form():
    for outside in (INTEREST_NODES[0] - 0.01, INTEREST_NODES[-1] + 0.01):
        with pytest.raises(InputError, match="nterest"):
            Settings(interest=outside)
    factors = annuity_factor(np.full((111, 1), 0.05), 65, INTEREST_NODES / 100)[:, 0]
    assert factors == pytest.approx(1 / (0.05 + np.log1p(INTEREST_NODES / 100)), rel=1e-5)
