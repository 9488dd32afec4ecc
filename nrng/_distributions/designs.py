"""Uniforms that are spread more evenly than independent ones, to be sent through `ppf`."""

import threading
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from nrng_kernels.routines import shuffle
from nrng_kernels.specs.integers import swap_target
from nrng_kernels.specs.uniform import RANDOM

from .._arguments.arrays import HOST, Array, Location, module_at
from .._runtime.cursor import Cursor
from .._runtime.staged import launch

DESIGNS = ("iid", "antithetic", "stratified", "sobol")
BELOW_ONE = 1 - 2.0**-53
SOBOL_BITS = 52
Uniforms = Callable[[Cursor, int, int, int], Array]


def uniforms(design: str, dim: int, location: Location, threads: int | None) -> Uniforms:
    """A function of (first position, start, stop, count) to rows from start to stop, in (0, 1)."""
    xp, lock, shared = module_at(location), threading.Lock(), dict[Any, Any]()

    def independent(cursor: Cursor, axis: int, start: int, stop: int) -> Array:
        return launch(RANDOM["(0,1)"], (), stop - start, location, cursor.branch(axis).moved(start))

    def antithetic(cursor: Cursor, axis: int, start: int, stop: int, count: int) -> Array:
        u = independent(cursor, axis, start, stop)  # slices start at even numbers
        u[1::2] = 1 - u[: len(u) - 1 : 2]
        return u

    def stratified(cursor: Cursor, axis: int, start: int, stop: int, count: int) -> Array:
        """In random order, so that two such samples can be paired as a Latin hypercube."""
        with lock:
            if axis not in shared:
                targets = launch(
                    swap_target, (0, count, 1), count, HOST, cursor.branch(axis), threads
                )
                shared[axis] = shuffle.outcome(targets, count)
        u = (xp.asarray(shared[axis][start:stop]) + independent(cursor, axis, start, stop)) / count
        return xp.where(u < 1, u, BELOW_ONE)

    def sobol(cursor: Cursor, axis: int, start: int, stop: int, count: int) -> Array:
        from scipy.stats import qmc

        with lock, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # that a size is not a power of two
            if not shared:
                seeded = np.random.Generator(np.random.PCG64(list(cursor)))
                shared[0] = qmc.Sobol(dim, bits=SOBOL_BITS, rng=seeded).random(count)
        return xp.asarray(shared[0][start:stop, axis] + 2.0 ** -(SOBOL_BITS + 1))

    column = {"antithetic": antithetic, "stratified": stratified, "sobol": sobol}[design]
    return lambda cursor, *span: xp.stack([column(cursor, axis, *span) for axis in range(dim)], 1)
