"""The gamma distribution and those made from it."""

from typing import Any

from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels.specs import gamma

from .._arguments import Size
from .._core import Core


class GammaMethods(Core):
    def gamma(
        self,
        shape: ArrayLike,
        scale: ArrayLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Gamma samples, with density proportional to x^(shape - 1) exp(-x / scale)."""
        return self._draw("gamma", gamma.gamma, size, dtype, out, device, shape, scale)

    def standard_gamma(
        self,
        shape: ArrayLike,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
        *,
        device: str | None = None,
    ) -> Any:
        """The same values as `gamma(shape, 1)`."""
        return self._draw("standard_gamma", gamma.gamma, size, dtype, out, device, shape, 1.0)
