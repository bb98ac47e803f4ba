"""In format 1, a projection's year axis ended with the closing years' average, and its deaths' ages with a total."""

from typing import Any

import numpy as np
import xarray as xr

from climort_engine.common.arrays import Array
from climort_engine.project_file.groups import Groups
from climort_engine.project_file.version_1.records import Record

_PLACE = ("scenario", "region")
_ENDS = ["first", "last"]


def converted(record: Record) -> Groups:
    labels = {
        "scenario": list(record.scenarios),
        "region": list(record.dataset.regions),
        "age_group": list(record.dataset.ages),
        "week": record.weeks,
        "year": record.years,
        "month": np.arange(1, 13),
        "part": ["all", "winter", "summer", "heat", "cold", "total"],
        "from_age": [measure.age for measure in record.life_measures[:-1]],
        "interest": xr.Variable("interest", [float(record.settings.interest)], {"units": "% a year"}),
        "statistic": ["mean", "lower", "p10", "p25", "p50", "p75", "p90", "upper"],
    }
    rate_units = "deaths a week" if record.dataset.population is None else "deaths a person-year"

    def labelled(array: Array, *axes: str, **attrs: Any) -> xr.DataArray:
        return xr.DataArray(array, {axis: labels[axis] for axis in axes}, axes, attrs=attrs)

    def outcomes(side: str, years: slice | int, *period: str) -> xr.Dataset:
        def summary(array: Array, *axes: str, **attrs: Any) -> xr.DataArray:
            return labelled(array, *_PLACE, *period, *axes, "statistic", **attrs)

        rates, deaths, life = (getattr(old, side)[:, :, years] for old in (record.rates, record.deaths, record.life))
        variables = {
            "rate": summary(rates, "age_group", units=rate_units),
            "deaths": summary(deaths[..., :-1, :, :], "age_group", "part", units="deaths a year"),
            "total_deaths": summary(deaths[..., -1, :, :], "part", units="deaths a year"),
        }
        if record.life_measures:
            annuity = {"units": "value of 1 a year", "from_age": record.life_measures[-1].age}
            variables["life_expectancy"] = summary(life[..., :-1, :], "from_age", units="years")
            variables["annuity_factor"] = summary(life[..., -1:, :], "interest", **annuity)
        return xr.Dataset(variables)

    weekly = {
        "rate": labelled(record.weekly, *_PLACE, "age_group", "week", "statistic", units=rate_units),
        "climate_component": labelled(record.climate_component, *_PLACE, "age_group", "week", units="log rate"),
    }
    slope_error = np.sqrt(record.trend.covariance[..., 1, 1])
    trend = {"slope": record.trend.slope, "slope_error": slope_error, "walk": record.trend.walk}
    subjects, sentences = np.array(record.assumptions, str).T
    basis = {
        "closing_years": labelled(record.closing, "scenario", "year"),
        "summer": labelled(record.summer, "region", "month"),
        "assumption_of": ("assumption", subjects),
        "assumption_text": ("assumption", sentences),
    }
    return {
        "weekly": xr.Dataset(weekly),
        "annual": outcomes("value", slice(-1), "year"),
        "annual_difference": outcomes("difference", slice(-1), "year"),
        "closing": outcomes("value", -1),
        "closing_difference": outcomes("difference", -1),
        "trend": xr.Dataset(
            {name: labelled(part, "region", "age_group", units="log rate a year") for name, part in trend.items()}
        ),
        "checks": _checks(record.checks),
        "basis": xr.Dataset(basis, attrs={"with_climate": record.with_climate}),
    }


def _checks(checks: tuple[tuple[Record, ...], ...]) -> xr.Dataset:
    """They looked only at a scenario's start, so they have no faults and no eras."""

    def field(name: str, *axes: str) -> xr.Variable:
        return xr.Variable((*_PLACE, *axes), np.array([[getattr(check, name) for check in row] for row in checks]))

    def absent(fill: object, **sizes: int) -> xr.Variable:
        return xr.Variable((*_PLACE, *sizes), np.full((len(checks), len(checks[0]), *sizes.values()), fill))

    years = np.unique(np.concatenate([check.years for row in checks for check in row]))
    yearly = absent(np.nan, year=len(years))
    for s, row in enumerate(checks):
        for r, check in enumerate(row):
            yearly.data[s, r, np.searchsorted(years, check.years)] = check.yearly
    variables = {
        **{name: field(name, "month") for name in ("observed", "given", "used")},
        **{name: field(name) for name in ("believable", "below", "above")},
        "severity": absent(0.0),
        "drifts": absent(False),
        "compared": field("compared", "end"),
        "yearly": yearly,
        "faults": absent("", fault=0),
        "has_eras": absent(False),
        "era_means": absent(np.nan, era=2, month=12),
        "era_years": absent(0, era=2, end=2),
    }
    return xr.Dataset(variables, {"month": np.arange(1, 13), "year": years, "era": _ENDS, "end": _ENDS})
