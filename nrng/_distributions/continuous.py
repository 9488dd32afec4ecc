"""Tables from a density, a CDF or a quantile function."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nrng_kernels.constraints import FINITE

from .._arguments.arrays import to_host
from .._arguments.checks import checked, number
from .._arguments.errors import naming
from .base import Distribution, no_mass
from .fitting import curves
from .fitting.fit import along_x
from .fitting.functions import TOLERANCE, Floats, Function, OnArrays, interval
from .fitting.quadrature import Integral
from .table import DEFAULT_ERROR, Restriction, Table

LINE = (-math.inf, math.inf)


def _points(points: Any) -> list[float]:
    return np.ravel(to_host(np.asarray(checked("points", points, FINITE), float))).tolist()


def restriction(
    function: OnArrays, log: bool, points: Sequence[float], tolerance: float, log_total: float
) -> Restriction:
    """Truncation by integrating afresh, which is as accurate in a far tail as anywhere."""

    def restrict(low: float, high: float) -> tuple[Table, float]:
        try:
            table, log_mass = of_density(function, log, (low, high), points, tolerance)
        except ValueError as error:
            raise no_mass(low, high) if "zero everywhere" in str(error) else error from None
        return table, log_mass - log_total

    return restrict


def of_density(
    function: OnArrays,
    log: bool,
    support: Sequence[float],
    points: Sequence[float],
    tolerance: float,
) -> tuple[Table, float]:
    """The table, and the logarithm of the function's integral."""
    integral = Integral(function, log, support, points, tolerance)
    curve, log_total = along_x(function.name, integral.key, integral.edges), integral.log_total
    if not log and log_total - np.log(integral.scale) < -680:
        raise ValueError(
            f"{function.name} underflows on {support}; give its logarithm and log=True"
        )

    def density(x: Floats) -> Floats:
        return (
            np.exp(function(x) - log_total)
            if log
            else function(x) / math.exp(log_total / 2) / math.exp(log_total / 2)
        )

    restrict = restriction(function, log, points, tolerance, log_total)
    table = Table.fitted(
        curve, support, tolerance, integral.error, restrict=restrict, density=density
    )
    return table, log_total


def from_pdf(
    f: Function,
    support: ArrayLike = LINE,
    *,
    log: bool = False,
    points: ArrayLike = (),
    u_error: float = DEFAULT_ERROR,
) -> Distribution:
    """The distribution with a density proportional to `f`.

    Parameters
    ----------
    f : function of a number, or of an array
    support : (low, high), which may be infinite
    log : bool
        Whether `f` gives the logarithm. Use it for densities that underflow or overflow.
    points : numbers
        Places of narrow peaks, which no scan is sure to find, and of poles.
    u_error : float
        The largest |F(ppf(u)) - u| allowed, beyond the mass between two neighbouring floats.
    """
    with naming("from_pdf"), np.errstate(all="ignore"):
        options = (
            interval("support", support),
            _points(points),
            number("u_error", u_error, TOLERANCE),
        )
        return of_density(OnArrays("f", f), bool(log), *options)[0]


def from_cdf(
    F: Function,
    support: ArrayLike = LINE,
    *,
    sf: Function | None = None,
    points: ArrayLike = (),
    u_error: float = DEFAULT_ERROR,
) -> Distribution:
    """The distribution whose CDF is `F`, which may have jumps and flat stretches.

    `sf`, if given, is 1 - F computed without cancellation. It keeps the upper tail accurate where
    F rounds to 1. The other arguments are as for `from_pdf`.
    """
    with naming("from_cdf"), np.errstate(all="ignore"):
        ends, tolerance = interval("support", support), number("u_error", u_error, TOLERANCE)
        tails = OnArrays("F", F), None if sf is None else OnArrays("sf", sf)
        return Table.fitted(
            curves.of_cdf(*tails, ends, _points(points), tolerance), ends, tolerance
        )


def from_ppf(
    Q: Function, *, isf: Function | None = None, u_error: float = DEFAULT_ERROR
) -> Distribution:
    """The distribution whose quantile function is `Q`, on (0, 1).

    `isf`, if given, is Q(1 - u) computed without cancellation.
    """
    with naming("from_ppf"), np.errstate(all="ignore"):
        tolerance, ppf = number("u_error", u_error, TOLERANCE), OnArrays("Q", Q)
        curve = curves.of_ppf(ppf, None if isf is None else OnArrays("isf", isf), np.empty(0))
        return Table.fitted(curve, ppf(np.array([0.0, 1.0])), tolerance)
