"""Compute the factors and the hot years, region by region."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
import xarray as xr

from climort_engine.actuarial.factors import Factors, held_years, region_changes
from climort_engine.actuarial.hot_years import FEWEST_YEARS, RETURN_PERIODS, Record, Summers, summers_under
from climort_engine.actuarial.tail import return_levels
from climort_engine.answer.deaths import Today
from climort_engine.answer.tables import ALL_REGIONS
from climort_engine.answer.weather import periods_of, whole_periods
from climort_engine.basis.design import climate_days
from climort_engine.common.arrays import Array
from climort_engine.common.messages import Notice, listed
from climort_engine.common.parallel import in_threads, single_threaded_blas
from climort_engine.common.progress import SILENT, Progress
from climort_engine.common.randomness import Purpose, stream
from climort_engine.common.settings import Settings
from climort_engine.data.inputs import OBSERVED, Scenario
from climort_engine.effects.attribution import MANY_REGIONS, STATISTICS, with_statistics
from climort_engine.fitted.fit import Fit
from climort_engine.scenarios.prepare import prepare
from climort_engine.scenarios.replay import replays_of

_DRAWS = 400


class _Heat(NamedTuple):
    """One region's, or all regions' together. Both lists start with today's climate."""

    all_deaths: float
    typical: list[Summers]
    replayed: list[Summers]

    def plus(self, other: "_Heat") -> "_Heat":
        """Over the summers that both have."""

        def summed(ours: Summers, theirs: Summers) -> Summers:
            names, here, there = np.intersect1d(ours.names, theirs.names, return_indices=True)
            return Summers(names, ours.deaths[here] + theirs.deaths[there])

        lists = (list(map(summed, ours, theirs)) for ours, theirs in zip(self[1:], other[1:], strict=True))
        return _Heat(self.all_deaths + other.all_deaths, *lists)


@single_threaded_blas()
def factors_of(fit: Fit, scenarios: Sequence[Scenario], settings: Settings, progress: Progress = SILENT) -> Factors:
    data, replays = fit.dataset, replays_of(fit.dataset)
    climates = prepare(fit, scenarios, settings, progress.part(0, 0.1))[0] if scenarios else []
    spans, periods = whole_periods(fit, climates, settings), periods_of(fit, climates, settings)[0]
    held = held_years(spans) if spans else np.zeros(0, int)
    draws = _DRAWS // 4 if len(data.regions) > MANY_REGIONS else _DRAWS

    def in_region(r: int) -> tuple[Array, _Heat | None]:
        progress.check()
        today = Today(fit, r, replays[r], draws, settings.seed)
        changes = (
            region_changes(fit, r, today, spans, held) if spans else np.zeros((0, 2, len(data.ages), 0, draws + 1))
        )
        record = Record.of(data.climate[r], climate_days(fit.settings))
        if len(record.years) < FEWEST_YEARS:
            return changes, None
        record = record.brought_to(today.observed.years.mean())
        now = record.heat_deaths(today)
        typical, replayed = zip(
            (now, now), *(summers_under(fit, r, today, record, each) for each in periods), strict=True
        )
        return changes, _Heat(float(today.all_deaths.sum()), list(typical), list(replayed))

    changes: list[Array] = []
    heat: dict[str, _Heat] = {}
    for r, (own, hot) in enumerate(in_threads(in_region, range(len(data.regions)))):
        progress.step(0.1 + 0.9 * (r + 1) / len(data.regions), "Working out the mortality factors")
        changes.append(own)
        heat |= {data.regions[r]: hot} if hot else {}
    short = [name for name in data.regions if name not in heat]
    if len(heat) > 1 and not short:
        together = reduce(_Heat.plus, heat.values())
        heat |= {ALL_REGIONS: together} if min(len(each.names) for each in together.typical) >= FEWEST_YEARS else {}
    labels = {
        "scenario": [each.scenario.name for each in spans],
        "region": list(data.regions),
        "cause": ["heat", "cold"],
        "age_group": list(data.ages),
        "year": held,
        "first_year": ("scenario", np.array([each.years[0] for each in spans], int)),
        "last_year": ("scenario", np.array([each.years[-1] for each in spans], int)),
    }
    dims = ("scenario", "region", "cause", "age_group", "year", "draw")
    climate_names = [OBSERVED, *(each.scenario.name for each in periods)]
    text = f"Hot years need {FEWEST_YEARS} whole summers of weather, which {listed(short, 4)} lacks."
    return Factors(
        data,
        xr.DataArray(np.stack(changes, axis=1), labels, dims),
        *_hot_years(heat, climate_names, settings.seed),
        settings.factor_causes,
        (Notice(text),) * bool(short),
    )


def _hot_years(heat: dict[str, _Heat], scenarios: list[str], seed: int) -> tuple[xr.Dataset, xr.Dataset]:
    shape = (len(heat), len(scenarios))
    levels, worst = np.zeros((*shape, len(RETURN_PERIODS), 3)), np.zeros((*shape, 3))
    counts, usual, years = np.zeros(shape, int), np.zeros(shape), np.zeros(len(heat), int)
    for r, own in enumerate(heat.values()):
        hottest = own.replayed[0].deaths[:, 0].argmax()
        years[r] = own.replayed[0].names[hottest]
        for s, (typical, replayed) in enumerate(zip(own.typical, own.replayed, strict=True)):
            drawn = return_levels(typical.deaths, RETURN_PERIODS, stream(seed, Purpose.TAIL))
            levels[r, s] = with_statistics(drawn[:, 0], drawn[:, 1:])
            worst[r, s] = with_statistics(replayed.deaths[hottest, 0], replayed.deaths[hottest, 1:])
            counts[r, s], usual[r, s] = len(typical.names), typical.deaths[:, 0].mean()
    labels = {"region": np.array(list(heat), str), "scenario": scenarios, "statistic": list(STATISTICS)}
    cell, everyone = ("region", "scenario"), ("region", [own.all_deaths for own in heat.values()])
    by_period = {
        "heat_deaths": ((*cell, "return_period", "statistic"), levels),
        "in_a_usual_year": (cell, usual),
        "summers": (cell, counts),
        "all_deaths": everyone,
    }
    again = {"heat_deaths": ((*cell, "statistic"), worst), "year": ("region", years), "all_deaths": everyone}
    return xr.Dataset(by_period, labels | {"return_period": list(RETURN_PERIODS)}), xr.Dataset(again, labels)
