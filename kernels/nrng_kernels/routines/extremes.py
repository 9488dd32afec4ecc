"""The least and greatest of a long array in one pass, where NumPy takes two."""

import math
from functools import reduce
from typing import Any

import numpy as np

from ..cpu.routine import routine
from ..language import Int, Pointer, Table, f64, i64, maximum, minimum, where
from ..language.lanes import any_lane, split

LANES = 32
SHORTEST = 2**14  # below this NumPy's second pass is from the cache, and nothing is gained


@routine(Pointer(f64), i64, Pointer(f64))
def _extremes(x: Table, count: Int, found: Table) -> None:
    least = most = x.load(count - LANES, LANES)
    nan = least != least
    for at in range(0, count - LANES, LANES):
        part = x.load(at, LANES)
        least, most, nan = minimum(part, least), maximum(part, most), nan | (part != part)
        x.prefetch_after(at, LANES)
    for i in 0, 1:
        extreme = reduce((minimum, maximum)[i], split((least, most)[i]))
        found[i] = where(any_lane(nan), math.nan, extreme)


def extremes(x: np.ndarray[Any, Any]) -> list[float]:
    """Of contiguous float64, at least SHORTEST of them. Both are NaN if any element is."""
    _extremes(x, x.size, found := np.empty(2))
    return found.tolist()
