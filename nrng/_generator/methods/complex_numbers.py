"""Complex numbers."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels import declared

from ..._arguments.conversion import Size, complex_parts
from ..._arguments.errors import naming
from ..._runtime.call import Call
from ..._runtime.complex_results import run_complex
from ..core import Core


class ComplexMethods(Core):
    def complex_normal(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Draw from the circular complex normal distribution.

        The real and imaginary parts are independent and normal, each with variance scale^2 / 2. So
        the mean of |z - loc|^2 is scale^2.

        Parameters
        ----------
        loc : complex or array_like
            The mean, any finite number.
        scale : float or array_like
            The root of the mean squared distance from `loc`, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {complex128, complex64}, optional
            By default that of `out`, or else complex128.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        complex or ndarray
            A Python number if `size` is None and the parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.complex_normal(size=2).round(3)
        array([-0.674+0.834j,  0.592-2.402j])
        """
        with naming("complex_normal"):
            call, spec = Call(self, size, dtype, out, device), declared.complex_normal.spec
            return run_complex(call, spec, (*complex_parts("loc", loc), scale))
