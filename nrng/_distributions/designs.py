"""Uniforms that are spread more evenly than independent ones, to be sent through `ppf`."""

import math
import threading
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from nrng_kernels import card_designs
from nrng_kernels.card_designs import BELOW_ONE, SOBOL_BITS
from nrng_kernels.resident import Resident
from nrng_kernels.routines import shuffle
from nrng_kernels.specs.integers import swap_target
from nrng_kernels.specs.uniform import RANDOM

from .._arguments.arrays import HOST, Array, Location, module_at
from .._arguments.conversion import Shape
from .._runtime.cursor import Cursor
from .._runtime.staged import launch

DESIGNS = ("iid", "antithetic", "stratified", "sobol")
SOBOL_DIMENSIONS = 21201  # SciPy's limit


class Uniforms:
    """A function of (first position, start, stop) to those samples' uniforms, in (0, 1).

    The first axis of the `batch` counts the design's points. Each place along its other axes is a
    dimension of the design, or `dim` of them if one sample takes so many uniforms.
    """

    def __init__(
        self, design: str, batch: Shape, dim: int, location: Location, threads: int | None
    ) -> None:
        self._design, self._dim, self._location, self._threads = design, dim, location, threads
        self._points, self._columns = batch[0] if batch else 1, math.prod(batch[1:])
        if design == "sobol" and self._points and self._columns * dim > SOBOL_DIMENSIONS:
            raise ValueError(
                f"size must give a Sobol design at most {SOBOL_DIMENSIONS:,} dimensions, got "
                f"{self._columns * dim:,}; its first axis counts the points"
            )
        # Whether kernels make them on a card, and can take them through a table in the same launch.
        self.has_kernels = location != HOST and design != "antithetic"
        self.has_kernels &= math.prod(batch) <= card_designs.MOST_STEPS
        self._lock, self._shared = threading.Lock(), dict[Any, Any]()

    def __call__(self, cursor: Cursor, start: int, stop: int) -> Array:
        xp, column = module_at(self._location), getattr(self, f"_{self._design}")
        column = self._by_kernels if self.has_kernels else column
        columns = [xp.asarray(column(cursor, axis, start, stop)) for axis in range(self._dim)]
        return xp.stack(columns, 1) if self._dim > 1 else columns[0][:, None]

    def _once(self, key: Any, make: Callable[[], Any]) -> Any:
        with self._lock:
            if key not in self._shared:
                self._shared[key] = make()
            return self._shared[key]

    def _independent(self, cursor: Cursor, axis: int, start: int, stop: int, at: Location) -> Array:
        return launch(RANDOM["(0,1)"], (), stop - start, at, cursor.branch(axis).moved(start))

    def order(self, cursor: Cursor, axis: int) -> Array:
        """Random orders of the points, as the columns of a flat array. All axes of Sobol's share one."""
        count, axis = (1, 0) if self._design == "sobol" else (self._columns, axis)

        def make() -> Array:
            points, own = self._points, cursor.branch(axis)
            if self.has_kernels:
                return card_designs.orders(*own, points, count)
            targets = launch(
                swap_target, (0, points, count), points * count, HOST, own, self._threads
            )
            return (
                shuffle.outcome(targets, len(targets)).reshape(count, points).T % points
            ).ravel()

        return self._once(axis, make)

    def _antithetic(self, cursor: Cursor, axis: int, start: int, stop: int) -> Array:
        """Each odd point mirrors the point before it."""
        xp, columns = module_at(self._location), self._columns
        own, before = (
            self._independent(cursor, axis, start - n, stop - n, self._location)
            for n in (0, columns)
        )
        return xp.where(xp.arange(start, stop) // columns % 2 == 1, 1 - before, own)

    def _stratified(self, cursor: Cursor, axis: int, start: int, stop: int) -> Array:
        """Each dimension has its strata in an order of its own: a Latin hypercube."""
        within = self._independent(cursor, axis, start, stop, HOST)
        return np.minimum((self.order(cursor, axis)[start:stop] + within) / self._points, BELOW_ONE)

    def _engine(self, cursor: Cursor) -> Any:
        from scipy.stats import qmc

        seeded = np.random.Generator(np.random.PCG64(list(cursor)))
        return qmc.Sobol(self._columns * self._dim, bits=SOBOL_BITS, rng=seeded)

    def _sobol(self, cursor: Cursor, axis: int, start: int, stop: int) -> Array:
        """In random order. In their own, the points of two calls would depend on each other."""
        order = self.order(cursor, axis)

        def net() -> Array:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # that a size is not a power of two
                points = self._engine(cursor).random(self._points)
            return points.take(order, 0).reshape(-1, self._dim)

        return self._once("net", net)[start:stop, axis] + 2.0 ** -(SOBOL_BITS + 1)

    def _by_kernels(self, cursor: Cursor, axis: int, start: int, stop: int) -> Array:
        self.fill(out := module_at(self._location).empty(stop - start), cursor, axis, start)
        return out

    def fill(self, out: Array, cursor: Cursor, axis: int, start: int, table: Any = None) -> None:
        """If it `has_kernels`: one axis of the uniforms from `start` on, or a packed table's quantiles."""

        def directions() -> Resident:
            engine = self._engine(cursor)  # SciPy only scrambles them
            return Resident(np.column_stack([engine._shift, engine._sv]), np.int64)

        given = out.size, out, start, self.order(cursor, axis)
        inverted = (1, out) if table is None else (0, table)
        if self._design == "stratified":
            card_designs.stratified(*given, *cursor.branch(axis), self._points, *inverted)
        else:
            own = self._columns, self._dim, axis, self._once("directions", directions)
            card_designs.sobol(*given, *own, *inverted)
