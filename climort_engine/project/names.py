"""Names are labels. Results are computed with placeholders for regions and scenarios, and named when they are shown."""

import re
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

import numpy as np

Named = TypeVar("Named")

_PLACEHOLDER = re.compile(r"⟦(?:region|scenario) \d+⟧")


def region_placeholder(place: int) -> str:
    """By its place among all the regions of the deaths, sorted by their names in the files."""
    return f"⟦region {place + 1}⟧"


def scenario_placeholder(place: int) -> str:
    return f"⟦scenario {place + 1}⟧"


def named(thing: Named, names: Mapping[str, str]) -> Named:
    """With the names that the placeholders stand for. Arrays of numbers are shared, not copied."""
    return with_text(thing, lambda text: _PLACEHOLDER.sub(lambda match: names.get(match[0], match[0]), text))


def with_text(thing: Named, edit: Callable[[str], str]) -> Named:
    """With every piece of text edited, wherever in a result it stands. What does not change keeps its identity."""
    done: dict[int, Any] = {}

    def visit(part: Any) -> Any:
        if isinstance(part, str):
            return part if (edited := edit(part)) == part else edited
        if part is None or isinstance(part, np.ndarray | int | float):
            return part
        if id(part) not in done:
            done[id(part)] = rebuilt(part)
        return done[id(part)]

    def rebuilt(part: Any) -> Any:
        if isinstance(part, tuple | list):
            items = [visit(item) for item in part]
            if all(new is old for new, old in zip(items, part, strict=True)):
                return part
            return type(part)(*items) if hasattr(part, "_fields") else type(part)(items)
        if is_dataclass(part) and not isinstance(part, type):
            before = {field.name: getattr(part, field.name) for field in fields(part)}
            changes = {name: new for name, old in before.items() if (new := visit(old)) is not old}
            return replace(part, **changes) if changes else part
        if hasattr(part, "coords"):
            labels = {axis: on for axis, on in part.coords.items() if on.dtype.kind in "UO" and on.ndim <= 1}
            texts = {axis: np.atleast_1d(on.values).tolist() for axis, on in labels.items()}
            changes = {
                axis: (labels[axis].dims, np.array(new).reshape(labels[axis].shape))
                for axis, old in texts.items()
                if (new := [visit(label) for label in old]) != old
            }
            return part.assign_coords(changes) if changes else part
        return part

    result: Named = visit(thing)
    return result
