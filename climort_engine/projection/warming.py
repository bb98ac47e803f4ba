"""A future climate made from the observed years, plus a steady warming."""

import numpy as np

from climort_engine.arrays import Array
from climort_engine.data.climate import DailyClimate, along_season
from climort_engine.data.dataset import Dataset
from climort_engine.data.inputs import Scenario
from climort_engine.messages import InputError
from climort_engine.weeks import DAY, DAYS_PER_YEAR, WEEK, iso_years, week_label

_MOST_YEARS = 20
_LEAST_KNOWN = 0.85
_LEAD_IN = 90


def observed_years(dataset: Dataset) -> Array:
    """The latest years with weather in every region, counted back from the end of the deaths: 0 is the last."""
    candidates = np.arange(max(round(len(dataset.weeks) * 7 / DAYS_PER_YEAR), 1))
    ends = dataset.weeks[-1] - np.rint(candidates * DAYS_PER_YEAR).astype(int) * DAY
    known = np.min([np.isfinite(each.window(each.mean, ends, 365)).mean(axis=1) for each in dataset.climate], axis=0)
    if known.max() < _LEAST_KNOWN:
        raise InputError(
            "A warming path replays whole observed years, and no year has climate data in every region. "
            "Add climate data, or leave out the regions with short records."
        )
    return candidates[known >= _LEAST_KNOWN][:_MOST_YEARS][::-1]


def warmed(dataset: Dataset, scenario: Scenario) -> tuple[tuple[DailyClimate, ...], ...]:
    """[member][region]. Each member starts in another observed year and goes round them in order.

    So every future year meets every observed year's weather once, and the fan includes the weather's own variation.
    """
    last = dataset.weeks[-1]
    if scenario.warming[0][1] <= iso_years(dataset.weeks[-1:])[0]:
        raise InputError(
            f"The warming path of {scenario.name} has a target in {scenario.warming[0][1]}, and the deaths run to "
            f"{week_label(last)}. Choose a later year."
        )
    weeks = np.arange(last, np.datetime64(f"{scenario.warming[-1][1] + 1}-01-10"), WEEK)
    ahead = np.arange(-_LEAD_IN, (weeks[iso_years(weeks) <= scenario.warming[-1][1]][-1] - last) // DAY + 1)
    targets = [(np.datetime64(f"{year}-07-02") - last) // DAY for _, year in scenario.warming]
    warming = np.interp(ahead, [0, *targets], [0, *(degrees for degrees, _ in scenario.warming)])
    years, turn = observed_years(dataset), np.ceil(ahead / DAYS_PER_YEAR).astype(int)
    back = [
        ahead - np.rint((turn + years[(member + turn) % len(years)]) * DAYS_PER_YEAR).astype(int)
        for member in range(len(years))
    ]
    earliest = min(each.min() for each in back)
    records = [_without_gaps(climate, last, 1 - earliest) for climate in dataset.climate]
    return tuple(
        tuple(DailyClimate(last - _LEAD_IN * DAY, *(record[:, days - earliest] + warming)) for record in records)
        for days in back
    )


def _without_gaps(climate: DailyClimate, last: np.datetime64, length: int) -> Array:
    """[3, day] for the days up to the last. A missing minimum or maximum keeps its usual distance from the mean."""
    days = last - np.arange(length)[::-1] * DAY
    mean, low, high = (climate.window(each, np.array([last]), length)[0, ::-1] for each in climate.values)

    def filled(values: Array) -> Array:
        if np.isnan(values).all():
            return values
        values = along_season(days, values)
        known = np.flatnonzero(np.isfinite(values))
        return np.interp(np.arange(length), known, values[known])

    whole = filled(mean)
    return np.array([whole, whole + filled(low - mean), whole + filled(high - mean)])
