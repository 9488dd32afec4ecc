"""The normal distribution, by three methods."""

import numpy as np

from ..constraints import FINITE, NON_NEGATIVE, Parameters
from ..language import Real, constant_table, fma, scalar, u64
from ..primitives.arithmetic import flip_sign
from ..primitives.coefficients import NORMAL_EDGES
from ..primitives.explog import exp
from ..primitives.quantile import half_normal_quantile
from ..primitives.source import Source
from ..primitives.uniforms import open_open, with_complement
from ..spec import Attempt, sampler

LOCATION_SCALE: Parameters = {"loc": FINITE, "scale": NON_NEGATIVE}
_EDGES = np.array(NORMAL_EDGES)
LAYERS = len(NORMAL_EDGES) - 1


@sampler(LOCATION_SCALE, cost=3, single=True)
def normal(source: Source, loc: Real, scale: Real) -> Real:
    """The source's own normal: in bulk calls, Box-Muller on pairs of elements."""
    return fma(source.normal(), scale, loc)


@sampler(LOCATION_SCALE, cost=4.5, single=True)
def normal_inversion(source: Source, loc: Real, scale: Real) -> Real:
    word = source.word()
    return fma(flip_sign(half_normal_quantile(*with_complement(word)), word), scale, loc)


@scalar
def ziggurat_attempt(source: Source) -> Attempt:
    """Marsaglia and Tsang (2000). Sign, layer and abscissa come from different bits."""
    word = source.bits(u64)
    layer = word >> 1 & LAYERS - 1
    outer, inner = constant_table(_EDGES).record(layer, 2)
    x, accepted = open_open(word) * outer, True
    if x >= inner:
        if layer == 0:
            # Marsaglia (1964). Its rejections stay in the tail, or the tail would lose mass.
            excess, found = 0.0, False
            while not found:
                excess = source.exponential() / NORMAL_EDGES[1]
                found = 2 * source.exponential() > excess * excess
            x = NORMAL_EDGES[1] + excess
        else:
            # The layer's bottom and top, in units of the density at x.
            bottom, top = exp(0.5 * (x - outer) * (x + outer)), exp(0.5 * (x - inner) * (x + inner))
            accepted = fma(source.uniform(), top - bottom, bottom) < 1
    return Attempt(flip_sign(x, word), accepted)


@sampler(LOCATION_SCALE, cost=3)
def normal_ziggurat(source: Source, loc: Real, scale: Real) -> Attempt:
    z, accepted = ziggurat_attempt(source)
    return Attempt(fma(z, scale, loc), accepted)


@sampler({"mean": FINITE, "sigma": NON_NEGATIVE}, cost=4.5, single=True)
def lognormal(source: Source, mean: Real, sigma: Real) -> Real:
    return exp(fma(source.normal(), sigma, mean))


METHODS = {"box_muller": normal, "ziggurat": normal_ziggurat, "inversion": normal_inversion}
