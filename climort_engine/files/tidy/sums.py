"""Add up what belongs together: the parts of a figure, the pieces of a week, and the sexes."""

import numpy as np
import pandas as pd

from climort_engine.common.arrays import count_distinct
from climort_engine.common.messages import InputError, counted
from climort_engine.files.choices import MENUS, Choices, Question
from climort_engine.files.observations import CELL, SEXES, Observations, clashes_in, packed, without_repeats

_KEYS = [*CELL, "sex", "minute"]
SURELY_NOT_ZERO = 15
"""Where this many deaths are usual, none at all happens less than once in a million times."""
_SELDOM_EQUAL = 5


def each_once(found: Observations, frame: pd.DataFrame, choices: Choices) -> pd.DataFrame:
    keys = [*_KEYS, "part"]
    if count_distinct(packed(frame, keys)) == len(frame):
        return frame
    if choices.repeats == "sum":
        found.remark("rows for the same place, age and time are added up")
        return frame.groupby(keys, as_index=False)["value"].sum(min_count=1)
    known = frame.dropna(subset="value")
    again = known[known.duplicated(keys)]
    if (clash := clashes_in(found, frame, keys)) and not choices.repeats:
        text = f"{clash} Or are such rows parts of one figure?"
        raise Question(text, "repeats", {"sum": MENUS["repeats"][1]["sum"]}, problems=clash.problems)
    if not (clash or choices.repeats) and 0 < again["value"].max() <= _SELDOM_EQUAL:
        raise Question.from_menu(
            f"{found.source}: row {again['row'].iloc[0]} repeats an earlier row's place, age, time and figure. "
            "Are they different deaths, or the same ones again?",
            "repeats",
        )
    once = without_repeats(found, frame, keys)
    found.ledger.leave_out(again["value"].sum(), "given twice")
    return once


def of_parts(found: Observations, frame: pd.DataFrame, absent: str) -> pd.DataFrame:
    """A figure that lacks one of its parts is not known, unless that part can have been zero."""
    if not frame["part"].any():
        return frame
    if found.lists_deaths:
        found.remark("each row is counted as one death")
        return frame.groupby(_KEYS, as_index=False)["value"].sum()
    series = ["region", "age", "sex"]
    periods = frame.groupby(series)["period"].transform("nunique")
    usual = frame.groupby([*series, "part"])["value"].transform("sum") / periods
    needed = (usual >= SURELY_NOT_ZERO) if not absent else pd.Series(absent == "missing", frame.index)
    parts = frame.assign(
        needed=needed,
        of=frame["part"].where(needed).groupby([frame[key] for key in series]).transform("nunique"),
        empty=frame["value"].isna(),
    )
    summed = parts.groupby(_KEYS, as_index=False).agg({"value": "sum", "needed": "sum", "of": "first", "empty": "any"})
    whole = (summed["needed"] == summed["of"]) & ~summed["empty"]
    if lacking := int((~whole & (summed["value"] > 0)).sum()):
        found.remark(f"left out for lacking one of their parts: {counted(lacking, 'figure')} (see --absent)")
    return found.keep(summed, whole, "lacking one of their parts")


def across_new_year(found: Observations, frame: pd.DataFrame) -> pd.DataFrame:
    cut = frame["minute"] > 0
    if not cut.any():
        return frame
    weeks = frame[cut].groupby([*CELL, "sex"], as_index=False)["value"].agg(["sum", "count"])
    joined = found.keep(weeks.rename(columns={"sum": "value"}), weeks["count"] == 2, "in part of a week at New Year")
    return pd.concat([frame[~cut], joined], ignore_index=True)


def of_sex(found: Observations, frame: pd.DataFrame, wanted: str) -> pd.DataFrame:
    has_values = np.bincount(frame["sex"], frame["value"].notna(), len(SEXES)) > 0
    present = [sex for sex, has in zip(SEXES, has_values, strict=True) if has]
    if wanted in ("male", "female"):
        if wanted not in present:
            raise InputError(
                f"{found.source} has no separate figures for {wanted}s. Read it for both sexes, or if it has codes "
                "for the sexes, pick one (--pick)."
            )
        found.remark(f"only {wanted}s are read")
        found.sex = wanted
        return found.keep(frame, frame["sex"] == SEXES.index(wanted), "of another sex")
    if len(present) <= 1:
        if present in (["male"], ["female"]):
            found.sex = present[0]
            found.remark(f"it holds figures for one sex only ({found.sex})")
        return frame[frame["sex"] == SEXES.index(present[0])] if present else frame
    wide = frame.pivot(index=CELL, columns="sex", values="value").reindex(columns=range(len(SEXES)))
    wide.columns = SEXES
    summed, parts = wide["male"] + wide["female"] + wide["unknown"].fillna(0), wide[list(SEXES[1:])].sum(axis=1)
    found.ledger.leave_out(parts[wide["both"].notna()].sum(), "by sex, beside their total")
    if lone := parts[wide["both"].isna() & summed.isna()].sum():
        found.ledger.leave_out(lone, "of one sex, where the other's figure is missing")
        found.remark("figures for one sex are left out where the other's is missing (see --absent)")
    return wide["both"].fillna(summed).rename("value").reset_index()
