"""Which weeks a model is fitted on."""

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, Notice, counted, listed
from climort_engine.data.checks import FEWEST_WEEKS
from climort_engine.data.dataset import Dataset

_FEWEST_FITTED_WEEKS = FEWEST_WEEKS - 8


def usable_weeks(dataset: Dataset, days_of_climate: int, together: bool) -> Array:
    """[region, week]. Regions that are fitted together can use only the weeks that they all have."""
    used = dataset.counting(days_of_climate)
    if together:
        used = np.broadcast_to(used.all(axis=0), used.shape)
    for region, weeks in zip(dataset.regions, used.sum(axis=1), strict=True):
        if weeks < _FEWEST_FITTED_WEEKS:
            raise InputError(
                f"The regions have only {counted(weeks, 'usable week')} in common, and Li-Lee needs about a year. "
                "Leave out the regions with short records, or choose Lee-Carter."
                if together
                else f"{region} has only {counted(weeks, 'usable week')}, and about a year is needed. "
                "Add data, exclude fewer weeks, or shorten the longest lag."
            )
    return used


def mask_notices(dataset: Dataset, used: Array, days_of_climate: int) -> list[Notice]:
    with_climate = dataset.counting(days_of_climate)
    reasons = {
        f"Weeks without climate data for all of their last {days_of_climate} days are left out": dataset.counting()
        & ~with_climate,
        "Li-Lee also leaves out the weeks that another region lacks": with_climate & ~used,
    }
    notices = []
    for reason, lost in reasons.items():
        counts = lost.sum(axis=1)
        places = [f"{counted(n, 'week')} in {region}" for region, n in zip(dataset.regions, counts, strict=True) if n]
        if len(places) == len(counts) > 1 and not np.ptp(counts):
            places = [f"{counted(counts[0], 'week')} in every region"]
        if places:
            notices.append(Notice(f"{reason}: {listed(places)}.", warning=bool(counts.max() > len(dataset.weeks) / 4)))
    return notices
