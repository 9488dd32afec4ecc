"""Reading a quantile table in compiled code. `quantile_table` describes the layout and the grades."""

import math
from collections.abc import Sequence
from typing import NamedTuple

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
from .quantile_table import HEADER, INDEX_HEADER, RECORD

# A piece's argument is rounded to multiples of 2^-48. That keeps every bit of a 53-bit uniform, as
# no piece holds more than 2^-5, and each step then outweighs the polynomial's rounding error: the
# result is monotone to the last bit.
GRAIN = 16.0
NEWTON_STEPS = 7  # a piece's slope is between 1/2 and 3/2, so this converges from any start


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


def grade_of(q: Quantiles, u: Real, upper: Flag) -> Real:
    """For the point with probability u below it, or above it."""
    return where(upper, where(u < 1 - q.middle, -u, 1 - u), where(u > q.middle, u - 1, u))


def invert(q: Quantiles, k: Real) -> Real:
    start, scale, left, right, *bend = q.pieces.aligned_record(locate(q, k) * RECORD, RECORD)
    t = clamp(fma(k - start, scale, GRAIN) - GRAIN, 0.0, 1.0)
    return minimum(fma(fma(fma(-t, t, t), horner(t, bend), t), right - left, left), right)


class Place(NamedTuple):
    """Where a value lies in a table."""

    grade: Real
    upper: Flag  # whether its piece is beyond the middle, which a grade of 0 does not tell
    start: Real  # its piece's grades
    end: Real
    density: Real


def _newton_step(t: Real, share: Real, bend: Sequence[Real]) -> tuple[Real, Real]:
    """Towards the t at which a piece has covered this share of its width. Also the slope there."""
    hump, c = fma(-t, t, t), horner(t, bend)
    slope = fma(hump, horner(t, [bend[1], 2 * bend[2], 3 * bend[3]]), fma(1 - 2 * t, c, 1.0))
    return clamp(t - (fma(hump, c, t) - share) / slope, 0.0, 1.0), slope


def _stored(q: Quantiles, place: Int) -> Int:
    """The piece that is at this place along the line."""
    return where(place + q.uppers < q.count, place + q.uppers, place + q.uppers - q.count)


@scalar
def probability_grade(q: Quantiles, x: Real) -> Place:
    """The inverse of `invert`. Its grade is that of P(X <= x)."""
    place, span = i64(0), q.count
    while span > 1:
        half = span >> 1
        place = place + half if x >= q.pieces[_stored(q, place + half) * RECORD + 2] else place
        span -= half
    piece = _stored(q, place)
    start, scale, left, right, *bend = q.pieces.aligned_record(piece * RECORD, RECORD)
    share = 1.0 if x >= right else maximum((x - left) / (right - left), 0.0)
    t, slope = share, 1.0
    for _ in range(i64(NEWTON_STEPS)):
        t, slope = _newton_step(t, share, bend)
    following = q.pieces[minimum(piece + 1, q.count - 1) * RECORD]
    end = q.middle if piece == q.count - 1 else following
    density = 1 / (scale * slope * (right - left)) if left < right else math.inf
    grade = end if t == 1 else minimum(start + t / scale, end)
    return Place(grade, start < 0, start, end, density if x >= left and x <= right else 0.0)


@scalar
def guided_grade(q: Quantiles, index: Table, x: Real) -> Place:
    """A quicker `probability_grade`, as accurate as a piece is. `index` is from `index_of_values`."""
    centre, floor, reach = index[0], index[1], index[2]
    shift, origin, cells = (index.view(i64)[i] for i in (3, 4, 5))
    steps = i64(to_bits(minimum(abs(x - centre), reach) + floor) >> u64(shift)) - origin
    edges = index.shifted(INDEX_HEADER + 4 * cells)
    cell = cells - 1 - steps if x < centre else cells + steps
    threshold, span = index.shifted(INDEX_HEADER).aligned_record(cell << 1, 2)
    first, last = i64(to_bits(span) & 0xFFFFFFFF), i64(to_bits(span) >> 32)
    place = first + 1 if x >= threshold and first < last else first
    if last > first + 1:
        while place < last:
            probe = place + last + 1 >> 1
            place, last = (probe, last) if x >= edges[probe] else (place, probe - 1)
    start, scale, left, right, *bend = q.pieces.aligned_record(_stored(q, place) * RECORD, RECORD)
    per_width, mass = 1 / (right - left), 1 / scale
    share = 1.0 if x >= right else maximum((x - left) * per_width, 0.0)
    t = fma(-fma(-share, share, share), horner(share, bend), share)
    t, slope = _newton_step(_newton_step(t, share, bend)[0], share, bend)
    density = mass * per_width / slope if x >= left and x <= right else 0.0
    return Place(fma(t, mass, start), start < 0, start, start + mass, density)
