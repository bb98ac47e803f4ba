"""What the total over all ages shows of the age groups beside it."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from climort_engine.common.ages import ALL_AGES, AgeGroup, any_overlap
from climort_engine.common.arrays import Array
from climort_engine.files.observations import Observations
from climort_engine.files.spelling.age_labels import UNKNOWN_AGE
from climort_engine.files.spelling.age_series import gaps_in

BESIDE_THEIR_PARTS = "totals over ages, beside their parts"
SLIGHT = 0.02


def _outermost(groups: Iterable[AgeGroup]) -> list[AgeGroup]:
    parts = sorted(set(groups) - {ALL_AGES})
    return [group for group in parts if not any(other != group and other.contains(group) for other in parts)]


def without_shares(found: Observations, frame: pd.DataFrame, groups: list[AgeGroup]) -> pd.DataFrame:
    if ALL_AGES not in groups:
        return frame
    is_total = frame["age"] == groups.index(ALL_AGES)
    totals, parts = frame.loc[is_total, "value"], frame.loc[~is_total, "value"].dropna()
    are_small = parts.max() <= 100 and parts.mean() * (frame["age"].nunique() - 1) < 150 < totals.median() / 5
    if not (are_small and (parts % 1 > 0).mean() > 0.3):
        return frame
    found.remark("the figures by age are shares and not numbers of people, so only the total is read", True)
    return found.keep(frame, is_total, "shares of the total")


def holds_more(given: dict[AgeGroup, Array]) -> bool:
    """The groups leave some ages out, and the total shows that those count."""
    if not gaps_in(given):
        return False
    parts = _outermost(given)
    if any_overlap(parts):
        return True
    rest = given[ALL_AGES] - np.sum([given[group] for group in parts], axis=0)
    return bool(np.nansum(rest) > SLIGHT * np.nansum(given[ALL_AGES]))


def with_remainders(found: Observations, frame: pd.DataFrame, groups: list[AgeGroup]) -> pd.DataFrame:
    """Where the groups leave out one span of ages, the total less the groups is that span's."""
    given = [groups[at] for at in frame.loc[frame["value"].notna(), "age"].unique()]
    if ALL_AGES not in given or UNKNOWN_AGE in groups or len(gaps := gaps_in(given)) != 1:
        return frame
    parts = _outermost(given)
    wide = frame.dropna(subset="value").pivot(index=["region", "period"], columns="age", values="value")
    total = wide[groups.index(ALL_AGES)]
    rest = total - wide[list(map(groups.index, parts))].sum(axis=1, skipna=False)
    if any_overlap(parts) or rest.min() < 0 or not rest.sum() > SLIGHT * total.sum():
        return frame
    groups += [gaps[0]] * (gaps[0] not in groups)
    found.remark(f"ages {gaps[0].label} are the total less the other age groups")
    found.ledger.leave_out(-rest.sum(), BESIDE_THEIR_PARTS)
    rows = rest.dropna().rename("value").reset_index().assign(age=groups.index(gaps[0]))
    is_empty_gap = frame["age"] == groups.index(gaps[0])
    return pd.concat([frame[~is_empty_gap], rows], ignore_index=True)
