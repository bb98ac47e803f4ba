"""Which bias correction, if any, helps these scenarios."""

from collections.abc import Sequence

import numpy as np

from climort_engine.common.messages import InputError
from climort_engine.common.settings import Settings
from climort_engine.data.dataset import Dataset
from climort_engine.data.inputs import Scenario
from climort_engine.scenarios import bias
from climort_engine.scenarios.prepare import read_scenario
from climort_engine.scenarios.verdict import Verdict, Yardstick, anchoring_mends

_MOST_REGIONS = 24
"""Advice must come at once. The scenario check itself looks at every region."""
_DEFAULT = Settings().bias_correction


def recommended_correction(dataset: Dataset, scenarios: Sequence[Scenario], settings: Settings) -> tuple[str, str]:
    """The value for bias_correction, and the reason."""
    files = [each for each in scenarios if not each.replays_weather]
    if not files:
        return _DEFAULT, "A warming path needs no correction." if scenarios else "There is no scenario to correct yet."
    count = len(dataset.regions)
    sample = np.linspace(0, count - 1, min(count, _MOST_REGIONS)).round().astype(int).tolist()
    try:
        read = [read_scenario(dataset, each, settings, sample)[0] for each in files]
    except InputError:
        return _DEFAULT, "A scenario cannot be used yet, so its bias is not known."
    by_region = [[[run[i] for run in runs] for runs in read] for i in range(len(sample))]
    pairs = [
        (run, dataset.climate[r]) for r, each in zip(sample, by_region, strict=True) for runs in each for run in runs
    ]
    if all(bias.overlap(*pair).any() for pair in pairs):
        return "quantile", "The scenarios include observed years, so their bias can be measured and removed."
    sticks = [_yardstick(dataset, r) for r in sample]
    verdicts = [Verdict.of(runs, stick) for each, stick in zip(by_region, sticks, strict=True) for runs in each]
    if not any(each.faults for each in verdicts):
        return _DEFAULT, "The scenarios are believable as they are."
    if any(each.drifts for each in verdicts):
        return _DEFAULT, "A scenario drifts over the years, which no correction mends. A warming path is safer."
    if all(map(anchoring_mends, by_region, sticks)):
        return "anchor", "The scenarios start away from the observed climate, and are believable once anchored to it."
    return _DEFAULT, "Anchoring would not make the scenarios believable. Add their past years, or use a warming path."


def _yardstick(dataset: Dataset, region: int) -> Yardstick:
    climate, counting = dataset.climate[region], dataset.only(region).counting(1)[0]
    weeks = dataset.weeks[counting] if counting.any() else dataset.weeks
    return Yardstick(climate, climate.during(weeks), dataset.weeks[-1], len(dataset.regions))
