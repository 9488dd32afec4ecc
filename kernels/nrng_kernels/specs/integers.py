"""Bounded integers without bias: Lemire (2019)."""

from ..constraints import COUNT, WORD, Ordinal
from ..language import Int, Word, f64, floor, i64, scalar, u32, u64
from ..primitives.arithmetic import multiply_wide, small_float, small_int
from ..primitives.source import Source
from ..spec import INTEGERS, Attempt, Inversion, sampler

NARROW = 2**27  # below this span a 32-bit word is rejected at most 3% of the time


@scalar
def up_to(source: Source, span: Word) -> Attempt:
    """One attempt at an integer in [0, span]."""
    count, accepted = span + 1, True
    if span < NARROW:
        product = u64(source.bits(u32)) * (count & 0xFFFFFFFF)
        value, fraction = product >> 32, product & 0xFFFFFFFF
        if fraction < count:
            accepted = u32(fraction) >= -u32(count) % (u32(count) | u32(span >= NARROW))
    else:
        word = source.bits(u64)
        value, fraction = multiply_wide(word, count)
        value = word if count == 0 else value
        if fraction < count:
            accepted = fraction >= -count % (count | u64(count == 0))  # no lane may divide by 0
    return Attempt(value, accepted)


@sampler({"step": Ordinal(), "count": COUNT, "rows": COUNT}, results=("int64",), cost=2)
def swap_target(source: Source, step: Int, count: Int, rows: Int) -> Attempt:
    """Fisher and Yates: step i swaps with a place from i on, within its row of `count` places."""
    column = step
    if rows > 1:
        column -= count * small_int(
            floor(small_float(step) / f64(count))
        )  # vectors cannot divide ints
    offset, accepted = up_to(source, u64(count - 1 - column))
    return Attempt(step + i64(offset), accepted)


@sampler(
    {"low": WORD, "last": WORD}, results=(*INTEGERS, "bool"), cost=1.5, inversion=Inversion.NONE
)
def integers(source: Source, low: Word, last: Word) -> Attempt:
    """From low to last inclusive. Signed bounds come as their two's complement."""
    offset, accepted = up_to(source, last - low)
    return Attempt(low + offset, accepted)
