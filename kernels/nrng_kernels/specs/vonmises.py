"""Von Mises: Best and Fisher (1979), in the tangent of half the angle.

The cosine that the paper works in rounds to 1 for a large kappa; the tangent does not.
"""

import math
from typing import NamedTuple

from ..constraints import FINITE, NON_NEGATIVE
from ..language import Real, f32, f64, floor, fma, minimum, sqrt, where
from ..primitives.acceptance import exponential_exceeds
from ..primitives.arithmetic import confine
from ..primitives.explog import log_normal
from ..primitives.source import Source
from ..primitives.trig import atan
from ..spec import Attempt, Inversion, sampler
from .location_scale import standard_cauchy

TAU_REMAINDER = 2.4492935982947064e-16  # 2 pi less its float


class Constants(NamedTuple):
    mu: Real
    spread: Real  # of the wrapped Cauchy proposal: (1 - rho) / (1 + rho)
    least: Real  # the paper's c = kappa (r - cos angle) at angle 0
    growth: Real  # 2 kappa spread^2


def prepare(mu: Real, kappa: Real) -> Constants:
    turns = floor(fma(mu, 1 / math.tau, 0.5))
    mu = fma(turns, -TAU_REMAINDER, fma(turns, -math.tau, mu))
    least = 0.5 + 0.25 / (sqrt(fma(kappa, kappa, 0.25)) + kappa)
    total = fma(0.5, least, kappa)
    return Constants(
        where(abs(mu) < 4, mu, 0.0), sqrt(0.5 * least / total), least, kappa / total * least
    )


def _bound(c: Real) -> Real:
    return c - 1 - log_normal(c)


def estimate(c: Real) -> Real:
    return _bound(f32(minimum(c, 99.0)))


@sampler({"mu": FINITE, "kappa": NON_NEGATIVE}, prepare=prepare, cost=14, inversion=Inversion.NONE)
def vonmises(source: Source, k: Constants) -> Attempt:
    slope = standard_cauchy(source)
    t = k.spread * slope
    c = k.least + k.growth * (slope * slope) / fma(t, t, 1.0)
    accepted = exponential_exceeds(source, lambda: _bound(c), lambda: estimate(c))
    x = fma(atan(t), 2.0, k.mu)
    x = x - math.tau if x > math.pi else x + math.tau if x < -math.pi else x
    return Attempt(confine(source.result, x, f64(-math.pi), f64(math.pi)), accepted)
