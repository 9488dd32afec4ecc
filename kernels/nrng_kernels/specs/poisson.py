"""Poisson, and the negative binomial, which is Poisson with a gamma mean."""

import math
from typing import NamedTuple

from ..constraints import POSITIVE, SMALLEST, Parameter, Rule, fits_int32
from ..language import Int, Real, f64, minimum, scalar
from ..primitives.arithmetic import saturate
from ..primitives.coefficients import STIRLING_ERROR
from ..primitives.explog import exp, log, log1p_minus
from ..primitives.source import Source
from ..spec import COUNTS, Attempt, Inversion, Minority, sampler, settle
from ..tables.counts import Ratios, ratios
from . import gamma
from .alias import Tabulated
from .counting import (
    SEARCH_BELOW,
    SEARCHING_SHARE,
    Hat,
    Rough,
    hat,
    poisson_term,
    rough_term,
    search,
    stirling_error,
    under_hat,
)

LARGEST_MEAN = 2.0**63 - 10 * math.sqrt(2.0**63)  # ten deviations short of overflow, as in NumPy
MEAN = Parameter(0.0, LARGEST_MEAN, f"in [0, {LARGEST_MEAN:.4g}]")
STIRLING_SHIFT = len(STIRLING_ERROR)
LOG_TAU = 1.8378770664093456
SUCCESS = Parameter(SMALLEST, 1.0, "in (0, 1]")


class Poisson(NamedTuple):
    mean: Real
    first: Real
    hat: Hat


@scalar
def prepare(lam: Real) -> Poisson:
    first, cover = 0.0, Hat(*[0.0] * 6)
    if lam < SEARCH_BELOW:
        first = exp(-lam)
    else:
        cover = hat(lam, lam)
    return Poisson(lam, first, cover)


@scalar
def attempt(source: Source, k: Poisson) -> Attempt:
    if k.mean < SEARCH_BELOW:
        return search(source, k.first, lambda i: k.mean, lambda i: i + 1)
    rough = Rough(rough_term, k.mean, math.inf)
    return under_hat(
        source, k.hat, lambda count, excess: (poisson_term(count, excess), True), rough
    )


def _ratios(lam: Real) -> Ratios:
    return ratios(lam, lam, (lam, 0, 1, 0, 1, 0))


def _chance(k: Int, lam: Real) -> Real:
    return poisson_term(f64(k), f64(k) - lam).value


@sampler(
    {"lam": MEAN},
    prepare=prepare,
    rules=(fits_int32(lambda lam: lam + 10 * lam**0.5 < 2**31, "lam + 10 sqrt(lam)"),),
    specialise=Tabulated(_ratios, f64, chance=_chance),
    results=COUNTS,
    cost=14,
    minority=Minority(lambda lam: lam < SEARCH_BELOW, SEARCHING_SHARE),
    inversion=Inversion.DIRECT,
)
def poisson(source: Source, k: Poisson) -> Attempt:
    return attempt(source, k)


def _negative_binomial_ratios(n: Real, p: Real) -> Ratios:
    odds = (1 - p) / p
    return ratios(n * odds, n * odds / p, (n, 1, 1 - p, 0, 1, 0), tail=45 * odds)


@scalar
def _log_term(x: Real, excess: Real) -> Real:
    """The logarithm of `poisson_term` for any x > 0. A small x is shifted into Stirling's range."""
    y, shifted = x, x * log1p_minus(-excess / x)
    if x < STIRLING_SHIFT:
        y, rising = x + STIRLING_SHIFT, math.prod(map(x.__add__, range(1, STIRLING_SHIFT + 1)))
        shifted += x * log(x) - y * log(y) + STIRLING_SHIFT + log(rising)
    return shifted - stirling_error(y) - 0.5 * (log(y) + LOG_TAU)


@scalar
def _negative_binomial_chance(k: Int, n: Real, p: Real) -> Real:
    """n / (n + k) times the binomial probability of n successes in n + k trials."""
    if k == 0:
        return exp(n * log(p))
    failures, excess = f64(k), f64(k) * p - n * (1 - p)
    exponent = _log_term(n, -excess) + _log_term(failures, excess) - _log_term(n + failures, f64(0))
    return exp(exponent) * (n / (n + failures))


@sampler(
    {"n": POSITIVE, "p": SUCCESS},
    prepare=lambda n, p: (gamma.prepare(n), (1 - p) / p),
    rules=(
        Rule(
            lambda n, p: (1 - p) / p * (n + 10 * n**0.5) <= LARGEST_MEAN,
            "n is too large or p too small for the result to fit in int64",
        ),
    ),
    specialise=Tabulated(_negative_binomial_ratios, f64, f64, chance=_negative_binomial_chance),
    results=COUNTS,
    cost=40,
    inversion=Inversion.NONE,
)
def negative_binomial(source: Source, k: tuple[gamma.Gamma, Real]) -> Attempt:
    # The count's rejections must not redraw the mean, as their rate depends on it.
    mean, accepted = gamma.attempt(source, *k)
    mean = minimum(mean, LARGEST_MEAN) if accepted else 0.0
    count = settle(source, attempt, prepare(mean), blank=0)
    return Attempt(saturate(source.result, 2**63 - 1 if mean == LARGEST_MEAN else count), accepted)
