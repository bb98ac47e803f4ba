"""How much the pooled model's terms vary, as a tidy table."""

import pandas as pd

from climort_engine.effects.tables import long_table
from climort_engine.models.model import OwnTable
from climort_engine.models.pooled.result import PooledFit

COLUMNS = ["term", "varies_by", "size"]


def pooling(fit: PooledFit) -> pd.DataFrame:
    sizes = fit.details["term_size"]
    return long_table({axis: sizes[axis].values for axis in COLUMNS[:2]}, size=sizes.values)


POOLING = OwnTable("pooling", pooling, "model", "The pooled model's standard deviations", "log scale", "term,varies_by")
