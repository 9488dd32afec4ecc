"""A stream's methods as Numba compiles them. Importing this registers them, and imports Numba."""

from nrng_kernels.numba_ext import streams

from .._generated.stream_in_numba import NumberMethods
from .._runtime.stream_draw import _draw
from .points import PointMethods


class _Methods(NumberMethods, PointMethods):
    def integers(self, low: int, high: int | None = None, endpoint: bool = False) -> int:
        return _draw(self, "integers", (low, high, endpoint))

    def sample(self, d: object) -> float:
        return _draw(self, "sample", (d,))


streams.register(_Methods, _draw)
