"""Age groups as they were meant: their edges, the open top group, and totals beside their parts."""

import numpy as np
import pandas as pd

from climort_engine.common.ages import ALL_AGES, OPEN, AgeGroup, parts_of
from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, counted, listed
from climort_engine.files.choices import Choices
from climort_engine.files.observations import CELL, SEXES, Observations
from climort_engine.files.spelling.age_labels import NOT_A_GROUP, OPEN_ENDED, UNKNOWN_AGE, as_meant
from climort_engine.files.tidy.totals import BESIDE_THEIR_PARTS, SLIGHT, holds_more, with_remainders, without_shares

_YOUNGEST_TOP, _SURELY_THE_TOP = 60, 99
_APART = {
    "less": "the age groups add up to less than the total",
    "more": "the age groups add up to more than the total",
    "none": "some periods have a total and no age groups, and are left out",
}
_LEAP = 1.2
"""No single old age has this many more people, or deaths, than the one before."""


def as_groups(
    found: Observations, frame: pd.DataFrame, choices: Choices, noun: str
) -> tuple[pd.DataFrame, list[AgeGroup]]:
    """Without the figures that belong to no group."""
    meant, rule = as_meant(found.ages)
    if rule:
        found.remark(rule)
    groups = [meant.get(group, group) for group in found.ages]
    if NOT_A_GROUP in groups:
        frame = found.keep(
            frame, frame["age"] != groups.index(NOT_A_GROUP), "of no age group, such as a median age or a code of 999"
        )
    if UNKNOWN_AGE in groups:
        unknown = frame["age"] == groups.index(UNKNOWN_AGE)
        by_sex = np.bincount(frame.loc[unknown, "sex"], frame.loc[unknown, "value"].fillna(0), len(SEXES))
        if count := by_sex[SEXES.index(choices.sex or "both")] or by_sex.sum() * (choices.sex in ("", "both")):
            found.remark(f"{count:,.0f} {noun} of unknown age are set aside")
        frame = found.keep(frame, ~unknown, "of unknown age")
    return frame, groups


def with_top_closed(found: Observations, frame: pd.DataFrame, groups: list[AgeGroup], choices: Choices) -> pd.DataFrame:
    """The top group's place in `groups` may take a new meaning."""
    if OPEN_ENDED in groups:
        return _with_open_ended_placed(found, frame, groups)
    sums = np.bincount(frame["age"], frame["value"].fillna(0), len(groups))
    given = sorted(groups[at] for at in frame["age"].unique() if groups[at] != ALL_AGES)
    if len(given) < 2 or given[-1].last == OPEN or choices.top_age == "single":
        return frame
    top, below = given[-1], given[-2]
    is_single = top.first == top.last >= _YOUNGEST_TOP and below.last + 1 == top.first
    # After groups of several years, a lone age is the start of the last group.
    leaps = below.first < below.last or sums[groups.index(top)] > _LEAP * sums[groups.index(below)]
    total = sums[groups.index(ALL_AGES)] if ALL_AGES in groups else 0
    completes = total > 0 and abs(sums.sum() - 2 * total) <= 1e-4 * total
    if choices.top_age or (is_single and (leaps or completes or found.lists_deaths or top.first >= _SURELY_THE_TOP)):
        groups[groups.index(top)] = AgeGroup(top.first)
        found.remark(f"the highest age, {top.label}, includes all who are older (see --top-age)")
    return frame


def _with_open_ended_placed(found: Observations, frame: pd.DataFrame, groups: list[AgeGroup]) -> pd.DataFrame:
    last_ages = np.array([group.last if 0 <= group.last < OPEN else -1 for group in groups])
    oldest = pd.Series(np.where(frame["value"].notna(), last_ages[frame["age"]], -1), frame.index)
    starts = oldest.groupby([frame["region"], frame["period"]]).transform("max") + 1
    is_open = (frame["age"] == groups.index(OPEN_ENDED)) & frame["value"].notna() & (starts > 0)
    groups += [group for start in starts[is_open].unique() if (group := AgeGroup(int(start))) not in groups]
    frame = frame.assign(age=frame["age"].astype(int))
    frame.loc[is_open, "age"] = [groups.index(AgeGroup(start)) for start in starts[is_open].tolist()]
    frame = frame.iloc[np.argsort(frame["value"].isna().to_numpy(), kind="stable")]
    is_placed = (frame["age"] != groups.index(OPEN_ENDED)) & ~frame.duplicated(CELL)
    return found.keep(frame, is_placed, BESIDE_THEIR_PARTS)


def _require_parts_within_wholes(found: Observations, given: dict[AgeGroup, Array]) -> None:
    """Labels that were misunderstood as open groups, one within the next, are all about as large."""
    opens = sorted(group for group in given if group.last == OPEN and group.first)
    sizes = [np.nansum(given[group]) for group in opens]
    if len(opens) > 3 and sum(np.diff(sizes) > 0) > 1:
        raise InputError(
            f"{found.source}: its ages were read as {listed([group.label for group in opens], 3)}, but the older of "
            "these hold more than the younger. Write the ages like 1, 20-64 or 85+."
        )


def without_totals(found: Observations, frame: pd.DataFrame, groups: list[AgeGroup]) -> pd.DataFrame:
    """Without series that are empty, and without groups that finer ones make up in every period."""
    frame = with_remainders(found, without_shares(found, frame, groups), groups)
    wanted = np.zeros((len(found.regions), len(groups)), bool)
    apart: dict[str, list[str]] = {what: [] for what in _APART}
    for region, rows in frame[frame["value"].notna()].groupby("region"):
        periods, places = np.unique(rows["period"], return_inverse=True)
        values = np.full((len(groups), len(periods)), np.nan)
        values[rows["age"], places] = rows["value"]
        given = {groups[a]: values[a] for a in np.unique(rows["age"])}
        _require_parts_within_wholes(found, given)
        for group, own in given.items():
            parts = parts_of(group, given.keys() - {group})
            sums = np.sum([given[part] for part in parts], axis=0) if parts else np.full(len(periods), np.nan)
            is_total = group == ALL_AGES and len(given) > 1 and not holds_more(given)
            wanted[region, groups.index(group)] = not (is_total or np.isfinite(sums[np.isfinite(own)]).all())
            if is_total and np.isnan(np.delete(values, groups.index(group), 0)[:, np.isfinite(own)]).all(axis=0).any():
                apart["none"].append(found.regions[region])
            if is_total and abs(gap := np.nansum(own - sums)) > SLIGHT * np.nansum(own):
                apart["less" if gap > 0 else "more"].append(found.regions[region])
    for way, names in apart.items():
        if names:
            where = f"in {counted(len(names), 'region')} ({names[0]} among them)"
            found.remark(f"{where} {_APART[way]}", True)
    return found.keep(frame, wanted[frame["region"], frame["age"]], BESIDE_THEIR_PARTS)
