"""Stable laws in the forms S1 and S0: Chambers, Mallows and Stuck (1976), as Weron (1996) gives it.

Angles are in half turns, and are measured from the nearer end of their range. The formula's sines and
cosines vanish at those ends, so this keeps both tails accurate, also for alpha near 1 or 2 and for
beta near -1 or 1. The upper half mirrors the lower half of the law with the opposite beta.
"""

import math
from typing import NamedTuple

from ..constraints import FINITE, POSITIVE, SMALLEST, Parameter
from ..elementary.exact import rint
from ..language import Flag, Real, floor, fma, minimum, scalar, sqrt, where
from ..primitives.explog import exp, expm1, log, log_normal
from ..primitives.source import Source
from ..primitives.trig import atan, sincospi
from ..primitives.uniforms import open_open
from ..spec import Inversion, sampler

NEAR_ONE = 0.25  # further from 1, the skew is below 2.5, and can simply be subtracted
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


def _sin_and_cos(alpha: Real) -> tuple[Real, Real]:
    """Of pi alpha / 2."""
    return _small_sinpi(0.5 * minimum(alpha, 2 - alpha)), _small_sinpi(0.5 * (1 - alpha))


@scalar
def prepare(alpha: Real, beta: Real, loc: Real, scale: Real) -> Constants:
    sin, cos = _sin_and_cos(alpha)
    skew = beta * sin / cos
    if alpha == 1:
        loc += (2 / math.pi) * beta * log(scale) * scale
    sides = _side(alpha, beta, sin, cos), _side(alpha, -beta, sin, cos)
    power = minimum((1 - alpha) / alpha, LARGEST_POWER)
    return Constants(alpha, *sides, power, sqrt(fma(skew, skew, 1.0)), loc, scale)


def _base(k: Constants, side: Side, angle: Real, edge: Real, exponential: Real) -> Real:
    return abs(_sinpi(fma(1 - k.alpha, angle, side.offset))) * k.stretch / (exponential * edge)


@scalar
def _lower_half(k: Constants, side: Side, angle: Real, exponential: Real) -> Real:
    """A sample in the form S1, without its location."""
    edge = _small_sinpi(angle)
    if k.alpha == 1:
        arm = fma(2 * side.beta, angle, 1 - side.beta)
        bend = (2 / math.pi) * side.beta * log_normal(exponential * edge / arm)
        x = (-arm * _small_sinpi(0.5 - angle) / edge - bend) * k.scale
    else:
        slope = _sinpi(fma(k.alpha, angle, -side.offset)) * k.stretch / edge
        base = _base(k, side, angle, edge, exponential)
        # The power in two halves: it may overflow where its product with the others does not.
        half = exp(0.5 * k.power * log_normal(base))
        x = ((-slope if side.turned else slope) * half) * (half * k.scale) if slope != 0 else 0.0
    return x


PARAMETERS = {
    "alpha": Parameter(SMALLEST, 2.0, "in (0, 2]"),
    "beta": Parameter(-1.0, 1.0, "in [-1, 1]"),
    "loc": FINITE,
    "scale": POSITIVE,
}


@sampler(PARAMETERS, prepare=prepare, cost=12, inversion=Inversion.NONE)
def stable(source: Source, k: Constants) -> Real:
    word, exponential = source.word(), source.exponential()
    angle, mirrored = 0.5 * open_open(word), word & 1 != 0
    x = _lower_half(k, k.upper if mirrored else k.lower, angle, exponential)
    return k.loc + (-x if mirrored else x)


def _prepare_s0(alpha: Real, beta: Real, loc: Real, scale: Real) -> tuple[Constants, Real, Real]:
    return prepare(alpha, beta, loc, scale)._replace(loc=loc), *_sin_and_cos(alpha)


@sampler(PARAMETERS, prepare=_prepare_s0, cost=16, inversion=Inversion.NONE)
def stable_s0(source: Source, constants: tuple[Constants, Real, Real]) -> Real:
    """The form S1 less its skew, beta tan(pi alpha / 2), which has a pole at alpha = 1.

    That form is a slope times a power. Near the pole, the skew is taken from the slope in terms that do not
    cancel, and what is left of it goes with the power less 1.
    """
    (k, sin, cos), word, exponential = constants, source.word(), source.exponential()
    angle, mirrored = 0.5 * open_open(word), word & 1 != 0
    side, gap = k.upper if mirrored else k.lower, 1 - k.alpha
    skew = side.beta * sin / cos if gap != 0 else 0.0
    if gap == 0 or abs(gap) > NEAR_ONE:
        x = _lower_half(k, side, angle, exponential) - skew * k.scale
    else:
        edge, turned = _small_sinpi(angle), k.alpha * angle
        rise, between = _sinpi(turned), _sinpi(0.5 - 0.5 * (angle + turned))
        lost = cos * cos / (1 + sin) * rise + 2 * between * _small_sinpi(0.5 * gap * angle)
        slope = (cos * rise - skew * lost - sin * (1 - side.beta) * _sinpi(0.5 - turned)) / edge
        exponent = k.power * log_normal(_base(k, side, angle, edge, exponential))
        x = fma(slope, exp(exponent), skew * expm1(exponent)) * k.scale
    return k.loc + (-x if mirrored else x)


FORMS = {"S1": stable, "S0": stable_s0}
