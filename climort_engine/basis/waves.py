"""Heat-wave and cold-wave days."""

from dataclasses import dataclass

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.settings import Settings
from climort_engine.data.climate import DailyClimate

WAVE_NAMES = {"hwd": "heat", "cwd": "cold"}


@dataclass(frozen=True)
class WaveRule:
    heat_threshold: float
    cold_threshold: float
    length: int
    on_daily_mean: bool

    @classmethod
    def for_training(cls, climate: DailyClimate, weeks: Array, settings: Settings) -> "WaveRule":
        on_daily_mean = not climate.has_extremes
        if settings.waves != "percentile" and not on_daily_mean:
            return cls(settings.heat_threshold, settings.cold_threshold, settings.wave_days, False)
        days = climate.during(weeks)
        low, high = (climate.mean, climate.mean) if on_daily_mean else (climate.low, climate.high)
        heat = np.nanpercentile(high[days], 100 - settings.wave_percentile)
        cold = np.nanpercentile(low[days], settings.wave_percentile)
        return cls(float(heat), float(cold), settings.wave_days, on_daily_mean)

    def threshold(self, term: str) -> float:
        return self.heat_threshold if term == "hwd" else self.cold_threshold

    def weekly_counts(self, climate: DailyClimate, weeks: Array) -> dict[str, Array]:
        low, high = (climate.mean, climate.mean) if self.on_daily_mean else (climate.low, climate.high)
        extreme = {"hwd": high > self.heat_threshold, "cwd": low < self.cold_threshold}
        counts = {}
        for term, days in extreme.items():
            in_wave = np.convolve(days, np.ones(self.length))[: len(days)] == self.length
            counts[term] = climate.window(in_wave.astype(float), weeks, 7).sum(axis=1)
        return counts
