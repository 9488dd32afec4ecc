"""Functions whose results are exact, or nearly: rounding, remainders and scaling."""

import math

from ..language import (
    Flag,
    Int,
    Real,
    clamp,
    copysign,
    f64,
    floor,
    fma,
    from_bits,
    i64,
    maximum,
    minimum,
    scalar,
    sqrt,
    to_bits,
    u64,
    where,
)
from ..primitives.arithmetic import FORMATS, small_float

TINY, HUGE = FORMATS[64].tiny, FORMATS[64].huge
WHOLE = 2.0**52  # from here on, every float is a whole number
REMAINDER_STEP = 50  # bits of a quotient that one pass of `fmod` removes


def isnan(x: Real) -> Flag:
    return x != x


def isinf(x: Real) -> Flag:
    return abs(x) == math.inf


def isfinite(x: Real) -> Flag:
    return abs(x) <= HUGE


def signbit(x: Real) -> Flag:
    return x.view(i64) < 0


def ceil(x: Real) -> Real:
    return -floor(-x)


def trunc(x: Real) -> Real:
    return copysign(floor(abs(x)), x)


def rint(x: Real) -> Real:
    """The nearest whole number, and the even one in a tie."""
    return where(abs(x) < WHOLE, copysign((abs(x) + WHOLE) - WHOLE, x), x)


def two_to(exponent: Int) -> Real:
    """For an exponent from -1022 to 1023."""
    return from_bits(u64(exponent + 1023) << 52)


def _binary_exponent(x: Real) -> Int:
    """The floor of log2 |x|, for finite x that is not 0."""
    subnormal = abs(x) < TINY
    stored = i64(to_bits(where(subnormal, x * 2.0**60, x)) >> 52 & 2047)
    return stored - where(subnormal, i64(1083), 1023)


def ldexp(x: Real, exponent: Int) -> Real:
    """Only the last of the three factors can round the result."""
    exponent = clamp(i64(exponent), -2200, 2200)
    last = clamp(exponent, -1022, 1023)
    middle = clamp(exponent - last, -1022, 1023)
    return x * two_to(exponent - last - middle) * two_to(middle) * two_to(last)


def frexp(x: Real) -> tuple[Real, Int]:
    exponent = where(isfinite(x) & (x != 0), _binary_exponent(x) + 1, 0)
    return ldexp(x, -exponent), exponent


@scalar
def fmod(x: Real, y: Real) -> Real:
    """Each pass takes off a multiple of y whose quotient is small enough to be found exactly."""
    defined, size = isfinite(x) & (abs(y) > 0), abs(y)
    rest = where(defined, abs(x), 0.0)
    while rest >= size and defined:
        unit = size
        if rest * 2.0**-REMAINDER_STEP > size:
            unit = ldexp(size, _binary_exponent(rest) - _binary_exponent(size) - REMAINDER_STEP)
        rest = fma(-floor(rest / unit), unit, rest)
        rest = where(rest < 0, rest + unit, rest)  # the quotient was rounded up to a whole number
    return where(defined, copysign(rest, x), math.nan)


def float_divmod(x: Real, y: Real) -> tuple[Real, Real]:
    """Python's `//` and `%`: the remainder has the sign of y. For y = 0 they are x / y and NaN."""
    rest = fmod(x, y)
    crossed = (rest != 0) & ((rest < 0) ^ (y < 0))
    quotient = (x - rest) / y - where(crossed, f64(1), 0.0)
    whole = floor(quotient)
    whole = where(quotient - whole > 0.5, whole + 1, whole)
    whole = where(quotient == 0, copysign(f64(0), x / y), whole)
    rest = where(rest == 0, copysign(f64(0), y), where(crossed, rest + y, rest))
    return where(y == 0, x / y, whole), rest


def hypot(x: Real, y: Real) -> Real:
    large, small = maximum(abs(x), abs(y)), minimum(abs(y), abs(x))  # between them they keep a NaN
    scale = where(large > 2.0**500, f64(2.0**-600), where(large < 2.0**-450, f64(2.0**600), 1.0))
    large, small = large * scale, small * scale
    return where(isinf(x) | isinf(y), math.inf, sqrt(fma(large, large, small * small)) / scale)


def to_float(k: Int) -> Real:
    """An int64, correctly rounded, from instructions that every vector unit has."""
    word = u64(k)
    return fma(
        small_float(i64((word ^ 1 << 63) >> 32) - 2**31), 2.0**32, small_float(word & 2**32 - 1)
    )
