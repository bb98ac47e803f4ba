"""What the answer holds."""

from dataclasses import dataclass

import xarray as xr

from climort_engine.common.messages import Notice
from climort_engine.data.dataset import Dataset
from climort_engine.scenarios.check import ClimateCheck

MEASURES = ("deaths", "change", "difference")
"""Deaths a year; those minus the observed climate's; and those minus the first scenario's."""


@dataclass(frozen=True, eq=False)
class Answer:
    """Each of the four sets has the MEASURES by scenario, cause and statistic, with `all_deaths` and `warming`.

    Totals are summed draw by draw, so their intervals cannot be had from their parts.
    """

    dataset: Dataset
    by_cell: xr.Dataset
    by_region: xr.Dataset
    by_age: xr.Dataset
    overall: xr.Dataset
    level_years: tuple[int, int]
    """Those whose deaths are today's."""
    sex: str
    adaptation: float
    checks: tuple[tuple[ClimateCheck, ...], ...]
    """[scenario][region]"""
    notices: tuple[Notice, ...]
    of_ipcc: xr.Dataset | None = None
    """The IPCC scenarios' local warming, and the share of the doubt in each change that comes from it."""

    def at(self, region: str | None = None, age: str | None = None) -> xr.Dataset:
        """None stands for all of them together."""
        if region is None:
            return self.overall if age is None else self.by_age.sel(age_group=age)
        return self.by_region.sel(region=region) if age is None else self.by_cell.sel(region=region, age_group=age)

    @property
    def scenarios(self) -> tuple[str, ...]:
        """Without the observed climate."""
        return tuple(self.overall["scenario"].values.tolist()[1:])

    def years_of(self, scenario: str) -> tuple[int, int]:
        of_scenario = self.overall.sel(scenario=scenario)
        return int(of_scenario["first_year"]), int(of_scenario["last_year"])
