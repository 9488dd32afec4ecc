"""The layout of a quantile table: one array, so that a kernel needs one pointer.

Probabilities are kept as grades: k = P(X <= x) up to the table's middle, and k = -P(X > x) beyond.
Both tails then have full relative precision, and k grows with x on each side. Pieces are stored
by grade, so the upper ones come first.

A piece covers the grades in (start, end]. With t the share of that range, its quantile is
left + (right - left) (t + t (1 - t) bend(t)), where bend is a cubic.

The array holds a header, a record for each piece, and a guide (Chen and Asau, 1974). For each
cell of grades, the guide has the grade at which its second piece starts, and its first and last piece.
Cells are equal steps in the bits of |k| + floor, so they narrow towards the tails as pieces do.
`quantile_cubics` appends to it, and has the second half of the header.
"""

from typing import Any, NamedTuple

import numpy as np

from ..resident import Resident

HEADER, RECORD = 16, 8  # numbers; a record is a cache line
MOST_DIGITS = 18  # a guide has at most 2^18 cells for each octave
INDEX_HEADER, INDEX_CELLS = (
    8,
    2**11,
)  # of an index of values: numbers, and the most cells on each side
Floats = np.ndarray[Any, np.dtype[np.float64]]


class Pieces(NamedTuple):
    start: Floats
    end: Floats
    left: Floats
    right: Floats
    bend: Floats  # (4, pieces), from the constant term up


def aligned_zeros(count: int) -> Floats:
    room = np.zeros(count + RECORD)
    return room[-room.ctypes.data // 8 % RECORD :][:count]


def pack(pieces: Pieces, low: float, high: float) -> Resident:
    start, count = pieces.start, len(pieces.start)
    digits = min(max(count.bit_length() - 2, 7), MOST_DIGITS)
    octaves = max(min(16, 2**15 >> digits), 4)
    floor, shift, cells = 2.0**-octaves, 52 - digits, (octaves + 1) << digits
    origin = int(np.float64(floor).view(np.int64)) >> shift
    table = aligned_zeros(HEADER + count * RECORD + 4 * cells)
    table[:4], uppers = (pieces.end[-1], floor, low, high), np.count_nonzero(start < 0)
    table[4:8].view(np.int64)[:] = count, uppers, shift, cells
    records = table[HEADER:][: count * RECORD].reshape(count, RECORD).T
    records[:4], records[4:] = (start, 1 / (pieces.end - start), *pieces[2:4]), pieces.bend
    steps = ((np.abs(start) + floor).view(np.int64) >> shift) - origin
    starting = np.bincount(cells + np.where(start < 0, ~steps, steps), minlength=2 * cells)
    begun = np.cumsum(starting)
    first, last = np.maximum(begun - starting - 1, 0), np.maximum(begun - 1, 0)
    guide = table[HEADER + count * RECORD :]
    guide[0::2] = np.append(start[1:], np.inf)[first]
    guide[1::2].view(np.int64)[:] = last << 32 | first
    return Resident(table)


def index_of_values(pieces: Pieces, centre: float, floor: float) -> Resident:
    """A guide like the table's own, from a value x to its piece's place along the line.

    Cells are equal steps in the bits of |x - centre| + floor. The array holds a header; for each cell,
    the value at which its second piece starts, and its first and last place; and where each piece starts.
    """
    edges = np.roll(pieces.left, -np.count_nonzero(pieces.start < 0))
    distances = np.abs(edges - centre)
    reach = min(distances.max(), np.finfo(float).max / 2)
    lowest, highest = np.array([floor, reach + floor]).view(np.int64).tolist()
    shift = max((highest - lowest) // INDEX_CELLS, 1).bit_length()
    origin, cells = lowest >> shift, (highest >> shift) - (lowest >> shift) + 1
    steps = ((np.minimum(distances, reach) + floor).view(np.int64) >> shift) - origin
    starting = np.bincount(cells + np.where(edges < centre, ~steps, steps), minlength=2 * cells)
    begun = np.cumsum(starting)
    first, last = np.maximum(begun - starting - 1, 0), np.maximum(begun - 1, 0)
    index = aligned_zeros(INDEX_HEADER + 4 * cells + len(edges))
    index[:3], index[3:6].view(np.int64)[:] = (centre, floor, reach), (shift, origin, cells)
    guide, index[INDEX_HEADER + 4 * cells :] = index[INDEX_HEADER:][: 4 * cells], edges
    guide[0::2], guide[1::2].view(np.int64)[:] = (
        np.append(edges[1:], np.inf)[first],
        last << 32 | first,
    )
    return Resident(index)
