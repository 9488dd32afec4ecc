"""A density that is linear between points, sampled exactly, for data too rough for a table."""

import functools
import math
from typing import Any

import numpy as np

from nrng_kernels.spec import Spec

from ..._arguments.arrays import Array
from ..base import Distribution, through_host
from ..fitting.faults import no_mass
from ..fitting.functions import Floats
from ..joint.grid import Grid


class Interpolant(Distribution, kind="interpolant"):
    """A grid of one axis, whose samples are single numbers."""

    _packed_spec = None
    x: Floats
    pdf_values: Floats
    _grid: Grid

    def __init__(self, x: Floats, pdf_values: Floats) -> None:
        grid = Grid([x], pdf_values)
        self._set(_grid=grid, x=grid.axes[0], pdf_values=grid.values, support=(x[0], x[-1]))
        # Each term of a cumulative sum may round it, and a sample is rounded to a float.
        grain = np.max(pdf_values * np.spacing(np.abs(x))) / self._masses[0].sum()
        self._set(u_error=float(2.0**-53 * len(x) / 2 + 2 * grain))

    def _fields(self) -> dict[str, Any]:
        return {"x": self.x, "pdf_values": self.pdf_values}

    def _format(self) -> int:
        return 2

    def _summary(self) -> str:
        return f"{len(self.x):,} points on ({self.x[0]}, {self.x[-1]})"

    def _ends(self) -> tuple[Any, Any]:
        return self.x[0], self.x[-1]

    def _kernel(self) -> tuple[Spec, tuple[Any, ...]]:
        return self._grid._kernel()

    def _representatives(self) -> Floats:
        return self._grid._representatives()

    def _inverse(self, u: Array, upper: bool) -> Array:
        return self._grid._inverse(u.reshape(-1, 1), upper).reshape(-1)

    @functools.cached_property
    def _masses(self) -> tuple[Floats, Floats, Floats]:
        """That of each interval, and that below and above each point. They are not normalised."""
        mass = (self.pdf_values[1:] + self.pdf_values[:-1]) / 2 * np.diff(self.x)
        return mass, np.append(0, np.cumsum(mass)), np.append(np.cumsum(mass[::-1])[::-1], 0)

    def _tail(self, x: Array, upper: bool) -> Array:
        def tail(given: Floats) -> Floats:
            (_, below, above), y = self._masses, self.pdf_values
            at = np.clip(given, self.x[0], self.x[-1])
            i = np.clip(np.searchsorted(self.x, at, "right") - 1, 0, len(y) - 2)
            here = np.interp(at, self.x, y)
            if upper:
                return (above[i + 1] + (self.x[i + 1] - at) * (here + y[i + 1]) / 2) / above[0]
            return (below[i] + (at - self.x[i]) * (here + y[i]) / 2) / below[-1]

        return through_host(tail, x)

    def _density(self, x: Array) -> Array:
        return through_host(
            lambda x: np.interp(x, self.x, self.pdf_values, 0, 0) / self._masses[1][-1], x
        )

    def _restricted(self, low: float, high: float) -> tuple[Distribution, float]:
        a, b = max(low, self.x[0]), min(high, self.x[-1])
        inside = (a < self.x) & (self.x < b)
        # At a jump, each end takes the value on its inner side.
        first, last = np.interp([a, np.nextafter(b, a)], self.x, self.pdf_values)
        x, y = np.r_[a, self.x[inside], b], np.r_[first, self.pdf_values[inside], last]
        if not a < b or not (mass := np.trapezoid(y, x)) > 0:
            raise no_mass(low, high)
        return Interpolant(x, y), math.log(mass / self._masses[1][-1])

    def _affine(self, scale: Any, shift: Any) -> Distribution:
        x, order = self.x * scale + shift, 1 if scale > 0 else -1
        if not np.isfinite(x[-1] - x[0]):
            raise OverflowError("the distribution would reach beyond the range of floats")
        return Interpolant(x[::order], self.pdf_values[::order])
