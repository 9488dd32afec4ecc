"""Tables from histograms and tabulated points.

They give the same bits on every machine, but for log-log interpolation, which takes NumPy's logarithms.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nrng_kernels.constraints import FINITE, HUGE, NON_NEGATIVE, SMALLEST, Parameter

from ..._arguments.arrays import to_host
from ..._arguments.checks import satisfying
from ..._arguments.conversion import float_array, one_of
from ..._arguments.errors import naming, warn
from ..._public import public
from ..base import Distribution
from ..fitting.faults import Inaccurate
from ..fitting.fit import along_x
from ..fitting.functions import Floats
from .noisy_points import Interpolant
from .quantile_table import DEFAULT_ERROR, QuantileTable

MOST_POINTS = 2**20
EVEN = 1e-5  # the relative difference that rounding may make, also in float32
ON_A_LOG_AXIS = Parameter(SMALLEST, HUGE, "> 0 and finite, for interpolation='loglog'")
LEAST_GROWTH = 2.0**-60  # stands for none, at which a power law's formulas are 0 / 0
# Given intervals, points in them and their masses: the mass below each point, and that above.
Split = Callable[[Floats, Floats, Floats], tuple[Floats, Floats]]


def column(name: str, given: Any, parameter: Parameter, most: int = MOST_POINTS) -> Floats:
    array = float_array(name, given)
    if array.ndim != 1 or not 0 < array.size <= most:
        raise ValueError(f"{name} must be a list of 1 to {most:,} numbers, got shape {array.shape}")
    return satisfying(name, to_host(array), parameter)


def _require_finite_span(name: str, x: Floats) -> None:
    if not np.isfinite(x.max() - x.min()):
        raise ValueError(f"{name} must span a finite range")


def direction_of(name: str, edges: Floats) -> int:
    """1 if the edges ascend, and -1 if they descend."""
    direction = 1 if edges[0] <= edges[-1] else -1
    if (turns := np.diff(edges) * direction < 0).any():
        raise ValueError(f"{name} must ascend or descend, but turns at index {turns.argmax() + 1}")
    _require_finite_span(name, edges)
    return direction


def _rows_in_order(x: Floats, name: str, y: Floats) -> Floats:
    """The rows by ascending x. Only if they are in order already can a repeated x make a jump."""
    rows = np.arange(len(x))
    for ordered in rows, rows[::-1]:
        if (np.diff(x[ordered]) >= 0).all():
            return ordered
    rows = np.argsort(x, kind="stable")
    repeats = np.diff(x[rows]) == 0
    if (conflicts := repeats & (np.diff(y[rows]) != 0)).any():
        first, second = rows[conflicts.argmax() :][:2]
        raise ValueError(
            f"x is {x[first]} in rows {first} and {second}, where {name} is {y[first]} and {y[second]}; "
            "a repeated x makes a jump only if x is sorted"
        )
    return rows[np.append(True, ~repeats)]


def _linear(x: Floats, tilt: Floats) -> Split:
    """In each interval the density is in proportion to 1 + tilt t, for t from -1 to 1."""

    def split(i: Floats, at: Floats, mass: Floats) -> tuple[Floats, Floats]:
        width = x[i + 1] - x[i]
        t = np.where(at >= x[i + 1], 1, np.where(at < x[i], 0, (at - x[i]) / width))
        rest = np.where((t > 0) & (t < 1), (x[i + 1] - at) / width, 1 - t)
        return mass * t * (1 - tilt[i] * rest), mass * rest * (1 + tilt[i] * t)

    return split


def _log_ratio(a: Floats, b: Floats) -> Floats:
    """log(b / a), also where the two are close, and where their ratio overflows."""
    return np.where(b < 2 * a, np.log1p((b - a) / a), np.log(b) - np.log(a))


def _power_laws(x: Floats, growth: Floats) -> Split:
    """Across each interval, x times the density grows as a power of x, by the factor exp(growth)."""

    def split(i: Floats, at: Floats, mass: Floats) -> tuple[Floats, Floats]:
        inside, span = np.clip(at, x[i], x[i + 1]), _log_ratio(x[i], x[i + 1])
        t = np.where(span > 0, _log_ratio(x[i], inside) / span, at >= x[i])
        rest = np.where(span > 0, _log_ratio(inside, x[i + 1]) / span, 1 - t)
        decay = -np.maximum(np.abs(growth[i]), LEAST_GROWTH)
        lower = np.expm1(decay * t) * np.where(growth[i] > 0, np.exp(decay * rest), 1)
        upper = np.expm1(decay * rest) * np.where(growth[i] > 0, 1, np.exp(decay * t))
        return mass * (lower / np.expm1(decay)), mass * (upper / np.expm1(decay))

    return split


def _piecewise(name: str, x: Floats, mass: Floats, split: Split) -> QuantileTable:
    if not mass.max(initial=0) > 0:
        raise ValueError(f"{name} gives no mass: it is zero everywhere")
    mass = mass / mass.max()
    mass /= np.cumsum(mass)[-1]
    below, above = np.append(0, np.cumsum(mass)), np.append(np.cumsum(mass[::-1])[::-1], 0)

    def grade(at: Floats, upper: Floats) -> Floats:
        i = np.clip(np.searchsorted(x, at, "right") - 1, 0, len(mass) - 1)
        before, after = split(i, at, mass[i])
        return np.where(upper, -above[i + 1] - after, below[i] + before)

    atoms = np.nextafter(x[1:][x[1:] == x[:-1]], -np.inf)
    curve = along_x(name, grade, np.unique(np.append(x, atoms)))
    return QuantileTable.fitted(curve, (x[0], x[-1]), DEFAULT_ERROR)


@public
def from_histogram(
    counts: ArrayLike, edges: ArrayLike, *, density: bool | None = None
) -> Distribution[float]:
    """Make the distribution that is uniform within each bin of a histogram.

    Parameters
    ----------
    counts : array_like of shape (n,)
        Up to 2^20 finite numbers of at least 0, which need not sum to 1.
    edges : array_like of shape (n + 1,)
        The edges of the bins, as `numpy.histogram` returns them.
    density : bool, optional
        Whether the counts are heights, and not masses. That matters if the bins differ in width. So
        there is a warning if they do, the counts look like heights, and this is not given.

    Returns
    -------
    Distribution
        A continuous one.

    Examples
    --------
    >>> d = nrng.from_histogram([1, 3], [0, 1, 2])
    >>> d.cdf([1, 1.5]).round(6)
    array([0.25 , 0.625])
    """
    with naming("from_histogram"), np.errstate(all="ignore"):
        mass = column("counts", counts, NON_NEGATIVE)
        x = column("edges", edges, FINITE, MOST_POINTS + 1)
        if len(x) != len(mass) + 1:
            raise ValueError(
                f"edges must have one more entry than the {len(mass)} counts, got {len(x)}"
            )
        direction = direction_of("edges", x)
        x, mass = x[::direction], mass[::direction]
        widths = np.diff(x)
        uneven = np.ptp(widths) > EVEN * widths.max()
        if density is None and uneven and abs(mass @ widths - 1) < EVEN:
            warn(
                "from_histogram: counts are taken as masses, but they integrate to 1 over uneven "
                "bins, as heights do; pass density=True if they are heights, or density=False",
                UserWarning,
            )
        mass = mass / (mass.max() or 1) * widths if density else mass
        return _piecewise("counts", x, mass, _linear(x, np.zeros(len(mass))))


def _of_cdf(x: Floats, cdf: Floats, rows: Floats, loglog: bool) -> QuantileTable:
    if (falls := np.diff(cdf) < 0).any():
        raise ValueError(
            f"cdf must not decrease as x grows, but does at index {rows[falls.argmax() + 1]}"
        )
    x, mass = np.append(x[0], x), np.diff(cdf, prepend=0)
    if loglog:
        return _piecewise(
            "cdf", x, mass, _power_laws(x, np.append(0, _log_ratio(cdf[:-1], cdf[1:])))
        )
    return _piecewise("cdf", x, mass, _linear(x, np.zeros(len(cdf))))


def _of_power_laws(x: Floats, pdf: Floats) -> QuantileTable:
    logs, holds_mass = np.log(x) + np.log(pdf), (pdf[1:] > 0) & (pdf[:-1] > 0)
    growth, peaks = np.where(holds_mass, np.diff(logs), 0), np.maximum(logs[1:], logs[:-1])
    decay = -np.maximum(np.abs(growth), LEAST_GROWTH)
    mass = np.exp(peaks - logs.max()) * _log_ratio(x[:-1], x[1:]) * (np.expm1(decay) / decay)
    return _piecewise("pdf", x, np.where(holds_mass, mass, 0), _power_laws(x, growth))


@public
def from_table(
    x: ArrayLike,
    pdf: ArrayLike | None = None,
    cdf: ArrayLike | None = None,
    *,
    interpolation: str = "linear",
) -> Distribution[float]:
    """The distribution whose density or CDF is given at some points, and interpolated between them.

    Parameters
    ----------
    x : array
        The points, in any order. If they ascend or descend, a repeated x makes a jump.
    pdf, cdf : array
        Give one of them. Neither need be normalised. A CDF that starts above 0 has an atom there.
    interpolation : {"linear", "loglog"}
        "loglog" joins the points by power laws, as suits spectra. It needs x > 0 and cdf > 0, and puts
        no mass next to a point where pdf is 0.

    Returns
    -------
    Distribution
        The interpolant, exactly.

    Examples
    --------
    >>> d = nrng.from_table([100, 10, 1], [1e-4, 1e-2, 1], interpolation="loglog")
    >>> print(round(d.cdf(10), 6))
    0.909091
    """
    with naming("from_table"), np.errstate(all="ignore"):
        if (pdf is None) == (cdf is None):
            raise ValueError("give exactly one of pdf and cdf")
        loglog = one_of("interpolation", interpolation, ("linear", "loglog")) == "loglog"
        name, given = ("cdf", cdf) if pdf is None else ("pdf", pdf)
        at = column("x", x, ON_A_LOG_AXIS if loglog else FINITE)
        y = column(name, given, ON_A_LOG_AXIS if loglog and pdf is None else NON_NEGATIVE)
        if len(y) != len(at) or len(at) < 2:
            raise ValueError(
                f"x and {name} must have the same length, of 2 or more; got {len(at)} and {len(y)}"
            )
        _require_finite_span("x", at)
        rows = _rows_in_order(at, name, y)
        at, y = at[rows], y[rows]
        if pdf is None:
            return _of_cdf(at, y, rows, loglog)
        if loglog:
            return _of_power_laws(at, y)
        y = y / (y.max() or 1)
        sums = y[1:] + y[:-1]
        tilt = np.diff(y) / np.where(sums > 0, sums, 1)
        try:
            return _piecewise(name, at, sums * np.diff(at), _linear(at, tilt))
        except Inaccurate:  # measured data would need many pieces for each point
            return Interpolant(at, y)
