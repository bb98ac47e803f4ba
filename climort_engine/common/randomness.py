"""Seeded random streams that do not depend on the order, or the thread, in which they are used."""

from enum import IntEnum, auto

import numpy as np


class Purpose(IntEnum):
    """New purposes go last: the numbers decide what a seed gives."""

    FACTOR = auto()
    COEFFICIENTS = auto()
    NOISE = auto()
    CENTRE = auto()
    ATTRIBUTION = auto()
    TREND = auto()
    POOLED = auto()
    WEATHER = auto()
    TAIL = auto()
    LONG_TERM = auto()
    CLIMATE = auto()
    REGIONAL_SHOCKS = auto()


def stream(seed: int, purpose: Purpose, *place: int) -> np.random.Generator:
    return np.random.Generator(np.random.SFC64([seed, purpose, *place]))
