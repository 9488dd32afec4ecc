"""A user's function of a point, compiled by Numba for each device where that works."""

import contextlib
import warnings
from typing import Any

import numpy as np

from nrng_kernels.cuda import launch

from .._arguments.arrays import HOST, Array, Location, module_at, to_host
from .fitting.functions import Function, OnArrays


class Compiled:
    def __init__(self, name: str, function: Function, dim: int) -> None:
        self.function, self.dim = function, dim
        self._interpreted = OnArrays(name, function)
        self.invalid = self._interpreted.invalid
        self._loops: dict[Location, Any] = {}  # None where it did not compile

    def _loop(self, location: Location) -> Any:
        if location not in self._loops:
            from nrng_kernels.trials import pointwise

            loop: Any = None
            # Whatever the reason that it fails, the function still runs as Python.
            with contextlib.suppress(Exception), warnings.catch_warnings():
                warnings.simplefilter("ignore")
                if location == HOST:
                    loop = pointwise.for_cpu(self.function, self.dim)
                else:
                    launch.load(program := pointwise.for_cuda(self.function, self.dim))
                    loop = program
            self._loops[location] = loop
        return self._loops[location]

    def __call__(self, points: Array, location: Location) -> Array:
        """`points` has shape (count, dim)."""
        xp = module_at(location)
        if (loop := self._loop(location)) is None:
            host = self(to_host(points), HOST) if location != HOST else self._interpreted(*points.T)
            return xp.asarray(host)
        points, values = xp.ascontiguousarray(points, "float64"), xp.empty(len(points), "float64")
        if location != HOST:
            launch.run(loop, *launch.grid(len(points)), (points, values, len(points)))
            return values
        try:
            loop(points.reshape(-1), values)
        except (ArithmeticError, ValueError):
            return self._interpreted(*np.transpose(points))
        return values
