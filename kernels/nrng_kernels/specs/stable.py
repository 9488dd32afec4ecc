"""Stable laws in the parametrisation S1: Chambers, Mallows and Stuck (1976), as Weron (1996) gives it.

Angles are in half turns, and are measured from the nearer end of their range. The formula's sines and
cosines vanish at those ends, so this keeps both tails accurate, also for alpha near 1 or 2 and for
beta near -1 or 1. The upper half mirrors the lower half of the law with the opposite beta.
"""

import math
from typing import NamedTuple

from ..constraints import FINITE, POSITIVE, SMALLEST, Parameter
from ..elementary.exact import rint
from ..language import Flag, Real, floor, fma, minimum, scalar, sqrt, where
from ..primitives.explog import exp, log, log_normal
from ..primitives.source import Source
from ..primitives.trig import atan, sincospi
from ..primitives.uniforms import open_open
from ..spec import Inversion, sampler

LARGEST_POWER = 1e300  # keeps its product with a logarithm of 0 from being NaN


class Side(NamedTuple):
    """The angle at which one end of the range starts: `offset`, plus a half turn if `turned`."""

    beta: Real
    offset: Real
    turned: Flag


class Constants(NamedTuple):
    alpha: Real
    lower: Side
    upper: Side
    power: Real
    stretch: Real  # sqrt(1 + beta^2 tan^2(pi alpha / 2))
    loc: Real
    scale: Real


def _small_sinpi(t: Real) -> Real:
    """For |t| <= 1/2."""
    sin, cos = sincospi(0.5 * t)
    return 2 * sin * cos


def _sinpi(t: Real) -> Real:
    whole = rint(t)
    sin = _small_sinpi(t - whole)
    return where(floor(0.5 * whole) == 0.5 * whole, sin, -sin)


def _side(alpha: Real, beta: Real, sin: Real, cos: Real) -> Side:
    """`sin` and `cos` are those of pi alpha / 2."""
    rise = sin * cos * (1 - beta)
    offset = where(rise == 0, 0.0, atan(rise / fma(beta * sin, sin, cos * cos)) * (1 / math.pi))
    return Side(beta, offset, (offset < 0) | (offset == 0) & (alpha > 1))


@scalar
def prepare(alpha: Real, beta: Real, loc: Real, scale: Real) -> Constants:
    sin, cos = _small_sinpi(0.5 * minimum(alpha, 2 - alpha)), _small_sinpi(0.5 * (1 - alpha))
    skew = beta * sin / cos
    if alpha == 1:
        loc += (2 / math.pi) * beta * log(scale) * scale
    sides = _side(alpha, beta, sin, cos), _side(alpha, -beta, sin, cos)
    power = minimum((1 - alpha) / alpha, LARGEST_POWER)
    return Constants(alpha, *sides, power, sqrt(fma(skew, skew, 1.0)), loc, scale)


@sampler(
    {
        "alpha": Parameter(SMALLEST, 2.0, "in (0, 2]"),
        "beta": Parameter(-1.0, 1.0, "in [-1, 1]"),
        "loc": FINITE,
        "scale": POSITIVE,
    },
    prepare=prepare,
    cost=12,
    inversion=Inversion.NONE,
)
def stable(source: Source, k: Constants) -> Real:
    word, exponential = source.word(), source.exponential()
    angle, mirrored = 0.5 * open_open(word), word & 1 != 0
    side, edge = k.upper if mirrored else k.lower, _small_sinpi(angle)
    if k.alpha == 1:
        arm = fma(2 * side.beta, angle, 1 - side.beta)
        bend = (2 / math.pi) * side.beta * log_normal(exponential * edge / arm)
        x = (-arm * _small_sinpi(0.5 - angle) / edge - bend) * k.scale
    else:
        slope = _sinpi(fma(k.alpha, angle, -side.offset)) * k.stretch / edge
        base = abs(_sinpi(fma(1 - k.alpha, angle, side.offset))) * k.stretch / (exponential * edge)
        # The power in two halves: it may overflow where its product with the others does not.
        half = exp(0.5 * k.power * log_normal(base))
        x = ((-slope if side.turned else slope) * half) * (half * k.scale) if slope != 0 else 0.0
    return k.loc + (-x if mirrored else x)
