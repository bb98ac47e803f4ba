"""Whether daily values can be weather."""

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, counted, listed
from climort_engine.files.choices import Choices, Question
from climort_engine.files.observations import Observations

_WIDEST_USUAL_RANGE = 45
"""UTCI in a sunny desert comes near it."""
_SPIKE = 30


def check_weather(found: Observations, table: pd.DataFrame, days: Array, choices: Choices) -> None:
    ranges = (table["max"] - table["min"]).dropna()
    if len(ranges) > 2 and (ranges < 0).mean() > 0.5 and not choices.extremes:
        text = f"{found.source}: the minimum is above the maximum on most days. Are the two the wrong way round?"
        raise Question.from_menu(text, "extremes")
    if len(swapped := days[table["min"] > table["max"]]):
        found.remark(f"the minimum is above the maximum on {counted(len(swapped), 'day')} ({listed(swapped, 4)})", True)
    if len(ranges) and ranges.median() > _WIDEST_USUAL_RANGE and not choices.unit:
        text = (
            f"{found.source}: a day's range would be {ranges.median():.0f} °C, which no weather has. What is the unit?"
        )
        raise Question.from_menu(text, "unit")
    series = table[table[["mean", "max", "min"]].count().idxmax()].to_numpy()
    known = series[np.isfinite(series)]
    if len(known) > 20 and known.min() == 0 < known.max() and (known == 0).mean() > 0.25 and not choices.unit:
        raise InputError(
            f"{found.source}: the values are 0 on {(known == 0).mean():.0%} of days and never below, as rainfall is. "
            "Choose the column of temperatures (--column), or if it is one, give its unit (--unit)."
        )
    if len(known) > 200 and 0 <= known.min() < known.max() < 3 and not choices.unit:
        raise InputError(
            f"{found.source}: the values stay between 0 and {known.max():.2g}, as a scaled index or a spread does. "
            "Get the temperatures themselves, or if these are they, give their unit (--unit)."
        )
    rises = np.diff(series)
    spikes = (np.minimum(np.abs(rises[1:]), np.abs(rises[:-1])) > _SPIKE) & (rises[1:] * rises[:-1] < 0)
    if len(odd := days[1:-1][spikes]) > 0:
        found.remark(
            f"the temperature leaps by over {_SPIKE} °C and back on {listed(odd, 4)}. Check those values", True
        )
