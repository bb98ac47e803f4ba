"""The settings that suit the data, each with its reason."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from climort_engine.basis.design import FEW_WAVE_DAYS
from climort_engine.basis.waves import WaveRule
from climort_engine.common.messages import InputError, Notice, counted, listed
from climort_engine.common.settings import DECLARED, Settings
from climort_engine.data.assemble import assemble, by_kind
from climort_engine.data.checks import COVID_PERIOD, last_complete_week, pandemic_weeks
from climort_engine.data.dataset import Dataset
from climort_engine.data.inputs import Scenario
from climort_engine.files.reading import Reading
from climort_engine.project.names import region_placeholder
from climort_engine.scenarios.advice import recommended_correction

_MOST_WAVE_DAYS = 0.2
"""Beyond this share of all days, a wave is just the season."""


@dataclass(frozen=True)
class Recommendation:
    setting: str
    value: str
    """As it would be typed."""
    reason: str

    @property
    def typed_value(self) -> object:
        return DECLARED[self.setting].read(self.value)


@dataclass(frozen=True)
class Advice:
    recommendations: tuple[Recommendation, ...]
    notices: tuple[Notice, ...] = ()

    def value_of(self, setting: str) -> object:
        """The default, where nothing else is recommended."""
        proposed = (each.typed_value for each in self.recommendations if each.setting == setting)
        return next(proposed, getattr(Settings(), setting))

    def table(self) -> pd.DataFrame:
        return pd.DataFrame([vars(each) for each in self.recommendations])


def advise(
    readings: Sequence[Reading], scenarios: Sequence[Scenario], settings: Settings, following: Collection[str]
) -> Advice:
    """The settings that are not `following` are the user's, and stand."""
    settings = settings.changed({name: getattr(Settings(), name) for name in following})
    dataset, of_data = assemble(readings, settings, region_placeholder), []
    for rule in (_without_pandemic, _without_late_weeks):
        for proposal in rule(dataset):
            try:
                if proposal.setting in following:
                    dataset = assemble(
                        readings, trial := settings.changed({proposal.setting: proposal.value}), region_placeholder
                    )
                    settings = trial
            except InputError:
                proposal = replace(proposal, value="", reason=f"{proposal.reason} But too little data would be left.")
            of_data.append(proposal)
    model = Recommendation(
        "model", "pooled", "It separates cold from flu and the season, and agrees best with studies of daily deaths."
    )
    of_projection = [*_trend(dataset), *_correction(dataset, scenarios, settings)]
    return Advice((model, _waves(dataset), *of_data, *_population_date(readings), *of_projection))


def _without_pandemic(dataset: Dataset) -> Iterator[Recommendation]:
    if weeks := pandemic_weeks(dataset):
        reason = f"In {counted(weeks, 'week')}, the waves of COVID-19 would be credited to the weather."
        yield Recommendation("exclude", ":".join(COVID_PERIOD), reason)


def _without_late_weeks(dataset: Dataset) -> Iterator[Recommendation]:
    if last := last_complete_week(dataset):
        yield Recommendation(
            "last_week", last, "Deaths fall away after it, as they do when not all are registered yet."
        )


def _waves(dataset: Dataset) -> Recommendation:
    paper, unsuited = Settings(), []
    if not all(each.has_extremes for each in dataset.climate):
        return Recommendation("waves", "percentile", "Fixed thresholds need daily minima and maxima.")
    if dataset.measure not in ("utci", "computed"):
        return Recommendation("waves", "percentile", "The paper's fixed thresholds hold only for UTCI.")
    for region, climate, counts in zip(dataset.regions, dataset.climate, dataset.counting(14), strict=True):
        weeks = dataset.weeks[counts]
        days = np.sum(list(WaveRule.for_training(climate, weeks, paper).weekly_counts(climate, weeks).values()), axis=1)
        if days.min() < FEW_WAVE_DAYS or days.max() > _MOST_WAVE_DAYS * 7 * len(weeks):
            unsuited.append(region)
    if unsuited:
        reason = f"The paper's UTCI thresholds are passed too seldom or too often in {listed(unsuited, 3)}."
        return Recommendation("waves", "percentile", reason)
    return Recommendation("waves", "absolute", "The paper's UTCI thresholds pick out rare hot and cold spells here.")


def _population_date(readings: Sequence[Reading]) -> Iterator[Recommendation]:
    if (files := by_kind(readings)["population"]) and all(each.on_1_january for each in files):
        reason = "The figures are for 1 January, so growth within a year would pass for a rise in mortality."
        yield Recommendation("population_date", "january", reason)


def _trend(dataset: Dataset) -> Iterator[Recommendation]:
    if not dataset.population_changes:
        reason = "Without yearly populations, growth and ageing would pass for a trend in mortality."
        yield Recommendation("improvement", "none", reason)


def _correction(dataset: Dataset, scenarios: Sequence[Scenario], settings: Settings) -> Iterator[Recommendation]:
    if any(each.readings for each in scenarios):
        yield Recommendation("bias_correction", *recommended_correction(dataset, scenarios, settings))
