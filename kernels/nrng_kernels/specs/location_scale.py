"""Location and scale families with a closed-form quantile, and the triangular distribution."""

from ..constraints import FINITE, HUGE, POSITIVE, Rule
from ..language import Real, fma, sqrt
from ..primitives.arithmetic import confine
from ..primitives.explog import log_normal, scaled_exp
from ..primitives.source import Source
from ..primitives.trig import circle_point
from ..primitives.uniforms import with_complement
from ..spec import Inversion, sampler
from .normal import LOCATION_SCALE


def standard_cauchy(source: Source) -> Real:
    """The slope of a uniform direction. Neither coordinate is ever 0."""
    x, y = circle_point(source.word(), source.real(1))
    return y / x


@sampler(LOCATION_SCALE, cost=3, single=True, inversion=Inversion.CIRCLE)
def cauchy(source: Source, loc: Real, scale: Real) -> Real:
    return fma(standard_cauchy(source), scale, loc)


@sampler(LOCATION_SCALE, cost=3, single=True, inversion=Inversion.FOLDED)
def laplace(source: Source, loc: Real, scale: Real) -> Real:
    return fma(source.laplace(), scale, loc)


@sampler(LOCATION_SCALE, cost=3, single=True, inversion=Inversion.DIRECT)
def logistic(source: Source, loc: Real, scale: Real) -> Real:
    u, complement = with_complement(source.word())
    return fma(log_normal(u / complement), scale, loc)


@sampler(
    {"shape": POSITIVE, "scale": POSITIVE}, cost=6, inversion=Inversion.DIRECT, long_chain=True
)
def loglogistic(source: Source, shape: Real, scale: Real) -> Real:
    u, complement = with_complement(source.word())
    return scaled_exp(log_normal(u / complement) / shape, scale)


@sampler(LOCATION_SCALE, cost=4, single=True, inversion=Inversion.DIRECT, long_chain=True)
def gumbel(source: Source, loc: Real, scale: Real) -> Real:
    return fma(-log_normal(source.exponential()), scale, loc)


@sampler(
    {"left": FINITE, "mode": FINITE, "right": FINITE},
    rules=(
        Rule(
            lambda left, mode, right: (left <= mode) & (mode <= right),
            "mode must be from left to right",
        ),
        Rule(lambda left, mode, right: left < right, "left must be < right"),
        Rule(lambda left, mode, right: right - left <= HUGE, "right - left must be finite"),
    ),
    cost=3,
    inversion=Inversion.DIRECT,
)
def triangular(source: Source, left: Real, mode: Real, right: Real) -> Real:
    u, width = source.uniform(), right - left
    rising = (mode - left) / width
    root = sqrt(u * rising if u < rising else (1 - u) * ((right - mode) / width))
    x = fma(root, width, left) if u < rising else fma(-root, width, right)
    return confine(source.result, x, left, right)
