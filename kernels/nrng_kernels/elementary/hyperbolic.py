"""The hyperbolic functions and their inverses."""

import math

from ..language import Real, copysign, f64, fma, minimum, scalar, sqrt, where
from . import pairs
from .exact import isnan
from .pairs import Pair
from .powers import LN2, exp, exp_pair, expm1, log, log1p

ONE_SIDED = 20.0  # beyond this, exp(-x) is lost beside exp(x)
SQUARE_DOMINATES = 2.0**28  # beyond this, 1 is lost beside x^2


def _half_exp(size: Real) -> Real:
    """exp(size) / 2, also where exp(size) alone overflows."""
    return exp_pair(pairs.add(Pair(minimum(size, 750.0), f64(0)), LN2.negated()))


@scalar
def sinh(x: Real) -> Real:
    size = abs(x)
    t = expm1(size)
    result = 0.5 * where(size < 1, fma(-t, t / (t + 1), 2 * t), t + t / (t + 1))
    if size > ONE_SIDED:
        result = _half_exp(size)
    return copysign(result, x)


def cosh(x: Real) -> Real:
    half = _half_exp(abs(x))
    return where(isnan(x), x, half + 0.25 / half)


def tanh(x: Real) -> Real:
    size = abs(x)
    t = expm1(-2 * size)
    falling = exp(-2 * size)
    return copysign(where(size < 1, -t / (t + 2), 1 - 2 * falling / (1 + falling)), x)


@scalar
def asinh(x: Real) -> Real:
    size = abs(x)
    result = log1p(fma(size, size / (1 + sqrt(fma(size, size, 1.0))), size))
    if size > SQUARE_DOMINATES:
        result = log(size) + LN2.high
    return copysign(result, x)


@scalar
def acosh(x: Real) -> Real:
    t = x - 1
    result = log1p(t + sqrt(fma(t, t, 2 * t)))
    if x > SQUARE_DOMINATES:
        result = log(x) + LN2.high
    return where(x < 1, math.nan, result)


def atanh(x: Real) -> Real:
    size = abs(x)
    twice = 2 * size
    excess = where(size < 0.5, fma(twice, size / (1 - size), twice), twice / (1 - size))
    return copysign(0.5 * log1p(excess), x)
