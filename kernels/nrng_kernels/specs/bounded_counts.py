"""Counts between bounds, with all parameters free for each sample. They are exact in any tail.

The samples are floats, and NaN for an interval without mass. Each probability is a power times a ratio of
gamma functions, whose logarithm is concave, so they go by `log_concave`.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from ..constraints import PROBABILITY, Parameter
from ..language import Real, clamp, f64, floor, fma, maximum, minimum, scalar, sqrt, where
from ..primitives import log_concave
from ..primitives.arithmetic import horner
from ..primitives.explog import log, log1p, log1p_minus, log_normal
from ..primitives.log_concave import Side
from ..primitives.source import Source
from ..spec import Attempt, Spec, sampler
from .bounded import BOUNDS, Gamma, gamma_attempt, gamma_envelope
from .counting import stirling_error

LARGEST = 2.0**50  # of a parameter, so that floats tell all samples apart
MEAN = Parameter(0.0, LARGEST, "from 0 to 2**50")
TRIALS = Parameter(0, int(LARGEST), "a whole number from 0 to 2**50", "int64")
SUCCESSES = Parameter(1e-100, LARGEST, "from 1e-100 to 2**50")
CHANCE = Parameter(1e-100, 1.0, "from 1e-100 to 1")
SERIES_FROM = (
    12  # Stirling's series then has all its digits; a smaller argument is moved up by as much
)
_SERIES = 1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156


@scalar
def _stirling_error(x: Real) -> Real:
    """log Gamma(x) less Stirling's formula, for any x > 0."""
    moved = x + SERIES_FROM if x < SERIES_FROM else x
    error = horner(1 / (moved * moved), _SERIES) / moved
    if x < SERIES_FROM:
        product = math.prod([(x + j) / moved for j in range(1, SERIES_FROM)])
        error += fma(x + 0.5, log_normal(moved / x), -log_normal(product)) - SERIES_FROM
    return error


def _bend(x: Real, j: Real, error: Callable[[Real], Real] = stirling_error) -> Real:
    """log Gamma(x + j) - log Gamma(x) - j log x, but for Stirling's error at x. Nothing in it cancels."""
    t = j / x
    grown = log1p(maximum(t, -0.5))
    near = fma(x, log1p_minus(maximum(t, -0.5)), (j - 0.5) * grown)
    far = fma(x + j - 0.5, log(maximum(x + j, 0.0) / x), -j)
    return where(abs(t) < 0.5, near, far) + error(x + j)


class Counts(NamedTuple):
    """The height at offset j is slope j - bend(x, j) + constant, and a term in y that the family adds."""

    anchor: Real  # NaN if there is no mass
    slope: Real
    x: Real
    y: Real
    constant: Real


Envelope = tuple[Counts, Side, Side]
Heights = Callable[[Counts], Callable[[Real], Real]]


def _whole_bounds(low: Real, high: Real, least: Real, most: Real) -> tuple[Real, Real]:
    return maximum(-floor(-low), least), minimum(floor(high), most)


@scalar
def _envelope(heights: Heights, k: Counts, variance: Real, first: Real, last: Real) -> Envelope:
    is_empty = ~(first <= last) | (first == math.inf)
    limits = (f64(0), f64(0)) if is_empty else (k.anchor - first, last - k.anchor)
    guess = maximum(floor(minimum(1 / abs(k.slope), sqrt(2 * variance)) + 0.5), 1.0)
    below = log_concave.side(heights(k), -1.0, guess, limits[0])
    above = log_concave.side(heights(k), 1.0, guess, limits[1])
    return k._replace(anchor=math.nan if is_empty else k.anchor), below, above


def _attempt(source: Source, heights: Heights, envelope: Envelope) -> Attempt:
    k, below, above = envelope
    offset, accepted = log_concave.attempt(source, heights(k), below, above, True)
    return Attempt(k.anchor + offset, accepted | (below.limit + above.limit == 0))


def _log_of(top: Real, bottom: Real) -> Real:
    """The logarithm of a ratio that may be 0, infinite or beyond the range of floats."""
    ratio = top / bottom
    is_tame = (ratio > 1e-300) & (ratio < 1e300)
    return clamp(where(is_tame, log_normal(ratio), log(top) - log(bottom)), -1e4, 1e4)


def _anchor(mode: Real, first: Real, last: Real) -> Real:
    return clamp(clamp(mode, first, last), 0.0, 2.0**53)


def _poisson(k: Counts) -> Callable[[Real], Real]:
    return lambda j: fma(k.slope, j, k.constant - _bend(k.x, j))


def _of_poisson(mu: Real, low: Real, high: Real) -> Envelope:
    first, last = _whole_bounds(low, high, f64(0), where(mu == 0, f64(0), math.inf))
    x = _anchor(floor(mu), first, last) + 1
    k = Counts(x - 1, _log_of(mu, x), x, f64(0), stirling_error(x))
    return _envelope(_poisson, k, x, first, last)


@sampler({"mu": MEAN, **BOUNDS}, prepare=_of_poisson, results=("float64",), cost=45)
def bounded_poisson(source: Source, envelope: Envelope) -> Attempt:
    return _attempt(source, _poisson, envelope)


def _binomial(k: Counts) -> Callable[[Real], Real]:
    return lambda j: _poisson(k)(j) - _bend(k.y, -j)


def _of_binomial(trials: Real, p: Real, low: Real, high: Real) -> Envelope:
    n = f64(trials)
    first, last = _whole_bounds(low, high, where(p == 1, n, 0.0), where(p == 0, 0.0, n))
    anchor = minimum(_anchor(floor((n + 1) * p), first, last), n)
    x, y = anchor + 1, n - anchor + 1
    k = Counts(anchor, _log_of(p * y, (1 - p) * x), x, y, stirling_error(x) + stirling_error(y))
    return _envelope(_binomial, k, x * y / (x + y), first, last)


@sampler(
    {"n": TRIALS, "p": PROBABILITY, **BOUNDS}, prepare=_of_binomial, results=("float64",), cost=70
)
def bounded_binomial(source: Source, envelope: Envelope) -> Attempt:
    return _attempt(source, _binomial, envelope)


def _negative_binomial(k: Counts) -> Callable[[Real], Real]:
    return lambda j: _poisson(k)(j) + _bend(k.y, j, _stirling_error)


class NegativeBinomial(NamedTuple):
    """For n below 1 the law is not log-concave. Its proposals then come from the law with n = 1 if p is
    large, and else from a gamma."""

    concave: Envelope
    gamma: tuple[Gamma, Side, Side]
    n: Real
    rate: Real  # -log(1 - p)
    last: Real


GEOMETRIC_FROM = 0.5  # the rate from which the proposals for n below 1 are geometric


@scalar
def _of_negative_binomial(n: Real, p: Real, low: Real, high: Real) -> NegativeBinomial:
    first, last = _whole_bounds(low, high, f64(0), where(p == 1, f64(0), math.inf))
    rate, own = 1e4 if p == 1 else -log1p(-p), maximum(n, 1.0)
    anchor = _anchor(floor((own - 1) * (1 - p) / p), first, last)
    x, y = anchor + 1, anchor + own
    k = Counts(anchor, log1p((own - 1) / x) - rate, x, y, stirling_error(x) - _stirling_error(y))
    concave = _envelope(_negative_binomial, k, x * y / (own - 1), first, last)
    gamma = (Gamma(*[f64(0)] * 6), Side(*[f64(0)] * 4), Side(*[f64(0)] * 4))
    if n < 1 and rate < GEOMETRIC_FROM:
        gamma = gamma_envelope(n, f64(1), rate, first, last + 1)
    return NegativeBinomial(concave, gamma, n, rate, last)


def _log_weight(k: Real, n: Real) -> Real:
    """log(Gamma(k + n) / k!), for n below 1. That for 0 is from that for 1, as n - 1 may round to -1."""
    x = maximum(k, 1.0) + 1
    bend = _bend(x, n - 1, _stirling_error) - stirling_error(x)
    return fma(n - 1, log_normal(x), bend) - where(k == 0, log_normal(n), 0.0)


@sampler(
    {"n": SUCCESSES, "p": CHANCE, **BOUNDS},
    prepare=_of_negative_binomial,
    results=("float64",),
    cost=110,
)
def bounded_negative_binomial(source: Source, k: NegativeBinomial) -> Attempt:
    x, accepted = _attempt(source, _negative_binomial, k.concave)
    if k.n < 1 and x == x:
        if k.rate < GEOMETRIC_FROM:
            # A proposal y gives floor(y). The odds of the two densities are at most 2 exp(rate) there, by
            # Gautschi's inequality. Below 1 the gamma has a pole, so that cell is accepted as a whole.
            y, accepted = gamma_attempt(source, k.gamma)
            x = minimum(floor(y), k.last)
            spread = log_normal(k.n) if x == 0 else (1 - k.n) * log(y)
            lead = _log_weight(x, k.n) + spread + k.rate * (y - x - 1) - math.log(2)
        else:
            lead = _log_weight(x, k.n) - _log_weight(k.concave[0].anchor, k.n)
        accepted &= -source.exponential() < lead
    return Attempt(x, accepted)


SPECS: tuple[Spec, ...] = bounded_poisson, bounded_binomial, bounded_negative_binomial
