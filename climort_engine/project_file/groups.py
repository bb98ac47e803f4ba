"""How a result is stored: as named groups of labelled arrays."""

from typing import NamedTuple

import xarray as xr

from climort_engine.common.messages import Notice
from climort_engine.common.settings import Settings
from climort_engine.data.dataset import Dataset

Groups = dict[str, xr.Dataset]
"""Arrays hold numbers, booleans, dates or text. Attributes hold what JSON can, and lists come back as lists."""


class Context(NamedTuple):
    """What the file keeps beside a result's groups."""

    dataset: Dataset
    settings: Settings
    notices: tuple[Notice, ...]
