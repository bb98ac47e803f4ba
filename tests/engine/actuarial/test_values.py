"""Factors and values, against closed forms, the answer, and a valuation done here from the exported factors."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr

from climort_engine.actuarial.base_table import own_table
from climort_engine.actuarial.factors import Factors
from climort_engine.actuarial.valuation import cohort_values
from climort_engine.common.settings import Settings
from tests.support import batch, set_flags

AGES = np.arange(20, 116)
GOMPERTZ = -np.expm1(-2e-5 * np.exp(0.1 * AGES) * np.expm1(0.1) / 0.1)
POLICIES = [
    (66, 1000, "annuity", "Nordhaven"),
    (50, 80_000, "assurance", "Nordhaven"),
    (66, 500, "annuity", "Nordhaven"),
]


def test_a_constant_force_has_closed_forms():
    expectancy, annuity, assurance = cohort_values(np.full(900, 1 - np.exp(-0.025)), np.full((900, 1), 2.0), 4)[:, 0]
    assert expectancy == pytest.approx(20, abs=0.005)
    assert annuity == pytest.approx(1 / (1 - np.exp(-0.05) / 1.04))
    assert assurance == pytest.approx(1 - 0.04 / 1.04 * annuity)


def test_under_gompertz_a_factor_is_a_shift_in_age():
    older, heavier = (
        cohort_values(GOMPERTZ[48:], np.ones((48, 1)), 3),
        cohort_values(GOMPERTZ[45:], np.full((51, 1), np.e**0.3), 3),
    )
    assert heavier == pytest.approx(older, rel=1e-6)


def test_the_own_table_starts_at_todays_rates_and_improves_at_the_chosen_pace(example_fit):
    level, improving = (own_table(example_fit, 0, Settings(improvement=pace)) for pace in (0, 2))
    today, later = (-np.log1p(-each.dying[:, each.years == 2028][:, 0]) for each in (level, improving))
    # Today is the middle of 2017 to 2019. Improvement is whole up to 85, and gone at 110.
    assert (later / today)[np.array([40, 85, 110]) - 20] == pytest.approx([0.98**10, 0.98**10, 1])
    assert today[65 - 20 : 75 - 20].mean() == pytest.approx(example_fit.dataset.rates[0, 1, -156:].mean(), rel=0.05)


def test_a_factors_limits_hold_the_middle_95_per_cent(example):
    draws = np.r_[0.05, np.linspace(0, 0.1, 1001)]
    labels = {"scenario": ["s"], "region": ["r"], "cause": ["heat", "cold"], "age_group": list(example.ages)}
    changes = xr.DataArray(
        np.tile(draws, (1, 1, 2, 4, 2, 1)),
        labels | {"year": [2020, 2030], "first_year": 2020, "last_year": 2030},
        (*labels, "year", "draw"),
    )
    lower, upper = Factors(example, changes, xr.Dataset(), xr.Dataset(), "heat", ()).limits("s", 0)
    assert (lower, upper) == (pytest.approx(1.0025), pytest.approx(1.0975))


@pytest.fixture(scope="module")
def out(tmp_path_factory, example):
    folder = tmp_path_factory.mktemp("values")
    pd.DataFrame({"age": AGES, "qx": GOMPERTZ}).to_csv(folder / "table.csv", index=False)
    policies = pd.DataFrame(POLICIES, columns=["age", "amount", "kind", "region"]).assign(region=example.regions[0])
    policies.to_csv(folder / "policies.csv", index=False)
    outcome = batch(
        *("run", "--example", "--model", "pooled", "--answer-only", "--out", folder, "--save", folder / "p.climort"),
        *("--warming", "same=0@2070", "--warming", "warm=3@2070"),
        *("--life-table", folder / "table.csv", "--portfolio", folder / "policies.csv"),
        *set_flags(interest=2, answer_years="2058:2062"),
    )
    assert outcome.code == 0, outcome.err
    return folder


def by_hand(factors, age):
    """Year by year, as a valuation model would."""
    alive, annuity, assurance = 1.0, 0.0, 0.0
    for years, qx in enumerate([*GOMPERTZ[age - 20 : -1], 1]):
        factor = factors.loc[min(age + years, 110), min(factors.columns[0] + years, factors.columns[-1])]
        annuity += alive / 1.02**years
        assurance += alive * (1 - (1 - qx) ** factor) / 1.02 ** (years + 1)
        alive *= (1 - qx) ** factor
    return {"annuity": annuity, "assurance": assurance}


def test_values_are_those_of_a_valuation_from_the_workbook(out, example):
    region, sheets = example.regions[0], openpyxl.load_workbook(out / "mortality_factors.xlsx").sheetnames
    sheet = next(name for name in sheets if "warm" in name and region in name)
    factors = pd.read_excel(out / "mortality_factors.xlsx", sheet, index_col=0, engine="calamine")
    lives = pd.read_csv(out / "liabilities.csv").set_index(["scenario", "region", "age", "measure"])
    for measure, expected in by_hand(factors, 65).items():
        row = lives.loc["warm", region, 65, measure]
        assert (row["value"], row["base"]) == pytest.approx((expected, by_hand(factors * 0 + 1, 65)[measure]), rel=1e-7)
        assert row["lower"] < row["change_percent"] < row["upper"]
    money = pd.read_csv(out / "portfolio_value.csv").set_index(["scenario", "kind"])
    expected = sum(amount * by_hand(factors, age)[kind] for age, amount, kind, _ in POLICIES)
    assert money.loc[("warm", "total"), "value"] == pytest.approx(expected, rel=1e-7)
    assert money.loc[("same", "total"), "change"] == pytest.approx(0, abs=1e-3)


def test_factors_give_the_answers_change_and_are_smooth(out, example):
    factors = pd.read_csv(out / "mortality_factors.csv").query(f"region == '{example.regions[0]}'")
    assert factors.query("scenario == 'same'")[["factor", "lower", "upper"]].to_numpy() == pytest.approx(1, abs=1e-6)
    warm = factors.query("scenario == 'warm'")
    assert (warm["heat_factor"] + warm["cold_factor"] - 1).to_numpy() == pytest.approx(
        warm["factor"].to_numpy(), abs=1e-6
    )
    assert (warm["outside_data"] == (warm["age"] < 20)).all()
    answer = pd.read_csv(out / "answer.csv").set_index(["scenario", "region", "age_group", "cause"])
    for cause in ("heat", "cold"):
        row, grid = (
            answer.loc["warm", example.regions[0], "75-84", cause],
            warm.pivot(index="age", columns="year", values=f"{cause}_factor"),
        )
        assert grid.loc[75:84, 2060].mean() - 1 == pytest.approx(row["change"] / row["all_deaths"], rel=0.06)
        assert max(np.abs(np.diff(grid, 2, axis=axis)).max() for axis in (0, 1)) < 0.04 * np.abs(grid - 1).max().max()


def test_heat_alone_takes_no_credit_for_winter_and_needs_no_new_factors(out, tmp_path):
    outcome = batch(
        "run",
        "--project",
        out / "p.climort",
        "--answer-only",
        "--life-table",
        out / "table.csv",
        *set_flags(factor_causes="heat"),
        "--out",
        tmp_path,
    )
    assert "Working out the mortality factors" not in outcome.err
    annuities = pd.read_csv(tmp_path / "liabilities.csv").query("scenario == 'warm' and measure == 'annuity'")
    assert (annuities["change_percent"] < 0).all()
    assert (tmp_path / "portfolio_value.csv").exists()


def test_a_policy_in_an_unknown_region_names_its_row(out, tmp_path):
    (tmp_path / "p.csv").write_text("age,amount,kind,region\n70,5,annuity,\n70,5,annuity,Atlantis\n")
    outcome = batch(
        "run", "--project", out / "p.climort", "--answer-only", "--portfolio", tmp_path / "p.csv", "--out", tmp_path
    )
    assert "p.csv, row 3: “Atlantis” is not among the regions" in outcome.err
