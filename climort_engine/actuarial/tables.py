"""Factors, values and hot years as tidy tables."""

import numpy as np
import pandas as pd
import xarray as xr

from climort_engine.actuarial.factors import Factors
from climort_engine.actuarial.valuation import Valuation
from climort_engine.effects.single_ages import AGES
from climort_engine.effects.tables import long_table


def mortality_factors(factors: Factors) -> pd.DataFrame:
    regions, parts = range(len(factors.dataset.regions)), []
    for scenario in factors.scenarios:
        axes = {
            "scenario": [scenario],
            "region": factors.dataset.regions,
            "age": AGES,
            "year": factors.years_of(scenario),
        }
        factor, heat, cold = (
            np.array([[factors.grid(scenario, r, causes) for r in regions]]) for causes in ("", "heat", "cold")
        )
        lower, upper = np.array([factors.limits(scenario, r) for r in regions]).swapaxes(0, 1)[:, None]
        parts.append(long_table(axes, factor=factor, lower=lower, upper=upper, heat_factor=heat, cold_factor=cold))
    table = pd.concat(parts, ignore_index=True)
    return table.assign(outside_data=factors.outside_data[table["age"].to_numpy(int)])


def _flat(columns: dict[str, xr.DataArray], *keys: str) -> pd.DataFrame:
    table = xr.Dataset(columns).to_dataframe(list(keys)).reset_index()
    return table[[*keys, *columns]]


def _ends(summary: xr.DataArray, *names: str) -> dict[str, xr.DataArray]:
    return {name: summary.isel(statistic=at, drop=True) for at, name in enumerate(names)}


def _in_percent(values: xr.Dataset) -> xr.DataArray:
    return 100 * values["change"] / values["base"].where(values["base"] != 0)


def liabilities(valuation: Valuation) -> pd.DataFrame:
    lives = valuation.lives
    columns = {"base": lives["base"], "value": lives["value"]} | _ends(
        _in_percent(lives), "change_percent", "lower", "upper"
    )
    return _flat(columns, "scenario", "region", "age", "measure")


def portfolio_value(valuation: Valuation) -> pd.DataFrame:
    money = valuation.portfolio
    assert money is not None
    columns = {"base": money["base"], "value": money["value"]} | _ends(
        money["change"], "change", "change_lower", "change_upper"
    )
    return _flat(columns | _ends(_in_percent(money), "change_percent", "lower", "upper"), "scenario", "kind")


def _heat(heat: xr.Dataset) -> dict[str, xr.DataArray]:
    columns = _ends(heat["heat_deaths"], "heat_deaths", "lower", "upper")
    return columns | {"percent_of_deaths": 100 * columns["heat_deaths"] / heat["all_deaths"]}


def hot_years(factors: Factors) -> pd.DataFrame:
    hot = factors.hot_years
    beyond = {"extrapolated": hot["return_period"] > hot["summers"], "summers": hot["summers"]}
    return _flat(_heat(hot) | beyond, "scenario", "region", "return_period")


def worst_summer(factors: Factors) -> pd.DataFrame:
    return _flat({"year": factors.worst_summers["year"]} | _heat(factors.worst_summers), "scenario", "region")
