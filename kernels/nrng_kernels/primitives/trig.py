"""Trigonometric functions of angles in half turns, which reduce exactly."""

import math

from ..language import Real, Word, copysign, f32, fma, i32, where
from .arithmetic import flip_sign, horner
from .coefficients import ATAN, COSPI, SINPI
from .uniforms import one_to_two

TAN_EIGHTH = 0.41421356237309503
HALF_PI_REMAINDER = {32: -4.371139000186243e-08, 64: 6.123233995736766e-17}


def sincospi(t: Real) -> tuple[Real, Real]:
    """sin(pi t) and cos(pi t) for |t| <= 1/4."""
    square, bits = t * t, t.kind.bits
    return t * horner(square, SINPI[bits]), fma(square, horner(square, COSPI[bits]), 1.0)


def circle_point(word: Word, radius: Real) -> tuple[Real, Real]:
    """A uniform point on a circle. The angle lies in one quadrant; two bits flip and swap it.

    Its last bit is set, so that it is never 0.
    """
    if word.kind.bits == 32:
        t = f32(i32(word & ~3 | 2)) * 2.0**-33
    else:
        t = fma(one_to_two(word | 1 << 12), 0.5, -0.75)
    sin, cos = sincospi(t)
    radius = flip_sign(radius, word)
    swap = word & 2 != 0
    return radius * where(swap, sin, cos), radius * where(swap, cos, sin)


def atan(x: Real) -> Real:
    """The arc tangent, in radians, for any x but NaN."""
    size, bits = abs(x), x.kind.bits
    middle, far = size > TAN_EIGHTH, size > 1 / TAN_EIGHTH
    t = where(far, -1.0, where(middle, size - 1, size)) / where(
        far, size, where(middle, size + 1, 1)
    )
    quarters = where(far, x.kind(1), where(middle, x.kind(0.5), 0))
    reduced = fma(t * (t * t), horner(t * t, ATAN[bits]), fma(quarters, HALF_PI_REMAINDER[bits], t))
    return copysign(fma(quarters, math.pi / 2, reduced), x)
