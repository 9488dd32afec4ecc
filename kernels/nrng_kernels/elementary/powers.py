"""Exponentials, logarithms and powers."""

import math
from fractions import Fraction

from ..language import Real, copysign, f64, floor, fma, scalar, sqrt, where
from ..primitives import explog
from ..primitives.arithmetic import horner
from ..primitives.coefficients import EXPM1
from . import pairs
from .exact import HUGE, TINY, isfinite, isnan, signbit
from .pairs import Pair

LN2 = Pair(*explog.LN2[64])
LOG2_E = pairs.constant("1.44269504088896340735992468100189213743")
LOG10_E = pairs.constant("0.43429448190325182765112891891660508229")
THIRD, TWO_THIRDS = pairs.constant(Fraction(1, 3)), pairs.constant(Fraction(2, 3))
ATANH_FROM_FIFTH = tuple(2 / k for k in range(5, 29, 2))  # the series of 2 atanh(s), in s^2
SATURATED = explog.EXP_LIMIT[64]


def exp(x: Real) -> Real:
    return where(isnan(x), x, explog.exp(x))


def expm1(x: Real) -> Real:
    return where(abs(x) > 0, explog.expm1(x), x)


@scalar
def log(x: Real) -> Real:
    result = explog.log_normal(x)
    if not (x >= TINY and x <= HUGE):
        result = where(x >= 0, explog.log(x), math.nan)
    return result


def log1p(x: Real) -> Real:
    ordinary = (x > -1) & (x <= HUGE) & (x != 0)
    other = where(x == -1, -math.inf, where(x < -1, math.nan, x))
    return where(ordinary, explog.log1p(x), other)


def log_pair(x: Real) -> Pair:
    """log x to about 65 bits, for finite x > 0: e log 2 + 2 atanh(s), with s = f / (2 + f)."""
    subnormal = x < TINY
    e, f = explog.split(where(subnormal, x * 2.0**60, x))
    s = pairs.divide(Pair(f, f64(0)), pairs.ordered_sum(f64(2), f))
    square = pairs.multiply(s, s)
    higher = square.high * horner(square.high, ATANH_FROM_FIFTH)
    leading = pairs.ordered_sum(f64(TWO_THIRDS.high), higher + TWO_THIRDS.low)
    odd_powers = pairs.multiply(pairs.multiply(square, s), leading)
    near_one = pairs.add(Pair(2 * s.high, 2 * s.low), odd_powers)
    return pairs.add(pairs.times(LN2, where(subnormal, e - 60, e)), near_one)


def exp_pair(x: Pair) -> Real:
    """Accurate enough that a result which is a float, as 10^2 is, comes out exactly."""
    n, first, second = explog.powers_of_two(x.high)
    inside = abs(x.high) < SATURATED
    r = where(inside, fma(n, -LN2.high, x.high), 0.0)  # which is exact
    r, low = pairs.exact_sum(r, where(inside, fma(n, -LN2.low, x.low), 0.0))
    one_plus = pairs.ordered_sum(f64(1), r)
    rest = fma(r * r, horner(r, EXPM1[64]), fma(low, r, low) + one_plus.low)
    return (one_plus.high + rest) * first * second


def _rescaled_log(x: Real, factor: Pair) -> Real:
    other = where(x == 0, -math.inf, where(x < 0, math.nan, x))
    return where((x > 0) & (x <= HUGE), pairs.rounded(pairs.multiply(log_pair(x), factor)), other)


def log2(x: Real) -> Real:
    return _rescaled_log(x, LOG2_E)


def log10(x: Real) -> Real:
    return _rescaled_log(x, LOG10_E)


def exp2(x: Real) -> Real:
    return where(isnan(x), x, exp_pair(pairs.times(LN2, x)))


def cbrt(x: Real) -> Real:
    root = copysign(exp_pair(pairs.multiply(log_pair(abs(x)), THIRD)), x)
    return where(isfinite(x) & (x != 0), root, x)


@scalar
def power(x: Real, y: Real) -> Real:
    size = abs(x)
    result = exp_pair(pairs.times(log_pair(size), y))
    if not (x > 0 and x <= HUGE and isfinite(y)):
        limit = where((size > 1) ^ (y < 0), f64(math.inf), 0.0)
        result = where(isfinite(x) & isfinite(y) & (x != 0), result, limit)
        whole = floor(y) == y
        result = where(signbit(x) & whole & (floor(0.5 * y) * 2 != y), -result, result)
        result = where(isnan(x) | isnan(y) | (x < 0) & isfinite(x) & ~whole, math.nan, result)
        result = where((y == 0) | (x == 1) | (size == 1) & (abs(y) == math.inf), 1.0, result)
    return result


def half_power(x: Real) -> Real:
    """`power(x, 0.5)`, which differs from the square root at -0 and -infinity."""
    return where(x == -math.inf, math.inf, sqrt(x + 0.0))


def logaddexp(x: Real, y: Real) -> Real:
    gap = x - y
    return where(x == y, x + LN2.high, where(gap > 0, x, y) + log1p(exp(-abs(gap))))
