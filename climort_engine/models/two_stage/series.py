"""One region's deaths as the first stage sees them: day by day where the files allow, or else week by week."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from climort_engine.basis.design import Design
from climort_engine.common.arrays import Array
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import DAY
from climort_engine.data.dataset import Dataset
from climort_engine.models.two_stage.bases import daily_columns, time_spline, two_stage_design

_WEEKLY_SPLINES = tuple((more_df, shift) for more_df in (0, 1) for shift in (0, 1 / 3, -1 / 3))
"""Weekly deaths show the weather mostly over a month or more, as the time spline does. Where its knots happen to fall
can then move heat deaths by a third, so six splines are averaged."""


@dataclass(frozen=True, eq=False)
class Series:
    design: Design
    days: Array
    """Those that count, in order."""
    days_per_count: int
    deaths: Array
    """[age, day or week]"""
    columns: Array
    """[day, column]: the cross-basis, then any days of the week."""
    times: tuple[sparse.csr_array, ...]
    """Splines of time [day, column], whose fits are averaged."""

    @classmethod
    def of(cls, dataset: Dataset, region: int, used: Array, settings: Settings) -> "Series":
        climate, daily = dataset.climate[region], dataset.daily[region] if dataset.daily else None
        if daily:
            known = np.isfinite(daily.deaths).all(axis=0) & ~dataset.is_excluded(daily.days)
            days, deaths = daily.days[known, None], daily.deaths[:, known]
        else:
            known = dataset.only(region).counting()[0]
            days, deaths = dataset.weeks[known, None] - np.arange(7)[::-1] * DAY, dataset.deaths[region][:, known]
        span = np.arange(days[0, 0] - settings.max_lag * DAY, days[-1, -1] + DAY)
        exposures, places = climate.window(climate.mean, span, 1)[:, 0], (days - days[0, 0]) // DAY
        own = exposures[places.ravel() + settings.max_lag]
        design, _ = two_stage_design(dataset.regions[region], climate, dataset.weeks[used], settings, own)
        columns = daily_columns(design.cross, exposures)
        counts = np.isfinite(columns[:, 0])[places].all(axis=1)
        counted = places[counts].ravel()
        weekdays = counted[:, None] % 7 == np.unique(counted % 7)[1:] if daily else np.empty((len(counted), 0))
        splines = ((0, 0.0),) if daily else _WEEKLY_SPLINES
        return cls(
            design,
            days[counts].ravel(),
            days.shape[1],
            deaths[:, counts],
            np.hstack([columns[counted], weekdays]),
            tuple(time_spline(places.ravel(), counted, settings.time_df + more, shift) for more, shift in splines),
        )
