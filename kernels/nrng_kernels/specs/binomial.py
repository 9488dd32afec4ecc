"""Binomial, Bernoulli and multinomial."""

from typing import Any, NamedTuple

from ..batch import Row
from ..constraints import COUNT, PROBABILITY, Lookup, fits_int32
from ..language import (
    Flag,
    Int,
    Real,
    Table,
    f32,
    f64,
    floor,
    fma,
    i32,
    i64,
    minimum,
    scalar,
    u32,
    where,
)
from ..primitives.explog import exp, log1p
from ..primitives.source import Source
from ..spec import COUNTS, Attempt, Inversion, Minority, sampler, settle
from ..tables.counts import Ratios, ratios
from .alias import Tabulated
from .counting import (
    SEARCH_BELOW,
    SEARCHING_SHARE,
    Deferred,
    Hat,
    Rough,
    Terms,
    hat,
    poisson_at_mean,
    poisson_term,
    rough_term,
    search,
    under_hat,
)


class Binomial(NamedTuple):
    n: Int
    mirrored: Flag  # failures are counted, being the rarer
    small: Flag
    trials: Real
    odds: Real
    first: Real
    hat: Hat

    def probability(self, k: Real, excess: Real) -> tuple[Terms, Flag]:
        both = poisson_term(k, excess).times(poisson_term(self.trials - k, -excess))
        return both.over(poisson_at_mean(self.trials)), k <= self.trials

    def rough_probability(self, k: Real, excess: Real) -> tuple[Terms, Real]:
        (some, first), (others, second) = (
            rough_term(k, excess),
            rough_term(self.trials - k, -excess),
        )
        r = 1 / f32(self.trials)  # there are at least 50, so one term of Stirling's series will do
        exponent = fma(r, 1 / 12, some.exponent + others.exponent)
        return Terms(exponent, some.square * (f32(self.trials - k) * r)), first + second


@scalar
def prepare(n: Int, p: Real, q: Real, deferred: bool = False) -> Binomial:
    """q is 1 - p, which a caller may know better than the subtraction does.

    `deferred` suits parameters that serve one sample, which is often 0. It changes no value.
    """
    rare, trials = minimum(p, q), f64(n)
    mean, common = trials * rare, 1 - rare
    first: Any = 0.0
    cover = Hat(*[0.0] * 6)

    def none_succeed() -> Real:
        return exp(trials * log1p(-rare))

    if mean < SEARCH_BELOW:
        first = 0.0 if deferred else none_succeed()
    else:
        cover = hat(mean, mean * common)
    if deferred:  # by Bernoulli's inequality, with a margin for rounding
        first = Deferred((1 - 2.0**-40) - mean, none_succeed)
    return Binomial(n, q < p, mean < SEARCH_BELOW, trials, rare / common, first, cover)


@scalar
def attempt(source: Source, k: Binomial) -> Attempt:
    if k.small:
        count, accepted = search(
            source, k.first, lambda i: (k.trials - i) * k.odds, lambda i: i + 1
        )
    else:
        rough = Rough(k.rough_probability, k.trials, k.trials)
        count, accepted = under_hat(source, k.hat, k.probability, rough)
    return Attempt(k.n - count if k.mirrored else count, accepted)


def _ratios(n: Int, p: Real) -> Ratios:
    mean = f64(n) * p
    table = ratios(mean, mean * (1 - p), (n, -1, p, 0, 1 - p, 0), last=n)
    # Near an n that float64 cannot hold, the factor n - k would be wrong.
    return table._replace(usable=table.usable & ((n < 2**53) | (p < 0.5)))


def _chance(k: Int, n: Int, p: Real) -> Real:
    law = prepare(n, p, 1 - p, deferred=True)
    rarer = f64(where(law.mirrored, n - k, k))
    return law.probability(rarer, rarer - law.trials * minimum(p, 1 - p))[0].value


@sampler(
    {"n": COUNT, "p": PROBABILITY},
    prepare=lambda n, p: prepare(n, p, 1 - p),
    rules=(fits_int32(lambda n, p: n < 2**31, "n"),),
    specialise=Tabulated(_ratios, i64, f64, chance=_chance),
    results=COUNTS,
    cost=22,
    minority=Minority(lambda n, p: f64(n) * minimum(p, 1 - p) < SEARCH_BELOW, SEARCHING_SHARE),
    inversion=Inversion.DIRECT,
)
def binomial(source: Source, k: Binomial) -> Attempt:
    return attempt(source, k)


@sampler(
    {"p": PROBABILITY},
    results=(*COUNTS, "bool", "int8", "uint8"),
    cost=1.2,
    inversion=Inversion.DIRECT,
)
def bernoulli(source: Source, p: Real) -> Flag:
    """32 bits nearly always decide. On a tie 52 more do, so even a tiny p has its rate."""
    scaled = p * 2.0**32
    drawn, whole = i32(source.bits(u32)), minimum(floor(scaled), 2.0**32 - 1)
    success = drawn < i32(whole - 2.0**31)
    if drawn == i32(whole - 2.0**31):
        success = source.stateless_uniform() < scaled - whole
    return success


@sampler(
    {"n": COUNT, "start": COUNT, "chances": Lookup("float64")},
    rules=(fits_int32(lambda n, start: n < 2**31, "n"),),
    results=COUNTS[:2],
    width=None,
    cost=40,
)
def multinomial(source: Source, row: Row, n: Int, start: Int, chances: Table) -> None:
    """One binomial for each category. From `start`, `chances` holds p and q given the rest."""
    for j in range(row.width - 1):
        p, q = chances.record(start + 2 * j, 2)
        count = 0
        if n > 0:
            count = settle(source, attempt, prepare(n, p, q, deferred=True), blank=0)
        row[j], n = count, n - count
    row[row.width - 1] = n
