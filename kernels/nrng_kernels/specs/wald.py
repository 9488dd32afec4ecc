"""Wald, or inverse Gaussian: Michael, Schucany and Haas (1976), without the cancelling root."""

from ..constraints import POSITIVE
from ..language import Real, fma, minimum, sqrt
from ..primitives.source import Source
from ..spec import Inversion, sampler

LEVY = 1e17  # beyond this the smaller root is scale / z^2 to the last bit, and y^2 may overflow


@sampler({"mean": POSITIVE, "scale": POSITIVE}, cost=7, inversion=Inversion.NONE)
def wald(source: Source, mean: Real, scale: Real) -> Real:
    z = source.normal()
    y = z * z * minimum(0.5 * (mean / scale), 1e300)
    ratio = 1 + y + sqrt(y * (y + 2))  # the roots are mean / ratio and mean * ratio
    smaller = (scale if y > LEVY else mean) / (z * z if y > LEVY else ratio)
    u = source.uniform()
    return smaller if fma(u, ratio, u) <= ratio else mean * ratio
