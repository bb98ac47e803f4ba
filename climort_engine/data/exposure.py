"""Climate readings as each region's daily exposure: UTCI as given, air temperature, or UTCI computed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array
from climort_engine.common.messages import Fix, InputError, Notice, counted, listed
from climort_engine.common.utci import RANGES, humidity_at, relative_humidity, utci
from climort_engine.common.weeks import DAY, WEEK, day_of_year, week_label
from climort_engine.data.climate import DailyClimate, daily_climate, gap_notices, typical_by_day_of_year
from climort_engine.files.choices import TEMPERATURES
from climort_engine.files.reading import Reading, days_of, file_names, join, with_midpoints

MEASURE_NAMES = {"utci": "UTCI", "computed": "UTCI", "air": "air temperature", "unknown": "temperature"}
WHICH_MEASURE = Notice(
    "The climate files do not say whether they hold UTCI or air temperature. Say which (the measure setting)."
)
_AS_LABELLED = {name: Fix(f"It is {MEASURE_NAMES[name]}", (("measure", name),)) for name in ("air", "utci")}
_YEARS_KEPT_BEFORE = 200


def observed_climate(
    readings: Sequence[Reading], regions: tuple[str, ...], weeks: Array, chosen: str
) -> tuple[tuple[DailyClimate, ...], str, list[Notice]]:
    require_one_measure(readings)
    labelled = [each for each in readings if each.measure]
    said = labelled[0].measure if labelled else "unknown"
    measure = chosen if chosen != "auto" else said
    climate, notices = regional_climate(readings, regions, measure, weeks)
    if measure == "unknown":
        notices.append(WHICH_MEASURE)
    elif {said, measure} == {"air", "utci"}:
        text = f"{file_names(labelled)} is labelled as {MEASURE_NAMES[said]}, but is used as {MEASURE_NAMES[measure]}."
        notices.append(Notice(text, True, _AS_LABELLED[said], grave=True))
    return climate, measure, notices


def require_one_measure(readings: Sequence[Reading]) -> None:
    """No setting lifts this: whichever it names, one of the files holds the other."""
    utci_files, air_files = ([each for each in readings if each.measure == name] for name in ("utci", "air"))
    if utci_files and air_files:
        raise InputError(
            f"{file_names(utci_files)} holds UTCI and {file_names(air_files)} holds air temperature, which cannot be "
            "mixed. Remove one. If a file's label is wrong, correct the heading or variable name in the file."
        )


def label_overruled(notices: Sequence[Notice]) -> bool:
    """Whether, by a dataset's notices, its climate is used as something other than its files say."""
    return any(each.fix in _AS_LABELLED.values() for each in notices)


def regional_climate(
    readings: Sequence[Reading],
    regions: tuple[str, ...],
    measure: str,
    observed_weeks: Array | None = None,
    observed: Sequence[DailyClimate] = (),
) -> tuple[tuple[DailyClimate, ...], list[Notice]]:
    """Each region's series. It is a scenario unless the weeks of observed deaths are given."""
    source = file_names(readings)
    table, notices = with_midpoints(join(readings), source)
    by_region = dict(iter(table[table["mean"].notna()].groupby("region")))
    if missing := [region for region in regions if region not in by_region]:
        raise InputError(
            f"{source} has no daily mean for {listed(missing)}, and daily temperature is needed. "
            "Add a file with the mean, or with both the minimum and the maximum."
        )
    series, filled, outside = [], {}, {}
    ready = [each for each in readings if each.measure == "utci"]
    if measure == "computed" and 0 < len(ready) < len(readings):
        raise InputError(
            f"{file_names(ready)} holds UTCI already, so UTCI cannot be computed from it and "
            f"{file_names([each for each in readings if each not in ready])}. Remove one or the other."
        )
    for r, region in enumerate(regions):
        rows, glow = by_region[region], None
        if observed_weeks is not None:
            rows = _near(rows, observed_weeks, source, region)
        if measure == "computed" and not ready:
            rows, glow, outside[region], basis = _as_utci(
                rows, observed[r].radiant_excess if observed else None, source, region
            )
            notices.append(Notice(f"{source}: UTCI is computed {basis}."))
        climate, filled[region] = daily_climate(rows, fill_long_means=observed_weeks is None)
        series.append(replace(climate, radiant_excess=glow))
    if places := [f"{counted(days, 'day')} in {region}" for region, days in outside.items() if days]:
        notices.append(
            Notice(
                f"{source}: UTCI's formula holds for {RANGES}. Inputs beyond that were held at the edge "
                f"({listed(places)})."
            )
        )
    return tuple(series), [*dict.fromkeys(notices), *gap_notices(source, filled)]


def _as_utci(
    rows: pd.DataFrame, usual_glow: Array | None, source: str, region: str
) -> tuple[pd.DataFrame, Array | None, int, str]:
    """The rows with UTCI for temperature; the usual excess of radiant over air temperature by day of the year;
    the number of days outside the formula's range; and how it was done."""
    given = {name: rows[name].to_numpy(float) for name in rows.columns[2:] if rows[name].notna().any()}
    air, days = given["mean"], days_of(rows["date"])
    if "dew_point" in given:
        given.setdefault("humidity", relative_humidity(air, given["dew_point"]))
    if given.keys() >= {"wind_u", "wind_v"}:
        given.setdefault("wind", np.hypot(given["wind_u"], given["wind_v"]))
    if lacking := [name for name in ("humidity", "wind") if name not in given]:
        raise InputError(
            f"{source} has no {listed(lacking, last='or')} for {region}, which computing UTCI needs. "
            "Add it as a column or a further file, or use air temperature (the measure setting)."
        )
    if "radiant" in given:
        glow, sun = given["radiant"] - air, "with its radiant temperature"
        usual_glow = typical_by_day_of_year(days, glow)
    elif usual_glow is not None:
        glow, sun = (
            usual_glow[day_of_year(days)],
            "with radiant temperature as far above the air as was observed at that time of year",
        )
    else:
        glow, sun = np.zeros(len(days)), "for shade, with radiant temperature equal to the air's"
    if "utci_mean" in given and ("radiant" in given or usual_glow is None):
        indexes = {name: given[f"utci_{name}"] for name in TEMPERATURES}
        return rows.assign(**indexes), usual_glow, int(np.nansum(given["utci_outside"])), f"hour by hour, {sun}"
    # The air's water changes little through a day, so relative humidity falls as the air warms.
    results = {
        name: utci(given[name], humidity_at(given[name], air, given["humidity"]), given["wind"], given[name] + glow)
        for name in TEMPERATURES
        if name in given
    }
    outside = int(np.any([beyond for _, beyond in results.values()], axis=0).sum())
    return (
        rows.assign(**{name: index for name, (index, _) in results.items()}),
        usual_glow,
        outside,
        f"from daily values, {sun}",
    )


def _near(rows: pd.DataFrame, weeks: Array, source: str, region: str) -> pd.DataFrame:
    """Hot years use a station's whole record, but a mistyped year must not stretch it over centuries."""
    days = days_of(rows["date"])
    if not ((days > weeks[0] - WEEK) & (days <= weeks[-1])).any():
        raise InputError(
            f"{source}: the climate of {region} runs from {days.min()} to {days.max()}, which misses the deaths "
            f"({week_label(weeks[0])} to {week_label(weeks[-1])}). Add climate data for the years of the deaths."
        )
    return rows[days >= weeks[0] - _YEARS_KEPT_BEFORE * 365 * DAY]
