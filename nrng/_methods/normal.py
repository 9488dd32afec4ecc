"""The normal distribution and those made from it."""

from typing import Any

from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels.spec import Spec
from nrng_kernels.specs import normal

from .._arguments import Size, one_of
from .._core import Core
from .._errors import naming


def _normal_spec(name: str, method: str) -> Spec:
    try:
        return normal.METHODS[method]
    except (KeyError, TypeError):
        with naming(name):
            return normal.METHODS[one_of("method", method, normal.METHODS)]


class NormalMethods(Core):
    def normal(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size = None,
        *,
        method: str = "box_muller",
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Normal samples with mean `loc` and standard deviation `scale`.

        Parameters
        ----------
        method : {"box_muller", "ziggurat", "inversion"}
            The algorithm. Each gives different values.
        """
        spec = _normal_spec("normal", method)
        return self._draw("normal", spec, size, dtype, out, device, loc, scale)

    def standard_normal(
        self,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
        *,
        method: str = "box_muller",
        device: str | None = None,
    ) -> Any:
        """The same values as `normal(0, 1)`."""
        spec = _normal_spec("standard_normal", method)
        return self._draw("standard_normal", spec, size, dtype, out, device, 0.0, 1.0)
