"""The pooled model's regression columns, which mean the same in every region."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from climort_engine.basis.cross_basis import CrossBasis
from climort_engine.basis.design import Design, design_for
from climort_engine.basis.spline import harmonics
from climort_engine.basis.waves import WAVE_NAMES
from climort_engine.common.arrays import Array
from climort_engine.common.messages import Notice
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import time_of_year, years_between
from climort_engine.data.climate import DailyClimate

PERCENTILES = np.array([0, 10, 50, 75, 90, 100])
HARMONICS = 8
"""Whatever part of the yearly cycle the season cannot follow is credited to the weather, and bends its curve."""
_LAG_NODES = np.array([0, 1, 3, 8, 21, 42])
_CLOSEST_NODES = 0.04
"""As a share of the range. Rounded or tropical data can give two percentiles the same value."""
_MOST_LEVEL_KNOTS = 30
_SHORTEST_LEVEL_STEP = 0.25


def pooled_design(region: str, climate: DailyClimate, weeks: Array, settings: Settings) -> tuple[Design, list[Notice]]:
    """With knots at percentiles, so that a coefficient is the effect of an equally rare day everywhere."""
    design, notices = design_for(region, climate, weeks, replace(settings, exposure_df=1, lag_df=1))
    nodes = np.percentile(design.lag_matrix(climate, weeks), PERCENTILES)
    gaps = np.maximum(np.diff(nodes), _CLOSEST_NODES * np.ptp(nodes))
    nodes = nodes[0] + np.ptp(nodes) * np.append(0, gaps.cumsum()) / gaps.sum()
    lags = np.append(_LAG_NODES[0.8 * settings.max_lag > _LAG_NODES], settings.max_lag) * 1.0
    cross = CrossBasis(nodes, lags, settings.max_lag, days_of_death=7)
    # A wave term with few days is shrunk, and so is no cause for alarm.
    return replace(design, cross=cross), [n for n in notices if not n.warning]


@dataclass(frozen=True, eq=False)
class Columns:
    """The level at the last week, the slope, the season, the level's past course, the cross-basis and the waves."""

    last_week: np.datetime64
    level_knots: Array
    """In years before the last week, at which the level's course is 0."""
    designs: tuple[Design, ...]
    averages: Array
    """[region, climate column], over the training weeks."""

    LEVEL, SLOPE, SEASON = 0, 1, slice(2, 2 + 2 * HARMONICS)

    @classmethod
    def for_training(
        cls, designs: Sequence[Design], climates: Sequence[DailyClimate], weeks: Array, used: Array
    ) -> "Columns":
        span = -years_between(weeks[-1], weeks[used.any(axis=0)])[0]
        count = int(min(np.ceil(span / _SHORTEST_LEVEL_STEP), _MOST_LEVEL_KNOTS))
        # On a long record the knots lie closest together at its end, which is where forecasts start.
        steps = _SHORTEST_LEVEL_STEP + max(2 * (span / count - _SHORTEST_LEVEL_STEP), 0) * np.linspace(0, 1, count)
        averages = [_climate(designs[r], climates[r], weeks[mask]).mean(axis=0) for r, mask in enumerate(used)]
        return cls(weeks[-1], steps.cumsum(), tuple(designs), np.array(averages))

    @property
    def course(self) -> slice:
        return slice(self.SEASON.stop, self.SEASON.stop + len(self.level_knots))

    @property
    def trend(self) -> Array:
        return np.r_[self.LEVEL, self.SLOPE, self.course]

    @property
    def cross(self) -> slice:
        return slice(self.course.stop, self.course.stop + self.designs[0].cross.size)

    @property
    def waves(self) -> slice:
        return slice(self.cross.stop, self.size)

    @property
    def climate(self) -> slice:
        return slice(self.cross.start, self.size)

    @property
    def size(self) -> int:
        return self.cross.stop + len(WAVE_NAMES)

    def matrix(self, region: int, climate: DailyClimate, weeks: Array) -> Array:
        elapsed, knots = years_between(self.last_week, weeks), np.append(0, self.level_knots)
        course = [np.interp(-elapsed, knots, unit) for unit in np.eye(len(knots))[1:]]
        season = harmonics(time_of_year(weeks), HARMONICS)
        weather = _climate(self.designs[region], climate, weeks) - self.averages[region]
        return np.column_stack([np.ones(len(weeks)), elapsed, season, *course, weather])

    def to_design(self, region: int) -> Array:
        """[design column, column]: turns coefficients into those of the region's design, which has a constant."""
        design = self.designs[region]
        kept = [*range(design.cross.size), *(design.cross.size + list(WAVE_NAMES).index(t) for t in design.wave_terms)]
        picks = np.eye(self.size)[self.climate][kept]
        return np.vstack([-self.averages[region, kept] @ picks, picks])


def _climate(design: Design, climate: DailyClimate, weeks: Array) -> Array:
    matrix = design.matrix(climate, weeks)
    waves = [matrix[:, design.wave_column(t)] if t in design.wave_terms else np.zeros(len(weeks)) for t in WAVE_NAMES]
    return np.column_stack([matrix[:, design.cross_columns], *waves])
