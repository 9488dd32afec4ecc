"""Uniform floats and raw words."""

import math
from collections.abc import Callable

from ..constraints import HUGE, Parameter, Rule
from ..language import Real, Word, f64, fma, minimum, u64
from ..primitives import uniforms
from ..primitives.arithmetic import round_towards, step_towards
from ..primitives.source import Source
from ..spec import Inversion, Spec, sampler

# A bound that stays float64 whatever the working type. The rules catch infinities.
EXACT = Parameter(-math.inf, math.inf, "a number", "float64")


def _random(convert: Callable[[Word], Real]) -> Spec:
    @sampler(
        {}, name=f"random_{convert.__name__}", cost=1.5, single=True, inversion=Inversion.DIRECT
    )
    def draw(source: Source) -> Real:
        return convert(source.word())

    return draw


RANDOM = {
    "[0,1)": _random(uniforms.closed_open),
    "(0,1)": _random(uniforms.open_open),
    "(0,1]": _random(uniforms.open_closed),
    "[0,1]": _random(uniforms.closed_closed),
}


@sampler(
    {"low": EXACT, "high": EXACT},
    rules=(
        Rule(lambda low, high: abs(high - low) <= HUGE, "high - low must be finite", OverflowError),
        Rule(lambda low, high: low <= high, "low must be <= high"),
    ),
    cost=1.5,
    single=True,
    inversion=Inversion.DIRECT,
)
def uniform(source: Source, low: Real, high: Real) -> Real:
    return between(uniforms.closed_open(source.word()), low, high)


def between(u: Real, low: Real, high: Real) -> Real:
    """Map [0, 1) to [low, high), whose ends are float64. Rounding never leaves the interval."""
    real = u.kind
    first, last = round_towards(real, low, high), round_towards(real, step_towards(high, low), low)
    if real == f64:
        return minimum(fma(u, high - low, low), last)
    return minimum(fma(u + u, real((high - low) * 0.5), first), last)  # the width may overflow


@sampler({}, name="bytes", results=("uint64",), cost=1)
def words(source: Source) -> Word:
    return source.bits(u64)
