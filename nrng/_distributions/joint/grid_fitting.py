"""A joint density as a multilinear table, on a grid that adapts along each axis."""

import math
from collections.abc import Sequence

import numpy as np

from ..._arguments.arrays import HOST
from ..._runtime.cursor import Cursor
from ..fitting.clusters import overlooked_clusters
from ..fitting.faults import NoMass
from ..fitting.functions import Floats, OnArrays
from ..fitting.rays import subdivide
from .grid import Grid

INSET = 2.0**-40  # of an axis: the function is evaluated this far inside the box, for poles' sake
PROBES = 2**17
SLICE = 2**18
SEARCHES = 3  # for overlooked clusters, each followed by a new grid
SEARCHED, SEARCHED_BY_SCALARS = 2**21, 2**18  # points
SAMPLING_ERRORS = 4  # standard errors that are added to the measured distance


class Density:
    """A function in a box. `search_points` is how many evaluations a search for clusters may spend."""

    def __init__(self, function: OnArrays, ends: Floats) -> None:
        self.function = function
        inset = np.maximum(INSET * (ends[:, 1] - ends[:, 0]), np.spacing(np.abs(ends).max(1)))
        self.inner = ends + inset[:, None] * [1, -1]

    @property
    def search_points(self) -> int:
        return SEARCHED if self.function.vectorised else SEARCHED_BY_SCALARS

    def place(self, point: Floats) -> Floats:
        """In the user's coordinates."""
        return point

    def values(self, *columns: Floats) -> Floats:
        return self.function(*columns)

    def at(self, *columns: Floats) -> Floats:
        columns = tuple(np.clip(x, *pair) for x, pair in zip(columns, self.inner))
        y = np.array(self.values(*columns))
        if (odd := ~(y < np.inf)).any():  # an isolated point, as of sin(r) / r, gives way
            shifts = (self.inner[:, 1] - self.inner[:, 0]) * INSET / np.arange(2, 2 + len(columns))
            y[odd] = self.values(*(x[odd] + shift for x, shift in zip(columns, shifts)))
        if (bad := ~(y < np.inf) | (y < -1e-14 * y.max(initial=0, where=y < np.inf))).any():
            point = ", ".join(
                f"{x:.6g}" for x in self.place(np.array([x[bad][0] for x in columns]))
            )
            raise self.function.invalid(y[bad][0], f"({point})", "finite and >= 0 within bounds")
        return np.maximum(y, 0)

    def on(self, axes: Sequence[Floats]) -> Floats:
        y = np.empty(tuple(map(len, axes)))
        rows = max(SLICE * len(y) // y.size, 1)
        for at in range(0, len(y), rows):
            y[at : at + rows] = self.at(
                *np.meshgrid(axes[0][at : at + rows], *axes[1:], indexing="ij")
            )
        return y


def _weights(nodes: Floats) -> Floats:
    return np.convolve(np.diff(nodes), [0.5, 0.5]) / (nodes[-1] - nodes[0])


def integrated(y: Floats, axes: Sequence[Floats]) -> Floats:
    """Over the last axes."""
    for nodes in reversed(axes):
        y = y @ _weights(nodes)
    return y


def _examine(density: Density, axes: list[Floats]) -> tuple[Floats, list[Floats]]:
    """Node values, corrected so that each interval gets its true mass; and each interval's error."""
    values = density.on(axes)
    if not values.max() > 0:
        raise NoMass("f is zero everywhere that was looked at; narrow the bounds around its mass")
    corrected, errors, total = values.copy(), [], integrated(values, axes)
    for j, nodes in enumerate(axes):
        widths, others = np.diff(nodes) / (nodes[-1] - nodes[0]), axes[:j] + axes[j + 1 :]
        middles = density.on([*axes[:j], nodes[:-1] + np.diff(nodes) / 2, *axes[j + 1 :]])
        y, missing = np.moveaxis(values, j, -1), np.moveaxis(middles, j, -1)
        missing = (missing - (y[..., 1:] + y[..., :-1]) / 2) * (2 / 3 * widths)  # by Simpson's rule
        errors.append(integrated(np.moveaxis(np.abs(missing), -1, 0), others) / total)
        target, weights = np.moveaxis(corrected, j, -1), _weights(nodes)
        target[..., 1:] += missing / (2 * weights[1:])
        target[..., :-1] += missing / (2 * weights[:-1])
    return np.clip(corrected, values / 2, values * 2), errors


def _refined(axes: list[Floats], errors: list[Floats], goal: float, most: int) -> list[Floats]:
    """n parts cut an interval's error by n^2, so the best n goes as the error's cube root."""
    roots = [np.cbrt(error) for error in errors]
    level = math.sqrt(goal / sum(root.sum() for root in roots))
    while True:
        parts = [np.clip(np.ceil(root / level), 1, 16).astype(int) for root in roots]
        if math.prod(int(n.sum()) + 1 for n in parts) <= most:
            return [np.append(subdivide(x[:-1], x[1:], n)[0], x[-1]) for x, n in zip(axes, parts)]
        level *= 1.05


def _distance(density: Density, grid: Grid) -> float:
    """The total variation from f, by importance sampling: half from the table, half uniform."""
    flat = Grid([x[[0, -1]] for x in grid.axes], np.ones([1] * len(grid.axes)))
    x = np.concatenate([d._draw(Cursor(0, 0), PROBES, HOST) for d in (grid, flat)])
    mean = grid._total * grid.values.max()
    truth, table = density.at(*x.T) / mean, grid.height(x) / mean
    truth /= 1 + np.mean((truth - table) / (table + 1) * 2)
    shares = np.abs(truth - table) / (table + 1)
    return float(shares.mean() + SAMPLING_ERRORS * shares.std() / math.sqrt(len(shares)))


def _adapted(
    density: Density, axes: list[Floats], goal: float, most: int
) -> tuple[Grid, list[Floats]]:
    """Each round is given a few times the nodes of the last, so that they go where needed."""
    while True:
        values, errors = _examine(density, axes)
        if sum(error.sum() for error in errors) < goal or values.size > most / 2:
            break
        finer = _refined(axes, errors, 0.7 * goal, min(most, 8 * values.size))
        if sum(map(len, finer)) == sum(map(len, axes)):
            break
        axes = finer
    return Grid(axes, values), errors


def searched(
    density: Density, axes: list[Floats], goal: float, most: int
) -> tuple[Grid, list[Floats], float]:
    """The grid, its intervals' errors, and its distance from f.

    Refinement follows only what the nodes see. So a search at other points looks for clusters that
    lie between them, and the grid is made again with nodes in each.
    """
    for searches_left in range(SEARCHES, -1, -1):
        failure, table = None, None
        try:
            grid, errors = _adapted(density, axes, goal, most)
        except NoMass as nothing:
            failure, error, mean = nothing, 0.0, 0.0
        else:
            table, error, mean = (
                grid.height,
                _distance(density, grid),
                grid._total * grid.values.max(),
            )
        nodes, lost = overlooked_clusters(
            density.at, table, density.inner, density.search_points, max(error, goal) * mean
        )
        seeded = [np.union1d(x, more) for x, more in zip(axes, nodes)]
        if not lost or not searches_left or math.prod(map(len, seeded)) > most:
            break
        axes = seeded
    if failure:
        raise failure
    return grid, errors, error + lost / (mean + lost)
