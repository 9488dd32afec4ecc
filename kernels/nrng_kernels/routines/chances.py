"""Vectors of probabilities, which users round."""

from typing import Any

import numpy as np

from ..cpu.routine import routine
from ..language import Int, Pointer, Real, Table, f64, i64, maximum, scalar


def sum_tolerance(dtype: np.dtype[Any]) -> float:
    """How far from 1 a sum may be. Even float64 entries may have been normalised in float32."""
    return max(float(np.sqrt(np.finfo(dtype).eps)) if dtype.kind == "f" else 0.0, 1e-6)


@scalar
def condition(p: Table, chances: Table, rows: Int, width: Int, tolerance: Real) -> Real:
    """For each category, its chance and that of all later ones, given that it is no earlier one.

    As in NumPy, the last category gets what the others leave, unless the sum is 1 already. The
    result is the largest sum of those others, which the caller must check.
    """
    largest = 0.0
    for row in range(rows):
        first, last, others = row * width, row * width + width - 1, 0.0
        for j in range(first, last):
            others += p[j]
        remainder = p[last] if abs(others + p[last] - 1) <= tolerance else maximum(1 - others, 0.0)
        later, largest = 0.0, maximum(others, largest)
        for j in range(last, first - 1, -1):
            own = remainder if j == last else p[j]
            rest = later + own
            whole = rest if rest > 0 else 1.0
            chances[2 * j], chances[2 * j + 1], later = own / whole, later / whole, rest
    return largest


@routine(Pointer(f64), Pointer(f64), i64, i64, f64, Pointer(f64))
def conditioning(
    p: Table, chances: Table, rows: Int, width: Int, tolerance: Real, largest: Table
) -> None:
    largest[0] = condition(p, chances, rows, width, tolerance)


def conditional_chances(pvals: np.ndarray[Any, Any], tolerance: float) -> np.ndarray[Any, Any]:
    """The pairs that `condition` describes, along a new last axis."""
    p, width = np.require(pvals, np.float64, ["C", "A"]), pvals.shape[-1]
    chances, largest = np.empty((*p.shape, 2)), np.empty(1)
    conditioning(p, chances, p.size // width, width, tolerance, largest)
    if largest[0] > 1 + tolerance:
        raise ValueError(f"pvals[:-1] must sum to at most 1, got {largest[0]}")
    return chances
