"""A projection's labelled arrays, blank until each region fills its part."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from climort_engine.data.dataset import Dataset
from climort_engine.effects import life_table
from climort_engine.projection.horizon import Horizon
from climort_engine.projection.interest import INTEREST_NODES
from climort_engine.projection.result import PARTS, Outcome
from climort_engine.projection.summary import STATISTICS


class Tally:
    def __init__(self, dataset: Dataset, scenarios: Sequence[str], horizon: Horizon) -> None:
        measures = life_table.measures_for(dataset)
        self._labels: dict[str, Any] = {
            "scenario": list(scenarios),
            "region": list(dataset.regions),
            "age_group": list(dataset.ages),
            "week": horizon.weeks,
            "year": horizon.years,
            "part": list(PARTS),
            "from_age": [age for name, age in measures if name == "life_expectancy"],
            "interest": xr.Variable("interest", INTEREST_NODES, {"units": "% a year"}),
            "statistic": list(STATISTICS),
        }
        rate_units = "deaths a person-year" if dataset.population else "deaths a week"
        self._outcomes: dict[str, tuple[tuple[str, ...], dict[str, Any]]] = {
            "rate": (("age_group",), {"units": rate_units}),
            "deaths": (("age_group", "part"), {"units": "deaths a year"}),
            "total_deaths": (("part",), {"units": "deaths a year"}),
        }
        if measures:
            self._outcomes["life_expectancy"] = ("from_age",), {"units": "years"}
            self._outcomes["annuity_factor"] = (
                ("interest",),
                {"units": "value of 1 a year", "from_age": measures[-1].age},
            )
        self.weekly = xr.Dataset(
            {
                "rate": self._blank(("age_group", "week", "statistic"), {"units": rate_units}),
                "climate_component": self._blank(("age_group", "week"), {"units": "log rate"}),
            }
        )
        self.annual = Outcome(self._blank_outcomes("year"), self._blank_outcomes("year"))
        self.closing = Outcome(self._blank_outcomes(), self._blank_outcomes())

    def _blank_outcomes(self, *period: str) -> xr.Dataset:
        return xr.Dataset(
            {name: self._blank((*period, *axes, "statistic"), attrs) for name, (axes, attrs) in self._outcomes.items()}
        )

    def _blank(self, axes: tuple[str, ...], attrs: dict[str, Any]) -> xr.DataArray:
        labels = {axis: self._labels[axis] for axis in ("scenario", "region", *axes)}
        return xr.DataArray(np.full(tuple(map(len, labels.values())), np.nan), labels, tuple(labels), attrs=attrs)
