"""The models that can be fitted. The window reads this as it starts, so it imports none of them."""

from typing import NamedTuple


class Listed(NamedTuple):
    choice: str
    """As the model setting offers it."""
    folder: str
    """Under models/. Its model.py has a tuple MODELS, which holds the model of this id."""


FITTABLE = {
    "dlnm-ll": Listed("DLNM-Li-Lee", "published"),
    "dlnm-lc": Listed("DLNM-Lee-Carter", "published"),
    "pooled": Listed("Pooled", "pooled"),
    "two-stage": Listed("Two-stage", "two_stage"),
    "ll": Listed("Li-Lee, no climate", "published"),
    "lc": Listed("Lee-Carter, no climate", "published"),
}
