"""The standard normal's tail, with full relative accuracy however far out."""

import math

from ..language import Real, fma, minimum, where
from .arithmetic import horner
from .coefficients import ERFC
from .explog import exp

# The fit of exp(x^2) erfc(x) is in (x - centre) / (x + centre): Shepherd and Laframboise (1981).
ERFC_CENTRE, ERFC_FITTED_TO = 4.0, 28.0
ASYMPTOTIC = (1, -1, 3, -15, 105, -945, 10395)  # of z times Mills' ratio, in powers of 1 / z^2
SQRT_HALF, SQRT_HALF_PI = math.sqrt(0.5), math.sqrt(math.pi / 2)


def scaled_erfc(x: Real) -> Real:
    """exp(x^2) erfc(x), for x from 0 to ERFC_FITTED_TO."""
    return horner((x - ERFC_CENTRE) / (x + ERFC_CENTRE), ERFC[64]) / fma(x, 2.0, 1.0)


def mills_ratio(z: Real) -> Real:
    """P(Z > z) over the density at z, for z >= 0. It is 0 at infinity."""
    x, inverse = z * SQRT_HALF, 1 / z
    far = inverse * horner(inverse * inverse, [float(c) for c in ASYMPTOTIC])
    return where(x < ERFC_FITTED_TO, SQRT_HALF_PI * scaled_erfc(x), far)


def upper_tail(z: Real) -> Real:
    """P(Z > z), for z >= 0. Its relative error is about z^2 roundings."""
    return 0.5 * scaled_erfc(minimum(z * SQRT_HALF, ERFC_FITTED_TO)) * exp(-0.5 * z * z)
