"""Alias tables (Walker, 1977), built in exact integers by the sweep of Huebschle-Schneider and
Sanders (2019).

A table has 2^bits columns that each hold 2^(63 - bits) units of probability. An entry says
what share the column keeps, and which index gets the rest: from the top, it has the share's first
32 - bits binary digits, the index, and 32 more digits.
"""

from typing import Any

import numpy as np

from ..cpu.routine import routine
from ..language import Int, Pointer, Table, f64, i64, maximum, minimum, scalar, u64
from ..resident import Resident


@scalar
def _to_units(weights: Table, count: Int, columns: Int) -> None:
    """Overwrite the weights with integers that sum to 2^63. A zero stays zero.

    The columns from `count` on are padding, and get no units.
    """
    largest = 0.0
    for i in range(count):
        largest = maximum(weights[i], largest)
    total, lost, top = 0.0, 0.0, count
    for i in range(count):  # Kahan's sum
        top = minimum(top, i if weights[i] == largest else count)
        weights[i] = share = weights[i] / largest
        term = share - lost
        total, lost = total + term, (total + term) - total - term
    # The sum goes on over the padding, whose zeros change it only until it has absorbed `lost`.
    padding = columns - count
    while padding > 0 and total - lost != total:
        total, lost, padding = total - lost, (total - lost) - total + lost, padding - 1
    units, spare, scale = weights.view(u64), u64(2**63), 2.0**63 / total
    for i in range(count):
        units[i] = whole = u64(weights[i] * scale + 0.5)
        spare -= whole
    units[top] += spare  # what rounding left over, of either sign
    for i in range(count, columns):
        units[i] = 0


@scalar
def _link(units: Table, links: Table, columns: Int, capacity: Int) -> tuple[Int, Int]:
    """Chain each column to the next of its class, and return the first light and heavy ones.

    A heavy column has more units than its capacity. Both chains end in `columns`. Following them
    spares the sweep two branches for each column that the processor could not predict.
    """
    light, heavy = columns, columns
    for i in range(columns - 1, -1, -1):
        is_heavy = units[i] > capacity
        links[i] = heavy if is_heavy else light
        light, heavy = (light, i) if is_heavy else (i, heavy)
    return light, heavy


@scalar
def _entry(units: Int, other: Int, own: Int, bits: Int) -> Int:
    if units << bits == 2**63:  # a share of 1 has no such digits
        return u64(own) << 32
    return (units >> 31 << bits | u64(other)) << 32 | units << 1 & 0xFFFFFFFF


@routine(Pointer(f64), Pointer(u64), i64, i64)
def build(weights: Table, entries: Table, count: Int, bits: Int) -> None:
    """Both arrays have 2^bits places. The `count` weights are overwritten."""
    sweep(weights, entries, count, bits)


@scalar
def sweep(weights: Table, entries: Table, count: Int, bits: Int) -> None:
    columns, shift, capacity = 1 << bits, u64(bits), u64(2**63) >> u64(bits)
    _to_units(weights, count, columns)
    units, links = weights.view(u64), entries.view(i64)  # an entry takes its link's place
    light, heavy = _link(units, links, columns, capacity)
    heavy = minimum(heavy, columns - 1)  # with equal weights, no column is heavy
    left, following = units[heavy], links[heavy]
    while light < columns:
        next_light = links[light]
        entries[light] = _entry(units[light], heavy, light, shift)
        left, light = left - (capacity - units[light]), next_light
        while left <= capacity and following < columns:
            entries[heavy] = _entry(left, following, heavy, shift)
            heavy, left = following, units[following] - (capacity - left)
            following = links[heavy]
    entries[heavy] = _entry(capacity, heavy, heavy, shift)


@scalar
def bits_for(count: Int) -> Int:
    """The same as `room(count)[2]`, in compiled code."""
    bits = 1
    while 1 << bits < count:
        bits += 1
    return bits


def room(count: int) -> tuple[Any, Any, int]:
    """Arrays for the weights and the entries of a table of `count` values, and its `bits`."""
    bits = max(count - 1, 1).bit_length()
    return np.empty(1 << bits), np.empty(1 << bits, np.uint64), bits


def from_weights(weights: np.ndarray[Any, Any]) -> tuple[Resident, int]:
    """The entries and `bits`, for finite weights that are >= 0 and not all 0."""
    padded, entries, bits = room(len(weights))
    padded[: len(weights)] = weights
    build(padded, entries, len(weights), bits)
    return Resident(entries), bits
