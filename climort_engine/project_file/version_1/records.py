"""Format 1 stored a list of records. Each becomes a plain namespace of its fields."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array

Record = SimpleNamespace


class Records:
    def __init__(self, records: list[dict[str, Any]], load_array: Callable[[str], Array]) -> None:
        self._load_array = load_array
        self._records: list[Record] = []
        for record in records:
            self._records.append(Record(**{name: self.decode(field) for name, field in record["fields"].items()}))

    def decode(self, stored: Any) -> Any:
        match stored:
            case list():
                return tuple(map(self.decode, stored))
            case {"record": index}:
                return self._records[index]
            case {"array": name}:
                return self._load_array(name)
            case {"map": items}:
                return {name: self.decode(item) for name, item in items.items()}
            case {"table": columns}:
                return pd.DataFrame({name: self.decode(column) for name, column in columns.items()})
            case {"labels": labels, "codes": codes}:
                return np.array([*labels, None], dtype=object)[self.decode(codes)]
            case {"date": text}:
                return np.datetime64(text)
            case {"number": text}:
                return float(text)
            case dict():
                raise ValueError(stored)
        return stored
