"""The circular functions of angles in radians, and their inverses."""

import math

import numpy as np

from ..language import (
    Real,
    Word,
    constant_table,
    copysign,
    f64,
    fma,
    from_bits,
    scalar,
    sqrt,
    to_bits,
    u64,
    where,
)
from ..primitives import trig
from ..primitives.arithmetic import flip_sign, horner, multiply_wide, small_float
from ..primitives.coefficients import COS, SIN, TWO_OVER_PI_WORDS
from . import pairs
from .exact import isfinite, isinf, isnan, signbit
from .pairs import Pair

HALF_PI = (1.5707963267948966, 6.123233995736766e-17, -1.4973849048591698e-33)  # their sum
FAR = 2.0**30  # from here on, three floats of pi / 2 are too few to reduce an angle
ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest whole number in the low bits
_WORDS = np.array(TWO_OVER_PI_WORDS, np.uint64)  # the binary digits of 2 / pi, after 64 zeros


def _reduced_far(size: Real) -> tuple[Word, Pair]:
    """Payne and Hanek (1983): the mantissa times those 192 bits of 2 / pi that matter modulo 4."""
    bits = to_bits(size)
    mantissa, skipped = bits & 2**52 - 1 | 2**52, (bits >> 52) - (1075 + 2 - 64)
    words, shift = constant_table(_WORDS).record(skipped >> 6, 4), skipped & 63
    top, middle, bottom = (a << shift | b >> 1 >> 63 - shift for a, b in zip(words, words[1:]))
    carried, low = multiply_wide(mantissa, middle)
    lower = multiply_wide(mantissa, bottom)[0]
    low += lower
    high = mantissa * top + carried + u64(low < lower)  # two whole bits, and 62 of the fraction
    quadrant, fraction = (high + 2**61) >> 62, (high << 2 | low >> 62) ^ 1 << 63
    leading = small_float((fraction >> 16) - 2**47) * 2.0**-48
    following = small_float((fraction & 2**16 - 1) << 32 | low << 2 >> 32) * 2.0**-96
    turns = pairs.add(
        pairs.exact_sum(leading, following), Pair(small_float(low & 2**30 - 1) * 2.0**-126, f64(0))
    )
    return quadrant, pairs.multiply(turns, Pair(*HALF_PI[:2]))


@scalar
def _reduced(x: Real) -> tuple[Word, Pair]:
    """n and r with |x| = n pi / 2 + r and |r| <= pi / 4. Only the last two bits of n are given."""
    size = abs(x)
    shifted = fma(size, 2 / math.pi, ROUNDER)
    quadrant, n = to_bits(shifted), shifted - ROUNDER
    second = pairs.exact_product(n, -HALF_PI[1])
    total = pairs.exact_sum(fma(n, -HALF_PI[0], size), second.high)
    rest = Pair(total.high, total.low + fma(n, -HALF_PI[2], second.low))
    if size >= FAR and isfinite(size):
        quadrant, rest = _reduced_far(size)
    return quadrant, rest


def _sine_and_cosine(r: Pair) -> tuple[Pair, Pair]:
    x, square = r.high, r.high * r.high
    head = fma(square, -0.5, 1.0)
    lost = fma(x * -0.5, x, 1 - head) - x * r.low
    return (
        Pair(x, fma(x * square, horner(square, SIN[64]), r.low * head)),
        Pair(head, fma(square * square, horner(square, COS[64]), lost)),
    )


def _sine_in(quadrant: Word, r: Pair) -> Real:
    sine, cosine = map(pairs.rounded, _sine_and_cosine(r))
    return flip_sign(where(quadrant & 1 != 0, cosine, sine), quadrant >> 1)


def _odd(value: Real, x: Real) -> Real:
    """f(x) for an odd function, given f(|x|)."""
    return from_bits(to_bits(value) ^ to_bits(x) & 1 << 63)


def sin(x: Real) -> Real:
    return _odd(_sine_in(*_reduced(x)), x)


def cos(x: Real) -> Real:
    quadrant, r = _reduced(x)
    return _sine_in(quadrant + 1, r)


def tan(x: Real) -> Real:
    quadrant, r = _reduced(x)
    sine, cosine = (pairs.ordered_sum(*pair) for pair in _sine_and_cosine(r))
    turned = quadrant & 1 != 0
    ratio = pairs.divide(where(turned, cosine.negated(), sine), where(turned, sine, cosine))
    return _odd(pairs.rounded(ratio), x)


def atan(x: Real) -> Real:
    return where(isnan(x), x, trig.atan(x))


def atan2(y: Real, x: Real) -> Real:
    slope = where(y == 0, 0.0, where(isinf(x) & isinf(y), 1.0, abs(y / x)))
    angle = trig.atan(slope)
    angle = where(signbit(x), math.pi - (angle - 2 * HALF_PI[1]), angle)
    return where(isnan(x) | isnan(y), math.nan, copysign(angle, y))


def asin(x: Real) -> Real:
    return atan(x / sqrt(fma(-x, x, 1.0)))


def acos(x: Real) -> Real:
    return atan2(sqrt(fma(-x, x, 1.0)), x)
