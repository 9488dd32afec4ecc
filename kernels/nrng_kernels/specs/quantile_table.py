"""Any distribution on the line, by inversion of a piecewise polynomial.

The pieces follow Derflinger, Hoermann and Leydold (2010). `tables.quantile_table` describes how
they are laid out, and the key k that stands for a probability in both tails.
"""

import math

from ..constraints import ANY, COUNT, PROBABILITY, Lookup, Parameters
from ..language import (
    Int,
    Real,
    Table,
    clamp,
    fma,
    i64,
    maximum,
    minimum,
    where,
)
from ..primitives.arithmetic import horner
from ..primitives.source import Source
from ..spec import sampler
from ..tables.quantile_lookup import invert, key_of, prepare
from ..tables.quantile_table import RECORD

TABLE: Parameters = {"table": Lookup("float64")}
CDF, SF, PDF = range(3)
NEWTON_STEPS = 7  # a piece's slope is between 1/2 and 3/2, so this converges from any start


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
    start, scale, left, right, *bend = q.pieces.aligned_record(stored(place) * RECORD, RECORD)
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
