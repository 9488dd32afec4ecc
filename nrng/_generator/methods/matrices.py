"""Random matrices. The sample axes come first: `size=k` gives shape (k, n, n)."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels import declared
from nrng_kernels.constraints import POSITIVE
from nrng_kernels.entries import vectors as entries
from nrng_kernels.routines.cholesky import DEFAULT_TOLERANCE

from ..._arguments.checks import checked, require
from ..._arguments.conversion import Size, whole_number
from ..._arguments.covariance import factored
from ..._arguments.errors import naming
from ..._runtime.call import Call
from ..._runtime.compiled import compiled
from ..._runtime.complex_results import run_complex
from .. import large_matrices
from ..core import Core

LARGEST = 2048  # rows


class MatrixMethods(Core):
    def orthogonal(
        self,
        n: int,
        size: Size = None,
        *,
        special: bool = False,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Draw orthogonal matrices that are uniform, in the sense of Haar's measure.

        Parameters
        ----------
        n : int
            The number of rows, from 1 to 2,048.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        special : bool
            Whether to draw only rotations, whose determinant is 1.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        ndarray
            The axes of the batch come first, and then those of one sample, which has shape (n, n).

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.orthogonal(2, special=True).round(3)
        array([[ 0.053,  0.999],
               [-0.999,  0.053]])
        """
        return self._orthogonal(n, size, special, dtype, out, device)

    @compiled(entries.orthogonal)
    def _orthogonal(
        self, n: Any, size: Any, special: Any, dtype: Any, out: Any, device: Any
    ) -> Any:
        with naming("orthogonal"):
            call, n = Call(self, size, dtype, out, device), whole_number("n", n, 1, LARGEST)
            if large_matrices.is_large(call, n):
                return large_matrices.orthogonal(call, n, bool(special))
            spec = declared.orthogonal.in_dimension(n)
            if spec.width:
                return call.run(spec, (int(bool(special)),), (n, n))
            return call.run(spec, (n, int(bool(special))), (n, n), n, 1 + n / 30)

    def unitary(
        self,
        n: int,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Draw unitary matrices that are uniform, in the sense of Haar's measure.

        Parameters
        ----------
        n : int
            The number of rows, from 1 to 2,048.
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
        ndarray
            The axes of the batch come first, and then those of one sample, which has shape (n, n).

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> u = rng.unitary(3)
        >>> np.allclose(u @ u.conj().T, np.eye(3))
        True
        """
        return self._unitary(n, size, dtype, out, device)

    @compiled(entries.unitary)
    def _unitary(self, n: Any, size: Any, dtype: Any, out: Any, device: Any) -> Any:
        with naming("unitary"):
            call, n = Call(self, size, dtype, out, device), whole_number("n", n, 1, LARGEST)
            if large_matrices.is_large(call, n):
                return large_matrices.unitary(call, n)
            return run_complex(call, declared.unitary.spec, (n,), (n, n), 2 * n, 1 + n / 15)

    def wishart(
        self,
        df: ArrayLike,
        scale: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Draw matrices from the Wishart distribution.

        For whole `df`, a sample is the sum of x x' over that many normal vectors x with mean 0 and
        covariance `scale`. Its mean is df times scale.

        Parameters
        ----------
        df : float or array_like
            The degrees of freedom, finite and above n - 1.
        scale : array_like of shape (n, n)
            A symmetric, positive-semidefinite matrix of up to 2,048 rows. A vector or a number
            stands for a diagonal matrix.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        ndarray
            The axes of the batch come first, and then those of one sample, which has shape (n, n).

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.wishart(5, [[1, 0.5], [0.5, 1]]).round(3)
        array([[10.945,  7.688],
               [ 7.688,  8.438]])
        """
        return self._wishart(df, scale, size, dtype, out, device)

    @compiled(entries.wishart)
    def _wishart(self, df: Any, scale: Any, size: Any, dtype: Any, out: Any, device: Any) -> Any:
        with naming("wishart"):
            call = Call(self, size, dtype, out, device)
            matrix = call.setup_array("scale", scale)
            n = whole_number("the size of scale", len(matrix) if matrix.ndim else 1, 1, LARGEST)
            matrix = np.diag(np.atleast_1d(matrix)) if matrix.ndim < 2 else matrix
            degrees = checked("df", df, POSITIVE)
            degrees = degrees if hasattr(degrees, "ndim") else np.asarray(degrees)
            _, most = require(
                "df", degrees, np.nextafter(n - 1, n), np.inf, f"> {n - 1} for this scale"
            )
            factor = factored("scale", matrix, n, "raise", DEFAULT_TOLERANCE, self.threads)
            if degrees.ndim:
                call.pin("df", df, degrees)
            if (
                large_matrices.is_large(call, n)
                and float(most) * float(matrix.diagonal().max()) < large_matrices.OVERFLOWING
            ):
                return large_matrices.wishart(call, degrees, *factor)
            return call.run(declared.wishart.spec, (df, n, *factor), (n, n), n * n, 1 + n / 50)
