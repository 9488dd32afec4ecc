"""Sampling a quantile table with one look-up. `tables.quantile_cubics` describes the cubics."""

from ..language import Int, Real, clamp, f64, floor, fma, from_bits, i64, scalar, to_bits, u64
from ..primitives.arithmetic import FORMATS, confine, horner, saturate
from ..primitives.source import Source
from ..primitives.uniforms import one_to_two
from ..spec import COUNTS, sampler
from ..tables.quantile_cubics import FLOOR, Cubics, prepare
from ..tables.quantile_lookup import invert, key_of
from .quantile_table import TABLE


@scalar
def draw(source: Source, c: Cubics) -> Real:
    word = source.bits(u64)
    shifted = fma(one_to_two(word), 0.5, FLOOR - 0.5 + 2.0**-54)
    steps = to_bits(shifted) - FORMATS[64].bits(FLOOR)
    cubic = c.cells.record(2 * (steps >> u64(52 - c.digits)) + (word & 1) << 2, 4)
    x = horner(from_bits(steps << u64(c.digits) & 2**52 - 1 | FORMATS[64].bits(1.0)) - 1, cubic)
    if x != x:
        x = invert(c.q, key_of(c.q, shifted - FLOOR, word & 1 != 0))
    return x


@sampler(TABLE, prepare=prepare, cost=3)
def quantile_table(source: Source, c: Cubics) -> Real:
    x = draw(source, c)
    return x if source.result == f64 else confine(source.result, x, c.q.low, c.q.high)


@sampler(TABLE, prepare=prepare, results=COUNTS, cost=4)
def quantile_table_counts(source: Source, c: Cubics) -> Int:
    """Rounded up to whole numbers."""
    count = i64(clamp(-floor(-draw(source, c)), -(2.0**63), 2.0**63 - 1024))
    return saturate(source.result, count)
