"""Tables from histograms and tabulated points. They give the same bits on every machine."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nrng_kernels.constraints import FINITE, NON_NEGATIVE, Parameter

from .._arguments.arrays import to_host
from .._arguments.checks import satisfying
from .._arguments.conversion import float_array
from .._arguments.errors import naming, warn
from .base import Distribution
from .fitting.faults import Inaccurate
from .fitting.fit import along_x
from .fitting.functions import Floats
from .interpolant import Interpolant
from .table import DEFAULT_ERROR, Table

MOST_POINTS = 2**20
EVEN = 1e-5  # the relative difference that rounding may make, also in float32


def column(name: str, given: Any, parameter: Parameter, most: int = MOST_POINTS) -> Floats:
    array = float_array(name, given)
    if array.ndim != 1 or not 0 < array.size <= most:
        raise ValueError(f"{name} must be a list of 1 to {most:,} numbers, got shape {array.shape}")
    return satisfying(name, to_host(array), parameter)


def _ordered(name: str, x: Floats) -> Floats:
    if (falls := x[1:] < x[:-1]).any():
        raise ValueError(f"{name} must not decrease, but does at index {falls.argmax() + 1}")
    if not np.isfinite(x[-1] - x[0]):
        raise ValueError(f"{name} must span a finite range")
    return x


def _piecewise(name: str, x: Floats, mass: Floats, tilt: Floats) -> Table:
    """In each interval the density is in proportion to 1 + tilt t, for t from -1 to 1."""
    if not mass.max(initial=0) > 0:
        raise ValueError(f"{name} gives no mass: it is zero everywhere")
    mass = mass / mass.max()
    mass /= np.cumsum(mass)[-1]
    below, above = np.append(0, np.cumsum(mass)), np.append(np.cumsum(mass[::-1])[::-1], 0)

    def key(at: Floats, upper: Floats) -> Floats:
        i = np.clip(np.searchsorted(x, at, "right") - 1, 0, len(mass) - 1)
        width = x[i + 1] - x[i]
        t = np.where(at >= x[i + 1], 1, np.where(at < x[i], 0, (at - x[i]) / width))
        rest = np.where((t > 0) & (t < 1), (x[i + 1] - at) / width, 1 - t)
        lower = below[i] + mass[i] * t * (1 - tilt[i] * rest)
        return np.where(upper, -above[i + 1] - mass[i] * rest * (1 + tilt[i] * t), lower)

    atoms = np.nextafter(x[1:][x[1:] == x[:-1]], -np.inf)
    curve = along_x(name, key, np.unique(np.append(x, atoms)))
    return Table.fitted(curve, (x[0], x[-1]), DEFAULT_ERROR)


def from_histogram(
    counts: ArrayLike, edges: ArrayLike, *, density: bool | None = None
) -> Distribution:
    """Uniform within each bin, for `counts` and `edges` as `numpy.histogram` returns them.

    Counts are masses, or with `density=True` heights. That matters if the bins differ in width, so
    there is a warning if they do, the counts look like heights, and `density` is not given.
    """
    with naming("from_histogram"), np.errstate(all="ignore"):
        mass = column("counts", counts, NON_NEGATIVE)
        x = _ordered("edges", column("edges", edges, FINITE, MOST_POINTS + 1))
        if len(x) != len(mass) + 1:
            raise ValueError(
                f"edges must have one more entry than the {len(mass)} counts, got {len(x)}"
            )
        widths = np.diff(x)
        uneven = np.ptp(widths) > EVEN * widths.max()
        if density is None and uneven and abs(mass @ widths - 1) < EVEN:
            warn(
                "from_histogram: counts are taken as masses, but they integrate to 1 over uneven "
                "bins, as heights do; pass density=True if they are heights, or density=False",
                UserWarning,
            )
        mass = mass / (mass.max() or 1) * widths if density else mass
        return _piecewise("counts", x, mass, np.zeros(len(mass)))


def from_table(
    x: ArrayLike, pdf: ArrayLike | None = None, cdf: ArrayLike | None = None
) -> Distribution:
    """Linear interpolation of a density or a CDF, given at the points `x`. Neither need be normalised.

    A repeated x makes a jump. A CDF that starts above 0 has an atom at the first point.
    """
    with naming("from_table"), np.errstate(all="ignore"):
        if (pdf is None) == (cdf is None):
            raise ValueError("give exactly one of pdf and cdf")
        name, given = ("cdf", cdf) if pdf is None else ("pdf", pdf)
        at, y = _ordered("x", column("x", x, FINITE)), column(name, given, NON_NEGATIVE)
        if len(y) != len(at) or len(at) < 2:
            raise ValueError(
                f"x and {name} must have the same length, of 2 or more; got {len(at)} and {len(y)}"
            )
        if pdf is None:
            mass = np.diff(_ordered("cdf", y), prepend=0)
            return _piecewise(name, np.append(at[0], at), mass, np.zeros(len(y)))
        y = y / (y.max() or 1)
        sums = y[1:] + y[:-1]
        tilt = np.diff(y) / np.where(sums > 0, sums, 1)
        try:
            return _piecewise(name, at, sums * np.diff(at), tilt)
        except Inaccurate:  # measured data would need many pieces for each point
            return Interpolant(at, y)
