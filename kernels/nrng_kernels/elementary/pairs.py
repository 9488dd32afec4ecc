"""Numbers of twice the precision, as the unevaluated sum of two floats: Dekker (1971)."""

from fractions import Fraction
from typing import NamedTuple

from ..language import Real, f64, fma


class Pair(NamedTuple):
    high: Real
    low: Real  # at most a few units in the last place of `high`

    def negated(self) -> "Pair":
        return Pair(-self.high, -self.low)


def constant(number: Fraction | str) -> Pair:
    exact = Fraction(number)
    return Pair(float(exact), float(exact - Fraction(float(exact))))


def exact_sum(a: Real, b: Real) -> Pair:
    total = a + b
    from_b = total - a
    return Pair(total, (a - (total - from_b)) + (b - from_b))


def ordered_sum(large: Real, small: Real) -> Pair:
    """The same as `exact_sum` in half the steps, if the first term is the larger one or 0."""
    total = large + small
    return Pair(total, small - (total - large))


def exact_product(a: Real, b: Real) -> Pair:
    product = f64(a) * b
    return Pair(product, fma(a, b, -product))


def add(a: Pair, b: Pair) -> Pair:
    total = exact_sum(a.high, b.high)
    return ordered_sum(total.high, total.low + (a.low + b.low))


def multiply(a: Pair, b: Pair) -> Pair:
    product = exact_product(a.high, b.high)
    return Pair(product.high, fma(a.high, b.low, fma(a.low, b.high, product.low)))


def times(a: Pair, x: Real) -> Pair:
    product = exact_product(a.high, x)
    return Pair(product.high, fma(a.low, x, product.low))


def divide(a: Pair, b: Pair) -> Pair:
    first = a.high / b.high
    remainder = fma(-first, b.low, fma(-first, b.high, a.high) + a.low)
    return Pair(first, remainder / b.high)


def rounded(a: Pair) -> Real:
    return a.high + a.low
