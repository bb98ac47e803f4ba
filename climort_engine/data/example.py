"""Invented data with a known response to heat and cold: for a first look, and as a truth to test against."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array
from climort_engine.common.weeks import DAY, WEEK, WEEKS_PER_YEAR, iso_years, time_of_year, years_between
from climort_engine.data.inputs import Scenario
from climort_engine.files.reading import Reading


@dataclass(frozen=True)
class _Place:
    average: float
    seasonal_swing: float
    safest: float
    people: int


REGIONS = {
    "Highmoor": _Place(average=8.5, seasonal_swing=13.5, safest=15.0, people=2_600_000),
    "Port Selene": _Place(average=16.0, seasonal_swing=11.5, safest=20.0, people=4_200_000),
    "Vale of Arden": _Place(average=12.0, seasonal_swing=12.5, safest=17.0, people=3_300_000),
}
WHERE = ("Highmoor=56 -4 @Scotland", "Port Selene=39.5 -0.4 @Valencia", "Vale of Arden=47 5 @Burgundy")
"""Real places whose warming the invented ones borrow."""
# Each age group's share of the people, yearly death rate, and sensitivity to the weather.
AGES = {
    "20-64": (0.72, 0.003, 0.45),
    "65-74": (0.145, 0.016, 0.75),
    "75-84": (0.095, 0.045, 1.0),
    "85+": (0.04, 0.15, 1.3),
}
SCENARIO_WARMING = {"Low warming (synthetic)": 0.8, "High warming (synthetic)": 3.0}
IMPROVEMENT = 0.008
LAG_WEIGHTS = np.exp(-np.arange(22) / 8) / np.exp(-np.arange(22) / 8).sum()
WEEKS = np.arange(np.datetime64("2012-01-08"), np.datetime64("2019-12-30"), WEEK)
_OBSERVED_DAYS = np.arange(np.datetime64("2011-12-01"), np.datetime64("2020-01-01"))
_SCENARIO_DAYS = np.arange(np.datetime64("2019-12-01"), np.datetime64("2046-01-01"))


def true_log_risk(region: str, age: str, exposure: Array) -> Array:
    """The cumulative log relative risk against the region's safest exposure."""
    # A rounded V: straight in the tails, as measured risk curves tend to be.
    return AGES[age][2] * 0.27 * np.log(np.cosh((exposure - REGIONS[region].safest) / 11))


def _persistent_noise(rng: np.random.Generator, length: int, persistence: float, size: float) -> Array:
    memory = persistence ** np.arange(60) * size * np.sqrt(1 - persistence**2)
    return np.convolve(rng.standard_normal(length + 59), memory, "valid")


def _weather(rng: np.random.Generator, region: str, days: Array) -> pd.DataFrame:
    place = REGIONS[region]
    season = -place.seasonal_swing * np.cos(2 * np.pi * (time_of_year(days) - 0.05))
    mean = place.average + season + _persistent_noise(rng, len(days), 0.8, 3.6)
    below, above = rng.normal(8, 1.2, (2, len(days)))
    return pd.DataFrame({"region": region, "date": days, "mean": mean, "min": mean - below, "max": mean + above}).round(
        {"mean": 1, "min": 1, "max": 1}
    )


def example_readings(seed: int = 1) -> tuple[Reading, ...]:
    rng = np.random.default_rng(seed)
    years = iso_years(WEEKS)
    lagged_days = ((WEEKS - _OBSERVED_DAYS[0]) // DAY)[:, None] - np.arange(len(LAG_WEIGHTS))
    elapsed = years_between(WEEKS[0], WEEKS)
    shared_shocks = _persistent_noise(rng, len(WEEKS), 0.3, 0.02)
    tables: dict[str, list[pd.DataFrame]] = {"deaths": [], "population": [], "climate": []}
    for region, place in REGIONS.items():
        weather = _weather(rng, region, _OBSERVED_DAYS)
        tables["climate"].append(weather)
        shocks = shared_shocks + _persistent_noise(rng, len(WEEKS), 0.3, 0.012)
        for age, (share, rate, sensitivity) in AGES.items():
            people = np.round(place.people * share * (1 + 0.01 * sensitivity) ** (years - years[0]))
            climate = true_log_risk(region, age, weather["mean"].to_numpy())[lagged_days] @ LAG_WEIGHTS
            expected = people / WEEKS_PER_YEAR * rate * (1 - IMPROVEMENT) ** elapsed * np.exp(climate + shocks)
            cell = {"region": region, "age_group": age}
            tables["deaths"].append(pd.DataFrame({**cell, "week_ending": WEEKS, "deaths": rng.poisson(expected) * 1.0}))
            tables["population"].append(pd.DataFrame({**cell, "year": years, "population": people}).drop_duplicates())
    return tuple(
        Reading(kind, f"Synthetic {kind}", pd.concat(parts, ignore_index=True), synthetic=True, measure="utci")
        for kind, parts in tables.items()
    )


def example_scenarios(seed: int = 1) -> tuple[Scenario, ...]:
    rng = np.random.default_rng([seed, 1])
    weather = pd.concat([_weather(rng, region, _SCENARIO_DAYS) for region in REGIONS], ignore_index=True)
    ramp = np.tile(np.linspace(0, 1, len(_SCENARIO_DAYS)), len(REGIONS))
    scenarios = []
    for name, warming in SCENARIO_WARMING.items():
        table = weather.assign(**{column: weather[column] + warming * ramp for column in ("mean", "min", "max")})
        scenarios.append(Scenario(name, (Reading("climate", name, table, synthetic=True, measure="utci"),)))
    return tuple(scenarios)
