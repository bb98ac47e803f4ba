"""A region's regression columns: a constant, the cross-basis, then the wave counts."""

from dataclasses import dataclass

import numpy as np

from climort_engine.basis.cross_basis import CrossBasis
from climort_engine.basis.waves import WAVE_NAMES, WaveRule
from climort_engine.common.arrays import Array
from climort_engine.common.messages import Fix, Notice, counted
from climort_engine.common.settings import Settings
from climort_engine.data.climate import DailyClimate
from climort_engine.data.dataset import Dataset

FEW_WAVE_DAYS = 10


def climate_days(settings: Settings) -> int:
    """How many days of climate, back from its last day, a week needs."""
    return max(settings.max_lag + 1, 7 if settings.waves == "none" else 6 + settings.wave_days)


@dataclass(frozen=True, eq=False)
class Design:
    cross: CrossBasis
    waves: WaveRule
    wave_terms: tuple[str, ...]
    exposures: Array
    """The daily means that the training weeks saw."""

    @property
    def cross_columns(self) -> slice:
        return slice(1, 1 + self.cross.size)

    def wave_column(self, term: str) -> int:
        return 1 + self.cross.size + self.wave_terms.index(term)

    def lag_matrix(self, climate: DailyClimate, weeks: Array) -> Array:
        matrix = climate.window(climate.mean, weeks, self.cross.days)
        # A week counts without the days beyond climate_days, which weigh little. The next day stands in for each.
        for back in range(self.cross.max_lag + 1, self.cross.days):
            matrix[:, back] = np.where(np.isnan(matrix[:, back]), matrix[:, back - 1], matrix[:, back])
        return matrix

    def weather(self, climate: DailyClimate, weeks: Array) -> Array:
        """All that a week's row depends on: its lagged daily means, then its wave counts."""
        counts = self.waves.weekly_counts(climate, weeks)
        return np.column_stack([self.lag_matrix(climate, weeks), *(counts[term] for term in self.wave_terms)])

    def matrix(self, climate: DailyClimate, weeks: Array) -> Array:
        lag_matrix, counts = np.hsplit(self.weather(climate, weeks), [self.cross.days])
        return np.column_stack([np.ones(len(weeks)), self.cross.columns(lag_matrix), counts])

    def split_at(self, centres: float | Array, weather: Array) -> Array:
        """[*centre, 2, week, column]: what heat, and what cold, add to the row of a week spent at each centre."""
        lag_matrix, counts = np.hsplit(weather, [self.cross.days])
        sides = np.zeros((np.size(centres), 2, len(weather), 1 + self.cross.size + len(self.wave_terms)))
        sides[..., self.cross_columns] = self.cross.columns_beyond(np.ravel(centres), lag_matrix)
        for side, wave in enumerate(WAVE_NAMES):
            sides[:, side, :, self.cross_columns.stop :] = counts * [term == wave for term in self.wave_terms]
        return sides.reshape(*np.shape(centres), *sides.shape[1:])

    def row_at(self, centre: float) -> Array:
        cross = self.cross.columns(np.full((1, self.cross.days), centre))[0]
        return np.concatenate([[1], cross, np.zeros(len(self.wave_terms))])


def design_for(region: str, climate: DailyClimate, weeks: Array, settings: Settings) -> tuple[Design, list[Notice]]:
    """Place the knots and thresholds on these training weeks."""
    lag_matrix = climate.window(climate.mean, weeks, settings.max_lag + 1)
    cross = CrossBasis.for_training(lag_matrix, settings.exposure_df, settings.lag_df)
    rule = WaveRule.for_training(climate, weeks, settings)
    counts = {} if settings.waves == "none" else rule.weekly_counts(climate, weeks)
    terms, notices = [], []
    if counts and rule.on_daily_mean:
        text = (
            "Without daily minima and maxima, waves are defined by the hottest and coldest "
            f"{settings.wave_percentile:g} % of daily means."
        )
        notices.append(Notice(text))
    for term, weekly in counts.items():
        wave, days = f"{WAVE_NAMES[term]}-wave", int(weekly.sum())
        threshold = f"at a threshold of {rule.threshold(term):.3g} °C".replace("-", "−")
        if np.ptp(weekly) == 0:
            amount = "only" if days else "no"
            notices.append(Notice(f"{region} has {amount} {wave} days {threshold}, so its {wave} term is left out."))
            continue
        terms.append(term)
        if days < FEW_WAVE_DAYS:
            text = (
                f"{region} has only {counted(days, wave + ' day')} {threshold}, so that term is unreliable. "
                "Local percentiles or a milder threshold would give it more days."
            )
            notices.append(Notice(text, warning=True))
    exposures = climate.mean[climate.during(weeks)]
    return Design(cross, rule, tuple(terms), exposures), notices


def threshold_advice(dataset: Dataset, settings: Settings) -> list[Notice]:
    papers = settings.heat_threshold == Settings.heat_threshold and settings.cold_threshold == Settings.cold_threshold
    if not (
        dataset.measure == "air"
        and settings.waves == "absolute"
        and papers
        and any(each.has_extremes for each in dataset.climate)
    ):
        return []
    text = (
        "The wave thresholds are the paper's UTCI values, and this is air temperature. "
        "Local percentiles suit it better (waves=percentile)."
    )
    return [Notice(text, True, Fix("Use percentiles", (("waves", "percentile"),)))]
