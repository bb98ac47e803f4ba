"""The scenarios beside the observed climate, as a tidy table."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array
from climort_engine.effects.tables import long_table
from climort_engine.scenarios.check import ClimateCheck


class Checked(NamedTuple):
    scenarios: tuple[str, ...]
    regions: tuple[str, ...]
    checks: tuple[tuple[ClimateCheck, ...], ...]
    """[scenario][region]"""


def scenario_check(checked: Checked) -> pd.DataFrame:
    def of_all(name: str) -> Array:
        return np.array([[np.atleast_1d(getattr(check, name)) for check in checks] for checks in checked.checks])

    axes = {"scenario": checked.scenarios, "region": checked.regions, "month": np.arange(1, 13)}
    means = {name: of_all(name) for name in ("observed", "given", "used")}
    return long_table(axes, **means, share_below_range=of_all("below"), share_above_range=of_all("above"))
