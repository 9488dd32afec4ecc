"""The normal distribution between bounds, by rejection as in Robert (1995).

An interval that holds the bulk takes plain normal variates. Any other takes an exponential
proposal that is itself truncated, and so becomes uniform as the interval narrows. It measures from
the nearer bound, which keeps far tails accurate. More than half of all attempts are accepted.
"""

from typing import NamedTuple

from ..constraints import ANY, FINITE, HUGE, ORDERED_BOUNDS, POSITIVE
from ..language import Flag, Real, f32, fma, minimum, scalar, sqrt
from ..primitives.acceptance import exponential_exceeds
from ..primitives.arithmetic import confine
from ..primitives.explog import expm1, log1p
from ..primitives.source import Source
from ..spec import Attempt, Inversion, sampler

# Where the two proposals are accepted equally often, in standard units.
BULK_START, BULK_WIDTH = -0.47, 2.5
FLAT = 2.0**-53  # rate times width, below which the exponential is constant


class Constants(NamedTuple):
    low: Real
    high: Real
    bulk: Flag
    origin: Real  # loc, or the nearer bound
    step: Real  # the scale, signed to lead into the interval
    width: Real
    rate: Real
    peak: Real  # the distance from the bound at which the proposal touches the density
    mass: Real  # of the untruncated proposal, within the width


@scalar
def prepare(low: Real, high: Real, loc: Real, scale: Real) -> Constants:
    a, b, width = (low - loc) / scale, (high - loc) / scale, (high - low) / scale
    mirrored = a + b < 0
    start = minimum(-b if mirrored else a, HUGE)
    bulk = start < BULK_START and width > BULK_WIDTH
    peak = minimum(2 / (start + sqrt(fma(start, start, 4.0))), 0.5 * width)
    rate = start + peak
    origin = loc if bulk else high if mirrored else low
    step = -scale if mirrored else scale
    return Constants(low, high, bulk, origin, step, width, rate, peak, -expm1(-rate * width))


@scalar
def attempt(source: Source, k: Constants) -> Attempt:
    """Rounding may leave the value just outside the bounds."""
    if k.bulk:
        x = fma(source.normal(), k.step, k.origin)
        accepted = x >= k.low and x <= k.high
    else:
        u = source.uniform()
        y = u * k.width if abs(k.mass) < FLAT else -log1p(-u * k.mass) / k.rate
        x, bound = fma(y, k.step, k.origin), 0.5 * (y - k.peak) * (y - k.peak)
        accepted = exponential_exceeds(source, lambda: bound, lambda: f32(bound))
    return Attempt(x, accepted)


@sampler(
    {"low": ANY, "high": ANY, "loc": FINITE, "scale": POSITIVE},
    prepare=prepare,
    rules=(ORDERED_BOUNDS,),
    cost=10,
    inversion=Inversion.NONE,
)
def truncated_normal(source: Source, k: Constants) -> Attempt:
    x, accepted = attempt(source, k)
    return Attempt(confine(source.result, x, k.low, k.high), accepted)
