"""Polynomials, wide products and the limits of the float types."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..language import (
    Int,
    Kind,
    Real,
    Word,
    clamp,
    f64,
    fma,
    from_bits,
    i32,
    i64,
    minimum,
    to_bits,
    u32,
    u64,
    where,
)


class Format(NamedTuple):
    word: Kind
    mantissa: int  # stored bits
    bias: int
    tiny: float  # the smallest normal number
    huge: float

    def bits(self, x: float) -> int:
        return int(np.array(x, f"f{self.word.bits // 8}").view(self.word.dtype))


FORMATS = {
    32: Format(u32, 23, 127, 2.0**-126, float(np.finfo("f4").max)),
    64: Format(u64, 52, 1023, 2.0**-1022, float(np.finfo("f8").max)),
}


def format_of(x: Real) -> Format:
    return FORMATS[x.kind.bits]


def horner(x: Real, coefficients: Sequence[Real]) -> Real:
    """The polynomial with these coefficients, constant term first."""
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = fma(total, x, coefficient)
    return total


def multiply_wide(a: Word, b: Word) -> tuple[Word, Word]:
    """The high and low halves of a 64 by 64-bit product, from multiplies that vectors have."""
    low = 0xFFFFFFFF
    bottom = (a & low) * (b & low)
    left = (a >> 32) * (b & low) + (bottom >> 32)
    right = (a & low) * (b >> 32) + (left & low)
    return (a >> 32) * (b >> 32) + (left >> 32) + (right >> 32), right << 32 | bottom & low


def rotated(word: Word, bits: int) -> Word:
    """A uint64, rotated to the left."""
    return word << bits | word >> 64 - bits


def flip_sign(x: Real, word: Word) -> Real:
    """x or -x, by the word's lowest bit."""
    return from_bits(to_bits(x) ^ word << x.kind.bits - 1)


def step_towards(x: Real, target: Real) -> Real:
    """The float next to x in the direction of target, or x if they are equal."""
    word = format_of(x).word
    away_from_zero = (target > x) == (x > 0)
    stepped = to_bits(x) + where(away_from_zero, word(1), word(-1))
    smallest = to_bits(target) & 1 << word.bits - 1 | 1
    return where(x == target, x, from_bits(where(x == 0, smallest, stepped)))


def round_towards(kind: Kind, x: Real, target: Real) -> Real:
    """A float64 as `kind`, rounded in the direction of target: a bound that stays a bound."""
    if kind == f64:
        return x
    nearest = kind(x)
    beyond = where(target > x, f64(nearest) < x, f64(nearest) > x)
    return where(beyond, step_towards(nearest, kind(target)), nearest)


def confine(kind: Kind, x: Real, low: Real, high: Real) -> Real:
    """A float64 as `kind`, within bounds that rounding might otherwise cross."""
    return clamp(kind(x), round_towards(kind, low, high), round_towards(kind, high, low))


def confine_below(kind: Kind, x: Real, low: Real, high: Real) -> Real:
    """`confine` for a continuous law, whose samples must not be rounded up to its end, such as 1."""
    if kind == f64:
        return clamp(x, low, high)
    least, most = round_towards(kind, low, high), round_towards(kind, high, low)
    is_reached = (f64(most) == high) & (most > least) & (high < math.inf)
    below = where(is_reached, step_towards(most, least), most)
    return clamp(kind(x), least, where(x < high, below, most))


def epsilon(kind: Kind) -> float:
    return 2.0 ** -FORMATS[kind.bits].mantissa


def dot(a: Sequence[Real], b: Sequence[Real]) -> Real:
    total = a[0] * b[0]
    for x, y in zip(a[1:], b[1:]):
        total = fma(x, y, total)
    return total


def saturate(kind: Kind, count: Int) -> Int:
    """An int64 that is to be stored as `kind`, stopped at the largest value that fits."""
    return minimum(count, 2**31 - 1) if kind == i32 else count


def small_float(k: Int) -> Real:
    """The inverse of `small_int`."""
    shift = f64(1.5 * 2.0**52)
    return from_bits(to_bits(shift) + u64(k)) - shift


def small_int(x: Real) -> Int:
    """The nearest int64 to a float64 below 2^51 in size. AVX2 has no such conversion."""
    shift = f64(1.5 * 2.0**52)
    return i64(to_bits(x + shift) - to_bits(shift))
