"""A JSON-stat data set, as Eurostat's service replies with, laid out as a long table."""

import json
import math
from typing import Any

import numpy as np

from climort_engine.common.messages import InputError
from climort_engine.files.choices import NoTable


def parsed_json(name: str, content: bytes) -> Any:
    try:
        return json.loads(content)
    except (ValueError, RecursionError):
        raise InputError(f"{name} is JSON that is damaged or cut off. Download it again.") from None


def is_json_stat(reply: Any) -> bool:
    return isinstance(reply, dict) and {"dimension", "value"} <= reply.keys()


def json_stat_rows(name: str, reply: Any) -> list[list[Any]]:
    """A title, the headings, and a row for each value."""
    if not is_json_stat(reply):
        raise NoTable(f"{name} is JSON, and not in Eurostat's form (JSON-stat). Download or save it as CSV or .xlsx.")
    try:
        return _rows(reply)
    except (KeyError, ValueError, TypeError, IndexError, AttributeError):
        raise InputError(f"{name} is JSON-stat whose parts do not fit each other. Download it again.") from None


def _sparse(cells: Any) -> dict[int, Any]:
    pairs = cells.items() if isinstance(cells, dict) else enumerate(cells if isinstance(cells, list) else ())
    return {int(at): cell for at, cell in pairs if cell is not None}


def _rows(reply: dict[str, Any]) -> list[list[Any]]:
    # The first version of the format lists its axes among their descriptions.
    reply = {key: reply["dimension"].get(key) for key in ("id", "size")} | reply
    values, marks = _sparse(reply["value"]), _sparse(reply.get("status"))
    headings, columns, places = [], [], sorted(values)
    indices: Any = (
        np.unravel_index(places, reply["size"]) if places and math.prod(reply["size"]) else [[]] * len(reply["id"])
    )
    for axis, at in zip(reply["id"], indices, strict=True):
        category = reply["dimension"][axis]["category"]
        index = category.get("index") or list(category.get("label", ()))
        codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
        # Eurostat's codes are known. Other offices' are not, and their labels are read.
        labels = {} if reply.get("source", "ESTAT") == "ESTAT" else category.get("label", {})
        headings.append(reply["dimension"][axis].get("label", axis) if labels else axis)
        columns.append([labels.get(codes[place], codes[place]) for place in at])
        if axis == "geo" and not labels:
            headings.append("Geopolitical entity")
            columns.append([category.get("label", {}).get(code, code) for code in columns[-1]])
    columns += [[float(values[at]) for at in places], [str(marks.get(at, "")) for at in places]]
    title = f"{reply.get('label', '')} [{reply.get('extension', {}).get('id', '')}]".lower()
    return [[title], [*headings, "OBS_VALUE", "OBS_FLAG"], *map(list, zip(*columns, strict=True))]
