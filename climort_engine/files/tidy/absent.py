"""Rows that a file of deaths leaves out because no one died."""

import numpy as np
import pandas as pd

from climort_engine.common.ages import AgeGroup, any_overlap
from climort_engine.common.arrays import Array, runs
from climort_engine.common.messages import counted
from climort_engine.files import limits
from climort_engine.files.choices import Choices, Question
from climort_engine.files.observations import Observations, are_never_zero, day_numbers, real_days
from climort_engine.files.tidy.sums import SURELY_NOT_ZERO

_SELDOM_ZERO = 6
"""Where this many deaths are usual, none at all happens once in 400 times."""


def absent_rule(found: Observations, frame: pd.DataFrame, choices: Choices) -> str:
    """zero or missing; empty when neither the user nor the figures say."""
    if choices.absent or found.lists_deaths:
        return choices.absent or "zero"
    values, rows = frame["value"].to_numpy(), frame["row"].to_numpy()
    # With ages or years across, a row is left out only when all of it would be zero.
    by_row = np.zeros(rows.max(initial=0) + 1)
    np.fmax.at(by_row, rows, values)
    by_row = by_row[np.bincount(rows[~np.isnan(values)], minlength=len(by_row)) > 0]
    return "zero" * (are_never_zero(values) or are_never_zero(by_row) or _lacks_only_small_counts(frame))


def _lacks_only_small_counts(frame: pd.DataFrame) -> bool:
    """Counts go down to 1 and never to 0, and the rows that periods lack are as few and as small as zeros would be."""
    values = frame["value"]
    if not (values == 1).any() or not (values > 0).all():
        return False
    series = frame.assign(of=frame.groupby("region")["period"].transform("nunique"))
    sizes = series.groupby(["region", "age", "sex", "part"]).agg(
        rows=("period", "nunique"), of=("of", "first"), usual=("value", "mean")
    )
    lacking = sizes["of"] - sizes["rows"]
    return bool(3 <= lacking.sum() <= 3 * (values == 1).sum() and (sizes["usual"][lacking > 0] < _SELDOM_ZERO).all())


def require_few_left_out(found: Observations, frame: pd.DataFrame) -> None:
    """Small groups that lack days on which their region has rows would lose most of their weeks."""
    ranks = frame.assign(day=frame.groupby("region")["period"].rank(method="dense")).groupby(["region", "age"])
    series = ranks.agg(rows=("day", "size"), first=("day", "min"), last=("day", "max"), usual=("value", "mean"))
    shares = series["rows"] / (series["last"] - series["first"] + 1)
    if ((shares < 0.9) & (series["usual"] < _SELDOM_ZERO)).any():
        text = f"{found.source} has no row for some age groups on some days. What does a row left out mean?"
        raise Question.from_menu(text, "absent")


def with_zeros(found: Observations, frame: pd.DataFrame, groups: list[AgeGroup], choices: Choices) -> pd.DataFrame:
    """A stretch with no row, in which a region surely had deaths, was not recorded and stays missing."""
    days = real_days(frame["period"].to_numpy()).astype(int) if found.step == "day" else frame["period"].to_numpy()
    step = 1 if found.step == "day" else 7
    if not len(days) or ((days - days.min()) % step).any():
        return frame
    places, axis = (days - days.min()) // step, np.arange(days.min(), days.max() + 1, step)
    periods = day_numbers(axis.astype("datetime64[D]")) if found.step == "day" else axis
    ages, sexes = _ages_of_every_region(frame, groups), np.unique(frame["sex"])
    keys, grids, size = ["region", "age", "sex", "period"], [], 0
    for region, at in frame.groupby("region").indices.items():
        recorded = _recorded(places[at], frame["value"].to_numpy()[at], len(axis), is_told=bool(choices.absent))
        axes = [[region], ages or np.unique(frame["age"].to_numpy()[at]), sexes, periods[recorded]]
        size += int(np.prod([len(each) for each in axes]))
        limits.require_within(found.source, size, limits.VALUES, "values once its zeros are filled in")
        grids.append(pd.MultiIndex.from_product(axes, names=keys).to_frame(index=False))
    whole = pd.concat(grids).merge(frame[[*keys, "value"]], "left", keys, indicator=True)
    added = whole["_merge"] == "left_only"
    if not (choices.absent or found.lists_deaths):
        added &= ~(whole.groupby(keys[:3])["value"].transform("median") >= SURELY_NOT_ZERO)
    if added.any() and not found.lists_deaths:
        why = "" if choices.absent else "it has counts of 1 and none of 0, so "
        found.remark(f"{why}{counted(int(added.sum()), 'row')} that it leaves out are read as no deaths (see --absent)")
    return whole.assign(value=whole["value"].mask(added, 0))


def _ages_of_every_region(frame: pd.DataFrame, groups: list[AgeGroup]) -> list[int]:
    """Empty where regions group their ages differently. Single ages at which no one died are added to `groups`."""
    given = sorted(groups[at] for at in frame["age"].unique())
    if any_overlap(given):
        return []
    singles = [group.first for group in given if group.first == group.last]
    if len(singles) > 3 and len(singles) >= len(given) - 1:
        given = sorted({*given, *(AgeGroup(age, age) for age in range(max(singles)))} - _within(given[0]))
        groups += [group for group in given if group not in groups]
    return [groups.index(group) for group in given]


def _within(group: AgeGroup) -> set[AgeGroup]:
    return {AgeGroup(age, age) for age in range(group.first, group.last + 1)} - {group}


def _recorded(places: Array, deaths: Array, length: int, is_told: bool) -> Array:
    """The user's word holds from a region's first row to its last."""
    has_rows = np.bincount(places, minlength=length) > 0
    # Late registrations of deaths from years before would otherwise make deaths seem rare.
    first, last = np.percentile(places, [5, 95]) if len(places) > 1 else (0, length)
    usual = np.nansum(deaths[(places >= first) & (places <= last)]) / (last - first + 1)
    recorded = np.ones(length, bool)
    for start, stop in runs(~has_rows):
        if usual * (stop - start) >= SURELY_NOT_ZERO and not (is_told and start > 0 and stop < length):
            recorded[start:stop] = False
    return recorded
