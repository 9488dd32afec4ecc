"""Distributions from a density in several dimensions."""

from __future__ import annotations

import contextlib
import functools
import inspect
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nrng_kernels.constraints import ANY, FINITE

from ..._arguments.arrays import HOST, to_host
from ..._arguments.checks import checked, number
from ..._arguments.errors import naming
from ..._public import public
from ..._runtime.cursor import Cursor
from ..._typing import Doubles
from ..base import Distribution
from ..fitting.clusters import kronecker_points
from ..fitting.faults import Inaccurate, first_success
from ..fitting.functions import (
    AGREEMENT,
    TOLERANCE,
    Floats,
    Function,
    OnArrays,
    box,
    quietly,
    verified,
)
from ..fitting.modes import find_modes, sheared
from ..line.quantile_table import TYPICAL
from . import warped_grid
from .grid import Grid
from .grid_fitting import Density, searched, with_a_forecast

MOST_AXES = 6
FIRST_NODES, USUAL_NODES, MOST_NODES = 2**16, 2**22, 2**24
SCALARS_THRIFT = 16  # a warped grid has so many times fewer nodes, if f does not take arrays
GOAL, WORST = 1e-6, 1e-2  # without a u_error: the error at which to stop, and at which to refuse
GOOD_ENOUGH = 1e-3  # a sheared grid with a larger error is compared with one along the axes


def _takes_one_vector(f: Function, point: Floats) -> bool:
    if len(point) == 1 or not callable(f):
        return False
    with contextlib.suppress(ValueError):  # it has no signature
        try:
            inspect.signature(f).bind(*point)
        except TypeError:
            return True
    for arguments, is_vector in (point.tolist(), False), ([point.copy()], True):
        try:
            f(*arguments)
        except (TypeError, IndexError, AttributeError):
            continue
        except Exception:  # it got as far as its formula
            pass
        return is_vector
    return False


def _of_one_vector(f: Function, probes: Floats) -> OnArrays:
    """A function of one vector as one of its coordinates. It may take many vectors along either axis."""

    def stacked(axis: int) -> Function:
        return lambda *x: f(np.stack(x, axis) if np.ndim(x[0]) else np.array(x))

    one_by_one = OnArrays("f", lambda *x: f(np.array(x)))
    one_by_one.vectorised = False
    alone = one_by_one(*probes.T)
    for axis in 0, -1:
        with contextlib.suppress(Exception):
            together = np.asarray(stacked(axis)(*probes.T))
            if together.shape == alone.shape and np.allclose(
                together, alone, AGREEMENT, 0, equal_nan=True
            ):
                return OnArrays("f", stacked(axis))
    return one_by_one


def _typical(d: Distribution, is_accepted: bool) -> list[Floats]:
    """A grid that will be refused is not worth compiling a kernel for."""
    if not is_accepted:
        return [np.empty(0)] * d.shape[0]
    return list(d._draw(Cursor(1, 0), TYPICAL, HOST).T)


def _by_u_error(limit: float, most: int) -> str:
    """What another `u_error` could do for a grid that has failed, as an item in a list of advice."""
    if limit < WORST:
        return "a larger u_error, "
    if most == MOST_NODES:
        return ""
    return f"passing u_error={WORST:g} yourself, which allows more nodes than the default, "


def _in_a_box(function: OnArrays, ends: Floats, limit: float, goal: float, most: int) -> Grid:
    density, count = Density(function, ends), int(FIRST_NODES ** (1 / len(ends))) + 1
    axes = [np.linspace(a, b, count) for a, b in ends]
    fit = functools.partial(searched, density, axes, goal, most)
    grid, errors, error = verified(
        [function],
        lambda: with_a_forecast(fit, limit),
        lambda built: _typical(built[0], built[2] <= limit),
    )
    if not error <= limit:
        j = int(np.argmax([e.sum() for e in errors]))
        raise Inaccurate(
            f"u_error = {limit:g} cannot be met: {most:,} nodes give no less than {error:.2g}, mostly "
            f"near {grid.axes[j][errors[j].argmax()]:.6g} on axis {j}; try {_by_u_error(limit, most)}"
            "tighter bounds, or nrng.rejection, which is exact"
        )
    grid._set(u_error=error)
    return grid


def _around_modes(
    function: OnArrays,
    log: bool,
    ends: Floats,
    points: Floats,
    limit: float,
    goal: float,
    most: int,
) -> Distribution:
    def logs(x: Floats) -> Floats:
        inside = ((ends[:, 0] <= x) & (x <= ends[:, 1]) & np.isfinite(x)).all(1)
        y = np.full(len(x), -np.inf)
        y[inside] = function(*x[inside].T) if log else np.log(function(*x[inside].T))
        return np.where(y < np.inf, y, -np.inf)

    def build() -> Distribution:
        modes, tried = find_modes(logs, ends, points), list[Distribution]()
        matrices = [np.diag(modes[0].scales)]
        if len(modes) == 1 and np.count_nonzero(tilted := sheared(logs, modes[0], ends)) > len(
            ends
        ):
            matrices.insert(0, tilted)
        thrift = 1 if function.vectorised else SCALARS_THRIFT
        for matrix in matrices:
            chart = warped_grid.Chart(function, log, ends, modes, matrix)
            nodes = FIRST_NODES // min(thrift, 4), most // thrift
            tried.append(
                with_a_forecast(functools.partial(warped_grid.fitted, chart, goal, *nodes), limit)
            )
            if tried[-1].u_error <= min(limit, GOOD_ENOUGH):
                break
        return min(tried, key=lambda d: d.u_error)

    with quietly():
        d = verified([function], build, lambda d: _typical(d, d.u_error <= limit))
    if not d.u_error <= limit:
        advice = "" if function.vectorised else "a function that takes arrays, "
        advice += "" if np.isfinite(ends).all() else "finite bounds, as f may not be integrable, "
        raise Inaccurate(
            f"u_error = {limit:g} cannot be met: a grid gives no less than {d.u_error:.2g}; try "
            f"{_by_u_error(limit, most)}{advice}or nrng.rejection, which is exact"
        )
    return d


def _points(given: Any, ends: Floats) -> Floats:
    points = np.asarray(to_host(np.asarray(checked("points", given, FINITE))), float)
    if points.size and len(ends) > 1 and (points.shape[-1:] != (len(ends),) or points.ndim > 2):
        raise ValueError(f"points must have shape (n, {len(ends)}), got {points.shape}")
    points = points.reshape(-1, len(ends))
    if (outside := ((points < ends[:, 0]) | (points > ends[:, 1])).any(1)).any():
        raise ValueError(f"points must lie within bounds, but row {outside.argmax()} does not")
    return points


@public
def from_joint_pdf(
    f: Function,
    bounds: ArrayLike,
    *,
    log: bool = False,
    points: ArrayLike = (),
    u_error: float | None = None,
) -> Distribution[Doubles]:
    """The distribution with a density proportional to `f`, in up to 6 dimensions.

    Parameters
    ----------
    f : function of the coordinates, f(x, y, ...), or of one vector
        Set-up is quicker and more accurate if it also takes arrays.
    bounds : a pair (low, high) for each axis
        They may be infinite.
    log : bool
        Whether `f` gives the logarithm, as a posterior usually must.
    points : array of shape (n, dim)
        Places of narrow peaks and of cusps, which no search is sure to find.
    u_error : float, optional
        The total variation distance from `f` that must be met, with up to 2^24 nodes. By default the
        table grows until that is 1e-6 or it has 2^22 nodes, and an error above 1e-2 is refused.

    Returns
    -------
    Distribution
        Its `u_error` is the measured distance, which bounds the error of any probability.

    Examples
    --------
    >>> rng = nrng.default_rng(1)
    >>> d = nrng.from_joint_pdf(
    ...     lambda x, y: -((x - 1000) ** 2) - abs(y), [(-np.inf, np.inf)] * 2, log=True, u_error=1e-3
    ... )
    >>> print(round(rng.sample(d, 10**4)[:, 0].mean()))
    1000
    """
    with naming("from_joint_pdf"), np.errstate(all="ignore"):
        ends = box("bounds", bounds, ANY)
        if len(ends) > MOST_AXES:
            raise ValueError(
                f"bounds may have at most {MOST_AXES} axes, got {len(ends)}; try nrng.rejection"
            )
        limit = WORST if u_error is None else number("u_error", u_error, TOLERANCE)
        options = (limit, GOAL, USUAL_NODES) if u_error is None else (limit, limit, MOST_NODES)
        hints, inner = _points(points, ends), np.clip([-1.0, 1.0], ends[:, :1], ends[:, 1:])
        inner = np.where(np.isfinite(ends), ends, inner + [-1, 1])
        probes = inner[:, 0] + np.ptp(inner, 1) * kronecker_points(len(ends), 0, TYPICAL)
        with quietly():
            function = (
                _of_one_vector(f, probes) if _takes_one_vector(f, probes[0]) else OnArrays("f", f)
            )
        routes = [lambda: _around_modes(function, bool(log), ends, hints, *options)]
        if np.isfinite(ends).all() and not log and not len(hints):
            # An even grid would take minutes for a function of one vector that refuses arrays.
            routes.insert(function.vectorised is False, lambda: _in_a_box(function, ends, *options))
        return first_success(routes)
