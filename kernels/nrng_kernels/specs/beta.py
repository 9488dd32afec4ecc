"""Beta: one gamma variate's share of two. Tiny shapes are compared in logarithms."""

from ..constraints import NORMAL_FLOAT32, POSITIVE
from ..language import Real, minimum
from ..primitives.explog import exp
from ..primitives.source import Source
from ..spec import Attempt, Inversion, Minority, in_float32, sampler
from . import gamma


@sampler(
    {"a": POSITIVE, "b": POSITIVE},
    prepare=lambda a, b: (gamma.prepare(a), gamma.prepare(b)),
    cost=17,
    minority=Minority(lambda a, b: minimum(a, b) < 1, gamma.BOOSTED_SHARE),
    inversion=Inversion.NONE,
)
def beta(source: Source, k: tuple[gamma.Gamma, gamma.Gamma]) -> Attempt:
    # The two are independent, so they may be rejected together.
    (x, x_debt), x_accepted = gamma.with_debt(source, k[0])
    (y, y_debt), y_accepted = gamma.with_debt(source, k[1])
    if minimum(k[0].shape, k[1].shape) < 1:
        factor: Real = exp(-abs(x_debt - y_debt) * gamma.DEBT_UNIT)
        x, y = (x * factor, y) if x_debt > y_debt else (x, y * factor)
    smaller = 0.5 * minimum(x, y) / (0.5 * x + 0.5 * y)  # the sum may overflow
    return Attempt(smaller if x < y else 1 - smaller, x_accepted & y_accepted)


METHODS = {"float64": beta, "float32": in_float32(beta, a=NORMAL_FLOAT32, b=NORMAL_FLOAT32)}
