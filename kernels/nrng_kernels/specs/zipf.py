"""Zipf: Devroye (1986, X.6), with the proposal cut at the end of int64.

Like NumPy's, the distribution is conditioned on fitting in int64. Cutting the proposal, rather
than rejecting what overflows, keeps acceptance above 69% as `a` nears 1.
"""

from typing import NamedTuple

from ..constraints import HUGE, Parameter
from ..language import Real, floor, from_bits, i64, minimum, to_bits, u64
from ..primitives.arithmetic import saturate
from ..primitives.explog import LN2, exp, expm1, log1p
from ..primitives.source import Source
from ..spec import COUNTS, Attempt, Inversion, sampler

ABOVE_ONE = Parameter(1 + 2.0**-52, HUGE, "> 1 and finite")
RESOLVED = 2.0**36  # a float's inversion gives this many leading bits evenly; the rest are drawn


class Constants(NamedTuple):
    exponent: Real  # a - 1
    mass: Real  # of the Pareto proposal, below 2^63
    first: Real  # and below 2


def prepare(a: Real) -> Constants:
    return Constants(a - 1, -expm1((a - 1) * (-63 * LN2[64][0])), -expm1((a - 1) * -LN2[64][0]))


@sampler({"a": ABOVE_ONE}, prepare=prepare, results=COUNTS, cost=17, inversion=Inversion.NONE)
def zipf(source: Source, k: Constants) -> Attempt:
    x = floor(minimum(exp(-log1p(-source.uniform() * k.mass) / k.exponent), 2.0**63 - 1024))
    share = -expm1(-k.exponent * log1p(1 / x))  # of the proposal's mass from x on, on x itself
    accepted, count = source.uniform() * x * share <= k.first, i64(x)
    if x >= RESOLVED:
        unresolved = i64(from_bits(to_bits(x) >> 52 << 52) * (1 / RESOLVED)) - 1
        count = count & ~unresolved | i64(source.bits(u64)) & unresolved
    return Attempt(saturate(source.result, count), accepted)
