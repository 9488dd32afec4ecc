"""What Poisson, binomial and hypergeometric share: a search for small means, and one hat.

All three are sums of independent bits, and their probabilities are products of Poisson terms. The
terms take the form of Loader (2000), in which nothing large cancels.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..language import (
    Flag,
    Real,
    constant_table,
    f64,
    floor,
    fma,
    i64,
    maximum,
    minimum,
    passes,
    scalar,
    sqrt,
    where,
)
from ..primitives.arithmetic import horner, small_int
from ..primitives.coefficients import STIRLING_ERROR
from ..primitives.explog import log1p_minus, log_normal
from ..primitives.source import Source
from ..spec import Attempt

SEARCH_BELOW = 25  # the mean from which the hat is faster than searching
SEARCH_LIMIT = 104  # a mean below 25 gets this far with probability under 1e-29
_STIRLING_SERIES = (1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360)
_STIRLING_ERROR = np.array(STIRLING_ERROR)


class Deferred(NamedTuple):
    """A costly p(0), which is computed only if a cheap bound does not already give a count of 0."""

    at_least: Real
    exact: Callable[[], Real]


@scalar
def search(
    source: Source, first: Real | Deferred, up: Callable[[Real], Real], down: Callable[[Real], Real]
) -> Attempt:
    """Inversion, where p(0) = first and p(k + 1) / p(k) = up(k) / down(k).

    Rather than divide the probability it scales the uniform. A uniform that rounding leaves above
    the whole sum is rejected.
    """
    u, term, k = source.uniform(), first, 0.0
    if isinstance(first, Deferred):
        term = 1.0
        if u > first.at_least:
            term = first.exact()
    while u > term and k < SEARCH_LIMIT:
        step = f64(passes())  # equal to k, and known to be the same in all lanes
        u, term, k = (u - term) * down(step), term * up(step), step + 1
    return Attempt(small_int(k), k < SEARCH_LIMIT)


@scalar
def stirling_error(k: Real) -> Real:
    """log k! less Stirling's formula, for whole k >= 1; and 0 for k = 0."""
    r = 1 / k
    error = r * horner(r * r, _STIRLING_SERIES)
    if k < len(STIRLING_ERROR):
        error = constant_table(_STIRLING_ERROR)[small_int(maximum(k, 0.0))]
    return error


class Terms(NamedTuple):
    """The number exp(exponent) / sqrt(square)."""

    exponent: Real
    square: Real

    def times(self, other: "Terms") -> "Terms":
        return Terms(self.exponent + other.exponent, self.square * other.square)

    def over(self, other: "Terms") -> "Terms":
        return Terms(self.exponent - other.exponent, self.square / other.square)


def poisson_at_mean(k: Real) -> Terms:
    """The probability of k under the mean k."""
    return Terms(-stirling_error(k), maximum(math.tau * k, 1.0))


def poisson_term(k: Real, excess: Real) -> Terms:
    """The probability of k under the mean k - excess."""
    exponent, square = poisson_at_mean(k)
    return Terms(where(k > 0, fma(k, log1p_minus(-excess / k), exponent), excess), square)


class Hat(NamedTuple):
    whole: Real  # the mean, in two parts, so that odd counts above 2^53 are not lost
    fraction: Real
    centre: Real  # less `whole`
    a: Real
    b: Real
    height: Real


def hat(mean: Real, variance: Real) -> Hat:
    """The transformed-rejection hat of Hoermann (1993), with constants fitted to cover all three.

    The tests check against mpmath that it does.
    """
    whole, deviation = floor(mean), sqrt(variance)
    b = fma(deviation, 2.53, 0.99)
    centre = mean - whole + fma(variance / mean, -0.07, 0.52)
    return Hat(whole, mean - whole, centre, fma(b, 0.0248, -0.06), b, 1.125 + 0.6 / deviation)


def under_hat(
    source: Source, h: Hat, probability: Callable[[Real, Real], tuple[Terms, Flag]]
) -> Attempt:
    """`probability(k, k - mean)` also says whether k is within the upper end of the support."""
    u = source.uniform() - 0.5
    edge = 1 / (0.5 - abs(u))
    offset = floor(fma(fma(2 * h.a, edge, h.b), u, h.centre))
    k = h.whole + offset
    (exponent, square), possible = probability(k, offset - h.fraction)
    v = source.uniform() * h.height / fma(h.a * edge, edge, h.b)
    below = 0.5 * log_normal(v * v * square) <= exponent
    near = minimum(maximum(offset, -(2.0**50)), 2.0**50)  # any other is rejected
    return Attempt(i64(h.whole) + small_int(near), below & possible & (k >= 0))
