"""Alias tables for counts with scalar parameters, from the ratios of successive probabilities.

A count describes its table by `ratios`, in compiled code. The numbers that decide the table's
extent also decide which values a seed gives, so their arithmetic may not change.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir

from ..cpu.routine import routine
from ..language import (
    Flag,
    Int,
    Pointer,
    Real,
    Table,
    Value,
    clamp,
    f64,
    from_bits,
    i64,
    maximum,
    minimum,
    scalar,
    sqrt,
    u64,
    where,
)
from ..language.trace import call, current
from ..resident import Resident
from . import alias

LARGEST_TABLE = 2**13  # entries: such a table stays in cache and takes microseconds to build
LARGEST_MEAN = 2.0**40
# A table spans the mean plus or minus SIGMAS deviations and MARGIN, leaving out less than 2^-64.
SIGMAS, MARGIN = 9.5, 32
# A description is stored as 8-byte numbers: the count of values or 0, the first, the peak's
# index, and then the six terms.
COUNT, FIRST, PEAK, TERMS, DESCRIPTION = 0, 1, 2, 3, 9
_WIDE = ir.IntType(320)  # holds a product of four int64, shifted by one more word


class Ratios(NamedTuple):
    """A table for p(k + 1) / p(k) = (a0 + a1 k) (b0 + b1 k) / ((k + 1) (c0 + c1 k))."""

    usable: Flag  # whether the table is small enough
    first: Int
    peak: Int  # the recurrence starts here, so that nothing overflows
    last: Int
    terms: tuple[Real, ...]  # a0, a1, b0, b1, c0, c1
    nearest: Int  # to the mean

    def store(self, description: Table) -> None:
        description[COUNT] = where(self.usable, self.last - self.first + 1, 0)
        description[FIRST], description[PEAK] = self.first, self.peak - self.first
        for j, term in enumerate(self.terms):
            description.view(f64)[TERMS + j] = term


def ratios(
    mean: Real,
    variance: Real,
    terms: tuple[Real, ...],
    last: Int = 2**63 - 1,
    first: Int = 0,
    tail: Real = 0.0,
) -> Ratios:
    """For a count from `first` to `last`. A geometric upper tail needs `tail` more values."""
    mean = f64(mean)
    reach = SIGMAS * sqrt(f64(variance)) + MARGIN
    usable = (2 * reach + tail < LARGEST_TABLE) & (mean <= LARGEST_MEAN)
    low, centre, high = (
        i64(where(usable, x, 0.0)) for x in (mean - reach, mean, mean + reach + tail)
    )
    first, last = maximum(low, first), minimum(high, last)
    peak, nearest = (clamp(k, first, last) for k in (centre, i64(where(usable, mean + 0.5, 0.0))))
    return Ratios(usable, first, peak, last, tuple(map(f64, terms)), nearest)


@scalar
def rounded_quotient(top: Sequence[Int], bottom: Sequence[Int]) -> Real:
    """One product of integers >= 0 over another, rounded once, as Python divides integers."""
    numerator, denominator = f64(1), f64(1)
    for factor in top:
        numerator *= f64(factor)
    for factor in bottom:
        denominator *= f64(factor)
    if numerator == 0 or maximum(numerator, denominator) < 2.0**53:  # the products are exact
        return numerator / denominator
    return _wide_quotient(top, bottom)


def _wide_quotient(top: Sequence[Int], bottom: Sequence[Int]) -> Real:
    """Takes at least 62 bits of the quotient, and sets the last if there is a remainder."""
    builder = current().builder

    def product(factors: Sequence[Int]) -> tuple[Any, Int]:
        total = _WIDE(1)
        for factor in factors:
            total = builder.mul(total, builder.zext(factor.ir, _WIDE))
        zeros = call(f"llvm.ctlz.{_WIDE}", _WIDE, total, ir.IntType(1)(0))
        return total, Value(builder.trunc(zeros, i64.llvm()), i64)

    (numerator, top_zeros), (denominator, bottom_zeros) = product(top), product(bottom)
    shift = 63 + top_zeros - bottom_zeros
    numerator = builder.shl(numerator, builder.zext(maximum(shift, 0).ir, _WIDE))
    denominator = builder.shl(denominator, builder.zext(maximum(-shift, 0).ir, _WIDE))
    quotient = builder.udiv(numerator, denominator)
    inexact = builder.icmp_unsigned("!=", builder.mul(quotient, denominator), numerator)
    digits = builder.or_(builder.trunc(quotient, u64.llvm()), builder.zext(inexact, u64.llvm()))
    return f64(Value(digits, u64)) * from_bits(u64(1023 - shift) << 52)


@routine(Pointer(i64), Pointer(f64), Pointer(u64), i64)
def build(description: Table, weights: Table, entries: Table, bits: Int) -> None:
    """The arrays are as for `alias.build`."""
    count, first, peak = description[COUNT], f64(description[FIRST]), description[PEAK]
    a0, a1, b0, b1, c0, c1 = (description.view(f64)[j] for j in range(TERMS, DESCRIPTION))

    def ratio(i: Int) -> Real:
        x = first + f64(i)
        return (a0 + a1 * x) * (b0 + b1 * x) / ((x + 1) * (c0 + c1 * x))

    weights[peak] = weight = 1.0
    for i in range(peak, count - 1):
        weights[i + 1] = weight = weight * maximum(ratio(i), 0.0)
    weight = 1.0
    for i in range(peak - 1, -1, -1):
        weights[i] = weight = weight / ratio(i)
    alias.sweep(weights, entries, count, bits)


def from_description(description: np.ndarray[Any, Any]) -> tuple[Resident, int, int]:
    """The entries, `bits` and the first value."""
    weights, entries, bits = alias.room(int(description[COUNT]))
    build(description, weights, entries, bits)
    return Resident(entries), bits, int(description[FIRST])
