from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from climort_engine import api
from climort_engine.basis.spline import natural_basis
from climort_engine.common.arrays import Z_95
from climort_engine.common.messages import InputError
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import DAY, time_of_year
from climort_engine.data.assemble import assemble
from climort_engine.data.daily import DailyDeaths
from climort_engine.effects.attribution import Attribution
from climort_engine.effects.risk import RiskCurve
from climort_engine.files.read import read_file
from climort_engine.models.catalogue import fit_model
from climort_engine.models.two_stage.bases import time_spline
from climort_engine.models.two_stage.meta_analysis import MetaAnalysis
from tests.daily import beside_the_standard, summed_to_weeks
from tests.fits import tables_of
from tests.support import INVENTED, batch, from_r, reference, set_flags, shared

TWO_STAGE = Settings(model="two-stage")
START = np.datetime64("2001-01-01")


@pytest.fixture(scope="module")
def files():
    return {kind: read_file(kind, INVENTED / "daily" / f"{kind}.csv.gz") for kind in ("deaths", "climate")}


@pytest.fixture(scope="module")
def real_files(tmp_path_factory):
    folder, table = tmp_path_factory.mktemp("daily"), pd.read_csv(shared("data/daily/places.csv.gz"))
    table.drop(columns="mean").to_csv(folder / "deaths.csv", index=False)
    table.drop(columns="deaths").to_csv(folder / "climate.csv", index=False)
    return {kind: read_file(kind, folder / f"{kind}.csv") for kind in ("deaths", "climate")}


def assert_rs_numbers(files, curves, lags):
    tables = tables_of(fit_model(assemble(list(files.values()), TWO_STAGE), TWO_STAGE.changed({"centre": 15})))
    for name, theirs in (
        ("first_stage_risk", curves.query("stage == 'first'")),
        ("cumulative_risk", curves.query("stage == 'blup'")),
        ("lag_risk", lags),
    ):
        joined = theirs.merge(tables[name], on=[key for key in ("region", "exposure", "lag") if key in theirs])
        # R's also lie beyond the observed weather.
        assert len(joined) > 0.75 * len(theirs)
        for column in ("log_rr", "std_error"):
            assert joined[f"{column}_y"].to_numpy() == pytest.approx(joined[f"{column}_x"].to_numpy(), abs=1e-5)
    dispersion = tables["first_stage"].set_index("region")["dispersion"]
    assert dispersion.to_dict() == pytest.approx(lags.groupby("region")["dispersion"].first().to_dict())


def test_invented_daily_deaths_give_rs_numbers(files):
    assert_rs_numbers(files, from_r("daily_cumulative_risk"), from_r("daily_lag_risk"))


def test_real_daily_deaths_give_rs_numbers(real_files):
    assert_rs_numbers(real_files, reference("daily/cumulative_risk"), reference("daily/lag_risk"))


def test_weekly_sums_agree_with_the_daily_consensus():
    by_measure = beside_the_standard(TWO_STAGE).groupby("measure")
    assert by_measure["ratio"].median().between(0.9, 1.1).all()
    assert (by_measure["inside"].sum() >= 9).all()


def test_the_banded_time_spline_is_a_natural_spline():
    days = np.r_[0:400, 700:1000]
    knots = np.quantile(days, np.linspace(0, 1, 16))
    ours, dense = time_spline(days, days, 8).toarray(), natural_basis(days * 1.0, knots)
    assert ours.shape == dense.shape
    assert ours @ np.linalg.lstsq(ours, dense)[0] == pytest.approx(dense, abs=1e-9)


def test_the_meta_analysis_has_its_closed_form_when_errors_are_equal():
    rng = np.random.default_rng(3)
    estimates, error = rng.normal(size=(40, 3)) @ rng.normal(size=(3, 3)) * 3, 0.05 * np.eye(3)
    analysis = MetaAnalysis.of(estimates, np.tile(error, (40, 1, 1)))
    assert analysis.between == pytest.approx(np.cov(estimates.T) - error, abs=1e-4)
    q, freedom, _, i_squared = analysis.heterogeneity()
    assert (q, freedom, i_squared) == pytest.approx((39 * np.trace(np.cov(estimates.T)) / 0.05, 117, 1 - 117 / q))


def known_curve(seed, daily, deaths=40, years=8):
    """The truth has the model's form. Returns the dataset, and the true log risk as a function."""
    rng, days = np.random.default_rng(seed), START + np.arange(365 * years) * DAY
    winter, lags = np.cos(2 * np.pi * time_of_year(days)), np.arange(22)
    mean = 13 - 8 * winter + lfilter([1], [1, -0.8], rng.normal(0, 1.9, len(days)))
    knots = np.percentile(mean, [0, 10, 75, 90, 100])

    def log_risk(exposure):
        return natural_basis(exposure, knots) @ [0.35, 0.15, 0, 0.04, 0.45]

    weather = lfilter(np.exp(-lags / 4) / np.exp(-lags / 4).sum(), [1], log_risk(mean))
    counts = rng.poisson(deaths * np.exp(weather + 0.08 * winter + 0.03 * np.sin(np.arange(len(days)) / 200))) * 1.0
    dataset = summed_to_weeks("A", START, counts, mean)
    return replace(dataset, daily=(DailyDeaths(START, counts[None]),) * daily), log_risk


def covered(dataset, log_risk):
    curve = RiskCurve.of(fit_model(dataset, TWO_STAGE.changed({"centre": 18})), 0, 0)
    exposures = np.percentile(dataset.climate[0].mean, [1, 10, 50, 97, 99])
    risk = curve.cumulative(exposures)
    return np.abs(risk.estimate - log_risk(exposures) + log_risk(np.array(18.0))) <= Z_95 * risk.std_error


@pytest.mark.parametrize("daily", [True, False])
def test_intervals_cover_a_known_curve(daily):
    assert 0.91 <= np.mean([covered(*known_curve(seed, daily)) for seed in range(50)]) <= 0.985


@pytest.mark.parametrize("daily", [True, False])
def test_excluded_weeks_and_gaps_play_no_part(daily):
    dataset, log_risk = known_curve(1, daily)
    dataset.excluded[100:220] = True
    dataset.deaths[..., 300:303] = np.nan
    before = fit_model(dataset, TWO_STAGE).effects[0].coefficients
    dataset.deaths[..., 100:220] *= 9
    for of_days in dataset.daily:
        of_days.deaths[:, 700:1540] *= 9
    assert fit_model(dataset, TWO_STAGE).effects[0].coefficients == pytest.approx(before)
    assert covered(dataset, log_risk).sum() >= 4


def test_small_counts_give_no_wild_number(real_files):
    readings = read_file("deaths", shared("data/daily/italy_by_age.csv.gz")), real_files["climate"]
    fit = fit_model(assemble(readings, TWO_STAGE), TWO_STAGE)
    assert (fit.details["curve_from"] == "own deaths").all()
    risks = tables_of(fit)["cumulative_risk"].query("age_group == '0-44'")
    assert risks["log_rr"].abs().max() < 1.5


@pytest.mark.parametrize(("regions", "source"), [(1, "ages 65+"), (3, "other regions")])
def test_a_cell_without_enough_deaths_is_named_and_borrows(regions, source):
    parts = [known_curve(seed, daily=False)[0] for seed in range(regions)]
    deaths = np.concatenate([part.deaths for part in parts]).repeat(2, axis=1)
    deaths[0, 0] = np.random.default_rng(0).poisson(0.05, deaths.shape[2])
    climate = tuple(part.climate[0] for part in parts)
    dataset = replace(parts[0], regions=tuple("ABC"[:regions]), ages=("0-64", "65+"), deaths=deaths, climate=climate)
    fit = fit_model(dataset, TWO_STAGE)
    assert any(f"A 0-64 takes that of {source}" in notice.text for notice in fit.notices)
    attributable = Attribution.of(fit, 0).by_age.all_years["deaths"].sel(age_group="0-64")
    assert np.abs(attributable).max() < 0.3 * deaths[0, 0].sum()
    with pytest.raises(InputError, match="A has too few deaths"):
        fit_model(replace(dataset.only(0), ages=("0-64",), deaths=deaths[:1, :1]), TWO_STAGE)


def test_daily_deaths_stay_daily_in_a_project_and_the_answer_needs_no_forecast(files, tmp_path):
    settings = Settings(regions="Town A,Town B")
    api.save_project(api.Analysis(tuple(files.values()), settings=settings), tmp_path / "p.climort")
    flags = [*set_flags(exposure_knots="10,50,90", time_df=7), "--warming", "w=2@2050", "--out", tmp_path]
    ended = batch(
        "run", "--project", tmp_path / "p.climort", "--model", "two-stage", "--save", tmp_path / "p.climort", *flags
    )
    assert (ended.code, "has no forecast" in ended.err) == (0, True)
    assert set(pd.read_csv(tmp_path / "first_stage.csv")["counts"]) == {"daily"}
    heat = pd.read_csv(tmp_path / "answer.csv").query("scenario == 'w' and cause == 'heat'")
    assert (heat["change"] > 0).all()
    opened = api.open_project(tmp_path / "p.climort")
    again = api.tables(api.run(replace(opened, settings=opened.settings.changed({"time_df": 8}))))
    assert set(again["first_stage"]["counts"]) == {"daily"}
