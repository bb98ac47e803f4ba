"""Tables and labelled arrays as JSON that refers to NumPy files, and back."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from climort_engine.common.arrays import Array


def encode(part: Any, store: Callable[[Array], str]) -> Any:
    """`store` writes an array and returns its name."""

    def variables(named: Mapping[Hashable, xr.DataArray]) -> dict[str, Any]:
        return {
            str(name): {
                "axes": list(array.dims),
                "file": store(_plain(array.values)),
                "about": encode(array.attrs, store),
            }
            for name, array in named.items()
        }

    def column(series: pd.Series) -> dict[str, Any]:
        if series.dtype.kind in "fiubM":
            return {"file": store(series.to_numpy())}
        codes, labels = pd.factorize(series)
        return {"file": store(codes.astype(np.int32)), "labels": list(labels)}

    if isinstance(part, xr.Dataset):
        about = encode(part.attrs, store)
        return {"is": "arrays", "arrays": variables(part.data_vars), "labels": variables(part.coords), "about": about}
    if isinstance(part, pd.DataFrame):
        return {"is": "table", "columns": {name: column(series) for name, series in part.items()}}
    if isinstance(part, Mapping):
        return {name: encode(item, store) for name, item in part.items()}
    if isinstance(part, tuple | list):
        return [encode(item, store) for item in part]
    return part.item() if isinstance(part, np.generic) else part


def decode(part: Any, load: Callable[[str], Array]) -> Any:
    def variables(named: Mapping[str, Any]) -> dict[str, Any]:
        return {name: (array["axes"], load(array["file"]), array["about"]) for name, array in named.items()}

    def column(stored: Mapping[str, Any]) -> Array:
        cells = load(stored["file"])
        return np.array([*stored["labels"], None], dtype=object)[cells] if "labels" in stored else cells

    match part:
        case {"is": "arrays", "arrays": arrays, "labels": labels, "about": about}:
            return xr.Dataset(variables(arrays), variables(labels), about)
        case {"is": "table", "columns": columns}:
            return pd.DataFrame({name: column(stored) for name, stored in columns.items()})
        case dict():
            return {name: decode(item, load) for name, item in part.items()}
        case list():
            return [decode(item, load) for item in part]
    return part


def _plain(array: Array) -> Array:
    return array.astype(str) if array.dtype.kind == "O" else array
