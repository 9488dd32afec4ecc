"""The mean and the variance of each kind of distribution.

A table ends somewhere, so all its own moments are finite. So the *rest* of a tail, beyond the table's
reach, is taken from further tables where the law's function gives those, and else from the power by which
the quantiles grow. A moment is infinite if that power is too high, and NaN if the rest matters but follows
no one power.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .base import Distribution
from .composed.rejection import Rejection
from .composed.through_others import Affine, Composite
from .discrete.listed import Discrete
from .discrete.wide_ranges import Counts
from .fitting.functions import Floats
from .joint.from_density import from_joint_pdf
from .joint.grid import Grid
from .joint.kernel_estimate import KernelEstimate
from .joint.marginals import WithMarginals
from .joint.normal_vector import NormalVector
from .joint.warped_grid import Warped
from .line.from_functions import from_pdf
from .line.noisy_points import Interpolant
from .line.quantile_table import DEEP, QuantileTable

Moments = tuple[Any, Any]  # the mean and the variance
NODES, WEIGHTS = np.polynomial.legendre.leggauss(6)  # exact for the square of a table's piece
NEGLIGIBLE = 1e-12  # of a moment: a rest below this needs no further table
MATTERS = 1e-4  # of a moment: a rest above this must be certain
STEP = 2.0**6  # between the tail probabilities at which growth is measured
STEADY = 1e-3  # the most by which two measures of one power differ
ABOVE_ROUNDING = 1e6  # times a tail's floor, from where its quantiles can be trusted
HEAD = 2**15  # whole numbers on each side of a count's median, which are summed one by one
# No further table is made for a rarer tail. Out there, a formula's square may overflow and seem to end it.
RAREST = 1e-110
GRID_REST = 1e-3  # as MATTERS, for a grid, which is less accurate


def _beyond(distance: Callable[[Floats], Floats], p: float, power: int) -> tuple[float, bool]:
    """The integral of a distance's power over a tail of probability p, and whether it grows by one power."""
    near, middle, far = distance(p * np.array([STEP**2, STEP, 1]))
    if not near > 0:
        return p * far**power, True
    earlier, growth = (
        power * math.log(b / a) / math.log(STEP) for a, b in ((near, middle), (middle, far))
    )
    is_steady = abs(growth - earlier) <= STEADY
    if growth >= 1 - STEADY:
        return math.inf, is_steady or growth > earlier
    # The integral reaches 1 / (1 - growth) e-foldings further, and the power must hold all that way.
    is_steady &= abs(growth - earlier) <= STEADY * (1 - growth) ** 2 * math.log(STEP)
    return math.exp(min(math.log(p) + power * math.log(far), 709)) / (1 - growth), is_steady


def _within(
    table: QuantileTable, upper: bool, least: float, most: float, centre: float, power: int
) -> float:
    """The integral of (x - centre)^power over one side's tail probabilities from `least` to `most`."""
    grades = np.r_[table.pieces.start, table.pieces.end]
    joints = (
        np.where(grades < 0, -grades, 1 - grades)
        if upper
        else np.where(grades < 0, 1 + grades, grades)
    )
    edges = np.unique(np.clip(np.r_[joints, least, most], least, most))
    half = np.diff(edges)[:, None] / 2
    x = table._looked_up((edges[:-1, None] + half * (1 + NODES)).ravel(), upper).reshape(
        len(half), -1
    )
    return float(((x - centre) * half * WEIGHTS * (x - centre) ** (power - 1)).sum())


def _side(table: QuantileTable, upper: bool, most: float, centre: float, power: int) -> float:
    """The same from 0 to `most`. `centre` is not within the tail's rest."""
    total, mass, end = 0.0, 1.0, table.support[upper]
    while True:
        least = max(DEEP, ABOVE_ROUNDING * table._unresolved()[int(upper)])
        least = min(least, most / STEP**3)
        total += mass * _within(table, upper, least, most, centre, power)
        rest, is_steady = _beyond(lambda p: abs(table._looked_up(p, upper) - centre), least, power)  # noqa: B023
        rest = min(rest, least * np.float64(abs(end - centre)) ** power) * mass
        is_endless = is_steady and rest == math.inf
        if rest <= NEGLIGIBLE * abs(total) or is_endless and math.isinf(end) and mass < 1:
            break
        if (
            least != DEEP
            or (deeper := table._deeper(upper)) is None
            or not mass * deeper[1] > RAREST
        ):
            is_sure = is_endless or is_steady and math.isinf(end) or rest <= MATTERS * abs(total)
            rest = rest if is_sure else math.nan
            break
        table, mass, most = deeper[0], mass * deeper[1], 1.0
    return total + (rest if upper or power == 2 else -rest)


def _of_both_sides(integral: Callable[[float, int], float], median: float) -> Moments:
    """`integral` gives the mean of a power of the distance from a centre."""
    mean = median + integral(median, 1)
    if not math.isfinite(mean):
        return mean, math.nan if math.isnan(mean) else math.inf
    return mean, integral(mean, 2)


def _of_a_table(d: QuantileTable) -> Moments:
    median = float(d._looked_up(np.array([0.5]), False)[0])
    return _of_both_sides(
        lambda *x: sum(_side(d, upper, 0.5, *x) for upper in (False, True)), median
    )


def _of_counts(d: Counts) -> Moments:
    """Far from the median, rounding up adds a uniform number."""
    table = d.table
    median = math.ceil(table._looked_up(np.array([0.5]), False)[0])
    edges = median + np.arange(-HEAD, HEAD + 1.0)
    below, above = table._tail(edges, False), table._tail(edges, True)
    masses = np.where(edges[1:] > median, -np.diff(above), np.diff(below))

    def integral(centre: float, power: int) -> float:
        sides = (False, below[0]), (True, above[-1])
        tails = [_side(table, upper, p, centre - 0.5, power) for upper, p in sides if p > 0]
        return (
            masses @ (edges[1:] - centre) ** power
            + sum(tails)
            + (power == 2) * (below[0] + above[-1]) / 12
        )

    mean, variance = _of_both_sides(integral, median)
    return mean + d._offset, variance


def _weighted(values: Floats, weights: Floats) -> Moments:
    weights = weights / weights.max()
    origin = values[weights.argmax()]
    shift = np.average(deviations := (values - origin).astype(float), 0, weights)
    return origin + shift, np.average((deviations - shift) ** 2, 0, weights)


def _rest_of_a_list(d: Discrete, upper: bool, power: int, mean: float, variance: float) -> float:
    """What a list that has been cut from a law leaves out: 0 if that does not matter."""

    def distance(p: Floats) -> Floats:
        return abs(d._inverse(np.minimum(p, 0.5), upper) - mean)

    rest, is_steady = _beyond(distance, max(d.listing.omitted, DEEP), power)
    if rest <= MATTERS * variance ** (power / 2):
        return 0.0
    return (rest if upper or power == 2 else -rest) if is_steady and rest == math.inf else math.nan


def _of_a_list(d: Discrete) -> Moments:
    values = np.arange(len(d.weights)) if d.values is None else d.values
    if values.dtype.kind not in "biuf":
        raise TypeError(f"moments need values that are real numbers, got {values.dtype}")
    values = values if values.dtype == np.int64 else values.astype(float)
    found = _weighted(values[d.weights > 0], d.weights[d.weights > 0])
    if not (d.listing.omitted and d.numeric):
        return found
    rests = [
        sum(_rest_of_a_list(d, upper, power, *found) for upper in (False, True)) for power in (1, 2)
    ]
    return found[0] + rests[0], found[1] + rests[1]


def _along(d: Grid, axis: int, function: Callable[[Floats], Floats]) -> Floats:
    """For each of the axis's nodes or cells, the integral of a function against its share of the density."""
    nodes, t = d.axes[axis], (1 + NODES) / 2
    y = function(nodes[:-1, None] + np.diff(nodes)[:, None] * t) * WEIGHTS / 2
    if not d._linear:
        return y.sum(1)
    widths = np.diff(nodes) / np.ptp(nodes)
    return np.r_[y @ (1 - t) * widths, 0] + np.r_[0, y @ t * widths]


def _mean_on(d: Grid, functions: dict[int, Callable[[Floats], Floats]]) -> float:
    """Of a product of functions of single axes."""
    values = d.values / d.values.max()
    for axis in reversed(range(len(d.axes))):
        values = values @ _along(d, axis, functions.get(axis, np.ones_like))
    return float(values / d._total)


def _about(centre: float, power: int, inner: Any = np.positive) -> Callable[[Floats], Floats]:
    return lambda t: (inner(t) - centre) ** power


def _of_a_grid(d: Grid) -> Moments:
    means = [x[0] + _mean_on(d, {j: _about(x[0], 1)}) for j, x in enumerate(d.axes)]
    return np.array(means), np.array([_mean_on(d, {j: _about(x, 2)}) for j, x in enumerate(means)])


def _is_cut_short(d: Warped, axis: int, power: int) -> bool:
    """The grid ends where little mass is left, which need not be where little of a moment is.

    The moment's last two units of t, towards any infinite bound, show how it would go on.
    """
    ends = np.where(np.isinf(d.bounds[axis]), d.grid.axes[axis][[0, -1]], [-np.inf, np.inf])

    def outermost(depth: float) -> float:
        def size(t: Floats) -> Floats:
            return np.cosh(t) ** power * ((t < ends[0] + depth) | (t > ends[1] - depth))

        return _mean_on(d.grid, {axis: size})

    last, whole = outermost(1), _mean_on(d.grid, {axis: _about(0, power, np.cosh)})
    decay = last / max(outermost(2) - last, 1e-300)
    return decay >= 1 or last * decay / (1 - decay) > GRID_REST * whole


def _of_a_warped_grid(d: Warped) -> Moments:
    dim = len(d.centre)
    means, cov = [_mean_on(d.grid, {j: np.sinh}) for j in range(dim)], np.empty((dim, dim))
    for i, j in np.ndindex(dim, dim):
        factors = {k: _about(means[k], 1 + (i == j), np.sinh) for k in (i, j)}
        cov[i, j] = _mean_on(d.grid, factors)
    found = d.centre + d.matrix @ means, ((d.matrix @ cov) * d.matrix).sum(1)
    for axis, moment in np.ndindex(dim, 2):
        if _is_cut_short(d, axis, 1 + moment):
            found[moment][d.matrix[:, axis] != 0] = math.nan
    return found


def _as_a_table(d: Rejection) -> Distribution:
    if isinstance(proposal := d.proposal, Discrete):
        values = np.unique(proposal._sorted[0])
        return Discrete(d._density(values.astype(float)), values, proposal.listing)
    low, high = d._ends()
    if not d.shape:
        return from_pdf(
            lambda x: d._density(np.ravel(x)).reshape(np.shape(x)),
            (float(np.min(low)), float(np.max(high))),
        )
    return from_joint_pdf(
        lambda *x: d._density(np.stack(x, -1).reshape(-1, len(x))).reshape(np.shape(x[0])),
        list(zip(low, high)),
    )


def moments_of(d: Distribution) -> Moments:
    match d:
        case QuantileTable():
            return _of_a_table(d)
        case Counts():
            return _of_counts(d)
        case Discrete():
            return _of_a_list(d)
        case Grid():
            return _of_a_grid(d)
        case Interpolant():
            mean, variance = _of_a_grid(d._grid)
            return mean[0], variance[0]
        case Warped():
            return _of_a_warped_grid(d)
        case KernelEstimate():
            mean, variance = _weighted(d.data, d.weights)
            return mean, variance + (d.factor**2).sum(1).reshape(d.shape)
        case NormalVector():
            return d.centre, d.cov.diagonal()
        case WithMarginals():
            means, variances = np.array([x._moments for x in d.marginals], float).T
            return means, variances
        case Affine():
            mean, variance = d.inner._moments
            return mean * d.scale + d.shift, variance * float(d.scale) ** 2
        case Composite():
            means, variances = (
                np.array(x, float) for x in zip(*(x._moments for x in d.components))
            )
            mean = np.average(means, 0, d.choice.weights)
            spread = np.where(np.isinf(variances), np.inf, variances + (means - mean) ** 2)
            return mean, np.where(np.isinf(mean), np.inf, np.average(spread, 0, d.choice.weights))
        case Rejection():
            return _as_a_table(d)._moments
    raise d._lacks("exact moments; estimate them with nrng.simulate(lambda s: s.sample(d), n)")
