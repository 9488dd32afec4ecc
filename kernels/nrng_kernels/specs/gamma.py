"""Gamma: Marsaglia and Tsang (2000); shapes below 1 are boosted by a power of a uniform."""

from typing import NamedTuple

from ..constraints import NON_NEGATIVE, POSITIVE
from ..language import Real, f32, fma, minimum, scalar, sqrt, where
from ..primitives.acceptance import exponential_exceeds
from ..primitives.explog import exp, log1p_minus, log_normal
from ..primitives.source import Source
from ..spec import Attempt, Inversion, Minority, sampler

DEBT_UNIT = 2.0**60  # keeps the logarithm of the boost finite down to the smallest shape
BOOSTED_SHARE = 0.25  # of lanes with shapes below 1, up to which it pays to set them aside


class Gamma(NamedTuple):
    shape: Real
    d: Real
    c: Real


def prepare(shape: Real) -> Gamma:
    d = where(shape < 1, shape + 2 / 3, shape - 1 / 3)
    return Gamma(shape, d, (1 / 3) / sqrt(d))


def bound(t: Real, d: Real) -> Real:
    """The paper's -z^2/2 - d (1 - v + log v), with v = (1 + t)^3, less the terms that cancel.

    Those would swamp it for large shapes.
    """
    return 3 * fma(t * t, fma(t, 1 / 3, -0.5), -log1p_minus(t)) * d


def estimate(t: Real, d: Real) -> Real:
    return bound(f32(t), f32(minimum(d, 1e30)))  # it is 0 long before d leaves float32


def unboosted(source: Source, k: Gamma) -> Attempt:
    """An attempt at shape d + 1/3: the shape itself, or one more if that is below 1."""
    z = source.normal()
    t, squeeze = k.c * z, 0.0331 * (z * z) * (z * z)
    below = exponential_exceeds(source, lambda: bound(t, k.d), lambda: estimate(t, k.d), squeeze)
    accepted = (t > -1) & below
    w = 1 + t
    return Attempt(
        where(abs(t) < 0.25, fma(t * fma(t, t + 3, 3), k.d, k.d), w * w * w * k.d), accepted
    )


@scalar
def attempt(source: Source, k: Gamma, scale: Real) -> Attempt:
    x, accepted = unboosted(source, k)
    if k.shape < 1:
        # The boost in two halves: it may underflow where its product with the scale does not.
        half = exp(source.exponential() * (-0.5 / k.shape))
        x, scale = x * half, scale * half
    return Attempt(x * scale, accepted)


@scalar
def with_debt(source: Source, k: Gamma) -> Attempt:
    """x and a debt, such that x exp(-debt DEBT_UNIT) is the variate, however small that is."""
    x, accepted = unboosted(source, k)
    debt = 0.0
    if k.shape < 1:
        debt = source.exponential() / (k.shape * DEBT_UNIT)
    return Attempt((x, debt), accepted)


@sampler(
    {"shape": NON_NEGATIVE, "scale": NON_NEGATIVE},
    prepare=lambda shape, scale: (prepare(shape), scale),
    cost=6,
    minority=Minority(lambda shape, scale: shape < 1, BOOSTED_SHARE),
    single=True,
    inversion=Inversion.NONE,
)
def gamma(source: Source, constants: tuple[Gamma, Real]) -> Attempt:
    return attempt(source, *constants)


@sampler({"shape": POSITIVE}, prepare=prepare, cost=8, inversion=Inversion.NONE)
def loggamma(source: Source, k: Gamma) -> Attempt:
    """The boost is a term of the logarithm, so the variate itself may be far too small for a float."""
    x, accepted = unboosted(source, k)
    value = log_normal(x)
    if k.shape < 1:
        value -= source.exponential() / k.shape
    return Attempt(value, accepted)
