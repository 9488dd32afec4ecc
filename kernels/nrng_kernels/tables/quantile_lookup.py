"""Reading a quantile table in compiled code. `quantile_table` describes the layout and the keys."""

from typing import NamedTuple

from ..language import Flag, Int, Real, Table, clamp, fma, i64, minimum, scalar, to_bits, u64, where
from ..primitives.arithmetic import horner
from .quantile_table import HEADER, RECORD

# A piece's argument is rounded to multiples of 2^-48. That keeps every bit of a 53-bit uniform, as
# no piece holds more than 2^-5, and each step then outweighs the polynomial's rounding error: the
# result is monotone to the last bit.
GRAIN = 16.0


class Quantiles(NamedTuple):
    pieces: Table
    guide: Table
    middle: Real
    floor: Real
    low: Real
    high: Real
    count: Int
    uppers: Int
    shift: Int
    cells: Int  # on each side


def prepare(table: Table) -> Quantiles:
    reals, whole = [table[i] for i in range(4)], [table.view(i64)[i] for i in range(4, 8)]
    pieces = table.shifted(HEADER)
    return Quantiles(pieces, pieces.shifted(whole[0] * RECORD), *reals, *whole)


@scalar
def locate(q: Quantiles, k: Real) -> Int:
    steps, origin = (i64(to_bits(x) >> u64(q.shift)) for x in (abs(k) + q.floor, q.floor))
    cell = q.cells + origin - 1 - steps if k < 0 else q.cells - origin + steps
    threshold, span = q.guide.aligned_record(cell << 1, 2)
    first, last = i64(to_bits(span) & 0xFFFFFFFF), i64(to_bits(span) >> 32)
    piece = first + i64(k > threshold)
    if last > first + 1:
        while piece < last:
            probe = piece + last + 1 >> 1
            piece, last = (probe, last) if k > q.pieces[probe * RECORD] else (piece, probe - 1)
    return piece


def key_of(q: Quantiles, u: Real, upper: Flag) -> Real:
    """For the point with probability u below it, or above it."""
    return where(upper, where(u < 1 - q.middle, -u, 1 - u), where(u > q.middle, u - 1, u))


def invert(q: Quantiles, k: Real) -> Real:
    start, scale, left, right, *bend = q.pieces.aligned_record(locate(q, k) * RECORD, RECORD)
    t = clamp(fma(k - start, scale, GRAIN) - GRAIN, 0.0, 1.0)
    return minimum(fma(fma(fma(-t, t, t), horner(t, bend), t), right - left, left), right)
