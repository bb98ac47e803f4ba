import pandas as pd
import pytest

from tests.support import batch, file_flags, file_of, set_flags, warmer_file

COLUMNS = {
    "fitted": "region,age_group,week,observed_rate,fitted_rate,climate_loading",
    "age_parameters": "region,age_group,a,b",
    "time_factors": "region,week,value",
    "convergence": "iteration,parameter,change",
    "wave_coefficients": "region,age_group,term,estimate,std_error,p_value",
    "cumulative_risk": "region,age_group,exposure,log_rr,std_error",
    "lag_risk": "region,age_group,exposure,lag,log_rr,std_error",
    "projection_weekly": "scenario,region,age_group,week,mean,lower,upper,climate_component",
    "projection_annual": "scenario,region,age_group,year,mean,lower,upper",
    "projection_difference": "scenario,region,age_group,year,mean,lower,upper",
}


def test_a_run_from_files_writes_every_table(tmp_path):
    scenarios = [f"--scenario={name}={warmer_file(tmp_path, degrees)}" for name, degrees in (("low", 0), ("high", 1))]
    outcome = batch("run", *file_flags("invented"), *scenarios, *set_flags(paths=200), "--out", tmp_path)
    assert outcome.code == 0
    assert "Brill has no cold-wave days" in outcome.err
    for name, columns in COLUMNS.items():
        table = pd.read_csv(tmp_path / f"{name}.csv")
        assert ",".join(table.columns).startswith(columns)
        assert len(table)


@pytest.mark.parametrize(("extremes", "exclude"), [(True, "2017-W10:2018-W20"), (False, "")])
def test_a_fit_follows_the_weeks_and_the_weather_that_it_is_given(tmp_path, extremes, exclude):
    weather = pd.read_csv(file_of("invented", "climate"))
    weather.drop(columns=[] if extremes else ["min", "max"]).to_csv(tmp_path / "weather.csv", index=False)
    flags = [*file_flags("invented")[:-1], tmp_path / "weather.csv", *set_flags(exclude=exclude)]
    outcome = batch("run", *flags, "--out", tmp_path)
    assert outcome.code == 0
    assert ("Without daily minima and maxima" in outcome.err) != extremes
    fitted = pd.read_csv(tmp_path / "fitted.csv")
    assert (fitted["observed_rate"] / fitted["fitted_rate"]).median() == pytest.approx(1, abs=0.02)
    assert fitted["week"].between("2017-W10", "2018-W20").any() == (not exclude)


def test_the_example_is_labelled_synthetic_in_every_file(tmp_path):
    assert batch("run", "--example", *set_flags(paths=50), "--out", tmp_path).code == 0
    labels = {label for path in tmp_path.glob("*.csv") for label in pd.read_csv(path)["data"]}
    assert labels == {"synthetic"}


@pytest.mark.parametrize(
    ("kind", "edit", "words"),
    [
        ("deaths", lambda table: table.drop(columns="deaths"), ["deaths.csv", "column"]),
        (
            "deaths",
            lambda table: table.assign(deaths=table["deaths"].mask(table.index == 5, -3)),
            ["row 7", "negative"],
        ),
        (
            "climate",
            lambda table: table.assign(date=table["date"].str.replace("201", "197", n=1)),
            ["misses the deaths"],
        ),
    ],
)
def test_bad_input_exits_2_with_a_plain_message(tmp_path, kind, edit, words):
    flags = file_flags("invented")
    at = flags.index(f"--{kind}") + 1
    edit(pd.read_csv(flags[at])).to_csv(tmp_path / f"{kind}.csv", index=False)
    flags[at] = tmp_path / f"{kind}.csv"
    outcome = batch("run", *flags, "--out", tmp_path / "out")
    assert outcome.code == 2
    assert all(word in outcome.err for word in words)


def test_the_folder_keeps_no_table_of_an_earlier_run_and_loses_no_file_of_the_users(tmp_path):
    flags = ["run", "--example", "--warming=a=1@2022", *set_flags(paths=20, folds=1), "--out", tmp_path]
    batch(*flags, "--validate=seasonal")
    assert (tmp_path / "validation.csv").exists()
    mine = {tmp_path / name for name in ("wave_comparison.csv", "notes.csv", "report.pdf")}
    for path in mine:
        path.write_text("my,own\n1,2\n")
    outcome = batch(*flags)
    assert not (tmp_path / "validation.csv").exists()
    assert all(path.exists() for path in mine)
    assert "still holds report.pdf" in outcome.err
