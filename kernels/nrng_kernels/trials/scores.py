"""What trials add to their tallies, kept apart for each trial until it is summed in order.

A trial's *row* holds the number of bins that it has scored in, and then a bin and its sum for each.
An *index* gives each bin's entry in the running trial's row. It is never cleared, as an entry counts
only if it names the bin in turn: the sparse set of Briggs and Torczon (1993).
"""

import ctypes
from collections.abc import Callable

from ..language import Flag, Int, Real, Table, f64, scalar, u64, where

BAD_BIN = "Tally.add: index is out of bounds"
BAD_WEIGHT = "Tally.add: weight must be finite"


class NeedsEntries(Exception):
    """A row is full. The trials are run again with longer rows."""


class Ledger(ctypes.Structure):
    """Where scalar code scores: the addresses of the running trial's row and of an index."""

    _fields_ = [("row", ctypes.c_int64), ("index", ctypes.c_int64), ("capacity", ctypes.c_int64)]


def row_length(capacity: Int) -> Int:
    return 1 + 2 * capacity


@scalar
def add(
    row: Table, index: Table, capacity: Int, number: Int, weight: Real, full: Callable[[Flag], None]
) -> None:
    """Add a weight to the bin of that number. `full` must not return if its flag is set."""
    used, entry, sums = row.load(0), index.load(number), row.view(f64)
    possible = u64(entry) < u64(used)
    if possible and row.load(where(possible, 1 + 2 * entry, 0)) == number:
        sums.store(2 + 2 * entry, sums.load(2 + 2 * entry) + weight)
    else:
        full(used == capacity)
        index.store(number, used)
        row.store(0, used + 1)
        row.store(1 + 2 * used, number)
        sums.store(2 + 2 * used, weight)
