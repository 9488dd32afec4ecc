"""What trials add to their tallies, kept apart for each trial until it is summed in order.

A trial's *row* holds the number of bins that it has scored in, and then a bin and its sum for each.
An *index* is a hash table that leads from a bin to the address of its entry in the running trial's
row. It starts as zeros and is never cleared, as an address counts only if it lies within that row.
"""

import ctypes
from collections.abc import Callable

from ..language import Flag, Int, Real, Table, f64, i64, scalar, u64, where

BAD_BIN = "Tally.add: index is out of bounds"
BAD_WEIGHT = "Tally.add: weight must be finite"


class NeedsEntries(Exception):
    """A row is full. The trials are run again with longer rows."""


class Ledger(ctypes.Structure):
    """Where scalar code scores: the addresses of the running trial's row and of an index."""

    _fields_ = [(name, ctypes.c_int64) for name in ("row", "index", "capacity", "places")]


def row_length(capacity: Int) -> Int:
    return 1 + 2 * capacity


def places_for(entries: int) -> int:
    """The length of a hash table: a power of two that leaves at least half of it free."""
    return 1 << (2 * entries - 1).bit_length()


def first_place(number: Int, places: Int) -> Int:
    """Where the search for a number starts. Fibonacci's hashing spreads any even steps."""
    return i64(u64(number) * 0x9E3779B97F4A7C15 >> 32) & places - 1


@scalar
def add(
    row: Table, capacity: Int, index: Table, places: Int, number: Int, weight: Real,
    full: Callable[[Flag], None],
) -> None:  # fmt: skip
    """Add a weight to the bin of that number. `full` must not return if its flag is set."""
    used, entries, sums = row.load(0), row.shifted(1), row.view(f64).shifted(2)
    place, at, taken, searching = first_place(number, places) - 1, i64(0), False, True
    while searching:
        place = place + 1 & places - 1
        at = index.load(place) - entries.address() >> 3
        taken = u64(at) < u64(2 * used)
        searching = taken and entries.load(where(taken, at, 0)) != number
    if taken:
        sums.store(at, sums.load(at) + weight)
    else:
        full(used == capacity)
        index.store(place, entries.shifted(2 * used).address())
        row.store(0, used + 1)
        entries.store(2 * used, number)
        sums.store(2 * used, weight)
