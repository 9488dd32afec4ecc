"""Hypergeometric, in one and in many colours: the first cell of a table with fixed margins."""

from typing import NamedTuple

from ..batch import Row
from ..constraints import COUNT, LAYOUT, Lookup, Rule, fits_int32
from ..language import Flag, Int, Real, Table, f64, fma, i64, maximum, minimum, scalar, where
from ..primitives.source import Source
from ..spec import COUNTS, Attempt, Inversion, sampler, settle
from ..tables.counts import Ratios, ratios, rounded_quotient
from .alias import Tabulated
from .counting import (
    SEARCH_BELOW,
    Hat,
    Terms,
    hat,
    poisson_at_mean,
    poisson_term,
    search,
    under_hat,
)


class Urn(NamedTuple):
    """By symmetry, the rarer colour is counted among the smaller of the sample and the rest."""

    rare: Real
    drawn: Real
    slack: Real  # the common colour, less those drawn
    margins: Terms

    def probability(self, k: Real, excess: Real) -> tuple[Terms, Flag]:
        same = poisson_term(k, excess).times(poisson_term(self.slack + k, excess))
        other = poisson_term(self.rare - k, -excess).times(poisson_term(self.drawn - k, -excess))
        return same.times(other).over(self.margins), k <= minimum(self.rare, self.drawn)


class Hypergeometric(NamedTuple):
    urn: Urn
    base: Int  # the result is base plus or minus the count
    negated: Flag
    small: Flag
    first: Real
    hat: Hat


@scalar
def prepare(ngood: Int, nbad: Int, nsample: Int) -> Hypergeometric:
    total = ngood + nbad
    rare, drawn = minimum(ngood, nbad), minimum(nsample, total - nsample)
    swapped, inverted = nbad < ngood, drawn < nsample
    base = (nsample - nbad if swapped else ngood) if inverted else nsample if swapped else 0
    colours = poisson_at_mean(f64(rare)).times(poisson_at_mean(f64(total - rare)))
    sides = poisson_at_mean(f64(drawn)).times(poisson_at_mean(f64(total - drawn)))
    margins = colours.times(sides).over(poisson_at_mean(f64(total)))
    urn, size = (
        Urn(f64(rare), f64(drawn), f64(total - rare - drawn), margins),
        maximum(f64(total), 2.0),
    )
    share = urn.rare / size
    mean, first, cover = share * urn.drawn, 1.0, Hat(*[0.0] * 6)
    if mean >= SEARCH_BELOW:
        cover = hat(mean, mean * (1 - share) * (size - urn.drawn) / (size - 1))
    elif mean > 0:
        first = urn.probability(f64(0), -mean)[0].value
    return Hypergeometric(urn, base, swapped != inverted, mean < SEARCH_BELOW, first, cover)


@scalar
def attempt(source: Source, k: Hypergeometric) -> Attempt:
    if k.small:
        unit = 1 / (k.urn.slack + 1)  # keeps the search's products in range
        count, accepted = search(
            source,
            k.first,
            lambda i: (k.urn.rare - i) * (k.urn.drawn - i) * unit,
            lambda i: (i + 1) * fma(i, unit, 1.0),
        )
    else:
        count, accepted = under_hat(source, k.hat, k.urn.probability)
    return Attempt(k.base - count if k.negated else k.base + count, accepted)


def _ratios(ngood: Int, nbad: Int, nsample: Int) -> Ratios:
    total, left = maximum(ngood + nbad, 2), ngood + nbad - nsample
    mean = rounded_quotient((nsample, ngood), (total,))
    variance = rounded_quotient((nsample, ngood, nbad, left), (total, total, total - 1))
    terms = ngood, -1, nsample, -1, nbad - nsample + 1, 1
    return ratios(mean, variance, terms, minimum(ngood, nsample), maximum(nsample - nbad, 0))


def _chance(k: Int, ngood: Int, nbad: Int, nsample: Int) -> Real:
    law = prepare(ngood, nbad, nsample)
    urn, count = law.urn, f64(where(law.negated, law.base - k, k - law.base))
    return urn.probability(count, count - urn.rare / maximum(f64(ngood + nbad), 2.0) * urn.drawn)[
        0
    ].value


@sampler(
    {"ngood": COUNT, "nbad": COUNT, "nsample": COUNT},
    prepare=prepare,
    rules=(
        Rule(
            lambda ngood, nbad, nsample: ngood <= 2**63 - 1 - nbad,
            "ngood + nbad must be below 2**63",
        ),
        Rule(
            lambda ngood, nbad, nsample: nsample <= ngood + nbad, "nsample must be <= ngood + nbad"
        ),
        fits_int32(
            lambda ngood, nbad, nsample: (ngood < 2**31) | (nsample < 2**31), "ngood or nsample"
        ),
    ),
    specialise=Tabulated(_ratios, i64, i64, i64, chance=_chance),
    results=COUNTS,
    cost=50,
    inversion=Inversion.NONE,
)
def hypergeometric(source: Source, k: Hypergeometric) -> Attempt:
    return attempt(source, k)


@sampler(
    {"nsample": COUNT, "total": LAYOUT, "colors": Lookup("int64")},
    rules=(
        Rule(lambda nsample, total: nsample <= total, "nsample must be <= the total of colors"),
        fits_int32(lambda nsample, total: nsample < 2**31, "nsample"),
    ),
    results=COUNTS[:2],
    width=None,
    cost=80,
)
def multivariate_hypergeometric(
    source: Source, row: Row, nsample: Int, total: Int, colors: Table
) -> None:
    for j in range(row.width - 1):
        total -= colors[j]
        row[j] = count = settle(source, attempt, prepare(colors[j], total, nsample), blank=0)
        nsample -= count
    row[row.width - 1] = nsample
