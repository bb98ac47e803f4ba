"""Turn an analysis into JSON and arrays, and back. Only the listed record types can come out of a file."""

from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from climort_engine.answer.result import Answer
from climort_engine.basis.cross_basis import CrossBasis
from climort_engine.basis.design import Design
from climort_engine.basis.waves import WaveRule
from climort_engine.common.arrays import Array
from climort_engine.common.messages import Fix, Notice
from climort_engine.common.settings import Settings
from climort_engine.data.climate import DailyClimate
from climort_engine.data.dataset import Dataset
from climort_engine.data.inputs import Scenario
from climort_engine.data.population import Population
from climort_engine.effects.life_table import LifeMeasure
from climort_engine.files.choices import Choices
from climort_engine.files.reading import Reading
from climort_engine.fitted.fit import Change, ClimateEffect, Fit, Pooling
from climort_engine.models.background import Background, Season, Trend
from climort_engine.models.lee_carter import Decomposition, Factor
from climort_engine.project.recommend import Advice, Recommendation
from climort_engine.projection.result import Outcome, Projection
from climort_engine.scenarios.check import ClimateCheck
from climort_engine.timeseries.estimate import Order
from climort_engine.timeseries.sarima import Sarima
from climort_engine.validation.folds import Fold
from climort_engine.validation.result import Validation

# These names, and the names of their fields, are the file format. Changing one needs a migration.
RECORDS: dict[str, Any] = {
    kind.__name__: kind
    for kind in (
        *(Settings, Reading, Choices, Scenario, Notice, Fix),
        *(Dataset, Population, DailyClimate),
        *(Fit, Decomposition, Factor, ClimateEffect, Design, CrossBasis, WaveRule, Change, Sarima, Order),
        *(Pooling, Background, Trend, Season),
        *(Validation, Fold),
        *(Advice, Recommendation, Answer),
        *(Projection, Outcome, ClimateCheck, LifeMeasure),
    )
}


def field_names(kind: Any) -> list[str]:
    return [each.name for each in fields(kind)] if is_dataclass(kind) else list(kind._fields)


class Encoder:
    """What is used in several places, such as the dataset, is stored once."""

    def __init__(self, store_array: Callable[[Array], str]) -> None:
        self.records: list[dict[str, Any]] = []
        self._store_array = store_array
        self._seen: dict[int, tuple[object, Any]] = {}

    def encode(self, value: Any) -> Any:
        if isinstance(value, np.datetime64):
            return {"date": str(value)}
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, float) and not np.isfinite(value):
            return {"number": str(value)}
        if value is None or isinstance(value, str | int | float):
            return value
        if type(value) in (tuple, list):
            return [self.encode(each) for each in value]
        if isinstance(value, Mapping) and not isinstance(value, xr.Dataset):
            return {"map": {name: self.encode(each) for name, each in value.items()}}
        if id(value) not in self._seen:
            # The value is kept too, so that its id cannot pass to another.
            self._seen[id(value)] = value, self._encode_once(value)
        return self._seen[id(value)][1]

    def _encode_once(self, value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return {"array": self._store_array(value)}
        if isinstance(value, pd.DataFrame):
            return {"table": {name: self._column(column) for name, column in value.items()}}
        if isinstance(value, xr.Dataset):
            parts = {"variables": value.data_vars, "labels": value.coords}
            return {
                part: self.encode({name: (each.dims, np.array(each.values.tolist())) for name, each in of_part.items()})
                for part, of_part in parts.items()
            }
        kind = RECORDS[type(value).__name__]
        content = {name: self.encode(getattr(value, name)) for name in field_names(kind)}
        self.records.append({"type": kind.__name__, "fields": content})
        return {"record": len(self.records) - 1}

    def _column(self, column: pd.Series) -> Any:
        if column.dtype.kind in "fiubM":
            return self.encode(column.to_numpy())
        codes, labels = pd.factorize(column)
        return {"labels": list(labels), "codes": self.encode(codes.astype(np.int32))}


class Decoder:
    def __init__(self, records: list[dict[str, Any]], load_array: Callable[[str], Array]) -> None:
        self._load_array = load_array
        self._records: list[Any] = []
        for record in records:
            content = {name: self.decode(each) for name, each in record["fields"].items()}
            self._records.append(RECORDS[record["type"]](**content))

    def decode(self, value: Any) -> Any:
        match value:
            case list():
                return tuple(map(self.decode, value))
            case {"record": index}:
                return self._records[index]
            case {"array": name}:
                return self._load_array(name)
            case {"map": items}:
                return {name: self.decode(each) for name, each in items.items()}
            case {"table": columns}:
                return pd.DataFrame({name: self.decode(each) for name, each in columns.items()})
            case {"variables": variables, "labels": labels}:
                return xr.Dataset(self.decode(variables), self.decode(labels))
            case {"labels": labels, "codes": codes}:
                return np.array([*labels, None], dtype=object)[self.decode(codes)]
            case {"date": text}:
                return np.datetime64(text)
            case {"number": text}:
                return float(text)
            case dict():
                raise ValueError(value)
        return value
