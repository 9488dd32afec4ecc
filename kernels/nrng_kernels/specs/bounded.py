"""Continuous families between bounds, with all parameters free for each sample. They are exact in any tail.

An interval without mass gives NaN. Gamma is log-concave in its logarithm, and beta in its logit, whatever
their shapes, so both go by `log_concave`. Each sample is the anchor's value times a factor, which keeps a
narrow interval far from 0 accurate.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from ..constraints import ANY, FINITE, HUGE, POSITIVE, SMALLEST, Parameter
from ..language import Flag, Real, clamp, f64, fma, maximum, minimum, scalar, sqrt, where
from ..primitives import log_concave
from ..primitives.explog import exp, expm1, log, log1p, log1p_minus, scaled_exp
from ..primitives.log_concave import Side
from ..primitives.source import Source
from ..spec import Attempt, Spec, sampler
from . import truncated_normal

BOUNDS = {"low": ANY, "high": ANY}
SHAPE = Parameter(1e-100, 1e100, "from 1e-100 to 1e100")
STEEPEST = 690.0  # a logarithm; with a larger rate at a bound, all samples round to that bound


def _or_nan(x: Real, low: Real, high: Real) -> Real:
    return where(low < high, clamp(x, low, high), math.nan)


def _log_ratio(x: Real, y: Real) -> Real:
    """log(x / y) for x >= y >= 0, which is accurate if they are close."""
    close = log1p(clamp((x - y) / y, 0.0, 1.0))
    return where(x == y, 0.0, where(x < 2 * y, close, log(x) - log(y)))


def _expm1_minus(x: Real, grown: Real) -> Real:
    """exp(x) - 1 - x, given the first two as `grown`."""
    return where(abs(x) < 0.25, -log1p_minus(clamp(grown, -0.5, 0.5)), grown - x)


class Gamma(NamedTuple):
    slope: Real  # of the height at offset 0
    rate: Real  # the gamma variate there
    anchor: Real  # the sample there
    inverse_power: Real
    low: Real
    high: Real


def _gamma_height(k: Gamma) -> Callable[[Real], Real]:
    """The rate is kept above 0. Where that matters, it is multiplied by at most exp(690)."""
    return lambda x: fma(k.slope, x, -k.rate * _expm1_minus(x, expm1(x)))


@scalar
def gamma_envelope(
    shape: Real, power: Real, unit: Real, low: Real, high: Real
) -> tuple[Gamma, Side, Side]:
    """For X with unit X^power a gamma variate of this shape."""
    low = maximum(low, 0.0)
    high, log_unit = maximum(high, low), log(unit)
    peak = exp(clamp((log(shape) - log_unit) / power, -744.0, 709.0))
    anchor = clamp(peak, low, high)
    rate = exp(minimum(fma(log(maximum(anchor, SMALLEST)), power, log_unit), STEEPEST))
    if power == 1:  # in exact steps, as a large shape leaves the samples few digits to differ in
        anchor = clamp(shape / unit, low, high)
        rate = minimum(anchor * unit, 1e300)
    k = Gamma(shape - rate, maximum(rate, SMALLEST), anchor, 1 / power, low, high)
    smaller, larger = _log_ratio(anchor, low) * abs(power), _log_ratio(high, anchor) * abs(power)
    limits = (smaller, larger) if power > 0 else (larger, smaller)
    limits = limits if low < high else (f64(0), f64(0))
    steep, wide = 1 / abs(k.slope), sqrt(2 / k.rate) + 1 / k.rate
    guesses = (
        minimum(steep if k.slope > 0 else math.inf, wide),
        minimum(steep if k.slope < 0 else math.inf, log1p(minimum(wide, 1e300))),
    )
    below = log_concave.side(_gamma_height(k), -1.0, guesses[0], limits[0])
    return k, below, log_concave.side(_gamma_height(k), 1.0, guesses[1], limits[1])


def gamma_attempt(source: Source, envelope: tuple[Gamma, Side, Side]) -> Attempt:
    k, below, above = envelope
    offset, accepted = log_concave.attempt(source, _gamma_height(k), below, above, False)
    x = scaled_exp(clamp(offset * k.inverse_power, -3000.0, 3000.0), k.anchor)
    return Attempt(_or_nan(x, k.low, k.high), accepted | (below.distance + above.distance == 0))


@sampler(
    {"a": SHAPE, "c": FINITE, "unit": POSITIVE, **BOUNDS},
    prepare=gamma_envelope,
    results=("float64",),
    cost=45,
)
def bounded_gamma(source: Source, envelope: tuple[Gamma, Side, Side]) -> Attempt:
    return gamma_attempt(source, envelope)


class Beta(NamedTuple):
    slope: Real
    total: Real  # of the shapes
    p: Real  # the beta variate at offset 0
    q: Real  # 1 - p


def _beta_height(k: Beta) -> Callable[[Real], Real]:
    """It is computed from the smaller of p and q, as log(q + p exp(x)) - p x is symmetric in them."""

    def height(x: Real) -> Real:
        small, y = minimum(k.p, k.q), where(k.p < k.q, x, -x)
        grown = expm1(minimum(y, STEEPEST))
        near = fma(small, _expm1_minus(y, grown), log1p_minus(small * grown))
        lifted = y + log(small)
        far = fma(-small, y, maximum(lifted, 0.0) + log1p(exp(-abs(lifted))))
        direct = fma(-small, y, log1p(small * grown))
        bend = where(y > STEEPEST, far, where(y > 1, direct, near))
        return fma(k.slope, x, -k.total * bend)

    return height


@scalar
def _beta_sides(
    a: Real, b: Real, p: Real, q: Real, smaller: Real, larger: Real
) -> tuple[Beta, Side, Side]:
    """The limits are the distances of the bounds' logits from that of p."""
    k = Beta(a * q - b * p, a + b, p, q)
    steep, width = 1 / abs(k.slope), sqrt(2 / (k.total * p * q))
    down = log1p(minimum(width + 1 / (k.total * q), 1e300)) + 1 / (k.total * p)
    up = log1p(minimum(width + 1 / (k.total * p), 1e300)) + 1 / (k.total * q)
    below = log_concave.side(
        _beta_height(k), -1.0, minimum(steep if k.slope > 0 else HUGE, down), smaller
    )
    return (
        k,
        below,
        log_concave.side(_beta_height(k), 1.0, minimum(steep if k.slope < 0 else HUGE, up), larger),
    )


def _beta_offset(source: Source, sides: tuple[Beta, Side, Side]) -> tuple[Real, Flag]:
    k, below, above = sides
    offset, accepted = log_concave.attempt(source, _beta_height(k), below, above, False)
    return offset, accepted | (below.distance + above.distance == 0)


@scalar
def _of_beta(a: Real, b: Real, low: Real, high: Real) -> tuple[tuple[Beta, Side, Side], Real, Real]:
    low = clamp(low, 0.0, 1.0)
    high = clamp(high, low, 1.0)
    p, q = a / (a + b), b / (a + b)
    if low > p:
        p, q = low, 1 - low
    if high < p or high == p and 1 - high > q:
        p, q = high, 1 - high
    smaller = _log_ratio(p, low) + _log_ratio(maximum(1 - low, q), q)
    larger = _log_ratio(high, p) + _log_ratio(q, minimum(1 - high, q))
    limits = (smaller, larger) if low < high else (f64(0), f64(0))
    return _beta_sides(a, b, p, q, *limits), low, high


@sampler({"a": SHAPE, "b": SHAPE, **BOUNDS}, prepare=_of_beta, results=("float64",), cost=80)
def bounded_beta(source: Source, k: tuple[tuple[Beta, Side, Side], Real, Real]) -> Attempt:
    (offset, accepted), (_, _, p, q) = _beta_offset(source, k[0]), k[0][0]
    shrunk = -minimum(abs(offset), 3000.0)
    own, other = (scaled_exp(shrunk, p), q) if offset < 0 else (p, scaled_exp(shrunk, q))
    smaller = minimum(own, other) / (own + other)
    return Attempt(_or_nan(smaller if own < other else 1 - smaller, k[1], k[2]), accepted)


@scalar
def _of_odds(
    a: Real, b: Real, unit: Real, low: Real, high: Real
) -> tuple[tuple[Beta, Side, Side], Real, Real, Real]:
    low = maximum(low, 0.0)
    high = maximum(high, low)
    anchor = clamp(a / b / unit, low, high)
    odds = minimum(anchor * unit, HUGE)
    limits = (_log_ratio(anchor, low), _log_ratio(high, anchor)) if low < high else (f64(0), f64(0))
    return _beta_sides(a, b, odds / (1 + odds), 1 / (1 + odds), *limits), anchor, low, high


@sampler(
    {"a": SHAPE, "b": SHAPE, "unit": POSITIVE, **BOUNDS},
    prepare=_of_odds,
    results=("float64",),
    cost=80,
)
def bounded_odds(source: Source, k: tuple[tuple[Beta, Side, Side], Real, Real, Real]) -> Attempt:
    """X with unit X the odds of a beta variate: the beta prime law, and F."""
    offset, accepted = _beta_offset(source, k[0])
    return Attempt(_or_nan(scaled_exp(clamp(offset, -3000.0, 3000.0), k[1]), k[2], k[3]), accepted)


def _asinh(x: Real) -> Real:
    size = minimum(abs(x), 1e150)
    near = log1p(size + size * size / (1 + sqrt(fma(size, size, 1.0))))
    found = where(abs(x) > 1e150, log(abs(x)) + math.log(2), near)
    return where(x < 0, -found, found)


@scalar
def _of_student(
    df: Real, low: Real, high: Real
) -> tuple[tuple[Beta, Side, Side], Real, Real, Real, Real]:
    """Twice the inverse hyperbolic sine of t over the root of df is the logit of a symmetric beta."""
    df = minimum(df, 1e30)
    root = sqrt(df)
    first, last = 2 * _asinh(low / root), 2 * _asinh(high / root)
    centre = clamp(clamp(f64(0), first, last), -1500.0, 1500.0)
    smaller = exp(-abs(centre))
    small, large = smaller / (1 + smaller), 1 / (1 + smaller)
    p, q = (small, large) if centre < 0 else (large, small)
    limits = (centre - first, last - centre) if first < last else (f64(0), f64(0))
    return _beta_sides(0.5 * df, 0.5 * df, p, q, *limits), centre, root, low, high


@sampler(
    {"df": Parameter(SHAPE.low, math.inf, ">= 1e-100"), **BOUNDS},
    prepare=_of_student,
    results=("float64",),
    cost=90,
)
def bounded_t(source: Source, k: tuple[tuple[Beta, Side, Side], Real, Real, Real, Real]) -> Attempt:
    (offset, accepted), (_, centre, root, low, high) = _beta_offset(source, k[0]), k
    angle = 0.5 * (centre + offset)
    size = 0.5 * -expm1(-2 * abs(angle)) * scaled_exp(minimum(abs(angle), 3000.0), root)
    return Attempt(_or_nan(-size if angle < 0 else size, low, high), accepted)


@sampler({"s": POSITIVE, **BOUNDS}, prepare=lambda s, low, high: (
    truncated_normal.prepare(
        where(maximum(low, 0.0) < high, log(maximum(low, 0.0)), -1.0),
        where(maximum(low, 0.0) < high, log(maximum(high, 0.0)), 1.0), f64(0), s,
    ), maximum(low, 0.0), high,
), results=("float64",), cost=20)  # fmt: skip
def bounded_lognormal(source: Source, k: tuple[truncated_normal.Constants, Real, Real]) -> Attempt:
    x, accepted = truncated_normal.attempt(source, k[0])
    return Attempt(_or_nan(exp(x), k[1], k[2]), accepted | (k[0].width == 0))


@scalar
def _exponential_below(source: Source, most: Real) -> Real:
    """By inversion, from the end that keeps its digits."""
    u = source.uniform()
    if most < math.inf:
        u *= -expm1(-most)
    return -log1p(-u)


@sampler({"c": POSITIVE, **BOUNDS}, results=("float64",), cost=14)
def bounded_weibull(source: Source, c: Real, low: Real, high: Real) -> Real:
    """X^c is exponential, and so is its excess over the lower bound's."""
    low = maximum(low, 0.0)
    high = maximum(high, low)
    start, end, spread, width = exp(minimum(c * log(low), STEEPEST)), math.inf, math.inf, math.inf
    if high < math.inf:
        end, spread = exp(c * log(high)), c * _log_ratio(high, low)
        width = start * expm1(minimum(spread, 1.0)) if spread < 1 else maximum(end - start, start)
    excess = _exponential_below(source, width)
    if start > 1e-100:  # as a multiple of the bound, which keeps a narrow interval accurate
        x = scaled_exp(minimum(log1p(excess / start) / c, 3000.0), low)
    else:
        x = exp(log(start + excess) / c)
    if end < 2.0**-60:  # the law of X^c is as good as uniform, and X^c may underflow
        u = source.uniform()
        x = high * exp(log(fma(1 - u, exp(-spread), u)) / c)
    return _or_nan(x, low, high)


@sampler({"b": POSITIVE, "shift": FINITE, **BOUNDS}, results=("float64",), cost=10)
def bounded_pareto(source: Source, b: Real, shift: Real, low: Real, high: Real) -> Real:
    """The logarithm of X + shift is exponential."""
    low = maximum(low, 1 - shift)
    high = maximum(high, low)
    spread = math.inf
    if high < math.inf:
        ratio = (high - low) / (low + shift)
        spread = log1p(minimum(ratio, 1e300)) if ratio < 1e300 else log(high) - log(low + shift)
    grown = expm1(_exponential_below(source, b * spread) / b)
    return _or_nan(fma(low + shift, grown, low), low, high)


@sampler({"a": ANY, "b": ANY, **BOUNDS}, prepare=lambda a, b, low, high: (
    truncated_normal.prepare(
        where(maximum(a, low) < minimum(b, high), maximum(a, low), -1.0),
        where(maximum(a, low) < minimum(b, high), minimum(b, high), 1.0), f64(0), f64(1),
    ), maximum(a, low), minimum(b, high),
), results=("float64",), cost=14)  # fmt: skip
def bounded_normal(source: Source, k: tuple[truncated_normal.Constants, Real, Real]) -> Attempt:
    x, accepted = truncated_normal.attempt(source, k[0])
    return Attempt(_or_nan(x, k[1], k[2]), accepted)


SPECS: tuple[Spec, ...] = (
    bounded_gamma, bounded_beta, bounded_odds, bounded_t, bounded_lognormal, bounded_weibull,
    bounded_pareto, bounded_normal,
)  # fmt: skip
