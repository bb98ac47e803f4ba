"""One region's deaths under any warming of its observed weather, from a few amounts of it."""

import numpy as np

from climort_engine.answer.deaths import Today
from climort_engine.common.arrays import Array
from climort_engine.data.climate import DailyClimate

_STEP = 1.5
"""°C between the amounts that are computed. A parabola through the nearest three gives the rest."""


class Response:
    def __init__(self, today: Today) -> None:
        self._today = today
        self._computed: dict[tuple[int, float], Array] = {}

    def deaths(self, degrees: Array, heat_left: float = 1.0, least_left: float = 1.0) -> Array:
        """[age, heat or cold, draw], from degrees [week of the year, draw]. One column serves all draws.

        With a column for each draw, the estimate is the mean over them. Adaptation runs down to `least_left`.
        """
        return self.with_climate_alone(degrees, heat_left, least_left)[0]

    def with_climate_alone(self, degrees: Array, heat_left: float, least_left: float) -> tuple[Array, Array]:
        """Also the draws with the risk curves held at their estimate."""
        steps = degrees / _STEP
        middle = np.where(np.abs(steps) < 1.5, np.where(steps < 0, -1, 1), np.rint(steps)).astype(int)
        x, adapted = steps - middle, (1 - heat_left) / (1 - least_left) if least_left < 1 else 0.0
        parabola = {-1: x * (x - 1) / 2, 0: 1 - x**2, 1: x * (x + 1) / 2}
        drawn = alone = np.zeros((len(self._today.all_deaths), 2, self._today.draws + 1))
        for node in range(middle.min() - 1, middle.max() + 2):
            weights = np.sum([np.where(middle + offset == node, part, 0) for offset, part in parabola.items()], axis=0)
            for left, share in ((1.0, 1 - adapted), (least_left, adapted)):
                if share and weights.any():
                    weekly = self._weekly(node, left)
                    drawn = drawn + share * np.einsum(
                        "acwd,wd->acd", weekly, np.broadcast_to(weights, weekly.shape[2:])
                    )
                    alone = alone + share * weekly[..., 0] @ weights
        if degrees.shape[1] > 1:
            drawn[..., 0] = alone[..., 0] = alone[..., 1:].mean(axis=-1)
        return drawn, alone

    def _weekly(self, node: int, left: float) -> Array:
        if (node, left) not in self._computed:
            weather = observed = self._today.observed
            if node or left < 1:
                climate = DailyClimate(observed.climate.start, *(observed.climate.values + node * _STEP))
                weather = observed._replace(climate=climate, heat_left=left * observed.heat_left)
            self._computed[node, left] = self._today.by_week(weather)
        return self._computed[node, left]
