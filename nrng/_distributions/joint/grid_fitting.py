"""A joint density as a multilinear table, on a grid that adapts along each axis."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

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
# The distance from f is 0.14 to 1 times the sum of the intervals' errors, as those partly cancel and are
# partly corrected.
LEAST_SHARE = 0.1
LEVEL_STEP, LEVELS = 1.05, 400  # a level is the cube root of the error that each part is left with

T = TypeVar("T")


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
        """The columns broadcast together."""
        return self.function(*(np.array(x, order="C") for x in np.broadcast_arrays(*columns)))

    def at(self, *columns: Floats) -> Floats:
        columns = tuple(np.clip(x, *pair) for x, pair in zip(columns, self.inner))
        y = np.array(self.values(*columns))
        columns = np.broadcast_arrays(*columns)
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
                *np.meshgrid(axes[0][at : at + rows], *axes[1:], indexing="ij", sparse=True)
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
        level *= LEVEL_STEP


def _distance(density: Density, grid: Grid) -> float:
    """The total variation from f, by importance sampling: half from the table, half uniform."""
    flat = Grid([x[[0, -1]] for x in grid.axes], np.ones([1] * len(grid.axes)))
    x = np.concatenate([d._draw(Cursor(0, 0), PROBES, HOST) for d in (grid, flat)])
    mean = grid._total * grid.values.max()
    truth, table = density.at(*x.T) / mean, grid.height(x) / mean
    truth /= 1 + np.mean((truth - table) / (table + 1) * 2)
    shares = np.abs(truth - table) / (table + 1)
    return float(shares.mean() + SAMPLING_ERRORS * shares.std() / math.sqrt(len(shares)))


class Forecast:
    """Tells from a coarse grid that no fine one can meet a limit, so that a refusal comes early."""

    def __init__(self, limit: float) -> None:
        self.limit = limit
        self.least_distance = 0.0  # that a fine grid could have, by the latest coarse one
        self.has_given_up = False  # on any grid so far

    @property
    def is_hopeless(self) -> bool:
        return self.least_distance > self.limit

    def examine(self, errors: list[Floats], most: int) -> None:
        """It assumes the best case: a smooth f, and each interval cut just as `_refined` would wish."""
        # Errors above 1 only show that the nodes have missed most of the mass.
        unit = max(1.0, *(error.sum() for error in errors))
        roots = [np.cbrt(error / unit) for error in errors]
        level = max(root.max() for root in roots)
        for _ in range(LEVELS):
            if math.prod(np.maximum(root / level, 1).sum() + 1 for root in roots) > most:
                break
            level /= LEVEL_STEP
        left = sum((root * np.minimum(root, level) ** 2).sum() for root in roots)
        self.least_distance = LEAST_SHARE * float(left)
        self.has_given_up |= self.is_hopeless


def with_a_forecast(fit: Callable[[Forecast], T], limit: float) -> T:
    """If the fit finds hope after it has given up a grid, it is made again in full. So a forecast never
    changes a distribution that is accepted."""
    found = fit(forecast := Forecast(limit))
    return fit(Forecast(math.inf)) if forecast.has_given_up and not forecast.is_hopeless else found


def _adapted(
    density: Density, axes: list[Floats], goal: float, most: int, forecast: Forecast
) -> tuple[Grid, list[Floats]]:
    """Each round is given a few times the nodes of the last, so that they go where needed."""
    while True:
        values, errors = _examine(density, axes)
        forecast.least_distance = 0.0
        if sum(error.sum() for error in errors) < goal or values.size > most / 2:
            break
        forecast.examine(errors, most)
        if forecast.is_hopeless:
            break
        finer = _refined(axes, errors, 0.7 * goal, min(most, 8 * values.size))
        if sum(map(len, finer)) == sum(map(len, axes)):
            break
        axes = finer
    return Grid(axes, values), errors


def searched(
    density: Density, axes: list[Floats], goal: float, most: int, forecast: Forecast
) -> tuple[Grid, list[Floats], float]:
    """The grid, its intervals' errors, and its distance from f, or the forecast if that is hopeless.

    Refinement follows only what the nodes see. So a search at other points looks for clusters that
    lie between them, and the grid is made again with nodes in each.
    """
    for searches_left in range(SEARCHES, -1, -1):
        failure, table = None, None
        try:
            grid, errors = _adapted(density, axes, goal, most, forecast)
        except NoMass as nothing:
            failure, error, mean = nothing, 0.0, 0.0
        else:
            table, mean = grid.height, grid._total * grid.values.max()
            error = forecast.least_distance if forecast.is_hopeless else _distance(density, grid)
        # Only a cluster that outweighs all the rest could bring hope back.
        least = mean * (error / forecast.limit - 1 if forecast.is_hopeless else max(error, goal))
        nodes, lost = overlooked_clusters(
            density.at, table, density.inner, density.search_points, least
        )
        seeded = [np.union1d(x, more) for x, more in zip(axes, nodes)]
        if not lost or not searches_left or math.prod(map(len, seeded)) > most:
            break
        axes = seeded
    if failure:
        raise failure
    return grid, errors, error + lost / (mean + lost)
