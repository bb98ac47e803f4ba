"""Deaths and population: one figure for each region, age group and period, with nothing counted twice."""

from dataclasses import replace

import numpy as np
import pandas as pd

from climort_engine.common.ages import AgeGroup
from climort_engine.common.messages import counted
from climort_engine.common.weeks import WEEKS_PER_YEAR, iso_years
from climort_engine.files.account import Ledger
from climort_engine.files.choices import Choices, Question
from climort_engine.files.observations import CELL, Observations, real_days
from climort_engine.files.tidy import ages, believable, sums
from climort_engine.files.tidy.absent import absent_rule, require_few_left_out, with_zeros
from climort_engine.files.tidy.nested import note_sums_of_regions


def tidy_deaths(found: Observations, choices: Choices) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """By week, and by day if the file gives days."""
    frame, groups = ages.as_groups(found, found.of_variables("deaths"), choices, "deaths")
    absent = absent_rule(found, frame, choices)
    frame = sums.of_parts(found, sums.each_once(found, frame, choices), absent)
    frame = sums.across_new_year(found, frame) if found.step == "week" else frame
    frame = with_zeros(found, frame, groups, choices) if absent == "zero" else frame
    frame = ages.with_top_closed(found, sums.of_sex(found, frame, choices.sex), groups, choices)
    frame = believable.deaths(found, frame, choices)
    if found.step == "day" and not absent:
        require_few_left_out(found, frame)
    weekly = ages.without_totals(found, _sum_to_weeks(found, frame) if found.step == "day" else frame, groups)
    if weekly.empty and found.step == "day" and not absent and frame["value"].median() < sums.SURELY_NOT_ZERO:
        raise Question.from_menu(f"{found.source} lacks a day in every week. What does a day left out mean?", "absent")
    if not weekly.empty:
        note_sums_of_regions(found, believable.by_region(found, weekly)[1])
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


def population_beside_deaths(found: Observations, choices: Choices) -> pd.DataFrame | None:
    """From a file of deaths that brings its population or its rates; None if it has neither."""
    # A population that is repeated on each row, as for each cause of death, must not be summed over them.
    if "part" in found.frame and found.frame["part"].any() and not found.of_variables("population").empty:
        found.remark("its population is not read, since its rows are summed")
        return None
    return tidy_population(replace(found, ledger=Ledger()), replace(choices, repeats="once"))


def tidy_population(found: Observations, choices: Choices) -> pd.DataFrame | None:
    frame = found.of_variables("population")
    if frame["value"].isna().all():
        frame = _exposure_from_rates(found)
        if frame["value"].isna().all():
            return None
    frame, groups = ages.as_groups(found, frame, choices, "people")
    frame = _by_year(found, sums.of_parts(found, sums.each_once(found, frame, choices), "missing"))
    frame = ages.with_top_closed(found, sums.of_sex(found, frame, choices.sex), groups, choices)
    table = _labelled(found, ages.without_totals(found, frame, groups), groups, "population")
    table = table.rename(columns={"period": "year"}).astype({"year": int})
    if not choices.scale:
        believable.require_persons(found, table)
    return table


def _by_year(found: Observations, frame: pd.DataFrame) -> pd.DataFrame:
    """Only figures for different dates are left to average."""
    if found.step != "year":
        periods = frame["period"].to_numpy()
        frame = frame.assign(period=iso_years(periods.astype("M8[D]")) if found.step == "week" else periods // 10_000)
    elif frame["minute"].nunique() == 1:
        return frame
    years = frame.groupby([*CELL, "sex"], as_index=False)["value"].agg(["mean", "nunique"])
    if years["nunique"].max() > 1 and found.of_variables("rate").empty:
        found.remark("the population is given for several dates a year, and their mean is used")
    found.ledger.leave_out(frame["value"].sum() - years["mean"].sum(), "by averaging each year's dates")
    return years.rename(columns={"mean": "value"})


def _exposure_from_rates(found: Observations) -> pd.DataFrame:
    """The rates are deaths over a week's share of the year's exposure."""
    deaths, rates = found.of_variables("deaths"), found.of_variables("rate")
    if rates.empty or not found.provider.repeated_headings:
        return rates[:0]
    both = deaths.merge(rates[["row", "age", "value"]], on=["row", "age"], suffixes=("", "_rate")).query(
        "value_rate > 0"
    )
    exposure = both.assign(value=WEEKS_PER_YEAR * both["value"] / both["value_rate"])
    found.ledger.found = exposure["value"].sum()
    return exposure


def _sum_to_weeks(found: Observations, frame: pd.DataFrame) -> pd.DataFrame:
    days = real_days(frame["period"].to_numpy()).astype(int)
    weeks = frame.assign(period=days + 6 - (days + 3) % 7).groupby(CELL, as_index=False)["value"].agg(["sum", "count"])
    partial = weeks.loc[weeks["count"] < 7, "period"].nunique()
    dropped = f", dropping {counted(partial, 'week')} with fewer than seven days (see --absent)"
    found.remark(
        f"daily deaths are kept, and for the weekly models summed from Monday to Sunday{dropped * bool(partial)}"
    )
    return found.keep(weeks.rename(columns={"sum": "value"}), weeks["count"] == 7, "in weeks that lack a day")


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
