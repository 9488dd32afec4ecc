"""The error function and the gamma function."""

import math

from ..language import Real, copysign, f64, floor, fma, minimum, scalar, where
from ..primitives.arithmetic import horner
from ..primitives.coefficients import ERF, LOG_GAMMA
from ..primitives.normal_tail import ERFC_FITTED_TO, scaled_erfc
from ..primitives.trig import sincospi
from . import pairs
from .exact import isnan, rint
from .pairs import Pair
from .powers import exp_pair, log_pair

ERF_SERIES_BELOW = 1.0
STIRLING_FROM = 12.0
STIRLING_SERIES = (
    1 / 12,
    -1 / 360,
    1 / 1260,
    -1 / 1680,
    1 / 1188,
    -691 / 360360,
    1 / 156,
    -3617 / 122400,
)
LOG_GAMMA_OVERFLOWS = 2.55e305
LOG_ROOT_TAU = pairs.constant("0.91893853320467274178032973640561763986")
LOG_PI = pairs.constant("1.14472988584940017414342735135305871165")


def _erf_near_zero(x: Real) -> Real:
    return fma(x, horner(x * x, ERF[64]), x)


def _erfc_of_size(size: Real) -> Real:
    x = minimum(size, ERFC_FITTED_TO)  # from where it is 0
    return scaled_erfc(x) * exp_pair(pairs.exact_product(x, -x))


@scalar
def erf(x: Real) -> Real:
    result = _erf_near_zero(x)
    if abs(x) >= ERF_SERIES_BELOW:
        result = copysign(1 - _erfc_of_size(abs(x)), x)
    return result


def erfc(x: Real) -> Real:
    tail = _erfc_of_size(abs(x))
    return where(abs(x) >= 0.5, where(x < 0, 2 - tail, tail), 1 - _erf_near_zero(x))


def _log_of_pair(x: Pair) -> Pair:
    logarithm = log_pair(x.high)
    return Pair(logarithm.high, logarithm.low + x.low / x.high)


@scalar
def _log_gamma_of_size(size: Real) -> Pair:
    """Stirling's series, after gamma(x + 1) = x gamma(x) has carried x far enough. For x > 0."""
    x, product, one = Pair(size, f64(0)), Pair(f64(2.0**200), f64(0)), Pair(f64(1), f64(0))
    while x.high < STIRLING_FROM:
        product, x = pairs.multiply(product, x), pairs.add(x, one)
    r = 1 / x.high
    logarithm = pairs.add(_log_of_pair(x), one.negated())
    total = pairs.multiply(pairs.add(x, Pair(f64(-0.5), f64(0))), logarithm)
    total = pairs.add(total, pairs.exact_sum(f64(-0.5), r * horner(r * r, STIRLING_SERIES)))
    shifts = pairs.add(_log_of_pair(product), log_pair(f64(2.0**-200)))  # scaled against underflow
    return pairs.add(pairs.add(total, LOG_ROOT_TAU), shifts.negated())


def _size_of_sinpi(x: Real) -> Real:
    t = abs(x - rint(x))
    sine, cosine = sincospi(minimum(t, 0.5 - t))
    return where(t > 0.25, cosine, sine)


@scalar
def _log_size_of_gamma(x: Real) -> Pair:
    """Negative x is reflected: gamma(x) gamma(-x) = -pi / (x sin(pi x))."""
    result = _log_gamma_of_size(abs(x))
    if x < -(2.0**-60):
        below = pairs.add(log_pair(-x), log_pair(_size_of_sinpi(x)))
        result = pairs.add(pairs.add(result, below).negated(), LOG_PI)
    return result


def _is_pole(x: Real) -> Real:
    return (x <= 0) & (floor(x) == x)


@scalar
def lgamma(x: Real) -> Real:
    result = _log_size_of_gamma(x).high
    if x > 0.75 and x < 2.25:  # around the zeros at 1 and 2
        result = (x - 1) * (x - 2) * horner(x - 1.5, LOG_GAMMA[64]) + 0.0
    return where(_is_pole(x) | (x > LOG_GAMMA_OVERFLOWS), math.inf, result)


def gamma(x: Real) -> Real:
    size = exp_pair(_log_size_of_gamma(minimum(f64(200), x)))
    signed = where((x < 0) & (floor(0.5 * x) * 2 != floor(x)), -size, size)
    return where(x == 0, 1 / x, where(_is_pole(x) | isnan(x), math.nan, signed))
