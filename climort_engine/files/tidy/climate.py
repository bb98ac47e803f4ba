"""Climate: one row for each region and day, in °C."""

import numpy as np
import pandas as pd

from climort_engine.common.messages import InputError, counted
from climort_engine.common.utci import relative_humidity, utci
from climort_engine.files.choices import TEMPERATURES, Choices, NoTable
from climort_engine.files.observations import MOST_PROBLEMS, Observations, packed, real_days, refusal, without_repeats
from climort_engine.files.spelling.climate_headings import statistic_within
from climort_engine.files.tidy import units
from climort_engine.files.tidy.calendars import on_real_calendar
from climort_engine.files.tidy.local_days import in_local_time
from climort_engine.files.tidy.weather import check_weather

_DAY = ["region", "period"]
_SHARE_OF_A_DAY = 0.75
_NO_VALUE = "codes for a missing value, such as -99"


def is_hourly(found: Observations) -> bool:
    frame = found.frame
    return frame["minute"].nunique() > 1 and bool(frame.groupby([*_DAY, "variable"])["minute"].nunique().median() > 1)


def tidy_climate(found: Observations, choices: Choices) -> pd.DataFrame:
    hourly = is_hourly(found)
    frame = in_local_time(found, found.frame, choices.zone) if hourly else found.frame.assign(minute=np.int16(0))
    found.frame = frame = _with_statistic_named(found, frame, choices, hourly)
    frame = frame.assign(value=units.without_sentinels(frame["value"].to_numpy()))
    _enter_loss(found, _count(found, frame), _NO_VALUE)
    keys = [*_DAY, "minute", "variable"]
    if hourly and frame.duplicated(keys).mean() < 0.002:
        # When the clocks go back, an hour comes twice.
        frame = frame.drop_duplicates(keys)
    frame = without_repeats(found, frame, keys)
    _enter_loss(found, _count(found, frame), "given twice")
    wide = _by_variable(found, frame, keys[:-1])
    if not len(wide.columns):
        raise NoTable(f"{found.source} has no value for the chosen places and years. Daily temperature is needed.")
    if choices.extremes == "swapped":
        wide = wide.rename(columns={"min": "max", "max": "min"})
    wide = _in_standard_units(found, _without_coded_days(wide), choices)
    _enter_loss(found, wide.filter(TEMPERATURES).count().sum(), _NO_VALUE)
    daily = on_real_calendar(found, _by_day(found, wide) if hourly else wide.droplevel("minute"))
    regions, days = (daily.index.get_level_values(level).to_numpy() for level in (0, 1))
    steps = np.diff(np.unique(days)).astype("timedelta64[D]").astype(int)
    if len(steps) > 1 and steps.min() > 1 and np.median(steps) > 3:
        raise InputError(
            f"{found.source} has one value every {np.median(steps):.0f} days, and daily temperature is needed. "
            "Get the daily or hourly version."
        )
    table = daily.reindex(columns=list(dict.fromkeys([*TEMPERATURES, *daily.columns]))).reset_index(drop=True)
    check_weather(found, table, days.astype("datetime64[D]"), choices)
    return pd.concat([pd.DataFrame({"region": np.array(found.regions, object)[regions], "date": days}), table], axis=1)


def _count(found: Observations, frame: pd.DataFrame) -> int:
    is_temperature = np.isin(found.variables, TEMPERATURES)[frame["variable"]]
    return int((is_temperature & frame["value"].notna()).sum())


def _enter_loss(found: Observations, left: int, why: str) -> None:
    if (lost := int(found.ledger.remaining - left)) and why == _NO_VALUE:
        found.remark(f"{counted(lost, 'value')} such as -99 or 9999.9 read as missing")
    found.ledger.leave_out(lost, why)


def _by_variable(found: Observations, frame: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """A column for each variable that has values. Pandas' pivot would take several times the memory."""
    moments = packed(frame, keys)
    order = np.argsort(moments, kind="stable")
    moments.sort()
    is_new = np.ones(len(order), bool)
    is_new[1:] = moments[1:] != moments[:-1]
    del moments
    places = np.empty(len(order), np.int32)
    places[order] = is_new.cumsum(dtype=np.int32) - 1
    index = pd.MultiIndex.from_frame(frame[keys].iloc[order[is_new]])
    del order
    columns, values, variables = {}, frame["value"].to_numpy(), frame["variable"].to_numpy()
    for variable in np.flatnonzero(np.bincount(variables[~np.isnan(values)])):
        column, rows = np.full(len(index), np.nan), variables == variable
        column[places[rows]] = values[rows]
        columns[found.variables[variable]] = column
    return pd.DataFrame(columns, index)


def _with_statistic_named(found: Observations, frame: pd.DataFrame, choices: Choices, hourly: bool) -> pd.DataFrame:
    """A column called just "temperature" holds means, unless the user, the title or the file's name says otherwise."""
    unstated = frame["variable"] == found.variables.index("unstated")
    alone = found.of_variables(*TEMPERATURES).empty
    named = found.titled_statistic or statistic_within(found.source.split(" in ")[0])
    named = named if alone and not hourly and unstated.any() else ""
    statistic = (choices.variable if alone else "") or named or "mean"
    if statistic != "mean" and not choices.variable:
        evidence = "its title" if found.titled_statistic else "the file's name"
        found.remark(f"going by {evidence}, its values are daily {statistic}ima (see --variable)")
    if "unstated" in found.units:
        found.units[statistic] = found.units["unstated"]
    return frame.assign(variable=frame["variable"].mask(unstated, found.variables.index(statistic)))


def _without_coded_days(wide: pd.DataFrame) -> pd.DataFrame:
    """A minimum and maximum of exactly -9.9 stand for no reading. So does 0, where it never nears 0 otherwise."""
    if not {"min", "max"} <= set(wide.columns):
        return wide
    both = wide["min"].where(wide["min"] == wide["max"])
    coded = (both == -9.9) | ((both == 0) & (wide.loc[both != 0, "max"].min() > 8))
    if not coded.any():
        return wide
    return wide.assign(**{name: wide[name].mask(coded & (wide[name] == both)) for name in TEMPERATURES if name in wide})


def _in_standard_units(found: Observations, wide: pd.DataFrame, choices: Choices) -> pd.DataFrame:
    temperatures = [name for name in TEMPERATURES if name in wide]
    unit = choices.unit or "C"
    for stated in dict.fromkeys(found.units.get(name, "") for name in temperatures):
        alike = [name for name in temperatures if found.units.get(name, "") == stated]
        values = wide[alike].to_numpy()
        unit = units.temperature_unit(found, wide[alike], stated, choices.unit)
        wide[alike] = units.to_celsius(values, unit)
    for name in temperatures:
        if len(wrong := wide[name][(wide[name] < units.COLDEST) | (wide[name] > units.HOTTEST)]):
            rows = found.of_variables(name).merge(wrong.head(MOST_PROBLEMS).rename("celsius").reset_index())
            text = (
                "{:g} would be {:.1f} °C{}, which no weather is. Correct it, empty the cell, or give the unit (--unit)."
            )
            problems = [
                (
                    each.row,
                    text.format(
                        each.value, each.celsius, "" if each.row else f" on {real_days(np.array(each.period))}"
                    ),
                )
                for each in rows.itertuples()
            ]
            raise refusal(found.source, problems, len(wrong))
    for name in set(wide.columns) - set(temperatures):
        wide[name] = units.in_standard_unit(found, name, wide[name].to_numpy(), unit)
    if "wind" not in wide and {"wind_u", "wind_v"} <= set(wide.columns):
        wide["wind"] = np.hypot(wide["wind_u"], wide["wind_v"])
    if "humidity" not in wide and {"dew_point", "mean"} <= set(wide.columns):
        wide["humidity"] = relative_humidity(wide["mean"].to_numpy(), wide["dew_point"].to_numpy())
    made_up = {"wind": ["wind_u", "wind_v"], "humidity": ["dew_point"]}
    wide = wide.drop(
        columns=[part for name, parts in made_up.items() if name in wide for part in parts], errors="ignore"
    )
    return wide[sorted(wide.columns)]


def _by_day(found: Observations, wide: pd.DataFrame) -> pd.DataFrame:
    sources = {name: (name, name if name in ("min", "max") else "mean") for name in wide.columns}
    given = wide.filter(TEMPERATURES).groupby(_DAY).count()
    if "mean" in wide:
        # Extremes that are read once or twice a day join the hours, which they may not cover.
        for name, extreme in (("min", np.fmin), ("max", np.fmax)):
            if name in wide and 2 * wide[name].count() < wide["mean"].count():
                wide = wide.assign(**{name: extreme(wide[name], wide["mean"])})
        sources = {"min": ("mean", "min"), "max": ("mean", "max")} | sources
    if {"mean", "humidity", "wind"} <= set(wide.columns) and found.measure != "utci":
        # UTCI is not linear in its inputs, so it is computed hour by hour while the hours are still at hand.
        air, humidity, wind = (wide[name].to_numpy() for name in ("mean", "humidity", "wind"))
        index, outside = utci(air, humidity, wind, wide.get("radiant", wide["mean"]).to_numpy())
        wide = wide.assign(utci=index, outside=outside * 1.0)
        sources |= {f"utci_{name}": ("utci", name) for name in TEMPERATURES} | {"utci_outside": ("outside", "max")}
    clock = np.unique(wide.index.get_level_values("minute"))
    if "mean" in wide and np.diff(clock, append=clock[0] + 1440).max() > 14 * 60:
        found.remark("its hours cover only a part of the day, so its means and extremes are not the day's", True)
    days = wide.groupby(_DAY)
    counts = days.count()
    whole = counts >= _SHARE_OF_A_DAY * counts.where(counts > 0).groupby("region").transform("median")
    daily = pd.DataFrame({name: days[source].agg(how).where(whole[source]) for name, (source, how) in sources.items()})
    in_part = given.where(~whole.filter(TEMPERATURES), 0)
    found.ledger.leave_out(in_part.to_numpy().sum(), "on days that lack over a quarter of their hours")
    first = next(iter(sources.values()))[0]
    partial = int((~whole[first] & (counts[first] > 0)).sum())
    lacking = f"; {counted(partial, 'day')} with over a quarter of them missing left empty" if partial else ""
    found.remark(f"about {counts[first].median():.0f} values a day give each day's mean, minimum and maximum{lacking}")
    return daily
