"""Whether figures can be the deaths of each period, or the people of a place."""

import numpy as np
import pandas as pd

from climort_engine.common.ages import AgeGroup
from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, counted
from climort_engine.common.weeks import iso_years
from climort_engine.files.choices import Choices, Question
from climort_engine.files.observations import Observations, real_days
from climort_engine.files.spelling.age_series import gaps_in
from climort_engine.files.tidy.sums import SURELY_NOT_ZERO
from climort_engine.places.size import townspeople

_NINES = (9999, 99_999, 999_999)
_MOST_THOUSANDS = 12_000_000
_TO_TOWNSPEOPLE = 0.6, 8
"""A country's people, or those of a city with its surroundings, over the people of its listed towns."""


def deaths(found: Observations, frame: pd.DataFrame, choices: Choices) -> pd.DataFrame:
    if not frame["value"].notna().any():
        return frame
    _require_counts(found, frame["value"].dropna().to_numpy())
    frame = _without_nines(found, frame)
    periods, totals = by_region(found, frame)
    if not choices.counts and any(map(_only_rises, totals)):
        raise Question.from_menu(
            f"{found.source}: the deaths only ever rise, as running totals do. What are they?",
            "counts",
            "cumulative",
            "plain",
        )
    if choices.counts == "cumulative":
        return _differences(found, frame)
    return _without_unreported(found, frame, periods, totals)


def _require_counts(found: Observations, values: Array) -> None:
    broken = (values % 1 > 0).mean() > 0.5
    if broken and values.max() < 1:
        raise InputError(f"{found.source}: the figures are all below 1, as rates are. Get the numbers of deaths.")
    small, whole = values[values % 1 > 0], values[values % 1 == 0]
    if (
        (small.round(2) != small).any()
        and len(whole)
        and small.max() < 10
        and np.percentile(whole, 75) > 300
        and small.min() > 1
    ):
        raise InputError(
            f"{found.source} has figures such as {small[0]:g} beside {whole.max():g}. A spreadsheet may have taken "
            "the mark for thousands as a decimal point. Use the file as it was downloaded."
        )
    if broken and not found.provider.repeated_headings:
        found.remark("most figures are not whole numbers. Check that they are deaths, and not rates", True)


def _without_nines(found: Observations, frame: pd.DataFrame) -> pd.DataFrame:
    nines = frame["value"].isin(_NINES)
    if nines.any():
        usual = frame["value"].mask(nines).groupby([frame["region"], frame["age"]]).transform("median")
        if (codes := nines & (frame["value"] > 20 * usual)).any():
            found.remark(f"{frame.loc[codes, 'value'].iloc[0]:.0f} is read as a code for a missing figure")
            return found.keep(frame, ~codes, "codes for a missing figure")
    return frame


def by_region(found: Observations, frame: pd.DataFrame) -> tuple[Array, Array]:
    """The periods, and [region, period] the sum over ages: NaN where there is no figure."""
    places, periods = pd.factorize(frame["period"].to_numpy(), sort=True)
    at, shape = frame["region"].to_numpy() * len(periods) + places, (len(found.regions), len(periods))
    sums, known = (
        np.bincount(at, each, shape[0] * shape[1]) for each in (frame["value"].fillna(0), frame["value"].notna())
    )
    return periods, np.where(known > 0, sums, np.nan).reshape(shape)


def _only_rises(totals: Array) -> bool:
    """Apart from falling back to almost nothing when a year starts."""
    values = totals[np.isfinite(totals)]
    steps = np.diff(values)
    restarts = np.flatnonzero(values[1:] < 0.3 * values[:-1])
    if len(values) < 8 or (steps < 0).sum() > len(restarts) or len(restarts) > 1 + len(values) / 40:
        return False
    longest = max(np.split(values, restarts + 1), key=len)
    growth = 2 if len(longest) >= 26 else 4
    return bool((steps > 0).mean() > 0.7 and len(longest) >= 8 and longest[-1] >= growth * longest[0] > 0)


def _differences(found: Observations, frame: pd.DataFrame) -> pd.DataFrame:
    frame = frame.sort_values(["region", "age", "period"], ignore_index=True)
    periods = frame["period"].to_numpy()
    days = real_days(periods) if found.step == "day" else periods.astype("datetime64[D]")
    step = 1 if found.step == "day" else 7
    years = [iso_years(each) if step == 7 else each.astype("datetime64[Y]") for each in (days, days - step)]
    earlier = frame.assign(day=days.astype(int)).groupby(["region", "age"])[["day", "value"]].shift()
    rise = (frame["value"] - earlier["value"]).where(days.astype(int) - earlier["day"] == step)
    restarts = (years[0] != years[1]) & (rise < 0).any()
    values = rise.where(rise >= 0).mask(restarts, frame["value"])
    found.remark("its running totals are turned into the deaths of each period")
    found.ledger.leave_out(frame["value"].sum() - values.sum(), "counted again in later running totals")
    return frame.assign(value=values)


def _without_unreported(found: Observations, frame: pd.DataFrame, periods: Array, totals: Array) -> pd.DataFrame:
    """Some publishers fill the rest of the year with zeros."""
    last = periods[len(periods) - 1 - (totals[:, ::-1] > 0).argmax(axis=1)]
    is_large = np.nansum(totals, axis=1) >= SURELY_NOT_ZERO * np.isfinite(totals).sum(axis=1).clip(1)
    region = frame["region"].to_numpy()
    later = is_large[region] & (frame["period"].to_numpy() > last[region]) & (frame["value"] == 0)
    if not later.any():
        return frame
    found.remark(
        f"the zeros of the last {counted(frame.loc[later, 'period'].nunique(), found.step)} are read as not yet known"
    )
    return frame[~later]


def require_persons(found: Observations, table: pd.DataFrame) -> None:
    """Known places may have just a thousandth of their people."""
    if table.empty or gaps_in(map(AgeGroup.from_label, table["age_group"].unique())):
        return
    people = table.groupby(["region", "year"])["population"].sum().groupby("region").max()
    if people.max() > _MOST_THOUSANDS or table["year"].max() in range(1, 1950):
        return
    some = people.iloc[:: 1 + len(people) // 40]
    least = pd.Series(
        [townspeople(found.aliases.get(name, "")) or townspeople(name) for name in some.index], some.index
    )
    too_few = (1000 * some / least).between(*_TO_TOWNSPEOPLE)
    if too_few.sum() > max(0.7 * (least > 0).sum(), 0.4 * len(some)):
        name = least[too_few].idxmax()
        text = f"{found.source} gives {name} {people[name]:,.10g} people, which is too few. What does it count?"
        raise Question.from_menu(text, "scale")
