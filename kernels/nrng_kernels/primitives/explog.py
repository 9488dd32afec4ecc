"""Logarithms and exponentials from exactly rounded operations, so that devices agree."""

import math

from ..language import Real, Word, clamp, f32, fma, from_bits, i32, maximum, to_bits, where
from .arithmetic import format_of, horner
from .coefficients import ATANH, EXPM1, LOG1P
from .uniforms import with_complement

# log 2 as a float and its remainder.
LN2 = {32: (0.693147182464599609375, -1.9046542999577679e-09),
       64: (0.6931471805599453, 2.3190468138462996e-17)}  # fmt: skip
LOG2E = 1.4426950408889634
SQRT_HALF = 0.7071067811865476
EXP_LIMIT = {32: 110.0, 64: 760.0}  # exp is 0 or infinite well inside these


def split(x: Real) -> tuple[Real, Real]:
    """e and f with x = 2^e (1 + f), and 1 + f between sqrt(1/2) and sqrt(2)."""
    form = format_of(x)
    shifted = to_bits(x) + (form.bits(1.0) - form.bits(SQRT_HALF))
    f = from_bits((shifted & 2**form.mantissa - 1) + form.bits(SQRT_HALF)) - 1
    if x.kind == f32:
        return f32(i32(shifted >> 23) - form.bias), f
    return from_bits(shifted >> 52 | form.bits(2.0**52)) - (2.0**52 + form.bias), f


def _log1p_reduced(f: Real) -> Real:
    if f.kind == f32:
        return fma(f * f, horner(f, LOG1P[32]), f)
    s = f / (f + 2)
    return fma(s, fma(s * s, horner(s * s, ATANH[64]), -f), f)


def _join(e: Real, f: Real) -> Real:
    return fma(e, LN2[f.kind.bits][0], _log1p_reduced(f))


def log_normal(x: Real) -> Real:
    """log x for x that is positive, finite and not subnormal."""
    return _join(*split(x))


def log(x: Real) -> Real:
    """log x for any x >= 0."""
    form = format_of(x)
    subnormal = x < form.tiny
    e, f = split(where(subnormal, x * 2.0**60, x))
    result = _join(where(subnormal, e - 60, e), f)
    return where(x == 0, -math.inf, where(x > form.huge, x, result))


def log1p(x: Real) -> Real:
    """log(1 + x) for finite x > -1."""
    u = 1 + x
    e, f = split(u)
    # Near 0, x itself is the exact f. Elsewhere, put back what rounding 1 + x lost.
    lost = where(e == 0, 0.0, (x - (u - 1)) / u)
    return _join(e, where(e == 0, x, f)) + lost


def log1p_minus(x: Real) -> Real:
    """log(1 + x) - x for finite x > -1, without cancellation near 0."""
    e, f = split(1 + x)
    near = e == 0
    f = where(near, x, f)
    if x.kind == f32:
        rest = f * f * horner(f, LOG1P[32])
    else:
        s = f / (f + 2)
        rest = s * fma(s * s, horner(s * s, ATANH[64]), -f)
    return where(near, rest, fma(e, LN2[x.kind.bits][0], f - x) + rest)


def minus_log_uniform(word: Word) -> Real:
    """A standard exponential variate, positive and accurate at both ends."""
    u, complement = with_complement(word)
    e, f = split(u)
    if u.kind == f32:
        f = where(e == 0, -complement, f)
    return fma(e, -LN2[f.kind.bits][0], -_log1p_reduced(f))


def powers_of_two(x: Real) -> tuple[Real, Real, Real]:
    """The nearest whole n to x / log 2, and a and b with a b = 2^n. Two, as 2^n may be out of range."""
    form, limit = format_of(x), EXP_LIMIT[x.kind.bits]
    shift = 1.5 * 2.0**form.mantissa + 2 * form.bias
    shifted = fma(clamp(x, -limit, limit), LOG2E, shift)
    biased = to_bits(shifted)  # its low bits hold n + 2 bias; the others are shifted out
    half = biased >> 1
    factors = from_bits(half << form.mantissa), from_bits(biased - half << form.mantissa)
    return shifted - shift, *factors


def _reduce(x: Real) -> tuple[Real, Real, Real]:
    """p and two powers of two, a and b, with exp x = (1 + p) a b."""
    bits = x.kind.bits
    n, a, b = powers_of_two(x)
    r = fma(n, -LN2[bits][1], fma(n, -LN2[bits][0], clamp(x, -EXP_LIMIT[bits], EXP_LIMIT[bits])))
    return fma(r * r, horner(r, EXPM1[bits]), r), a, b


def exp(x: Real) -> Real:
    """exp x for any x but NaN."""
    p, a, b = _reduce(x)
    return fma(p, a, a) * b


def scaled_exp(x: Real, scale: Real) -> Real:
    """scale exp x, also where exp x alone is out of range. The scale is positive."""
    half = exp(0.5 * x)
    return half * (half * scale)


def expm1(x: Real) -> Real:
    """exp x - 1 for any x but NaN."""
    p, a, b = _reduce(maximum(x, -50.0))
    inverse_b = from_bits(format_of(x).bits(2.0**63) + format_of(x).bits(2.0**-63) - to_bits(b))
    return fma(p, a, a - inverse_b) * b


def exp_and_complement(x: Real) -> tuple[Real, Real]:
    """exp(-x) and 1 - exp(-x) for x >= 0, at the cost of one."""
    p, a, b = _reduce(-x)
    power = fma(p, a, a) * b
    return power, where(a * b == 1, -p, 1 - power)
