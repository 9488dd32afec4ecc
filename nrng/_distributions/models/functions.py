"""The density, the tails and the quantiles of each kind of distribution, at one place.

Outside a trial's graph a distribution's own methods serve, so these agree with those to rounding. Quantiles
have the same bits in Python and in lanes, as samples are made of them.
"""

import math
from typing import Any

import numpy as np

from nrng_kernels.specs.quantile_table import CDF, PDF, SF

from ..._runtime.stream_draw import leave_to_python
from ..discrete.listed import ROUNDING
from ..discrete.wide_ranges import LAST_FLOAT
from ..fitting.fit import DEPTH
from .sampling import at_a_point, part, run, signed_tails, with_marginals

TERMS = 12  # of a polynomial in `interpolated`
PLAIN, LOGARITHM, UNKNOWN = range(3)  # what a piece's polynomial gives


def of_a_place(x: Any, model: Any, axes: tuple[Any, ...]) -> Any:
    if np.any(np.isnan(x)):
        raise ValueError("x must not be NaN")
    if axes and len(x) != len(axes):
        raise ValueError("x must end in an axis with one number for each component")
    return run(model, x)


def of_a_probability(u: Any, model: Any, axes: tuple[Any, ...]) -> Any:
    if not np.all((u >= 0) & (u <= 1)):
        raise ValueError("u must be in [0, 1]")
    if axes and len(u) != len(axes):
        raise ValueError("u must end in an axis with one number for each uniform")
    return run(model, u)


def interpolated(x: float, breaks: Any, values: Any, kinds: Any, terms: Any) -> float:
    """`interpolation.fitted` makes its arrays."""
    at = max(int(np.searchsorted(breaks, x, "right")) - 1, 0)
    if not x > breaks[at]:  # or it is NaN
        return values[at] if x == x else math.nan
    if kinds[at] == UNKNOWN:
        leave_to_python("a distribution's function is too rough for a table there")
    t = (x - breaks[at]) / (0.5 * breaks[at + 1] - 0.5 * breaks[at]) - 1
    y = 0.0
    for j in range(TERMS):
        y = y * t + terms[at, j]
    return math.exp(y) if kinds[at] == LOGARITHM else y


def non_negative(x: float, model: Any) -> float:
    y = run(model, x)
    return 0.0 if y < 0 else y


def table_quantile(u: float, upper: int, table: Any, has_deeper_tables: bool) -> float:
    if has_deeper_tables and 0 < u < DEPTH:
        leave_to_python("it asks for a quantile beyond a distribution's table")
    return part(("quantile",), u, upper, table)


def table_density(x: float, table: Any) -> float:
    return part(("law",), x, PDF, table)


def table_tail(x: float, upper: bool, table: Any, far: Any) -> float:
    p = part(("law",), x, SF if upper else CDF, table)
    return max(run(far, x), 0.0) if far is not None and p < DEPTH else p


def listed_quantile(u: float, upper: bool, sums: Any, values: Any) -> Any:
    """As `Discrete._inverse`. The values are in order."""
    place: int | np.intp
    if upper:
        place = len(sums) - 1 - np.searchsorted(sums, u * (1 + ROUNDING), "right")
    else:
        place = np.searchsorted(sums, u * (1 - ROUNDING)) if u < 1 else len(sums) - 1
    return values[max(place, 0)]


def listed_tail(x: float, values: Any, tails: Any) -> float:
    """`tails` has one for each number of values up to x."""
    return tails[np.searchsorted(values, x, "right")]


def listed_mass(x: float, values: Any, masses: Any) -> float:
    at = min(np.searchsorted(values, x), len(values) - 1)
    return masses[at] if values[at] == x else 0.0


def row_mass(x: Any, rows: Any, masses: Any) -> float:
    total = 0.0
    for j in range(len(rows)):
        total += masses[j] if np.all(rows[j] == x) else 0.0
    return total


def count_quantile(u: float, table: Any, least: float, first: int, last: int, offset: int) -> int:
    """As `Counts._inverse`."""
    return min(max(math.ceil(min(max(run(table, u), least), LAST_FLOAT)), first), last) + offset


def count_tail(x: float, table: Any, offset: float) -> float:
    return run(table, np.floor(x - offset))


def count_mass(x: float, table: Any, offset: float) -> float:
    """As `Counts._density`."""
    x -= offset
    if x != np.floor(x) or not math.isfinite(x):
        return 0.0
    step = max(math.nextafter(abs(x), math.inf) - abs(x), 1.0)
    if (below := part(("law",), x, CDF, table)) > 0.5:
        return (part(("law",), x - step, SF, table) - part(("law",), x, SF, table)) / step
    return (below - part(("law",), x - step, CDF, table)) / step


def grid_quantile(u: Any, upper: bool, key: tuple[Any, ...], tables: tuple[Any, ...]) -> Any:
    """`key` has, after its name, an item for each axis."""
    name, axes, *options = key
    own = [1 - u[j] if upper else u[j] for j in range(len(axes))]
    return np.array(part((name, len(axes), *options), *tables, *own), float).reshape(len(axes))


def on_one_axis(x: float, model: Any) -> Any:
    return np.ravel(run(model, np.array([x])))[0]


def grid_density(x: Any, axes: tuple[Any, ...], heights: Any, linear: bool) -> float:
    """`heights` are flat, at the nodes or in the cells."""
    corners, inside = [(0, 1.0)], True
    for j, nodes in enumerate(axes):
        at = min(max(np.searchsorted(nodes, x[j], "right") - 1, 0), len(nodes) - 2)
        inside &= (x[j] >= nodes[0]) & (x[j] <= nodes[-1])
        t = (x[j] - nodes[at]) / (nodes[at + 1] - nodes[at])
        if linear:
            sides = (0, 1 - t), (1, t)
            corners = [
                (n * len(nodes) + at + side, w * own) for n, w in corners for side, own in sides
            ]
        else:
            corners = [
                (n * (len(nodes) - 1) + at, w / (nodes[at + 1] - nodes[at])) for n, w in corners
            ]
    return sum([heights[n] * w for n, w in corners]) if inside else 0.0


def warped_density(
    x: Any, grid: Any, centre: Any, inverse: Any, bounds: Any, volume: float
) -> float:
    z = inverse @ (x - centre)
    if not np.all((bounds[:, 0] <= x) & (x <= bounds[:, 1]) & np.isfinite(z)):
        return 0.0
    return run(grid, np.arcsinh(z)) / (np.prod(np.hypot(1.0, z)) * volume)


def linear_tail(x: float, upper: bool, nodes: Any, heights: Any, masses: Any) -> float:
    """As `Interpolant._tail`, with the heights and the masses normalised."""
    x = min(max(x, nodes[0]), nodes[-1])
    at = min(max(np.searchsorted(nodes, x, "right") - 1, 0), len(nodes) - 2)
    here, end = np.interp(x, nodes, heights), at + 1 if upper else at
    return masses[end] + abs(nodes[end] - x) * (here + heights[end]) / 2


def kernels_density(x: Any, data: Any, weights: Any, whitening: Any, log_scale: float) -> float:
    total = 0.0
    for j in range(len(data)):
        total += weights[j] * normal_density(x, data[j], whitening, log_scale)
    return total


def normal_density(x: Any, mean: Any, whitening: Any, log_scale: float) -> float:
    z = whitening @ (x - mean)
    return math.exp(log_scale - 0.5 * (z @ z)) if np.all(np.isfinite(z)) else 0.0


def weighted_sum(x: Any, weights: Any, components: tuple[Any, ...]) -> float:
    return sum([weights[j] * run(own, x) for j, own in enumerate(components)])


def rejection_density(x: Any, pdf: Any, axes: Any, proposal: Any, total: float) -> float:
    return at_a_point(pdf, x, axes) / total if run(proposal, x) > 0 else 0.0


def box_density(x: Any, low: Any, high: Any) -> float:
    """Not normalised."""
    return 1.0 if np.all((low <= x) & (x <= high)) else 0.0


def copula_quantile(u: Any, tails: Any, marginals: tuple[Any, ...], least: float) -> Any:
    return with_marginals(run(tails, np.clip(u, least, 1 - 2.0**-53)), marginals)


def complement(u: Any, model: Any, least: float) -> Any:
    return run(model, np.clip(1 - u, least, 1 - 2.0**-53))


def normal_quantile(u: Any, normal: Any, mean: Any, factor: Any) -> Any:
    x = mean.copy()
    for j in range(factor.shape[1]):
        x += factor[:, j] * run(normal, u[j])
    return x


def elliptical_tails(u: Any, normal: Any, squares: Any, student: Any) -> Any:
    """As `Copula._inverse`."""
    z = run(normal, u)
    if student is not None:
        z /= np.sqrt(max(run(squares, u[-1]) / student[0], student[1]))
    return signed_tails(z, student)
