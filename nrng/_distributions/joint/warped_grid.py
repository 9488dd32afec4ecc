"""Joint densities on a grid in t, where x = centre + matrix sinh(t).

The grid is then even near the centre, and spreads geometrically beyond one scale. So it suits a narrow
posterior, a cusp and a heavy tail alike, and the bounds may be infinite.
"""

import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from nrng_kernels.resident import Resident
from nrng_kernels.spec import Spec
from nrng_kernels.specs.sequential import warped

from ..._arguments.arrays import Array, location_of
from ..._runtime.staged import launch
from ..base import Distribution, frozen, through_host
from ..fitting.faults import NotIntegrable
from ..fitting.functions import GOLDEN, Floats, OnArrays
from ..fitting.modes import Mode
from .grid import Grid
from .grid_fitting import SEARCHED_BY_SCALARS, Density, Forecast, integrated, searched

FIRST_REACH, GROWTH, FURTHEST = 3.0, 1.3, 200.0  # of the grid, in t
SURVEY_NODES = 2**14
LEAK = 1e-3  # of the goal: the share of the mass that may lie beyond a face of the grid
REGROWTHS = 3
SEEDS = np.array(
    [-36, -20, -12, -6, -3, 0, 3, 6, 12, 20, 36]
)  # a lesser mode's nodes, in its scales


class Warped(Distribution, kind="warped grid"):
    """`ppf` takes a uniform for each axis of the grid."""

    grid: Grid
    centre: Floats
    matrix: Floats
    bounds: Floats

    def __init__(
        self, grid: Grid, centre: Floats, matrix: Floats, bounds: Floats, u_error: float
    ) -> None:
        self._set(grid=grid, centre=frozen(centre), matrix=frozen(matrix), bounds=frozen(bounds))
        self._set(shape=grid.shape, u_error=u_error)

    def _fields(self) -> dict[str, Any]:
        return {
            name: getattr(self, name) for name in ("grid", "centre", "matrix", "bounds", "u_error")
        }

    def _format(self) -> int:
        return 2

    def _summary(self) -> str:
        return f"{' x '.join(map(str, self.grid.values.shape))}, u_error {self.u_error:.2g}"

    @functools.cached_property
    def _tables(self) -> tuple[Resident, ...]:
        return *self.grid._tables, Resident(
            np.column_stack([self.matrix, self.centre, self.bounds])
        )

    def _ends(self) -> tuple[Any, Any]:
        return self.bounds[:, 0], self.bounds[:, 1]

    def _kernel(self) -> tuple[Spec, tuple[Any, ...]]:
        return warped(len(self.centre)), self._tables

    def _inverse(self, u: Array, upper: bool) -> Array:
        columns = [(1 - u if upper else u)[:, axis] for axis in range(len(self.centre))]
        spec, arguments = warped(len(self.centre), given=True), (*self._tables, *columns)
        return launch(spec, arguments, len(u), location_of(u), threads=None).reshape(u.shape)

    def _density(self, x: Array) -> Array:
        def density(x: Floats) -> Floats:
            z = np.linalg.solve(self.matrix, (x - self.centre).T).T
            inside = ((self.bounds[:, 0] <= x) & (x <= self.bounds[:, 1])).all(1) & np.isfinite(
                z
            ).all(1)
            stretch = np.hypot(1, z).prod(1) * abs(np.linalg.det(self.matrix))
            return np.where(inside, self.grid._density(np.arcsinh(z)) / stretch, 0.0)

        return through_host(density, x)


class Chart:
    """A user's function, with the map from t to x that suits it."""

    def __init__(
        self, function: OnArrays, log: bool, bounds: Floats, modes: Sequence[Mode], matrix: Floats
    ) -> None:
        self.function, self.log, self.bounds, self.matrix = function, log, bounds, matrix
        self.modes, self.centre = modes, modes[0].centre
        self.log_unit = modes[0].log_mass - np.log(modes[0].scales).sum()
        is_own = (matrix == np.diag(matrix.diagonal())).all(1)
        own = np.arcsinh((bounds - self.centre[:, None]) / matrix.diagonal()[:, None])
        self.limits = np.where(is_own[:, None], own, [-np.inf, np.inf])

    def place(self, t: Floats) -> Floats:
        return self.centre + np.sinh(t) @ self.matrix.T

    def values(self, *columns: Floats) -> Floats:
        """The columns broadcast together, so that a grid's nodes are mapped once for each axis."""
        x = self.centre + np.stack(np.broadcast_arrays(*map(np.sinh, columns)), -1) @ self.matrix.T
        along = np.moveaxis(x, -1, 0)
        inside = np.all([(low <= y) & (y <= high) for y, (low, high) in zip(along, self.bounds)], 0)
        y = self.function(*(y[inside] for y in along))
        stretch = np.asarray(sum(np.log(np.cosh(t)) for t in columns))[inside] - self.log_unit
        values = np.zeros(inside.shape)
        values[inside] = (
            np.exp(y + stretch) if self.log else np.sign(y) * np.exp(np.log(abs(y)) + stretch)
        )
        return values

    def seeds(self) -> Floats:
        """Points in t around every mode but the first, a row for each."""
        around = [mode.centre + SEEDS[:, None] * mode.scales for mode in self.modes[1:]]
        x = np.concatenate([np.empty((0, len(self.centre))), *around])
        return np.arcsinh(np.linalg.solve(self.matrix, (x - self.centre).T).T)

    def axes(self, box: Floats, nodes: int) -> list[Floats]:
        """No node is at t = 0, where there may be a pole."""
        count, axes = int(nodes ** (1 / len(box))), []
        for (low, high), seeds in zip(box, self.seeds().T):
            step = (high - low) / count
            even = (np.arange(math.floor(low / step) - 1, high / step + 1) + GOLDEN) * step
            inner = np.append(even, seeds)
            axes.append(
                np.unique(
                    [low, high, *inner[(inner > low + step / 64) & (inner < high - step / 64)]]
                )
            )
        return axes


class _InChart(Density):
    def __init__(self, chart: Chart, box: Floats) -> None:
        super().__init__(chart.function, box)
        self.chart = chart

    @property
    def search_points(self) -> int:
        return SEARCHED_BY_SCALARS if self.function.vectorised else SEARCHED_BY_SCALARS // 4

    def place(self, point: Floats) -> Floats:
        return self.chart.place(point)

    def values(self, *columns: Floats) -> Floats:
        return self.chart.values(*columns)


def _leaks(chart: Chart, axes: Sequence[Floats], values: Floats) -> Floats:
    """For each axis and side, an estimate of the share of the mass that lies beyond the grid."""
    leaks = np.zeros((len(axes), 2))
    for j, nodes in enumerate(axes):
        marginal = integrated(np.moveaxis(values, j, 0), [*axes[:j], *axes[j + 1 :]])
        # A tail goes on for about as far as it took to fall so low, divided by its e-foldings.
        faces = marginal[[0, -1]]
        lengths = np.abs(nodes[[0, -1]]) / np.maximum(np.log(marginal.max() / faces), 0.01)
        leaks[j] = faces * lengths / np.trapezoid(marginal, nodes)
    box = np.array([nodes[[0, -1]] for nodes in axes])
    return np.where(box == chart.limits, 0.0, np.nan_to_num(leaks))


def _grown(chart: Chart, box: Floats, leaking: Floats) -> Floats:
    if (abs(box[leaking]) > FURTHEST).any():
        raise NotIntegrable("f is not integrable: its mass does not run out; give finite bounds")
    return np.clip(np.where(leaking, box * GROWTH, box), chart.limits[:, :1], chart.limits[:, 1:])


def fitted(chart: Chart, goal: float, first_nodes: int, most: int, forecast: Forecast) -> Warped:
    """The grid is first grown, coarsely, until next to no mass leaks through its faces."""
    # In many dimensions the goal is out of reach, and nodes are better spent on the bulk.
    allowed, seeds = LEAK * max(goal, most ** (-2 / len(chart.centre))), chart.seeds()
    box = np.column_stack([seeds.min(0, initial=-FIRST_REACH), seeds.max(0, initial=FIRST_REACH)])
    box = np.clip(box, chart.limits[:, :1], chart.limits[:, 1:])
    while True:
        axes = chart.axes(box, SURVEY_NODES)
        if not (leaking := _leaks(chart, axes, _InChart(chart, box).on(axes)) > allowed).any():
            break
        box = _grown(chart, box, leaking)
    for _ in range(REGROWTHS):  # a thin ridge may have passed between the coarse nodes
        grid, _errors, error = searched(
            _InChart(chart, box), chart.axes(box, first_nodes), goal, most, forecast
        )
        leaks = _leaks(chart, grid.axes, grid.values)
        if leaks.sum() < max(goal, error) / 10 or forecast.is_hopeless:
            break
        box = _grown(chart, box, leaks > allowed)
    return Warped(grid, chart.centre, chart.matrix, chart.bounds, float(error + 2 * leaks.sum()))
