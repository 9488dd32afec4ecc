"""The normal distribution, by three methods."""

from ..constraints import FINITE, NON_NEGATIVE, Parameters
from ..language import Real, fma, sqrt
from ..primitives import ziggurat
from ..primitives.arithmetic import flip_sign
from ..primitives.explog import exp
from ..primitives.quantile import half_normal_quantile
from ..primitives.source import Source
from ..primitives.trig import circle_point
from ..primitives.uniforms import with_complement
from ..spec import Attempt, Inversion, in_every_edition, sampler

LOCATION_SCALE: Parameters = {"loc": FINITE, "scale": NON_NEGATIVE}


@sampler(LOCATION_SCALE, cost=3, single=True, inversion=Inversion.DIRECT)
def normal(source: Source, loc: Real, scale: Real) -> Real:
    """The source's own normal: in bulk calls, Box-Muller on pairs of elements, or a tile's ziggurat."""
    return fma(source.normal(), scale, loc)


@sampler(LOCATION_SCALE, cost=4.5, single=True, inversion=Inversion.NONE)
def normal_inversion(source: Source, loc: Real, scale: Real) -> Real:
    word = source.word()
    return fma(flip_sign(half_normal_quantile(*with_complement(word)), word), scale, loc)


@sampler(LOCATION_SCALE, cost=3, inversion=Inversion.NONE)
def normal_ziggurat(source: Source, loc: Real, scale: Real) -> Attempt:
    z, accepted = ziggurat.normal(source)
    return Attempt(fma(z, scale, loc), accepted)


@sampler(
    {"mean": FINITE, "sigma": NON_NEGATIVE},
    cost=4.5,
    single=True,
    inversion=Inversion.DIRECT,
    long_chain=True,
)
def lognormal(source: Source, mean: Real, sigma: Real) -> Real:
    return exp(fma(source.normal(), sigma, mean))


@sampler(
    {"loc.real": FINITE, "loc.imag": FINITE, "scale": NON_NEGATIVE}, width=2, cost=2.5, single=True
)
def complex_normal(source: Source, real: Real, imaginary: Real, scale: Real) -> tuple[Real, Real]:
    """The squared distance from loc is exponential, and the direction is uniform."""
    radius = sqrt(source.exponential())
    x, y = circle_point(source.word(), radius)
    return fma(x, scale, real), fma(y, scale, imaginary)


METHODS = {
    "auto": normal,
    "box_muller": in_every_edition(normal, "normal_box_muller"),
    "ziggurat": normal_ziggurat,
    "inversion": normal_inversion,
}
