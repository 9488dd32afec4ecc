"""The exponential distribution and its transforms, by inversion."""

import math

from ..constraints import NON_NEGATIVE, POSITIVE, Parameter
from ..language import Real, f64, sqrt
from ..primitives.arithmetic import confine
from ..primitives.explog import exp, expm1, log_normal, scaled_exp
from ..primitives.source import Source
from ..spec import Inversion, in_every_edition, sampler

WAITING_TIME = Parameter(0.0, math.inf, ">= 0")  # infinite for an event whose rate is 0


@sampler({"scale": WAITING_TIME}, cost=2.5, single=True, inversion=Inversion.DIRECT)
def exponential(source: Source, scale: Real) -> Real:
    return source.exponential() * scale


METHODS = {"zig": exponential, "inv": in_every_edition(exponential, "exponential_inversion")}


@sampler({"scale": NON_NEGATIVE}, cost=3, single=True, inversion=Inversion.DIRECT)
def rayleigh(source: Source, scale: Real) -> Real:
    return sqrt(2 * source.exponential()) * scale


@sampler(
    {"a": NON_NEGATIVE, "scale": POSITIVE}, cost=6, inversion=Inversion.DIRECT, long_chain=True
)
def weibull(source: Source, a: Real, scale: Real) -> Real:
    return scaled_exp(log_normal(source.exponential()) / a, scale) if a > 0 else 0.0


@sampler({"a": POSITIVE}, cost=4.5, inversion=Inversion.DIRECT, long_chain=True)
def pareto(source: Source, a: Real) -> Real:
    """The Lomax form, which starts at 0."""
    return expm1(source.exponential() / a)


@sampler(
    {"a": POSITIVE, "minimum": POSITIVE}, cost=4.5, inversion=Inversion.DIRECT, long_chain=True
)
def pareto_classical(source: Source, a: Real, minimum: Real) -> Real:
    x = scaled_exp(source.exponential() / a, minimum)
    return confine(source.result, x, minimum, f64(math.inf))


@sampler({"a": POSITIVE}, cost=4.5, inversion=Inversion.DIRECT, long_chain=True)
def power(source: Source, a: Real) -> Real:
    return exp(-source.exponential() / a)
