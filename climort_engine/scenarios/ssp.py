"""The IPCC's scenarios, as warming added to the observed weather."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import xarray as xr
from scipy.special import ndtri

from climort_engine.common.arrays import Array
from climort_engine.common.randomness import Purpose, stream
from climort_engine.common.weeks import DAYS_PER_YEAR, WEEKS_PER_YEAR, day_of_year
from climort_engine.places.place import Place
from climort_engine.places.warming import RECENT_WARMING, global_warming, local_slopes, through_the_year
from climort_engine.scenarios.replay import Replay

LIMITS = (
    "The IPCC's regions are subcontinental. Only monthly means shift, so heat waves grow no more variable. The degrees "
    "are of air temperature, also where they are added to UTCI."
)
_MODELS = 35
_YEARS = np.array([2015, *range(2020, 2101, 10)])


@cache
def _climates(count: int, seed: int) -> tuple[Array, Array]:
    """Each draw's model, and its normal score of global warming. Every scenario and region has the same."""
    scores = ndtri((np.arange(count) + 0.5) / count)
    return np.arange(count) % _MODELS, stream(seed, Purpose.CLIMATE).permutation(scores / scores.std())


def _as_years(days: Array) -> Array:
    """A year's warming is that of its middle."""
    return 1969.5 + days.astype("datetime64[D]").astype(float) / DAYS_PER_YEAR


@dataclass(frozen=True, eq=False)
class SspShift:
    ssp: str
    places: Sequence[Place]
    replays: Sequence[Replay]
    seed: int
    members = _MODELS

    def by_week(self, region: int, years: Array, draws: int) -> Array:
        models, scores = _climates(draws, self.seed)
        slopes = through_the_year(local_slopes(self.places[region]), 3 + 7 * np.arange(WEEKS_PER_YEAR))
        degrees = slopes[models].T * self._above_replayed(region, years, scores)[:, None]
        return np.concatenate([degrees.mean(axis=-1, keepdims=True), degrees], axis=-1)

    def usual(self, region: int, days: Array) -> Array:
        slopes = through_the_year(local_slopes(self.places[region]).mean(axis=0), np.arange(366))
        return slopes[day_of_year(days)] * self._above_replayed(region, _as_years(days), np.array([-1, 1])).mean(
            axis=-1
        )

    def added(self, region: int, member: int, days: Array, replayed: Array) -> Array:
        score = _climates(_MODELS, self.seed)[1][member : member + 1]
        slopes = through_the_year(local_slopes(self.places[region])[member], np.arange(366))
        # The table runs straight between whole years, so those are all that need working out.
        years = _as_years(np.array([days, replayed]))
        whole = np.arange(np.floor(years.min()), np.ceil(years.max()) + 1)
        later, earlier = np.interp(years, whole, global_warming(self.ssp, whole, score)[:, 0])
        return slopes[day_of_year(days)] * (later - earlier)

    def _above_replayed(self, region: int, years: Array, scores: Array) -> Array:
        replayed = global_warming(self.ssp, self.replays[region].calendar_years(), scores).mean(axis=0)
        return global_warming(self.ssp, years, scores) - replayed


def warming_so_far(years: Array) -> Array:
    """Of the globe, in °C above 1995-2014. The scenarios hardly differ yet."""
    return global_warming("ssp245", years, np.array([-1, 1])).mean(axis=-1) - RECENT_WARMING


def local_warming(shifts: dict[str, SspShift], regions: Sequence[str]) -> xr.Dataset:
    """°C above 1995-2014 in the years between which it runs straight: by `month`, and over the whole `year`."""
    scores = ndtri((np.arange(60) + 0.5) / 60)
    places = next(iter(shifts.values())).places

    @cache
    def summary(ssp: str, slopes: bytes) -> Array:
        monthly = np.frombuffer(slopes).reshape(_MODELS, 12)
        by_part = np.c_[monthly, monthly.mean(axis=1)].T
        globe = global_warming(ssp, _YEARS, scores / scores.std()) - RECENT_WARMING
        degrees = (by_part[:, :, None] * globe[:, None, None]).reshape(len(_YEARS), 13, -1)
        return np.stack([degrees.mean(axis=-1), *np.percentile(degrees, [2.5, 97.5], axis=-1)], axis=-1)

    found = np.array(
        [[summary(shift.ssp, local_slopes(place).tobytes()) for place in places] for shift in shifts.values()]
    )
    labels = {"scenario": list(shifts), "region": list(regions), "year": _YEARS, "month": np.arange(1, 13)}
    return xr.Dataset(
        {
            "monthly": ((*labels, "statistic"), found[..., :12, :]),
            "yearly": (("scenario", "region", "year", "statistic"), found[..., 12, :]),
            "sensitivity": ("region", [local_slopes(place).mean() for place in places]),
            "place": ("region", [place.label for place in places]),
        },
        labels | {"statistic": ["mean", "lower", "upper"]},
    )
