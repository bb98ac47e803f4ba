"""Put the days of a climate model's calendar on the real one."""

import numpy as np
import pandas as pd

from climort_engine.common.weeks import DAY
from climort_engine.files.observations import Observations, real_days, refusal

_EVERY_YEAR_ALIKE = ("noleap", "365_day", "all_leap", "366_day")


def on_real_calendar(found: Observations, daily: pd.DataFrame) -> pd.DataFrame:
    """`daily` is indexed by region and yyyymmdd, and the result by region and date."""
    regions, numbers = (daily.index.get_level_values(level).to_numpy() for level in (0, 1))
    days = real_days(numbers)
    impossible = np.isnat(days)
    in_february = (numbers // 100 % 100 == 2) & (numbers % 100 <= 30)
    if found.calendar == "360_day" or (
        impossible.any() and in_february[impossible].all() and not (numbers % 100 == 31).any()
    ):
        found.remark("its 360-day years are spread over the real calendar, and the days in between are interpolated")
        starts = (numbers // 10_000 - 1970).astype("datetime64[Y]")
        lengths = ((starts + 1).astype("datetime64[D]") - starts).astype(int)
        elapsed = (numbers // 100 % 100 - 1) * 30 + numbers % 100 - 1
        days = starts + ((elapsed + 0.5) * lengths // 360).astype(int) * DAY
    elif found.calendar in _EVERY_YEAR_ALIKE:
        found.remark("its calendar gives every year the same length, so 29 February was added or removed as needed")
    elif impossible.any():
        wrong = found.frame[found.frame["period"].isin(numbers[impossible])].drop_duplicates("period").head(200)
        text = "{}-{:02}-{:02} is no real date. Correct it, or remove the row."
        raise refusal(
            found.source,
            [
                (row, text.format(n // 10_000, n // 100 % 100, n % 100))
                for row, n in wrong[["row", "period"]].to_numpy().tolist()
            ],
        )
    else:
        return daily.set_axis(pd.MultiIndex.from_arrays([regions, days]))
    real = ~np.isnat(days)
    return _with_inserted_days(daily[real], regions[real], days[real], _consecutive(numbers[real], found))


def _consecutive(numbers: np.ndarray, found: Observations) -> np.ndarray:
    """Whether each day directly follows the one before it in the model's own calendar."""
    if found.calendar in _EVERY_YEAR_ALIKE:
        return (numbers[:-1] % 10_000 == 228) & (numbers[1:] % 10_000 == 301)
    return np.diff(numbers // 10_000 * 360 + numbers // 100 % 100 * 30 + numbers % 100) == 1


def _with_inserted_days(
    daily: pd.DataFrame, regions: np.ndarray, days: np.ndarray, consecutive: np.ndarray
) -> pd.DataFrame:
    before = np.flatnonzero(consecutive & (np.diff(days) == 2 * DAY) & (np.diff(regions) == 0))
    values = daily.to_numpy()
    index = pd.MultiIndex.from_arrays([np.append(regions, regions[before]), np.append(days, days[before] + DAY)])
    inserted = (values[before] + values[before + 1]) / 2
    return pd.DataFrame(np.vstack([values, inserted]), index, daily.columns).sort_index()
