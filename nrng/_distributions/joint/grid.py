"""Distributions in d dimensions whose density is constant in cells, or multilinear between nodes."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from nrng_kernels.resident import Resident
from nrng_kernels.spec import Spec
from nrng_kernels.specs.sequential import sequential

from ..._arguments.arrays import Array, location_of
from ..._runtime.staged import launch
from ..base import Distribution, frozen, through_host
from ..fitting.functions import Floats


class Grid(Distribution, kind="grid"):
    """`ppf` takes a uniform for each axis: the first's marginal, then each conditional."""

    axes: tuple[Floats, ...]
    values: Floats  # at the nodes, or the masses of the cells
    _linear: bool
    _total: float
    _tables: tuple[Resident, Resident]

    def __init__(self, axes: Sequence[Floats], values: Floats, u_error: float = 0.0) -> None:
        linear, axes = values.shape[0] == len(axes[0]), tuple(frozen(x, float) for x in axes)
        self._set(axes=axes, values=frozen(values), u_error=u_error)
        marginal, parts = values / values.max(), list[tuple[Floats, ...]]()
        for nodes in reversed(axes):
            widths = np.diff(nodes) / (nodes[-1] - nodes[0])
            mass = (marginal[..., 1:] + marginal[..., :-1]) * (widths / 2) if linear else marginal
            sums = np.zeros((*mass.shape[:-1], len(nodes)))
            np.cumsum(mass, -1, out=sums[..., 1:])
            parts.insert(0, (nodes, sums, marginal if linear else np.empty(0)))
            marginal = sums[..., -1]
        flat = [x.ravel() for part in parts for x in part]
        offsets = np.cumsum([0, *map(len, flat[:-1])]).reshape(-1, 3)
        layout = np.column_stack([list(map(len, axes)), offsets])
        tables = Resident(layout, np.int64), Resident(np.concatenate(flat))
        self._set(shape=(len(axes),), _linear=linear, _total=float(marginal), _tables=tables)

    def _fields(self) -> dict[str, Any]:
        return {"axes": self.axes, "values": self.values, "u_error": self.u_error}

    def _summary(self) -> str:
        return f"{' x '.join(map(str, self.values.shape))}, u_error {self.u_error:.2g}"

    def _representatives(self) -> Floats:
        return self._inverse(
            np.repeat([[1e-9], [0.25], [0.75], [1 - 1e-9]], len(self.axes), 1), False
        )

    def _ends(self) -> tuple[Any, Any]:
        return np.array([x[0] for x in self.axes]), np.array([x[-1] for x in self.axes])

    def _kernel(self) -> tuple[Spec, tuple[Any, ...]]:
        return sequential(len(self.axes), self._linear), self._tables

    def _inverse(self, u: Array, upper: bool) -> Array:
        columns = [(1 - u if upper else u)[:, axis] for axis in range(len(self.axes))]
        spec = sequential(len(self.axes), self._linear, given=True)
        return launch(
            spec, (*self._tables, *columns), len(u), location_of(u), threads=None
        ).reshape(u.shape)

    def height(self, x: Floats) -> Floats:
        """What `values` gives at these points."""
        cells, shares = [], []
        for nodes, at in zip(self.axes, x.T):
            cells.append(i := np.clip(np.searchsorted(nodes, at, "right") - 1, 0, len(nodes) - 2))
            shares.append((at - nodes[i]) / (nodes[i + 1] - nodes[i]))
        inside = np.all([(t >= 0) & (t <= 1) for t in shares], 0)
        if not self._linear:
            return np.where(inside, self.values[tuple(cells)], 0.0)
        total = np.zeros(len(x))
        for corner in itertools.product((0, 1), repeat=len(cells)):
            weight = math.prod(t if side else 1 - t for t, side in zip(shares, corner))
            total += weight * self.values[tuple(i + side for i, side in zip(cells, corner))]
        return np.where(inside, total, 0.0)

    def _density(self, x: Array) -> Array:
        def density(x: Floats) -> Floats:
            heights = self.height(x) / self.values.max() / self._total
            for nodes, at in zip(self.axes, x.T):
                cells = np.clip(np.searchsorted(nodes, at, "right") - 1, 0, len(nodes) - 2)
                heights /= nodes[-1] - nodes[0] if self._linear else np.diff(nodes)[cells]
            return heights

        return through_host(density, x)
