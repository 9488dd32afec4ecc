"""The test that most rejection samplers end in, decided in float32 wherever that is certain."""

from collections.abc import Callable

from ..language import Flag, Real, f32, f64, fma, i32, scalar, u32
from .explog import log_normal
from .source import Source

MARGIN = 2.0**-12  # an estimate is within half of this, for any bound up to 11
COARSE = 2**16  # below this, 31 bits do not place a uniform's logarithm well within the margin


@scalar
def exponential_exceeds(
    source: Source, exact: Callable[[], Real], estimate: Callable[[], Real], ceiling: Real = None
) -> Flag:
    """True with probability exp(-bound), to the full precision of float64.

    `exact` gives the bound and `estimate` a float32 near it, or above 10.5 if the bound is above
    11. The first is needed once in 3,000 times. A cheap `ceiling` saves time in scalar code.
    """
    if source.real == f32:
        return source.exponential() > exact()
    k = i32(source.bits(u32) >> 1)
    u = fma(f32(k), 2.0**-31, 2.0**-32)
    squeezes = ceiling is not None and (source.serial or k.lanes == 1)
    if squeezes and f64(u) < (1 - MARGIN) - ceiling:
        return True
    lead = -log_normal(u) - estimate()
    exceeds = lead > 0
    if abs(lead) < MARGIN or k < COARSE:
        exceeds = -log_normal((f64(k) + source.stateless_uniform()) * 2.0**-31) > exact()
    return exceeds
