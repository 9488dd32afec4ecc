"""Any distribution on the line, by inversion of a piecewise polynomial.

The pieces follow Derflinger, Hoermann and Leydold (2010). `routines.quantile_table` describes how
they are laid out, and the key k that stands for a probability in both tails.
"""

import math
from typing import NamedTuple

from ..constraints import ANY, COUNT, PROBABILITY, Lookup, Parameters
from ..language import (
    Flag,
    Int,
    Real,
    Table,
    clamp,
    fma,
    i64,
    maximum,
    minimum,
    scalar,
    to_bits,
    u64,
    where,
)
from ..primitives.arithmetic import horner
from ..primitives.source import Source
from ..routines.quantile_table import HEADER, RECORD
from ..spec import sampler

TABLE: Parameters = {"table": Lookup("float64")}
CDF, SF, PDF = range(3)
NEWTON_STEPS = 7  # a piece's slope is between 1/2 and 3/2, so this converges from any start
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
    threshold, span = q.guide.record(cell << 1, 2)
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
    start, scale, left, right, *bend = q.pieces.record(locate(q, k) * RECORD, RECORD)
    t = clamp(fma(k - start, scale, GRAIN) - GRAIN, 0.0, 1.0)
    return minimum(fma(fma(fma(-t, t, t), horner(t, bend), t), right - left, left), right)


@sampler({"u": PROBABILITY, "upper": COUNT, **TABLE}, results=("float64",), cost=3)
def table_inverse(source: Source, u: Real, upper: Int, table: Table) -> Real:
    """The x with probability u below it, or above it."""
    q = prepare(table)
    k = key_of(q, u, upper != 0)
    return invert(q, k) if k != 0 else q.low if (u == 0) == (upper == 0) else q.high


@sampler({"x": ANY, "what": COUNT, **TABLE}, results=("float64",), cost=30)
def table_law(source: Source, x: Real, what: Int, table: Table) -> Real:
    """CDF, SF or PDF."""
    q = prepare(table)

    def stored(place: Int) -> Int:
        """The piece that is at this place along the line."""
        return where(place + q.uppers < q.count, place + q.uppers, place + q.uppers - q.count)

    place, last = 0, q.count - 1
    while place < last:
        probe = place + last + 1 >> 1
        reached = x >= q.pieces[stored(probe) * RECORD + 2]
        place, last = (probe, last) if reached else (place, probe - 1)
    start, scale, left, right, *bend = q.pieces.record(stored(place) * RECORD, RECORD)
    share = 1.0 if x >= right else maximum((x - left) / (right - left), 0.0)
    t, slope = share, 1.0
    for _ in range(i64(NEWTON_STEPS)):
        hump, c = fma(-t, t, t), horner(t, bend)
        slope = fma(hump, horner(t, [bend[1], 2 * bend[2], 3 * bend[3]]), fma(1 - 2 * t, c, 1.0))
        t = clamp(t - (fma(hump, c, t) - share) / slope, 0.0, 1.0)
    following = q.pieces[minimum(stored(place) + 1, q.count - 1) * RECORD]
    end = q.middle if stored(place) == q.count - 1 else following
    k = end if t == 1 else minimum(start + t / scale, end)
    if what == PDF:
        density = 1 / (scale * slope * (right - left)) if left < right else math.inf
        return density if x >= left and x <= right else 0.0
    if start < 0:
        return 0.0 - k if what == SF else 1 + k
    return 1 - k if what == SF else k
