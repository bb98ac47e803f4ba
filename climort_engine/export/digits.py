"""Numbers spelt as "%.10g" spells them, a column at a time, which is several times as quick.

Each number gets a slot for every character that it could need, and the unused ones hold BLANK:

    -0.000d.  d.d.d.d.  d.d.d.d.  de+00

So its bytes are its digits, laid over a pattern that depends on its sign, its exponent and how many digits count.
"""

from functools import cache
from itertools import product

import numpy as np

from climort_engine.common.arrays import Array

BLANK = b"\xff"
"""No UTF-8 text has this byte."""
_DIGITS, _WIDTH, _FIRST_DIGIT = 10, 32, 6
_LARGEST_EXPONENT = 30
_EXPONENTS = range(-_LARGEST_EXPONENT, _LARGEST_EXPONENT + 1)
_NEAR_A_TIE = 0.4999


def in_slots(spellings: list[bytes], width: int) -> Array:
    """[spelling, byte]"""
    joined = b"".join(each.ljust(width, BLANK) for each in spellings)
    return np.frombuffer(joined, np.uint8).reshape(len(spellings), width)


def _pattern(sign: bytes, exponent: int, significant: int) -> bytes:
    """With a zero byte where a digit goes."""
    is_plain = -4 <= exponent < _DIGITS
    whole = max(exponent + 1, 0) if is_plain else 1
    start = sign + (b"" if whole else b"0." + b"0" * (-exponent - 1))
    digits = (
        b"\0" + (b"." if place == whole < significant else BLANK) for place in range(1, max(significant, whole) + 1)
    )
    end = b"" if is_plain else b"e%+03d" % exponent
    return start.ljust(_FIRST_DIGIT, BLANK) + b"".join(digits).ljust(2 * _DIGITS, BLANK) + end


@cache
def _tables() -> tuple[Array, Array, Array, Array]:
    """The patterns; each exponent's scale; and for each group of four digits, its bytes and its closing zeros."""
    patterns = [_pattern(*each) for each in product((b"", b"-"), _EXPONENTS, range(1, _DIGITS + 1))]
    scales = np.array([float(f"1e{_DIGITS - 1 - exponent}") for exponent in _EXPONENTS])
    digits = np.arange(10_000)[:, None] // [1000, 100, 10, 1] % 10
    spelt = (digits + ord("0")).astype("<u2").view("<u8")[:, 0]
    zeros = (digits[:, ::-1].cumsum(axis=1) == 0).sum(axis=1)
    return in_slots(patterns, _WIDTH).view("<u8"), scales, spelt, zeros


def spelt_numbers(numbers: Array) -> Array:
    """[number, byte]. NaN is all BLANK."""
    patterns, scales, spelt, zeros = _tables()
    size = np.abs(numbers, dtype=float)
    in_range = (size > 1 / 10.0**_LARGEST_EXPONENT) & (size < 10.0**_LARGEST_EXPONENT)
    size[~in_range] = 1
    exponent_at = (np.log10(size) + _LARGEST_EXPONENT).astype(np.intp)
    scaled = size * scales.take(exponent_at)
    rounded = np.rint(scaled)
    is_sure = in_range & (np.abs(scaled - rounded) < _NEAR_A_TIE) & (scaled >= 1e9) & (rounded < 1e10)
    left, groups = (rounded * is_sure).astype(np.int64), []
    for unit in (10**9, 10**5, 10):
        groups.append(left // unit)
        left -= groups[-1] * unit
    first, second, third = groups
    closing_zeros = (left == 0) * (1 + zeros.take(third) + (third == 0) * zeros.take(second))
    cells = patterns.take((((numbers < 0) * len(_EXPONENTS) + exponent_at + 1) * _DIGITS - 1 - closing_zeros), axis=0)
    for word, part in enumerate(((first + ord("0")) << 8 * _FIRST_DIGIT, spelt.take(second), spelt.take(third))):
        cells[:, word] |= part.astype(np.uint64, copy=False)
    cells[:, 3] |= (left + ord("0")).astype(np.uint64)
    as_bytes = cells.view(np.uint8)
    if len(unsure := np.flatnonzero(~is_sure & (numbers != 0))):
        distinct, codes = np.unique(numbers[unsure], return_inverse=True)
        spellings = [b"" if np.isnan(each) else b"%.10g" % each for each in distinct]
        as_bytes[unsure] = in_slots(spellings, _WIDTH)[codes]
    return as_bytes
