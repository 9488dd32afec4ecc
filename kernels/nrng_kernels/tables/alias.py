"""Alias tables (Walker, 1977), built in exact integers by the sweep of Huebschle-Schneider and
Sanders (2019).

A table has 2^bits columns that each hold 2^(63 - bits) units of probability. An entry says
what share the column keeps, and which index gets the rest: from the top, it has the share's first
32 - bits binary digits, the index, and 32 more digits.
"""

from typing import Any

import numpy as np

from ..cpu.routine import routine
from ..language import Int, Pointer, Real, Table, f64, i64, maximum, minimum, scalar, u64
from ..resident import Resident


@scalar
def _to_units(weights: Table, count: Int) -> None:
    """Overwrite the weights with integers that sum to 2^63. A zero stays zero."""
    largest, top = 0.0, 0
    for i in range(count):
        if weights[i] > largest:
            largest, top = weights[i], i
    total, lost = 0.0, 0.0
    for i in range(count):  # Kahan's sum
        term = weights[i] / largest - lost
        total, lost = total + term, (total + term) - total - term
    units, spare = weights.view(u64), u64(2**63)
    for i in range(count):
        units[i] = u64(weights[i] / largest * (2.0**63 / total) + 0.5)
        spare -= units[i]
    units[top] += spare  # what rounding left over, of either sign


@scalar
def _next_heavy(units: Table, after: Int, columns: Int, capacity: Int) -> Int:
    i = after + 1
    while i < columns and units[minimum(i, columns - 1)] <= capacity:
        i += 1
    return i


@scalar
def _entry(units: Int, other: Int, own: Int, bits: Int) -> Int:
    if units << bits == 2**63:  # a share of 1 has no such digits
        return u64(own) << 32
    return (units >> 31 << bits | u64(other)) << 32 | units << 1 & 0xFFFFFFFF


@scalar
def _sweep(weights: Table, entries: Table, bits: Int) -> None:
    columns, shift, capacity = 1 << bits, u64(bits), u64(2**63) >> u64(bits)
    _to_units(weights, columns)
    units = weights.view(u64)
    heavy = minimum(_next_heavy(units, i64(-1), columns, capacity), columns - 1)
    left, following = units[heavy], _next_heavy(units, heavy, columns, capacity)
    for light in range(columns):
        if units[light] <= capacity:
            entries[light] = _entry(units[light], heavy, light, shift)
            left -= capacity - units[light]
            while left <= capacity and following < columns:
                entries[heavy] = _entry(left, following, heavy, shift)
                heavy, left = following, units[following] - (capacity - left)
                following = _next_heavy(units, heavy, columns, capacity)
    entries[heavy] = _entry(capacity, heavy, heavy, shift)


@routine(Pointer(f64), Pointer(u64), i64)
def _from_weights(weights: Table, entries: Table, bits: Int) -> None:
    _sweep(weights, entries, bits)


@routine(Pointer(f64), Pointer(u64), i64, i64, i64, *[f64] * 7)
def _from_ratios(
    weights: Table, entries: Table, bits: Int, count: Int, peak: Int, *k: Real
) -> None:
    first, a0, a1, b0, b1, c0, c1 = k

    def ratio(i: Int) -> Real:
        x = first + f64(i)
        return (a0 + a1 * x) * (b0 + b1 * x) / ((x + 1) * (c0 + c1 * x))

    weights[peak] = 1.0
    for i in range(peak, count - 1):
        weights[i + 1] = weights[i] * maximum(ratio(i), 0.0)
    for i in range(peak - 1, -1, -1):
        weights[i] = weights[i + 1] / ratio(i)
    _sweep(weights, entries, bits)


def _room(count: int) -> tuple[Any, Any, int]:
    bits = max(count - 1, 1).bit_length()
    return np.zeros(1 << bits), np.empty(1 << bits, np.uint64), bits


def from_weights(weights: np.ndarray[Any, Any]) -> tuple[Resident, int]:
    """The entries and `bits`, for finite weights that are >= 0 and not all 0."""
    padded, entries, bits = _room(len(weights))
    padded[: len(weights)] = weights
    _from_weights(padded, entries, bits)
    return Resident(entries), bits


def from_ratios(first: int, peak: int, last: int, *terms: float) -> tuple[Resident, int]:
    """The same for p(k + 1) / p(k) = (a0 + a1 k) (b0 + b1 k) / ((k + 1) (c0 + c1 k)).

    k runs from first to last. The recurrence starts near the peak, so that nothing overflows.
    """
    weights, entries, bits = _room(last - first + 1)
    _from_ratios(weights, entries, bits, last - first + 1, peak - first, first, *terms)
    return Resident(entries), bits
