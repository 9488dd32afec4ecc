"""Beta: one gamma variate's share of two. Tiny shapes are compared in logarithms."""

from ..constraints import NORMAL_FLOAT32, POSITIVE
from ..language import Real, fma, minimum, scalar
from ..primitives.explog import exp
from ..primitives.source import Source
from ..spec import Attempt, Inversion, Minority, in_float32, sampler
from . import gamma

Shapes = tuple[gamma.Gamma, gamma.Gamma]
SMALL_SHAPES = (
    1.25  # up to this sum, Joehnk's method accepts over 70% of attempts, and is the faster
)


@sampler(
    {"a": POSITIVE, "b": POSITIVE},
    prepare=lambda a, b: (gamma.prepare(a), gamma.prepare(b)),
    cost=17,
    minority=Minority(lambda a, b: minimum(a, b) < 1, gamma.BOOSTED_SHARE),
    inversion=Inversion.NONE,
)
def beta(source: Source, k: Shapes) -> Attempt:
    return _from_gammas(source, k)


@scalar
def _from_gammas(source: Source, k: Shapes) -> Attempt:
    # The two are independent, so they may be rejected together.
    (x, x_debt), x_accepted = gamma.with_debt(source, k[0])
    (y, y_debt), y_accepted = gamma.with_debt(source, k[1])
    if minimum(k[0].shape, k[1].shape) < 1:
        factor: Real = exp(-abs(x_debt - y_debt) * gamma.DEBT_UNIT)
        x, y = (x * factor, y) if x_debt > y_debt else (x, y * factor)
    smaller = 0.5 * minimum(x, y) / (0.5 * x + 0.5 * y)  # the sum may overflow
    return Attempt(smaller if x < y else 1 - smaller, x_accepted & y_accepted)


@scalar
def with_small_shapes(source: Source, k: Shapes) -> Attempt:
    """Edition 2 takes Joehnk (1964) where it can: two powers of uniforms, with a sum below 1."""
    if k[0].shape + k[1].shape > SMALL_SHAPES:
        return _from_gammas(source, k)
    x_debt, y_debt = (source.exponential() * ((1 / gamma.DEBT_UNIT) / own.shape) for own in k)
    ratio = exp(-abs(x_debt - y_debt) * gamma.DEBT_UNIT)  # of the smaller power to the larger
    larger, smaller = exp(-minimum(x_debt, y_debt) * gamma.DEBT_UNIT), ratio / (1 + ratio)
    return Attempt(smaller if x_debt > y_debt else 1 - smaller, fma(larger, ratio, larger) <= 1)


METHODS = {"float64": beta, "float32": in_float32(beta, a=NORMAL_FLOAT32, b=NORMAL_FLOAT32)}
