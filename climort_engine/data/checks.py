"""Refuse a dataset that cannot support a fit, and point out what weakens one that can."""

import numpy as np

from climort_engine.common.arrays import Array, runs
from climort_engine.common.messages import Fix, InputError, Notice, counted, listed
from climort_engine.common.weeks import week_label, week_labels, within
from climort_engine.data.age_groups import broader
from climort_engine.data.dataset import Dataset
from climort_engine.data.registration import LONGEST_TAIL, short_weeks

FEWEST_WEEKS = 52
FEW_DEATHS = 5
_SMALL_COUNTS = f"There are fewer than {FEW_DEATHS} deaths a week"
COVID_PERIOD = ("2020-W10", "2022-W52")
_SMALLEST_CLIMATE_RANGE = 1.0


def review(dataset: Dataset, deaths_source: str, climate_source: str, exclude: tuple[str, ...]) -> list[Notice]:
    with_deaths, with_climate = dataset.counting(), dataset.counting(climate_days=7)
    for r, region in enumerate(dataset.regions):
        if with_deaths[r].sum() < FEWEST_WEEKS:
            raise InputError(
                f"{deaths_source}: {region} has {counted(with_deaths[r].sum(), 'usable week')} of deaths. "
                f"At least {FEWEST_WEEKS} are needed to see every season, and three years or more are advisable."
            )
        climate = dataset.climate[r]
        if with_climate[r].sum() < FEWEST_WEEKS:
            raise InputError(
                f"{climate_source}: the climate of {region} ({climate.days[0]} to {climate.days[-1]}) covers only "
                f"{counted(with_climate[r].sum(), 'week')} of the deaths, and at least {FEWEST_WEEKS} are needed. "
                f"Add daily values for {week_label(dataset.weeks[0])} to {week_label(dataset.weeks[-1])}."
            )
        # Percentiles, so that a gap or one odd day does not pass for weather.
        low, high = np.nanpercentile(climate.mean[climate.during(dataset.weeks[with_climate[r]])], (1, 99))
        if high - low < _SMALLEST_CLIMATE_RANGE:
            raise InputError(
                f"{climate_source}: the daily mean of {region} is practically constant, so no effect of heat or "
                "cold can be estimated. Daily temperatures that vary are needed; check that this is the right column."
            )
    return [
        *_pandemic(dataset, exclude),
        *_late_registration(dataset, exclude),
        *_small_counts(dataset),
        *_missing_weeks(dataset),
    ]


def notices_for(dataset: Dataset, models_counts: bool) -> list[Notice]:
    """The data's notices that still hold once a model is chosen. Small counts do no harm to a model of counts."""
    return [each for each in dataset.notices if not (models_counts and each.text.startswith(_SMALL_COUNTS))]


def warnings_for(dataset: Dataset, models_counts: bool) -> list[Notice]:
    return [each for each in notices_for(dataset, models_counts) if each.warning]


def _missing_weeks(dataset: Dataset) -> list[Notice]:
    known = np.isfinite(dataset.deaths).sum(axis=1) > 0
    in_own_years = np.maximum.accumulate(known, axis=1) & np.maximum.accumulate(known[:, ::-1], axis=1)[:, ::-1]
    missing = (in_own_years & ~dataset.counting() & ~dataset.excluded).sum(axis=1)
    apart = [Notice("The regions' deaths cover different years. Each region uses its own.")] * (not in_own_years.all())
    places = [f"{counted(n, 'week')} in {region}" for region, n in zip(dataset.regions, missing, strict=True) if n]
    return apart + [Notice(f"Weeks that lack deaths for some age group are left out: {listed(places)}.")] * bool(places)


def _small_counts(dataset: Dataset) -> list[Notice]:
    weekly = np.mean(dataset.deaths, axis=2, where=dataset.counting()[:, None])
    small = [f"{dataset.regions[r]} {dataset.ages[a]}" for r, a in np.argwhere(weekly < FEW_DEATHS)]
    if not small:
        return []
    text = (
        f"{_SMALL_COUNTS} in {listed(small, most=5)}, which is too few for "
        "the published models. Merge such age groups with their neighbours (the age_groups setting), or use Pooled."
    )
    merged = broader(dataset.ages, weekly, FEW_DEATHS)
    return [Notice(text, True, Fix("Merge age groups", (("age_groups", merged),)) if merged != dataset.ages else None)]


def _short_tails(dataset: Dataset) -> tuple[Array, int]:
    """The short weeks that still count [region, week], and how many weeks to keep in trimming them; 0 for no trim.

    Excluded weeks are looked at too, since the week before an excluded period is not the end of the deaths.
    Trimming cuts every region, so it is not for one that ends long before the others, nor if too little would be left.
    """
    short = short_weeks(dataset.deaths.sum(axis=1)) & ~dataset.excluded
    counting = dataset.counting(climate_days=7)
    for first in np.unique(short[short.any(axis=1)].argmax(axis=1)).tolist():
        sound_weeks_lost = (counting & ~short)[:, first:].sum(axis=1).max()
        if sound_weeks_lost <= LONGEST_TAIL and counting[:, :first].sum(axis=1).min() >= FEWEST_WEEKS:
            return short, first
    return short, 0


def last_complete_week(dataset: Dataset) -> str:
    """The week after which to trim deaths that are not yet all registered; empty when there are none to trim."""
    _, keep = _short_tails(dataset)
    return week_label(dataset.weeks[keep - 1]) if keep else ""


def _late_registration(dataset: Dataset, exclude: tuple[str, ...]) -> list[Notice]:
    short, keep = _short_tails(dataset)
    if not short.any():
        return []
    regions = listed(np.array(dataset.regions)[short[:, keep:].any(axis=1)], 5)
    text = f"Deaths fall away in the last weeks in {regions}, which suggests late registration."
    if keep:
        last = week_label(dataset.weeks[keep - 1])
        fix = Fix(f"Trim after {last}", (("last_week", last),))
        return [Notice(f"{text} Consider trimming them (last_week={last}).", True, fix)]
    if (dataset.counting(climate_days=7) & ~short.any(axis=0)).sum(axis=1).min() < FEWEST_WEEKS:
        return [Notice(f"{text} Without them too few weeks are left, so add earlier ones.", True)]
    periods = [":".join(week_labels(dataset.weeks[[i, j - 1]])) for i, j in runs(np.any(short, axis=0))]
    fix = Fix("Exclude these weeks", (("exclude", (*exclude, *periods)),))
    return [Notice(f"{text} Consider excluding {listed(periods, 3)}.", True, fix)]


def pandemic_weeks(dataset: Dataset) -> int:
    """How many weeks of the COVID-19 period still count, in any region."""
    return (
        0 if dataset.synthetic else int((dataset.counting().any(axis=0) & within(dataset.weeks, *COVID_PERIOD)).sum())
    )


def _pandemic(dataset: Dataset, exclude: tuple[str, ...]) -> list[Notice]:
    if not (weeks := pandemic_weeks(dataset)):
        return []
    period = ":".join(COVID_PERIOD)
    text = (
        f"The deaths include {counted(weeks, 'week')} of the COVID-19 years, whose waves would be credited to the "
        f"weather. Consider excluding {period}."
    )
    return [Notice(text, True, Fix("Exclude COVID-19", (("exclude", (*exclude, period)),)), grave=True)]
