"""A dataset, as the file keeps it. Regions' days lie end to end."""

import numpy as np
import xarray as xr

from climort_engine.common.messages import Notice
from climort_engine.data.climate import DailyClimate
from climort_engine.data.daily import DailyDeaths
from climort_engine.data.dataset import Dataset
from climort_engine.data.population import Population
from climort_engine.project_file.groups import Groups
from climort_engine.project_file.of_sources import tuples

_NO_RADIANCE = np.full(366, np.nan)


def stored(dataset: Dataset) -> Groups:
    cells = {"region": list(dataset.regions), "age_group": list(dataset.ages)}
    about = {"measure": dataset.measure, "synthetic": dataset.synthetic, "other_names": dataset.other_names}
    weekly = {"deaths": ((*cells, "week"), dataset.deaths), "excluded": ("week", dataset.excluded)}
    days = np.hstack([climate.values for climate in dataset.climate])
    radiant = [_NO_RADIANCE if (excess := climate.radiant_excess) is None else excess for climate in dataset.climate]
    daily = {name: ("day", series) for name, series in zip(("mean", "min", "max"), days, strict=True)}
    by_region = {
        "first_day": ("region", [climate.start for climate in dataset.climate]),
        "days": ("region", [len(climate.mean) for climate in dataset.climate]),
        "radiant_excess": (("region", "day_of_year"), np.array(radiant)),
    }
    groups = {
        "deaths": xr.Dataset(weekly, cells | {"week": dataset.weeks}, about),
        "climate": xr.Dataset(daily | by_region),
    }
    if people := dataset.population:
        groups["population"] = xr.Dataset(
            {"population": ((*cells, "year"), people.figures)},
            {"year": people.first_year + np.arange(people.figures.shape[2])},
            {"on_1_january": people.on_1_january},
        )
    if dataset.daily:
        none = DailyDeaths(dataset.weeks[0], np.empty((len(dataset.ages), 0)))
        regions = [daily or none for daily in dataset.daily]
        groups["daily_deaths"] = xr.Dataset(
            {
                "deaths": (("age_group", "day"), np.hstack([region.deaths for region in regions])),
                "first_day": ("region", [region.start for region in regions]),
                "days": ("region", [region.deaths.shape[1] for region in regions]),
            }
        )
    return groups


def restored(groups: Groups, notices: tuple[Notice, ...]) -> Dataset:
    weekly, daily, population = groups["deaths"], groups["climate"], None
    if (people := groups.get("population")) is not None:
        population = Population(int(people["year"][0]), people["population"].values, people.attrs["on_1_january"])
    series = (np.split(daily[name].values, daily["days"].values.cumsum()[:-1]) for name in ("mean", "min", "max"))
    regions = zip(
        daily["first_day"].values.astype("datetime64[D]"), *series, daily["radiant_excess"].values, strict=True
    )
    return Dataset(
        tuple(weekly["region"].values.tolist()),
        tuple(weekly["age_group"].values.tolist()),
        weekly["week"].values.astype("datetime64[D]"),
        weekly["deaths"].values,
        population,
        tuple(
            DailyClimate(start, mean, low, high, None if np.isnan(excess).all() else excess)
            for start, mean, low, high, excess in regions
        ),
        weekly["excluded"].values,
        weekly.attrs["measure"],
        weekly.attrs["synthetic"],
        tuples(weekly.attrs["other_names"]),
        notices,
        _daily_deaths(groups["daily_deaths"]) if "daily_deaths" in groups else (),
    )


def _daily_deaths(daily: xr.Dataset) -> tuple[DailyDeaths | None, ...]:
    by_region = np.split(daily["deaths"].values, daily["days"].values.cumsum()[:-1], axis=1)
    starts = daily["first_day"].values.astype("datetime64[D]")
    return tuple(
        DailyDeaths(start, deaths) if deaths.size else None for start, deaths in zip(starts, by_region, strict=True)
    )
