"""The time factors' own calendar."""

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.weeks import WEEKS_PER_YEAR, years_between


def factor_steps(last_week: np.datetime64, weeks: Array) -> Array:
    """Where later weeks fall in a factor's forecast, from 0.

    The factor's year has exactly 52 steps. Two weeks share a step every five or six years, which keeps a
    seasonal factor's winter in winter however far it is run.
    """
    return np.rint(years_between(last_week, weeks) * WEEKS_PER_YEAR).astype(int) - 1
