"""Project mortality under each scenario, one region at a time."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from climort_engine.common.parallel import in_threads, single_threaded_blas
from climort_engine.common.progress import SILENT, Progress
from climort_engine.common.settings import Settings
from climort_engine.data.inputs import Scenario
from climort_engine.effects.life_table import objection
from climort_engine.effects.review import without_minimum
from climort_engine.effects.today import todays_table
from climort_engine.fitted.fit import Fit
from climort_engine.projection.assumptions import assumptions_of, trend_notices
from climort_engine.projection.horizon import Horizon, summer_months
from climort_engine.projection.paths import FactorPaths, RegionPaths
from climort_engine.projection.region import RegionProjection
from climort_engine.projection.result import Projection
from climort_engine.projection.tally import Tally
from climort_engine.projection.trend import background_for, labelled_trend
from climort_engine.projection.weather import RegionWeather
from climort_engine.projection.weekly import WeeklyRates
from climort_engine.scenarios.check import check_climates
from climort_engine.scenarios.prepare import prepare
from climort_engine.scenarios.replay import replay_notices, replays_of


@single_threaded_blas()
def project(fit: Fit, scenarios: Sequence[Scenario], settings: Settings, progress: Progress = SILENT) -> Projection:
    data = fit.dataset
    climates, notices = prepare(fit, scenarios, settings, progress.part(0, 0.05))
    horizon = Horizon.of(fit, climates)
    background = background_for(fit, settings, progress.part(0.05, 0.1))
    checks, doubts = check_climates(fit, climates)
    notices += doubts
    notices += horizon.notices(fit, climates) + trend_notices(fit, background.trend, horizon, settings)
    notices += without_minimum(fit)
    if any(each.replays_weather for each in scenarios):
        notices += replay_notices(data.regions, replays_of(data))
    scenario_names, summer = [climate.name for climate in climates], summer_months(fit)
    tally = Tally(data, scenario_names, horizon)
    last_week, weeks = data.weeks[-1], horizon.weeks
    factors = FactorPaths(background, last_week, weeks, settings)
    heat_left = 1 - settings.adaptation * horizon.share_elapsed(fit)

    def prepared(r: int) -> RegionProjection:
        progress.check()
        weather = RegionWeather(fit, r, climates, weeks, heat_left) if fit.effects else None
        weekly = WeeklyRates(background, r, weather, last_week, weeks)
        expected = weekly.expected_without_weather
        paths = RegionPaths(background, r, weather, expected, last_week, weeks, factors, settings)
        table = None if objection(data) else todays_table(fit, r)
        return RegionProjection(data, r, horizon, summer[r], weather, weekly, paths, table)

    for r, region in enumerate(in_threads(prepared, range(len(data.regions)), most_ahead=1)):
        region.add_to(tally, progress.part(0.1, 1).part(r / len(data.regions), (r + 1) / len(data.regions)))
    return Projection(
        data,
        settings,
        weekly=tally.weekly,
        annual=tally.annual,
        closing=tally.closing,
        closing_years=xr.DataArray(horizon.closing, {"scenario": scenario_names, "year": horizon.years}),
        summer=xr.DataArray(summer, {"region": list(data.regions), "month": np.arange(1, 13)}),
        trend=labelled_trend(background.trend, data),
        checks=checks,
        with_climate=bool(fit.effects),
        assumptions=assumptions_of(fit, climates, background.trend, horizon, settings),
        notices=tuple(dict.fromkeys(notices)),
    )
