"""The normal quantile, in the form of Giles (2011), with coefficients of our own."""

from ..language import Real, scalar, sqrt
from .arithmetic import horner
from .coefficients import QUANTILE_CENTRE, QUANTILE_FAR, QUANTILE_TAIL
from .explog import log_normal


@scalar
def half_normal_quantile(p: Real, q: Real) -> Real:
    """The z with P(|Z| < z) = p, given also q = 1 - p, which is at least 2^-54."""
    bits = p.kind.bits
    w = -log_normal(q * (1 + p))
    ratio = horner(w - 3.125, QUANTILE_CENTRE[bits])
    if w > 6.25:
        root = sqrt(w)
        ratio = horner(root - 3.25, QUANTILE_TAIL[bits])
        if root > 4:
            ratio = horner(root - 5.125, QUANTILE_FAR[bits])
    return p * ratio
