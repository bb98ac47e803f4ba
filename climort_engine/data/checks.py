"""Refuse a dataset that cannot support a fit, and point out what weakens one that can."""

import numpy as np

from climort_engine.arrays import Array
from climort_engine.data.age_groups import broader
from climort_engine.data.dataset import Dataset
from climort_engine.messages import Fix, InputError, Notice, counted, listed
from climort_engine.weeks import week_label, within

FEWEST_WEEKS = 52
FEW_DEATHS = 5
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
        if np.ptp(climate.mean[climate.during(dataset.weeks[with_climate[r]])]) < _SMALLEST_CLIMATE_RANGE:
            raise InputError(
                f"{climate_source}: the daily mean of {region} is practically constant, so no effect of heat or "
                "cold can be estimated. Daily temperatures that vary are needed; check that this is the right column."
            )
    return [
        *_pandemic(dataset, exclude),
        *_late_registration(dataset),
        *_small_counts(dataset),
        *_missing_weeks(dataset),
    ]


def warnings_for(dataset: Dataset, models_counts: bool) -> list[Notice]:
    """The data's warnings that still hold once a model is chosen. Small counts do no harm to a model of counts."""
    harmless = _small_counts(dataset) if models_counts else []
    return [each for each in dataset.notices if each.warning and each not in harmless]


def _missing_weeks(dataset: Dataset) -> list[Notice]:
    missing = (~dataset.counting() & ~dataset.excluded).sum(axis=1)
    places = [f"{counted(n, 'week')} in {region}" for region, n in zip(dataset.regions, missing, strict=True) if n]
    return [Notice(f"Weeks that lack deaths for some age group are left out: {listed(places)}.")] if places else []


def _small_counts(dataset: Dataset) -> list[Notice]:
    weekly = np.mean(dataset.deaths, axis=2, where=dataset.counting()[:, None])
    small = [f"{dataset.regions[r]} {dataset.ages[a]}" for r, a in np.argwhere(weekly < FEW_DEATHS)]
    if not small:
        return []
    text = (
        f"There are fewer than {FEW_DEATHS} deaths a week in {listed(small, most=5)}, which is too few for "
        "the published models. Merge such age groups with their neighbours (the age_groups setting), or use Pooled."
    )
    merged = broader(dataset.ages, weekly, FEW_DEATHS)
    return [Notice(text, True, Fix("Merge age groups", (("age_groups", merged),)) if merged != dataset.ages else None)]


def _incomplete_weeks(totals: Array) -> int:
    """How many of the last weeks fall short of those before them, by more than season or chance would explain."""
    usual = np.median(totals[-14:-6])
    if totals[-1] > min(0.72 * usual, usual - 4 * np.sqrt(usual)):
        return 0
    short = 1
    # The last few weeks are the better guide when deaths are rising into winter.
    while short < 26 and totals[-short - 1] < 0.88 * max(np.median(totals[: -short - 1][-n:]) for n in (3, 12)):
        short += 1
    return short


def _last_whole(dataset: Dataset) -> dict[str, np.datetime64]:
    last_whole = {}
    for region, deaths, counts in zip(dataset.regions, dataset.deaths, dataset.counting(), strict=True):
        if short := _incomplete_weeks(deaths.sum(axis=0)[counts]):
            last_whole[region] = dataset.weeks[counts][-short - 1]
    return last_whole


def last_complete_week(dataset: Dataset) -> str:
    """The week after which deaths are not yet all registered; empty when nothing is short."""
    last_whole = _last_whole(dataset)
    return week_label(min(last_whole.values())) if last_whole else ""


def _late_registration(dataset: Dataset) -> list[Notice]:
    if not (last := last_complete_week(dataset)):
        return []
    text = (
        f"Deaths fall away in the last weeks in {listed(_last_whole(dataset), 5)}, which suggests late registration. "
        f"Consider trimming them (last_week={last})."
    )
    return [Notice(text, True, Fix(f"Trim after {last}", (("last_week", last),)))]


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
    return [Notice(text, True, Fix("Exclude COVID-19", (("exclude", (*exclude, period)),)))]
