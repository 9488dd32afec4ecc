"""Distributions whose quantile function has a closed form."""

from typing import Any

from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels.specs import exponential

from .._arguments import Size, one_of
from .._core import Core
from .._errors import naming


class ClosedFormMethods(Core):
    def exponential(
        self,
        scale: ArrayLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Exponential samples with mean `scale`."""
        return self._draw("exponential", exponential.exponential, size, dtype, out, device, scale)

    def standard_exponential(
        self,
        size: Size = None,
        dtype: DTypeLike | None = None,
        method: str = "zig",
        out: Any = None,
        *,
        device: str | None = None,
    ) -> Any:
        """The same values as `exponential(1)`.

        Parameters
        ----------
        method : {"zig", "inv"}
            Accepted for NumPy's sake. Both invert, which is the faster way in vector code.
        """
        if method != "zig":
            with naming("standard_exponential"):
                one_of("method", method, ("zig", "inv"))
        spec = exponential.exponential
        return self._draw("standard_exponential", spec, size, dtype, out, device, 1.0)
