"""Uniforms that are spread more evenly than independent ones, to be sent through `ppf`."""

import math
import threading
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from nrng_kernels.cuda import shuffle as cuda_shuffle
from nrng_kernels.resident import Resident
from nrng_kernels.routines import shuffle
from nrng_kernels.specs.integers import swap_target
from nrng_kernels.specs.sobol import BITS as SOBOL_BITS
from nrng_kernels.specs.sobol import sobol_point
from nrng_kernels.specs.uniform import RANDOM

from .._arguments.arrays import HOST, Array, Location, module_at
from .._arguments.conversion import Shape
from .._runtime.cursor import Cursor
from .._runtime.staged import launch

DESIGNS = ("iid", "antithetic", "stratified", "sobol")
BELOW_ONE = 1 - 2.0**-53
SOBOL_DIMENSIONS = 21201  # SciPy's limit
Uniforms = Callable[[Cursor, int, int], Array]


def uniforms(
    design: str, batch: Shape, dim: int, location: Location, threads: int | None
) -> Uniforms:
    """A function of (first position, start, stop) to those samples' uniforms, in (0, 1).

    The first axis of the `batch` counts the design's points. Each place along its other axes is a
    dimension of the design, or `dim` of them if one sample takes so many uniforms.
    """
    points, columns = batch[0] if batch else 1, math.prod(batch[1:])
    if design == "sobol" and points and columns * dim > SOBOL_DIMENSIONS:
        raise ValueError(
            f"size must give a Sobol design at most {SOBOL_DIMENSIONS:,} dimensions, got "
            f"{columns * dim:,}; its first axis counts the points"
        )
    xp, lock, shared = module_at(location), threading.Lock(), dict[Any, Any]()

    def independent(cursor: Cursor, axis: int, start: int, stop: int) -> Array:
        return launch(RANDOM["(0,1)"], (), stop - start, location, cursor.branch(axis).moved(start))

    def orders(cursor: Cursor, count: int) -> Array:
        """So many random orders of the points, as columns."""
        targets = launch(swap_target, (0, points, count), points * count, location, cursor, threads)
        order = (
            shuffle.outcome(targets, len(targets))
            if location == HOST
            else cuda_shuffle.outcome(targets)
        )
        return order.reshape(count, points).T % points

    def antithetic(cursor: Cursor, axis: int, start: int, stop: int) -> Array:
        """Each odd point mirrors the point before it."""
        own, before = (independent(cursor, axis, start - n, stop - n) for n in (0, columns))
        return xp.where(xp.arange(start, stop) // columns % 2 == 1, 1 - before, own)

    def stratified(cursor: Cursor, axis: int, start: int, stop: int) -> Array:
        """Each dimension has its strata in an order of its own: a Latin hypercube."""
        with lock:
            if axis not in shared:
                shared[axis] = orders(cursor.branch(axis), columns).reshape(-1)
        u = (shared[axis][start:stop] + independent(cursor, axis, start, stop)) / points
        return xp.where(u < 1, u, BELOW_ONE)

    def sobol(cursor: Cursor, axis: int, start: int, stop: int) -> Array:
        """In random order. In their own, the points of two calls would depend on each other."""
        from scipy.stats import qmc

        with lock, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # that a size is not a power of two
            if not shared:
                seeded = np.random.Generator(np.random.PCG64(list(cursor)))
                engine = qmc.Sobol(columns * dim, bits=SOBOL_BITS, rng=seeded)
                order = orders(cursor.branch(0), 1)[:, 0]
                if location == HOST:
                    shared["net"] = engine.random(points).take(order, 0).reshape(-1, dim)
                else:  # SciPy only scrambles the direction numbers
                    table = Resident(np.column_stack([engine._shift, engine._sv]), np.int64)
                    shared.update(order=order, table=table)
        if location == HOST:
            return shared["net"][start:stop, axis] + 2.0 ** -(SOBOL_BITS + 1)
        at = xp.arange(start, stop)
        places = shared["order"].take(at // columns), at % columns * dim + axis
        net = launch(sobol_point, (*places, shared["table"]), stop - start, location)
        return net + 2.0 ** -(SOBOL_BITS + 1)

    column = {"antithetic": antithetic, "stratified": stratified, "sobol": sobol}[design]
    return lambda cursor, *span: xp.stack([column(cursor, axis, *span) for axis in range(dim)], 1)
