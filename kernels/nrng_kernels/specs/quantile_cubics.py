"""Sampling a quantile table with one look-up. `tables.quantile_cubics` describes the cubics."""

from ..language import (
    Int,
    Real,
    Table,
    clamp,
    f64,
    floor,
    fma,
    from_bits,
    i64,
    maximum,
    minimum,
    scalar,
    to_bits,
    u64,
)
from ..primitives.arithmetic import FORMATS, confine_below, horner, saturate
from ..primitives.source import Source
from ..primitives.uniforms import one_to_two
from ..spec import COUNTS, Inversion, sampler
from ..tables.quantile_cubics import FLOOR, INTEGERS, Cubics, prepare
from ..tables.quantile_lookup import grade_of, invert
from .quantile_table import TABLE


@scalar
def draw(source: Source, c: Cubics) -> Real:
    word = source.bits(u64)
    shifted = fma(one_to_two(word), 0.5, FLOOR - 0.5 + 2.0**-54)
    steps = to_bits(shifted) - FORMATS[64].bits(FLOOR)
    cubic = c.cells.aligned_record(2 * (steps >> u64(52 - c.digits)) + (word & 1) << 2, 4)
    x = horner(from_bits(steps << u64(c.digits) & 2**52 - 1 | FORMATS[64].bits(1.0)) - 1, cubic)
    if x != x:
        x = invert(c.q, grade_of(c.q, shifted - FLOOR, word & 1 != 0))
    return x


@sampler(TABLE, prepare=prepare, cost=3, inversion=Inversion.FOLDED)
def quantile_table(source: Source, c: Cubics) -> Real:
    x = draw(source, c)
    return x if source.result == f64 else confine_below(source.result, x, c.q.low, c.q.high)


@sampler(TABLE, prepare=prepare, results=COUNTS, cost=4, inversion=Inversion.FOLDED)
def quantile_table_counts(source: Source, c: Cubics) -> Int:
    """Rounded up to whole numbers."""
    count = i64(clamp(-floor(-draw(source, c)), -(2.0**63), 2.0**63 - 1024))
    return saturate(source.result, count)


DITHERED_ULPS = 2  # beyond 2^53, a sample is drawn evenly from a block of so many steps of a float


@sampler(
    TABLE, results=COUNTS, cost=4, words_of=quantile_table_counts.name, inversion=Inversion.FOLDED
)
def quantile_table_integers(source: Source, table: Table) -> Int:
    """The same as `quantile_table_counts` up to 2^53, moved by an exact offset.

    Beyond that a float cannot tell neighbouring integers apart, so their last bits are drawn.
    """
    offset, first, last, coarseness = (table.view(i64)[INTEGERS + i] for i in range(4))
    x = -floor(-draw(source, prepare(table)))
    count = i64(clamp(x, -(2.0**63), 2.0**63 - 1024))
    if abs(x) > 2.0**53 or coarseness > 1:
        octave = from_bits(to_bits(minimum(abs(x), 2.0**62)) >> 52 << 52)
        block = maximum(i64(octave * (DITHERED_ULPS * 2.0**-52)), coarseness)
        count = count & -block | i64(source.bits(u64)) & block - 1
    # The sum is kept from wrapping around.
    count = clamp(count, -(2**63) - minimum(offset, 0), 2**63 - 1 - maximum(offset, 0))
    count = saturate(source.result, clamp(count + offset, first, last))
    if source.result.is_float:
        return x + f64(offset) if abs(x) >= 2.0**63 else f64(count)
    return count
