"""A user's function of a point, compiled for each device where that works."""

import contextlib
import warnings
from typing import Any

import numpy as np

from ..._arguments.arrays import HOST, Array, Location, module_at, to_host
from ..fitting.functions import AGREEMENT, NOISE, Floats, Function, OnArrays, differing, verified
from ..line.quantile_table import SEALED, TYPICAL


class CompiledFunction:
    """Python defines the function. Compiled code, in which 10**-7 is 0, serves only if it agrees."""

    def __init__(self, name: str, function: Function, probes: Floats) -> None:
        """`probes` are typical points, in rows."""
        self.function, self.dim, self._probes = function, probes.shape[1], probes
        self._interpreted = interpreted = OnArrays(name, function)
        typical = list(probes[:TYPICAL].T)
        self._expected = verified([interpreted], lambda: interpreted(*probes.T), lambda _: typical)
        interpreted.seal(*probes[:SEALED].T)
        self.require_unchanged = interpreted.require_unchanged
        self.invalid = self._interpreted.invalid
        self._loops: dict[Location, Any] = {}  # None where it did not compile

    def _loop(self, location: Location) -> Any:
        if location not in self._loops:
            from nrng_kernels.trials import pointwise

            self.require_unchanged()
            loop: Any = None
            # Whatever the reason that it fails, the function still runs as Python.
            with contextlib.suppress(Exception), warnings.catch_warnings():
                warnings.simplefilter("ignore")
                if location == HOST:
                    loop = pointwise.for_cpu(self.function, self.dim)
                else:
                    loop = pointwise.for_a_card(self.function, self.dim, np.float64)
            self._loops[location] = loop
            if loop is not None:
                self._compare(self._probes, self._expected, location)
        return self._loops[location]

    def _compare(self, points: Floats, expected: Floats, location: Location) -> bool:
        """Whether compiled code gives these values. If not, it is never used again."""
        found = to_host(self(module_at(location).asarray(points), location))
        expected = np.where(
            np.isnan(expected), found, expected
        )  # Python raises where code overflows
        noise = NOISE * np.max(np.abs(expected), initial=0, where=np.isfinite(expected))
        if differing(found, expected, AGREEMENT, noise).any():
            self._loops[location] = None
        return self._loops[location] is not None

    def runs_on(self, card: Location) -> bool:
        return self._loop(card) is not None

    def is_confirmed_at(self, points: Floats) -> bool:
        """Compare at further points. The result is False if values so far may have been wrong."""
        return self._loop(HOST) is None or self._compare(points, self._interpreted(*points.T), HOST)

    def __call__(self, points: Array, location: Location) -> Array:
        """`points` has shape (count, dim)."""
        xp = module_at(location)
        if (loop := self._loop(location)) is None:
            if location != HOST:
                return xp.asarray(self(to_host(points), HOST))
            self.require_unchanged()
            return self._interpreted(*points.T)
        if location != HOST:
            values = loop(points.astype("float64", copy=False))
            return xp.asarray(self(to_host(points), HOST)) if values is None else values.reshape(-1)
        points, values = np.ascontiguousarray(points, "float64"), np.empty(len(points))
        try:
            loop(points.reshape(-1), values)
        except (ArithmeticError, ValueError):
            self.require_unchanged()
            return self._interpreted(*np.transpose(points))
        return values


def mapping_on_card(function: Function, probes: Any, expected: Floats, location: Location) -> Any:
    """A function from points on this card, in rows, to rows of values. None if there is none that agrees.

    `expected` are Python's values at the `probes`. The function may take a point's coordinates or the point.
    """
    from nrng_kernels.trials.pointwise import for_a_card

    rows, noise = (
        expected.reshape(len(probes), -1),
        NOISE * np.max(np.abs(expected), initial=0, where=np.isfinite(expected)),
    )
    for packed in (False, True)[: probes.ndim]:
        with contextlib.suppress(Exception), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            points = module_at(location).asarray(probes.reshape(len(probes), -1))
            mapping = for_a_card(function, points.shape[1], probes.dtype, rows.shape[1], packed)
            if not differing(mapping(points).get(), rows, AGREEMENT, noise).any():
                return mapping
    return None
