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
    Int,
    Real,
    constant_table,
    f32,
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
from ..language.lanes import any_lane
from ..language.trace import current
from ..language.values import spread
from ..primitives.arithmetic import horner, small_int
from ..primitives.coefficients import STIRLING_ERROR
from ..primitives.explog import exp, log1p_minus, log_normal
from ..primitives.source import Source
from ..spec import Attempt

SEARCH_BELOW = 25  # the mean from which the hat is faster than searching
SEARCHING_SHARE = 0.65  # of lanes that search, up to which it pays to set them aside
SEARCH_LIMIT = 104  # a mean below 25 gets this far with probability under 1e-29
STRIDE = 4  # steps of a search between two tests for its end; it divides SEARCH_LIMIT
# The test under the hat is first made in float32. It is certain if it is won or lost by more than MARGIN,
# plus MARGIN / k for the end of Stirling's series, plus RELATIVE_MARGIN times the exponent. Rounding makes
# under a tenth of that. Beyond the other three limits, float32 could overflow or underflow.
MARGIN, RELATIVE_MARGIN = 2.0**-11, 2.0**-15
LARGEST_ESTIMATED, FURTHEST_EDGE, LOWEST_HEIGHT = 2.0**48, 2.0**14, 2.0**-20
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
    u, term, k = source.stateless_uniform(), first, 0.0
    if isinstance(first, Deferred):
        term = 1.0
        if u > first.at_least:
            term = first.exact()
    if u.lanes > 1 and current().simd:
        count = _steps_of_all_lanes(u, term, up, down)
        return Attempt(count, count < SEARCH_LIMIT)
    while u > term and k < SEARCH_LIMIT:
        step = f64(passes())  # equal to k, and known to be the same in all lanes
        u, term, k = (u - term) * down(step), term * up(step), step + 1
    return Attempt(small_int(k), k < SEARCH_LIMIT)


@scalar
def _steps_of_all_lanes(
    u: Real, term: Real, up: Callable[[Real], Real], down: Callable[[Real], Real]
) -> Int:
    """The same search without masks. A lane that has finished runs on, but its u is never again above 0."""
    count, step = spread(i64(0), u.lanes), f64(0)
    u = u if current().mask is None else where(current().mask, u, -math.inf)
    while any_lane(u > term) and step < SEARCH_LIMIT:
        for _ in range(STRIDE):
            count += i64(u > term)
            u, term, step = (u - term) * down(step), term * up(step), step + 1
    return count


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

    @property
    def value(self) -> Real:
        return exp(self.exponent) / sqrt(self.square)


def poisson_at_mean(k: Real) -> Terms:
    """The probability of k under the mean k."""
    return Terms(-stirling_error(k), maximum(math.tau * k, 1.0))


def poisson_term(k: Real, excess: Real) -> Terms:
    """The probability of k under the mean k - excess."""
    exponent, square = poisson_at_mean(k)
    return Terms(where(k > 0, fma(k, log1p_minus(-excess / k), exponent), excess), square)


def rough_term(k: Real, excess: Real) -> tuple[Terms, Real]:
    """`poisson_term` in float32, and 1 / k. A k of 0 gives no number, and so no certainty."""
    k, excess = f32(k), f32(excess)
    r = 1 / k
    exponent = fma(k, log1p_minus(-excess * r), -r * horner(r * r, _STIRLING_SERIES[:3]))
    return Terms(exponent, math.tau * k), r


class Hat(NamedTuple):
    whole: Real  # the mean, in two parts, so that odd counts above 2^53 are not lost
    fraction: Real
    centre: Real  # less `whole`
    a: Real
    b: Real
    deviation: Real

    @property
    def height(self) -> Real:
        return 1.125 + 0.6 / self.deviation


def hat(mean: Real, variance: Real) -> Hat:
    """The transformed-rejection hat of Hoermann (1993), with constants fitted to cover all three.

    The tests check against mpmath that it does.
    """
    whole, deviation = floor(mean), sqrt(variance)
    b, ratio = fma(deviation, 2.53, 0.99), f64(1) if variance is mean else variance / mean
    centre = mean - whole + fma(ratio, -0.07, 0.52)
    return Hat(whole, mean - whole, centre, fma(b, 0.0248, -0.06), b, deviation)


class Rough(NamedTuple):
    """A law's probabilities in float32."""

    terms: Callable[[Real, Real], tuple[Terms, Real]]  # as `rough_term`
    size: Real  # the largest number in its formula, but for k
    last: Real  # the end of its support


def rough_lead(h: Hat, edge: Real, v: Real, terms: Terms, reciprocal: Real) -> tuple[Real, Real]:
    """By how much the logarithm of the probability exceeds that of the point; and the margin of doubt."""
    edge, deviation = f32(edge), f32(h.deviation)
    slope = fma(f32(h.a) * edge, edge, f32(h.b))
    v = f32(v) * fma(deviation, 1.125, 0.6) / (slope * deviation)
    lead = fma(log_normal(v * terms.square * v), -0.5, terms.exponent)
    return lead, fma(abs(terms.exponent), RELATIVE_MARGIN, fma(reciprocal, MARGIN, MARGIN))


@scalar
def under_hat(
    source: Source,
    h: Hat,
    probability: Callable[[Real, Real], tuple[Terms, Flag]],
    rough: Rough | None = None,
) -> Attempt:
    """`probability(k, k - mean)` also says whether k is within the upper end of the support."""
    u = source.uniform() - 0.5
    edge = 1 / (0.5 - abs(u))
    offset = floor(fma(fma(2 * h.a, edge, h.b), u, h.centre))
    k, v, excess = h.whole + offset, source.uniform(), offset - h.fraction
    below, doubtful, whole = False, True, small_int(h.whole)
    if rough is not None:
        lead, margin = rough_lead(h, edge, v, *rough.terms(k, excess))
        in_range = edge < FURTHEST_EDGE and v > LOWEST_HEIGHT and rough.size < LARGEST_ESTIMATED
        below = lead > 0 and k <= rough.last
        doubtful = k >= 0 and k <= rough.last and not (abs(lead) > margin and in_range)
    if doubtful:
        (exponent, square), possible = probability(k, excess)
        v = v * h.height / fma(h.a * edge, edge, h.b)
        below, whole = 0.5 * log_normal(v * v * square) <= exponent and possible, i64(h.whole)
    near = minimum(maximum(offset, -(2.0**50)), 2.0**50)  # any other is rejected
    return Attempt(whole + small_int(near), below & (k >= 0))
