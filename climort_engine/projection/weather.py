"""The scenarios' weather in one region, as columns of its climate regression."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.effects.risk import safest_by_age
from climort_engine.fitted.fit import Fit
from climort_engine.scenarios.prepare import ScenarioClimate


class Columns(NamedTuple):
    """[run, week, column]: what the weather, and its heat alone, add to a week at the minimum-mortality exposure."""

    weather: Array
    heat: Array


class RegionWeather:
    def __init__(
        self, fit: Fit, region: int, climates: Sequence[ScenarioClimate], weeks: Array, heat_left: Array
    ) -> None:
        """`heat_left` is the share of the heat effect that adaptation leaves in each week."""
        self.effect, self._heat_left = fit.effects[region], heat_left
        design = self.effect.design
        self._centres = safest_by_age(self.effect)
        self.safest_rows = np.array([design.row_at(centre) for centre in self._centres])
        """[age, column]"""
        self._runs = [np.array([design.weather(run, weeks) for run in each.in_region(region)]) for each in climates]

    def columns(self, scenario: int, at: Array) -> list[Columns]:
        """For each age, in the projected weeks at these places."""
        runs, by_age = self._runs[scenario][:, at], []
        for sides in self.effect.design.split_at(self._centres, np.concatenate(runs)):
            heat, cold = sides.reshape(2, *runs.shape[:2], -1)
            heat *= self._heat_left[at, None]
            by_age.append(Columns(heat + cold, heat))
        return by_age
