"""Student's t: Bailey (1994), with the angle drawn directly, so that nothing is rejected."""

import math

from ..constraints import NORMAL_FLOAT32, SMALLEST, Parameter
from ..language import Real, minimum, sqrt
from ..primitives.explog import expm1
from ..primitives.source import Source
from ..primitives.trig import circle_point
from ..spec import Inversion, in_float32, sampler

DEGREES = Parameter(SMALLEST, math.inf, "> 0")
NORMAL_DF = 1e30  # from here on the distribution is normal to the last bit
# By the bits of the working float: the df from which it is treated as normal, and a number near where
# exp overflows, whose root goes on twice as far.
LIMITS = {64: (NORMAL_DF, 700), 32: (1e15, 64)}


@sampler({"df": DEGREES}, cost=7, inversion=Inversion.NONE)
def standard_t(source: Source, df: Real) -> Real:
    normal_df, overflow = LIMITS[source.real.bits]
    df = minimum(df, normal_df)
    y = 2 * source.exponential() / df
    grown = expm1(0.5 * y if y > overflow else y)
    radius = sqrt(df * (1.0 if y > overflow else grown)) * (grown if y > overflow else 1.0)
    return circle_point(source.word(), radius)[0]


_SINGLE_DEGREES = Parameter(NORMAL_FLOAT32.low, math.inf, ">= 2**-126, for method='float32'")
METHODS = {"float64": standard_t, "float32": in_float32(standard_t, df=_SINGLE_DEGREES)}
