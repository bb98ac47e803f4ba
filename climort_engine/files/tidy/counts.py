"""Deaths and population: one figure for each region, age group and period, with nothing counted twice."""

import numpy as np
import pandas as pd

from climort_engine.common.ages import ALL_AGES, OPEN, AgeGroup, parts_of
from climort_engine.common.messages import InputError, counted
from climort_engine.common.weeks import WEEKS_PER_YEAR, iso_years
from climort_engine.files.observations import SEXES, Observations, real_days, without_repeats
from climort_engine.files.spelling.age_labels import NOT_A_GROUP, OPEN_ENDED, UNKNOWN_AGE, as_meant

_CELL = ["region", "age", "period"]


def tidy_deaths(found: Observations, sex: str) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """By week, and by day if the file gives days."""
    frame, groups = _one_per_cell(found, found.of_variables("deaths"), sex, "deaths")
    weekly = _without_totals(found, _sum_to_weeks(found, frame) if found.step == "day" else frame, groups)
    table = _labelled(found, weekly, groups, "deaths")
    table = table.assign(period=table["period"].to_numpy().astype("datetime64[D]")).rename(
        columns={"period": "week_ending"}
    )
    if found.step != "day":
        return table, None
    daily = _labelled(
        found, frame.merge(weekly[["region", "age"]].drop_duplicates()).dropna(subset="value"), groups, "deaths"
    )
    return table, daily.assign(period=real_days(daily["period"].to_numpy())).rename(columns={"period": "date"})


def tidy_population(found: Observations, sex: str) -> pd.DataFrame | None:
    """Also from a file of deaths that brings its population or its rates; None if it has neither."""
    frame = found.of_variables("population")
    if frame["value"].isna().all():
        frame = _exposure_from_rates(found)
        if frame["value"].isna().all():
            return None
    if found.units.get("population") == "thousands":
        found.remark("the population is given in thousands, and was multiplied out")
        frame = frame.assign(value=frame["value"] * 1000)
    if found.step != "year":
        days = (
            real_days(frame["period"].to_numpy())
            if found.step == "day"
            else frame["period"].to_numpy().astype("datetime64[D]")
        )
        frame = frame.assign(period=iso_years(days) if found.step == "week" else frame["period"] // 10_000)
    if found.step != "year" or found.within_years:
        keys = [*_CELL, "sex"]
        if frame.dropna().groupby(keys)["value"].nunique().max() > 1 and found.of_variables("rate").empty:
            found.remark("the population has several figures a year, and their mean is used")
        frame = frame.groupby(keys, as_index=False).agg({"value": "mean", "row": "first"})
    frame, groups = _one_per_cell(found, frame, sex, "people")
    table = _labelled(found, _without_totals(found, frame, groups), groups, "population")
    return table.rename(columns={"period": "year"}).astype({"year": int})


def _exposure_from_rates(found: Observations) -> pd.DataFrame:
    """The rates are deaths over a week's share of the year's exposure."""
    deaths, rates = found.of_variables("deaths"), found.of_variables("rate")
    if rates.empty or not found.provider.repeated_headings:
        return rates[:0]
    both = deaths.merge(rates[["row", "age", "value"]], on=["row", "age"], suffixes=("", "_rate")).query(
        "value_rate > 0"
    )
    return both.assign(value=WEEKS_PER_YEAR * both["value"] / both["value_rate"])


def _one_per_cell(found: Observations, frame: pd.DataFrame, sex: str, noun: str) -> tuple[pd.DataFrame, list[AgeGroup]]:
    meant, rule = as_meant(found.ages)
    if rule:
        found.remark(rule)
    groups = [meant.get(group, group) for group in found.ages]
    if NOT_A_GROUP in groups:
        frame = frame[frame["age"] != groups.index(NOT_A_GROUP)]
    frame = _of_sex(found, without_repeats(found, frame, [*_CELL, "sex"]), sex)
    if UNKNOWN_AGE in groups and (unknown := frame.loc[frame["age"] == groups.index(UNKNOWN_AGE), "value"].sum()):
        found.remark(f"{unknown:,.0f} {noun} of unknown age are set aside")
    if OPEN_ENDED in groups:
        frame = _close_open_ended(frame, groups)
    return frame[np.array([group.first >= 0 for group in groups])[frame["age"]]], groups


def _of_sex(found: Observations, frame: pd.DataFrame, wanted: str) -> pd.DataFrame:
    has_values = np.bincount(frame["sex"], frame["value"].notna(), len(SEXES)) > 0
    present = [sex for sex, has in zip(SEXES, has_values, strict=True) if has]
    if wanted in ("male", "female"):
        if wanted not in present:
            raise InputError(f"{found.source} has no separate figures for {wanted}s. Read it for both sexes.")
        found.remark(f"only {wanted}s are read")
        found.sex = wanted
        return frame[frame["sex"] == SEXES.index(wanted)]
    if len(present) == 1:
        if present != ["both"]:
            found.sex = present[0]
            found.remark(f"it holds figures for one sex only ({found.sex})")
        return frame[frame["sex"] == SEXES.index(present[0])]
    wide = frame.pivot(index=_CELL, columns="sex", values="value").reindex(columns=range(len(SEXES)))
    wide.columns = SEXES
    return wide["both"].fillna(wide["male"] + wide["female"] + wide["unknown"].fillna(0)).rename("value").reset_index()


def _close_open_ended(frame: pd.DataFrame, groups: list[AgeGroup]) -> pd.DataFrame:
    last_ages = np.array([group.last if 0 <= group.last < OPEN else -1 for group in groups])
    oldest = pd.Series(np.where(frame["value"].notna(), last_ages[frame["age"]], -1), frame.index)
    starts = oldest.groupby([frame["region"], frame["period"]]).transform("max") + 1
    is_open = (frame["age"] == groups.index(OPEN_ENDED)) & frame["value"].notna() & (starts > 0)
    groups += [group for start in starts[is_open].unique() if (group := AgeGroup(int(start))) not in groups]
    frame = frame.assign(age=frame["age"].astype(int))
    frame.loc[is_open, "age"] = [groups.index(AgeGroup(start)) for start in starts[is_open].tolist()]
    return frame.groupby(_CELL, as_index=False)["value"].first()


def _sum_to_weeks(found: Observations, frame: pd.DataFrame) -> pd.DataFrame:
    days = real_days(frame["period"].to_numpy()).astype(int)
    weeks = frame.assign(period=days + 6 - (days + 3) % 7).groupby(_CELL, as_index=False)["value"].agg(["sum", "count"])
    partial = weeks.loc[weeks["count"] < 7, "period"].nunique()
    dropped = (
        f", dropping {counted(partial, 'week')} with fewer than seven days (a day with no row is not taken as zero)"
    )
    found.remark(
        f"daily deaths are kept, and for the weekly models summed from Monday to Sunday{dropped * bool(partial)}"
    )
    return weeks[weeks["count"] == 7].rename(columns={"sum": "value"})


def _without_totals(found: Observations, frame: pd.DataFrame, groups: list[AgeGroup]) -> pd.DataFrame:
    """Without series that are empty, and without groups that finer ones make up in every period."""
    wanted = np.zeros((len(found.regions), len(groups)), bool)
    short = []
    for region, rows in frame[frame["value"].notna()].groupby("region"):
        periods, places = np.unique(rows["period"], return_inverse=True)
        values = np.full((len(groups), len(periods)), np.nan)
        values[rows["age"], places] = rows["value"]
        given = {groups[a]: values[a] for a in np.unique(rows["age"])}
        for group, own in given.items():
            parts = parts_of(group, given.keys() - {group})
            sums = np.sum([given[part] for part in parts], axis=0) if parts else np.full(len(periods), np.nan)
            is_total = group == ALL_AGES and len(given) > 1
            wanted[region, groups.index(group)] = not (is_total or np.isfinite(sums[np.isfinite(own)]).all())
            if is_total and np.nansum(own - sums) > 0.02 * np.nansum(own):
                short.append(found.regions[region])
    if short:
        found.remark(
            f"in {counted(len(short), 'region')} ({short[0]} among them) the age groups add up to less than the total",
            True,
        )
    return frame[wanted[frame["region"], frame["age"]]]


def _labelled(found: Observations, frame: pd.DataFrame, groups: list[AgeGroup], name: str) -> pd.DataFrame:
    rank = np.argsort(sorted(range(len(groups)), key=groups.__getitem__))
    frame = frame.iloc[np.lexsort((frame["period"], rank[frame["age"]], frame["region"]))]
    columns = {
        "region": np.array(found.regions, object)[frame["region"]],
        "age_group": np.array([group.label for group in groups], object)[frame["age"]],
        "period": frame["period"].to_numpy(),
        name: frame["value"].to_numpy(),
    }
    return pd.DataFrame(columns)
