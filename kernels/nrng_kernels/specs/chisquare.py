"""Chi-square, F and their noncentral forms, from gamma variates."""

from ..constraints import NON_NEGATIVE, POSITIVE, SMALLEST
from ..language import Real, fma, maximum, minimum, scalar, sqrt
from ..primitives.explog import exp, log
from ..primitives.source import Source
from ..spec import Attempt, Inversion, sampler
from . import gamma
from .gamma import DEBT_UNIT, Gamma


def half(df: Real) -> Gamma:
    """The gamma of half a chi-square."""
    return gamma.prepare(maximum(0.5 * df, SMALLEST))


@sampler({"df": POSITIVE}, prepare=half, cost=8, single=True, inversion=Inversion.NONE)
def chisquare(source: Source, k: Gamma) -> Attempt:
    return gamma.attempt(source, k, source.real(2))


def _noncentral_part(source: Source, nonc: Real) -> Real:
    """A noncentral chi-square of 0 degrees of freedom, which adds to a central one of any.

    It is a Poisson mixture. Conditioning on the first arrival of the Poisson process leaves either
    nothing, or 2 degrees of freedom with the noncentrality that remains; so no count is drawn.
    """
    remaining = nonc - 2 * source.exponential()
    shifted, other = source.normal() + sqrt(maximum(remaining, 0.0)), source.normal()
    return fma(shifted, shifted, other * other) * source.real(remaining > 0)


@sampler(
    {"df": POSITIVE, "nonc": NON_NEGATIVE},
    prepare=lambda df, nonc: (df, nonc, half(df - df.kind(df >= 1))),
    cost=11,
    inversion=Inversion.NONE,
)
def noncentral_chisquare(source: Source, k: tuple[Real, Real, Gamma]) -> Attempt:
    df, nonc, central = k
    x, accepted = gamma.attempt(source, central, source.real(2))
    if df >= 1:
        shifted = source.normal() + sqrt(nonc)
        return Attempt(fma(shifted, shifted, x), accepted)
    return Attempt(x + _noncentral_part(source, nonc), accepted)


@scalar
def _ratio(source: Source, x: Real, x_debt: Real, top: Gamma, bottom: Gamma) -> Attempt:
    """x over its shape, divided by a new gamma variate over its own."""
    (y, y_debt), accepted = gamma.with_debt(source, bottom)
    ratio = x / top.shape * (bottom.shape / y)
    if minimum(top.shape, bottom.shape) < 1:
        # Any one factor may be out of range. Shapes of 1 and more go with their variates.
        a, b = minimum(top.shape, 1.0), minimum(bottom.shape, 1.0)
        tame = x / maximum(top.shape, 1.0) * (maximum(bottom.shape, 1.0) / y)
        ratio = exp(fma(y_debt - x_debt, DEBT_UNIT, log(b) - log(a) + log(tame)))
    return Attempt(ratio, accepted)


@sampler(
    {"dfnum": POSITIVE, "dfden": POSITIVE},
    prepare=lambda *df: tuple(map(half, df)),
    cost=17,
    inversion=Inversion.NONE,
)
def f(source: Source, k: tuple[Gamma, Gamma]) -> Attempt:
    (x, debt), first = gamma.with_debt(source, k[0])
    ratio, second = _ratio(source, x, debt, *k)
    return Attempt(ratio, first & second)


@sampler(
    {"dfnum": POSITIVE, "dfden": POSITIVE, "nonc": NON_NEGATIVE},
    prepare=lambda dfnum, dfden, nonc: (half(dfnum), half(dfden), nonc),
    cost=27,
    inversion=Inversion.NONE,
)
def noncentral_f(source: Source, k: tuple[Gamma, Gamma, Real]) -> Attempt:
    top, bottom, nonc = k
    (x, debt), first = gamma.with_debt(source, top)
    extra = 0.5 * _noncentral_part(source, nonc)
    if top.shape < 1 and extra > 0:
        x, debt = x * exp(-debt * DEBT_UNIT), 0.0
    ratio, second = _ratio(source, x + extra, debt, top, bottom)
    return Attempt(ratio, first & second)
