"""Tables from a density, a CDF or a quantile function."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nrng_kernels.constraints import FINITE

from ..._arguments.arrays import to_host
from ..._arguments.checks import checked, number
from ..._arguments.errors import naming
from ..._public import public
from ..base import Distribution
from ..fitting import curves
from ..fitting.faults import (
    Inaccurate,
    InvalidValue,
    NoMass,
    NotIntegrable,
    SetupError,
    no_mass,
)
from ..fitting.fit import along_x
from ..fitting.functions import TOLERANCE, Floats, Function, OnArrays, interval, spread, verified
from ..fitting.mending import mended
from ..fitting.quadrature import Integral
from ..fitting.search import searched_integral
from .quantile_table import DEFAULT_ERROR, TYPICAL, QuantileTable, Restriction

LINE = (-math.inf, math.inf)
LOG_UNDERFLOW = -680  # of a typical density: its tails would be subnormal
RETREATS = 0, 3, 6  # see `mended`
WORST_MENDED = 1e-6


def points_of(points: Any) -> list[float]:
    return np.ravel(to_host(np.asarray(checked("points", points, FINITE), float))).tolist()


def restriction(
    function: OnArrays, log: bool, points: Sequence[float], tolerance: float, log_total: float
) -> Restriction:
    """Truncation by integrating afresh, which is as accurate in a far tail as anywhere."""

    def restrict(low: float, high: float) -> tuple[QuantileTable, float]:
        function.require_unchanged()
        try:
            table, log_mass = of_density(function, log, (low, high), points, tolerance)
        except Underflow as error:
            raise NoMass(str(error), error.log_most - log_total) from None
        except NoMass:  # a density that is 0 there may have underflowed
            raise no_mass(low, high, -math.inf if log else LOG_UNDERFLOW - log_total) from None
        return table, log_mass - log_total

    return restrict


class Underflow(NoMass):
    """The density is so small that it has lost its precision."""


def of_integral(integral: Integral) -> QuantileTable:
    curve = along_x(integral.density.function.name, integral.grade, integral.edges)
    floor = integral.error if integral.relative == np.inf else 0.0
    return QuantileTable.fitted(
        curve, integral.support, integral.tolerance, integral.error, floors=(floor, floor)
    )


def _tabulated(
    function: OnArrays,
    log: bool,
    support: Sequence[float],
    points: Sequence[float],
    tolerance: float,
) -> tuple[QuantileTable, float]:
    integral = searched_integral(function, log, support, points, tolerance)
    if not log and integral.log_total - np.log(integral.scale) < LOG_UNDERFLOW:
        message = f"{function.name} underflows on {support}; give its logarithm and log=True"
        raise Underflow(message, integral.log_total)
    return of_integral(integral), integral.log_total


def _tabulated_or_mended(
    function: OnArrays,
    log: bool,
    support: Sequence[float],
    points: Sequence[float],
    tolerance: float,
) -> tuple[QuantileTable, float]:
    try:
        return _tabulated(function, log, support, points, tolerance)
    except (Inaccurate, InvalidValue, NotIntegrable):
        # The mending's own error is measured. It may exceed the default tolerance, and no other.
        allowed = max(tolerance, WORST_MENDED) if tolerance == DEFAULT_ERROR else tolerance / 2
        for retreat in RETREATS:
            with contextlib.suppress(SetupError):
                if (mending := mended(function, log, support, points, retreat)) is None:
                    break
                table, log_total = _tabulated(mending[0], log, support, points, tolerance)
                if (error := float(np.exp(mending[1] - log_total))) > allowed:
                    break
                table._set(pieces_error=table.pieces_error + error)
                return table, log_total
        raise


def of_density(
    function: OnArrays,
    log: bool,
    support: Sequence[float],
    points: Sequence[float],
    tolerance: float,
) -> tuple[QuantileTable, float]:
    """The table, and the logarithm of the function's integral."""
    table, log_total = verified(
        [function],
        lambda: _tabulated_or_mended(function, log, support, points, tolerance),
        lambda built: built[0].typical(),
    )
    function.seal(table.landmarks())

    def density(x: Floats) -> Floats:
        function.require_unchanged()
        if log:
            return np.exp(function(x) - log_total)
        return function(x) / math.exp(log_total / 2) / math.exp(log_total / 2)

    table._set(_restrict=restriction(function, log, points, tolerance, log_total), _exact=density)
    return table, log_total


@public
def from_pdf(
    f: Function,
    support: ArrayLike = LINE,
    *,
    log: bool = False,
    points: ArrayLike = (),
    u_error: float = DEFAULT_ERROR,
) -> Distribution[float]:
    """Make the distribution whose density is proportional to `f`.

    Parameters
    ----------
    f : function
        It maps a number to a density of at least 0. Set-up is quicker if it also takes arrays.
    support : (low, high)
        The interval outside which the density is 0. Either end may be infinite.
    log : bool
        Whether `f` gives the logarithm. Use that for densities that underflow or overflow.
    points : sequence of numbers
        The places of poles, and of narrow peaks, which no scan is sure to find.
    u_error : float
        The largest error |F(ppf(u)) - u| allowed in the CDF, from 1e-14 to 1e-2. The mass between
        two neighbouring floats comes on top.

    Returns
    -------
    Distribution
        A table of the quantile function, with the measured `u_error`.

    Examples
    --------
    >>> d = nrng.from_pdf(lambda r: r**2 * np.exp(-r), (0, np.inf))
    >>> nrng.default_rng(1).sample(d, 3).round(3)
    array([3.68 , 4.524, 2.694])
    """
    with naming("from_pdf"), np.errstate(all="ignore"):
        options = (
            interval("support", support),
            points_of(points),
            number("u_error", u_error, TOLERANCE),
        )
        return of_density(OnArrays("f", f), bool(log), *options)[0]


@public
def from_cdf(
    F: Function,
    support: ArrayLike = LINE,
    *,
    sf: Function | None = None,
    points: ArrayLike = (),
    u_error: float = DEFAULT_ERROR,
) -> Distribution[float]:
    """Make the distribution whose cumulative distribution function is `F`.

    Parameters
    ----------
    F : function
        It rises from 0 to 1, and may have jumps and flat stretches. If it starts above 0 at the
        lower end of the support, that is an atom.
    support : (low, high)
        The interval that holds all the mass. Either end may be infinite.
    sf : function, optional
        1 - F, computed without cancellation. It keeps the upper tail accurate where F rounds to 1.
    points : sequence of numbers
        The places of jumps and of steep rises, if you know them.
    u_error : float
        The largest error |F(ppf(u)) - u| allowed in the CDF, from 1e-14 to 1e-2. The mass between
        two neighbouring floats comes on top.

    Returns
    -------
    Distribution
        A table of the quantile function, with the measured `u_error`.

    Examples
    --------
    >>> d = nrng.from_cdf(lambda x: x**2, (0, 1))
    >>> print(round(d.ppf(0.25), 6))
    0.5
    """
    with naming("from_cdf"), np.errstate(all="ignore"):
        ends, tolerance = interval("support", support), number("u_error", u_error, TOLERANCE)
        tails = OnArrays("F", F), None if sf is None else OnArrays("sf", sf)
        anchors = points_of(points)

        def build() -> QuantileTable:
            return QuantileTable.fitted(
                curves.of_cdf(*tails, ends, anchors, tolerance), ends, tolerance
            )

        return verified([tail for tail in tails if tail], build, QuantileTable.typical)


@public
def from_ppf(
    Q: Function, *, isf: Function | None = None, u_error: float = DEFAULT_ERROR
) -> Distribution[float]:
    """Make the distribution whose quantile function is `Q`.

    Parameters
    ----------
    Q : function
        It maps a probability between 0 and 1 to a number, and never falls.
    isf : function, optional
        Q(1 - u), computed without cancellation. It keeps the upper tail accurate.
    u_error : float
        The largest error |F(ppf(u)) - u| allowed in the CDF, from 1e-14 to 1e-2. The mass between
        two neighbouring floats comes on top.

    Returns
    -------
    Distribution
        A table of the quantile function, with the measured `u_error`.

    Examples
    --------
    >>> d = nrng.from_ppf(lambda u: -np.log1p(-u), isf=lambda u: -np.log(u))
    >>> print(round(d.cdf(1), 6))
    0.632121
    """
    with naming("from_ppf"), np.errstate(all="ignore"):
        tolerance, ppf = number("u_error", u_error, TOLERANCE), OnArrays("Q", Q)
        upper = None if isf is None else OnArrays("isf", isf)

        def build() -> QuantileTable:
            curve = curves.of_ppf(ppf, upper, np.empty(0))
            return QuantileTable.fitted(curve, ppf(np.array([0.0, 1.0])), tolerance)

        return verified([f for f in (ppf, upper) if f], build, lambda _: [spread(TYPICAL)])
