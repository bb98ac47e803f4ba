"""Whether deaths and population fit each other, going by the death rates that people have."""

import numpy as np

from climort_engine.common.ages import AgeGroup
from climort_engine.common.arrays import Array
from climort_engine.common.messages import Fix, InputError, Notice, listed
from climort_engine.data.dataset import Dataset

_AGES = np.arange(111)
_USUAL_RATES = np.minimum(0.0005 + 1.6e-5 * np.exp(0.102 * (_AGES + 0.5)), 0.7)
_USUAL_PEOPLE = np.exp(-np.cumsum(_USUAL_RATES) - 0.01 * _AGES)
"""A rough population with a life expectancy near 78. Real ones are within a few times its rates."""
_IMPOSSIBLE_RATE = 2.5
_WRONG_SCALE, _ODD_REGION, _ODD_GROUP = 150, 6, 20
_ENOUGH_DEATHS = 50
_AS_READ = Fix("Go on as it is", (("population_scale", 1),))


def _usual_rate(label: str) -> float:
    group = AgeGroup.from_label(label)
    within = (min(group.first, _AGES[-1]) <= _AGES) & (group.last >= _AGES)
    return float(np.average(_USUAL_RATES[within], weights=_USUAL_PEOPLE[within]))


def check_rates(dataset: Dataset, deaths_source: str, population_source: str, may_stop: bool) -> list[Notice]:
    counts = dataset.counting()[:, None]
    deaths, years = (np.sum(each, axis=2, where=counts) for each in (dataset.deaths, dataset.exposure))
    expected = years * [_usual_rate(age) for age in dataset.ages]
    rates, ratios = deaths / years, deaths.sum(axis=1) / expected.sum(axis=1)
    files = listed(dict.fromkeys([deaths_source, population_source]))

    def example(where: Array) -> str:
        r, a = np.argwhere(where)[0]
        return (
            f"{files} give {dataset.regions[r]}, ages {dataset.ages[a]}, {_per_thousand(rates[r, a])} deaths a "
            f"year for "
            f"every 1,000 people, where about {_per_thousand(expected[r, a] / years[r, a])} is usual."
        )

    everywhere = np.ones(deaths.shape, bool)
    if may_stop and ratios.min() > _WRONG_SCALE:
        cause = "The population is probably in thousands. Multiply it by 1,000 (population_scale=1000)."
        fix = Fix("Multiply the population by 1,000", (("population_scale", 1000),))
        raise InputError(f"{example(everywhere)} {cause}", fix=fix)
    if may_stop and 0 < ratios.max() < 1 / _WRONG_SCALE:
        cause = (
            "Check that the deaths are counts and not rates or thousands, and that the population is in persons. "
            "If they are deaths from a rare cause, go on (population_scale=1)."
        )
        raise InputError(f"{example(everywhere)} {cause}", fix=_AS_READ)
    impossible = (rates > _IMPOSSIBLE_RATE) & (deaths > _ENOUGH_DEATHS)
    if may_stop and impossible.any():
        raise InputError(f"{example(impossible)} {_cause(impossible)}", fix=_cure(dataset, impossible))
    with np.errstate(divide="ignore"):
        by_region, by_cell = np.abs(np.log(ratios))[:, None], np.abs(np.log(deaths / expected))
    odd = (by_region > np.log(_ODD_REGION)) | (by_cell > np.log(_ODD_GROUP))
    odd &= np.maximum(deaths, expected) > _ENOUGH_DEATHS
    text = "Unless the deaths are of one cause or of a select group, check that both files cover the same people."
    return [Notice(f"{example(odd)} {text}", True, grave=True)] if odd.any() else []


def _cause(impossible: Array) -> str:
    if impossible[:, -1].any() and not impossible[:, :-1].any() and impossible.shape[1] > 1:
        return "The population's top age group probably holds one year of age. Correct it, or leave that group out."
    return "The population is probably of a smaller place, or in another unit. Correct it, or leave the region out."


def _cure(dataset: Dataset, impossible: Array) -> Fix:
    if len(sound := np.array(dataset.regions)[~impossible.any(axis=1)]) > 0:
        return Fix("Leave out such regions", (("regions", tuple(sound.tolist())),))
    if len(ages := np.array(dataset.ages)[~impossible.any(axis=0)]) > 0:
        return Fix("Leave out that age group", (("age_groups", tuple(ages.tolist())),))
    return _AS_READ


def _per_thousand(rate: float) -> str:
    return f"{float(f'{1000 * rate:.2g}'):,.10g}"
