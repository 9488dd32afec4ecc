"""Exact comparisons and arithmetic between integers of any size and floats."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from .fitting.functions import Floats

EXACT = 2**53  # float64 holds every integer up to this
RESOLVED_ULPS = (
    2**10
)  # a range beyond EXACT must be so many floats wide, for floats to stand for it
INT64 = range(-(2**63), 2**63)


def is_integer(array: Floats) -> bool:
    return array.dtype.kind in "iu"


def whole_bounds(low: Any, high: Any) -> tuple[Any, Any]:
    """The first and last integers between two bounds, as Python ints. Infinities stay."""
    first = low if abs(low) == math.inf else math.ceil(low)
    return first, high if abs(high) == math.inf else math.floor(high)


def is_unresolved(first: Any, last: Any) -> bool:
    """Whether a range of integers lies beyond EXACT, and is too narrow for the floats there."""
    size = max(-first, last)
    return EXACT < size < math.inf and last - first < RESOLVED_ULPS * math.ulp(size)


def count_up_to(values: Floats, x: Floats, side: Any = "right") -> Floats:
    """`np.searchsorted`, which would compare large integers with other types as floats."""
    if (
        not is_integer(values)
        or values.dtype == x.dtype
        or max(-int(values[0]), int(values[-1])) < EXACT
    ):
        return np.searchsorted(values, x, side)
    return np.searchsorted(values.astype(object), x.astype(object), side)


def moved_exactly(values: Floats, scale: Any, shift: Any) -> Floats | None:
    """values * scale + shift as int64, if all three are integers and the result fits."""
    if values.dtype.kind not in "biu" or type(scale) is not int or type(shift) is not int:
        return None
    if not all(int(x) * scale + shift in INT64 for x in (values.min(), values.max())):
        return None
    # A product may wrap around and the sum wrap back, so this works modulo 2^64.
    words = values.astype(np.uint64) * np.uint64(scale % 2**64) + np.uint64(shift % 2**64)
    return words.view(np.int64)


def unmoved(y: Any, scale: Any, shift: Any) -> Any:
    """The x with x * scale + shift = y. A whole x is found even if that product was rounded."""
    if abs(y) == math.inf:
        return y if scale > 0 else -y
    x = (Fraction(y) - Fraction(shift)) / Fraction(scale)
    return round(x) if round(x) * scale + shift == y else x
