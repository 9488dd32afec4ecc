"""Geometric, and the logarithmic series, which is a mixture of geometrics: Kemp (1981)."""

import math

from ..constraints import Parameter
from ..language import Int, Real, f64, floor, minimum, scalar, where
from ..primitives.arithmetic import saturate, small_int
from ..primitives.explog import exp, expm1, log1p
from ..primitives.source import Source
from ..spec import COUNTS, Inversion, sampler
from ..tables.counts import Ratios, ratios
from .alias import Tabulated
from .poisson import SUCCESS

BLOCK = 2.0**32
SLOW_RATE = 2.0**-26  # below this, one uniform would share its values unevenly among the counts
BELOW_ONE = Parameter(0.0, 1 - 2.0**-53, "in [0, 1)")


def rate_of(p: Real) -> Real:
    return where(p < 1, -log1p(-p), math.inf)


@scalar
def trials(source: Source, rate: Real) -> Int:
    """An exponential waiting time, rounded up. Past the end of int64 it stays there."""
    if rate < SLOW_RATE:
        # The number of whole blocks is geometric too, and independent of the place in the last.
        blocks = floor(source.exponential() / (rate * BLOCK))
        place = floor(-log1p(source.uniform() * expm1(-rate * BLOCK)) / rate)
        failures = small_int(minimum(blocks, 2.0**31 - 1)) << 32 | small_int(
            minimum(place, BLOCK - 1)
        )
        return minimum(failures, 2**63 - 2) + 1 if blocks < 2.0**31 else 2**63 - 1
    return small_int(floor(source.exponential() / rate)) + 1


def _ratios(p: Real) -> Ratios:
    return ratios(1, 0, (1, 1, 1 - p, 0, 1, 0), first=1, tail=45 * (1 - p) / p)


def _chance(one: Int, p: Real) -> Real:
    return p


@sampler(
    {"p": SUCCESS},
    prepare=rate_of,
    specialise=Tabulated(_ratios, f64, chance=_chance),
    results=COUNTS,
    cost=3.5,
    inversion=Inversion.DIRECT,
)
def geometric(source: Source, rate: Real) -> Int:
    return saturate(source.result, trials(source, rate))


def _logseries_ratios(p: Real) -> Ratios:
    return ratios(1, 0, (0, 1, p, 0, 1, 0), first=1, tail=45 * p / (1 - p))


def _logseries_chance(one: Int, p: Real) -> Real:
    return where(p > 2.0**-60, p / rate_of(p), 1.0)


@sampler(
    {"p": BELOW_ONE},
    prepare=rate_of,
    specialise=Tabulated(_logseries_ratios, f64, chance=_logseries_chance),
    results=COUNTS,
    cost=11,
    inversion=Inversion.NONE,
)
def logseries(source: Source, rate: Real) -> Int:
    return saturate(source.result, trials(source, rate_of(exp(-rate * source.uniform()))))
