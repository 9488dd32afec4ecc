"""Words to uniform floats, named for their ends. 64-bit words give float64, 32-bit ones float32.

The float64 forms set mantissa bits, as AVX2 cannot convert 64-bit integers. Every form leaves the
word's lowest bit unused, so it can serve as a sign.
"""

from ..language import Real, Word, f32, f64, fma, from_bits, i32, i64, where
from ..language.trace import current
from .arithmetic import FORMATS


def one_to_two(word: Word) -> Real:
    """On [1, 2), from the word's top 52 or 23 bits."""
    form = FORMATS[word.kind.bits]
    return from_bits(word >> word.kind.bits - form.mantissa | form.bits(1.0))


def closed_open(word: Word) -> Real:
    """The multiples of 2^-53 or 2^-24 in [0, 1)."""
    if word.kind.bits == 32:
        return f32(i32(word >> 8)) * 2.0**-24
    if current().avx512:
        return f64(i64(word >> 11)) * 2.0**-53
    # The 53rd bit chooses between subtracting 1 and the float just below it.
    return one_to_two(word) - from_bits(FORMATS[64].bits(1.0) - (word >> 11 & 1))


def open_closed(word: Word) -> Real:
    """The multiples of 2^-53 or 2^-24 in (0, 1]."""
    return 1 - closed_open(word)


def open_open(word: Word) -> Real:
    """The odd multiples of 2^-53 or 2^-24 in (0, 1). 1 - u is exact and has the same law."""
    return one_to_two(word) - (1 - 2.0 ** -(FORMATS[word.kind.bits].mantissa + 1))


def closed_closed(word: Word) -> Real:
    """A real number in [0, 1] rounded to the nearest multiple: each end has half a share."""
    u = closed_open(word)
    return where(word & 2 != 0, u + 2.0 ** -(FORMATS[word.kind.bits].mantissa + 1), u)


def with_complement(word: Word) -> tuple[Real, Real]:
    """u and 1 - u, both positive, for tails: in float32 each goes down to 2^-32."""
    if word.kind.bits == 64:
        u = open_open(word)
        return u, 1 - u
    k = i32(word >> 1)
    return fma(f32(k), 2.0**-31, 2.0**-32), fma(f32(k | -(2**31)), -(2.0**-31), -(2.0**-32))
