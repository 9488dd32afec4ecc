"""Student's t: Bailey (1994), with the angle drawn directly, so that nothing is rejected."""

import math

from ..constraints import SMALLEST, Parameter
from ..language import Real, minimum, sqrt
from ..primitives.explog import expm1
from ..primitives.source import Source
from ..primitives.trig import circle_point
from ..spec import sampler

DEGREES = Parameter(SMALLEST, math.inf, "> 0")
NORMAL_DF = 1e30  # from here on the distribution is normal to the last bit
OVERFLOW = 700  # near where exp overflows; its root goes on twice as far


@sampler({"df": DEGREES}, cost=7)
def standard_t(source: Source, df: Real) -> Real:
    df = minimum(df, NORMAL_DF)
    y = 2 * source.exponential() / df
    grown = expm1(0.5 * y if y > OVERFLOW else y)
    radius = sqrt(df * (1.0 if y > OVERFLOW else grown)) * (grown if y > OVERFLOW else 1.0)
    return circle_point(source.word(), radius)[0]
