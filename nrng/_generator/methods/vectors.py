"""Distributions of vectors. The sample axes come first: `size=n` gives shape (n, dim)."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels import declared
from nrng_kernels.constraints import (
    ANY,
    COUNT,
    FINITE,
    FLOAT32_MAX,
    NON_NEGATIVE,
    NORMAL_FLOAT32,
    ORDERED_BOUNDS,
    PROBABILITY,
)
from nrng_kernels.entries import vectors as entries
from nrng_kernels.resident import Resident
from nrng_kernels.routines.chances import conditional_chances, sum_tolerance
from nrng_kernels.routines.cholesky import DEFAULT_TOLERANCE, METHODS, REACTIONS
from nrng_kernels.spec import Spec
from nrng_kernels.specs.dirichlet import LARGEST_PLAIN, LARGEST_PLAIN_SINGLE, SMALL_UNIT

from ..._arguments.arrays import cast, location_of, on, to_host
from ..._arguments.checks import at_index, check_rules, checked, require, satisfying
from ..._arguments.conversion import Size, one_of, real_array, whole_number
from ..._arguments.covariance import factored
from ..._arguments.errors import naming
from ..._runtime import rows
from ..._runtime.call import Call, chosen_spec
from ..._runtime.compiled import compiled
from .. import batches, tilting
from ..core import Core


def vector(name: str, array: Any) -> Any:
    if array.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, got shape {array.shape}")
    return array


def _centre(call: Call, name: str, given: Any) -> Any:
    if not len(centre := vector(name, call.setup_array(name, given))):
        raise ValueError(f"{name} is empty")
    return satisfying(name, centre, FINITE)


def _concentrations(alpha: Any, single: bool) -> Any:
    """Dirichlet's alpha, checked and as float64. One vector is needed on the host in any case."""
    alpha = to_host(alpha) if alpha.ndim == 1 else alpha
    least, _ = require("alpha", alpha, NON_NEGATIVE.low, NON_NEGATIVE.high, NON_NEGATIVE.wording)
    with on(location_of(alpha)):
        alpha = cast(alpha, "float64")
        if least == 0 and not (possible := alpha.any(-1)).all():
            raise ValueError(
                f"alpha must have an entry above 0{at_index(possible.argmin(), possible.shape)}"
            )
        if single:
            wording = "0, or a normal float32 for method='float32'"
            require("alpha", alpha + (alpha == 0), NORMAL_FLOAT32.low, FLOAT32_MAX, wording)
        return abs(alpha) if least == 0 else alpha  # which turns -0.0 into 0.0


def _bound(call: Call, name: str, given: Any, dim: int) -> Any:
    if (array := call.setup_array(name, given)).shape not in ((), (dim,)):
        raise ValueError(f"{name} must be a number or have shape {(dim,)}, got {array.shape}")
    return np.broadcast_to(satisfying(name, array, ANY), dim)


class VectorMethods(Core):
    def multivariate_normal(
        self,
        mean: ArrayLike,
        cov: ArrayLike,
        size: Size = None,
        check_valid: str = "warn",
        tol: float = DEFAULT_TOLERANCE,
        *,
        method: str = "cholesky",
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Draw vectors from the multivariate normal distribution.

        A sample is mean + L z, where L L' = cov and z is a vector of independent standard normal
        variates.

        Parameters
        ----------
        mean : array_like of shape (..., dim)
            The mean, which is finite. Leading axes give each sample its own.
        cov : array_like of shape (..., dim, dim)
            The covariance, symmetric and positive-semidefinite. It may be singular. Leading axes
            give each sample its own.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        check_valid : {"warn", "raise", "ignore"}
            What to do if `cov` is not symmetric and positive-semidefinite.
        tol : float
            The tolerance of that check, relative to the standard deviations. It is at least 0.
        method : {"cholesky", "svd", "eigh"}
            Accepted because NumPy has it. All use Cholesky's factorisation with pivoting, and give
            the same values.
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
            The axes of the batch come first, and then those of one sample, which has shape (dim,).

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.multivariate_normal([0, 10], [[1, 0.9], [0.9, 1]], size=2).round(3)
        array([[ 0.43 , 10.492],
               [ 0.405, 10.249]])
        """
        return self._multivariate_normal(
            mean, cov, size, check_valid, tol, method, dtype, out, device
        )

    @compiled(entries.multivariate_normal)
    def _multivariate_normal(
        self,
        mean: Any,
        cov: Any,
        size: Any,
        check_valid: Any,
        tol: Any,
        method: Any,
        dtype: Any,
        out: Any,
        device: Any,
    ) -> Any:
        with naming("multivariate_normal"):
            call = Call(self, size, dtype, out, device)
            one_of("method", method, METHODS)
            one_of("check_valid", check_valid, REACTIONS)
            mean, cov = rows.pinned(call, "mean", mean), rows.pinned(call, "cov", cov)
            tol = float(checked("tol", tol, NON_NEGATIVE))
            if mean.ndim > 1 or mean.ndim == 1 and cov.ndim > 2:
                return batches.multivariate_normal(call, mean, cov, check_valid, tol)
            dim = len(centre := _centre(call, "mean", mean))
            factor = factored("cov", to_host(cov), dim, check_valid, tol, self.threads)
            spec = declared.multivariate_normal.spec
            return call.run(spec, (Resident(centre), *factor), (dim,), dim, 1 + dim / 100)

    def truncated_multivariate_normal(
        self,
        mean: ArrayLike,
        cov: ArrayLike,
        low: ArrayLike,
        high: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Draw normal vectors, given that low <= x <= high in every component.

        The samples are exact and independent. The method is rejection by Botev's minimax tilting,
        which works far into the tails. If fewer than 1 in 10,000 proposals would be accepted, as
        can happen in many dimensions, the call is refused.

        Parameters
        ----------
        mean : array_like of shape (dim,)
            The mean before truncation, which is finite.
        cov : array_like of shape (dim, dim)
            The covariance before truncation, symmetric and positive definite.
        low, high : float or array_like of shape (dim,)
            The bounds, with low <= high. They may be infinite.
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
            The axes of the batch come first, and then those of one sample, which has shape (dim,).

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.truncated_multivariate_normal([0, 0], [[1, 0.5], [0.5, 1]], 3, np.inf, size=2).round(3)
        array([[3.121, 4.358],
               [3.454, 3.76 ]])
        """
        with naming("truncated_multivariate_normal"):
            call = Call(self, size, dtype, out, device)
            centre, matrix = _centre(call, "mean", mean), call.setup_array("cov", cov)
            dim = whole_number("the length of mean", len(centre), 1, tilting.MOST_DIMENSIONS)
            factored("cov", matrix, dim, "raise", DEFAULT_TOLERANCE)
            ends = {"low": _bound(call, "low", low, dim), "high": _bound(call, "high", high, dim)}
            check_rules((ORDERED_BOUNDS,), ends, dict.fromkeys(ends, "float64"))
            symmetric = 0.5 * matrix.astype(float) + 0.5 * matrix.T.astype(float)
            plan, spec = (
                tilting.planned(centre, symmetric, **ends),
                declared.truncated_multivariate_normal.spec,
            )
            return call.run(spec, plan.arguments, (dim,), dim, (1 + dim / 100) / plan.rate)

    def multivariate_t(
        self,
        loc: ArrayLike,
        shape: ArrayLike,
        df: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Draw vectors from the multivariate Student's t distribution.

        A sample is loc + y sqrt(df / v), where y is normal with covariance `shape`, and v is
        chi-square. For df > 2 its covariance is `shape` times df / (df - 2).

        Parameters
        ----------
        loc : array_like of shape (dim,)
            The centre, which is finite.
        shape : array_like of shape (dim, dim)
            A symmetric, positive-semidefinite matrix.
        df : float or array_like
            The degrees of freedom, above 0. Infinity gives normal vectors.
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
            The axes of the batch come first, and then those of one sample, which has shape (dim,).

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.multivariate_t([0, 10], np.eye(2), 5, size=2).round(3)
        array([[-0.893, 13.874],
               [ 2.322, 10.309]])
        """
        return self._multivariate_t(loc, shape, df, size, dtype, out, device)

    @compiled(entries.multivariate_t)
    def _multivariate_t(
        self, loc: Any, shape: Any, df: Any, size: Any, dtype: Any, out: Any, device: Any
    ) -> Any:
        with naming("multivariate_t"):
            call = Call(self, size, dtype, out, device)
            centre = _centre(call, "loc", loc)
            dim, spec = len(centre), declared.multivariate_t.spec
            factor = factored(
                "shape", call.setup_array("shape", shape), dim, "raise", DEFAULT_TOLERANCE
            )
            return call.run(spec, (df, Resident(centre), *factor), (dim,), dim, 1 + dim / 100)

    def dirichlet(
        self,
        alpha: ArrayLike,
        size: Size = None,
        *,
        method: str = "float64",
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Draw vectors of shares that sum to 1, from the Dirichlet distribution.

        The density is proportional to the product of x[i]^(alpha[i] - 1).

        Parameters
        ----------
        alpha : array_like of shape (..., dim)
            The concentrations, finite and at least 0, with at least one above 0. Leading axes give
            each sample its own.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        method : {"float64", "float32"}
            The precision to compute in. "float32" gives other values, as float32, and suits GPUs
            whose float64 is slow.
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
            The axes of the batch come first, and then those of one sample, which has shape (dim,).

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.dirichlet([1, 2, 7], size=2).round(3)
        array([[0.009, 0.062, 0.929],
               [0.24 , 0.15 , 0.61 ]])
        """
        if type(method) is str and method == "float64":
            return self._dirichlet(alpha, size, dtype, out, device)
        return self._any_dirichlet(
            chosen_spec("dirichlet", method), alpha, size, dtype, out, device
        )

    @compiled(entries.dirichlet)
    def _dirichlet(self, alpha: Any, size: Any, dtype: Any, out: Any, device: Any) -> Any:
        return self._any_dirichlet(declared.dirichlet.spec, alpha, size, dtype, out, device)

    def _any_dirichlet(
        self, spec: Spec, alpha: Any, size: Any, dtype: Any, out: Any, device: Any
    ) -> Any:
        with naming("dirichlet"):
            call = Call(self, size, dtype, out, device)
            if not (given := rows.pinned(call, "alpha", alpha)).ndim:
                raise ValueError(f"alpha must have at least one axis, got {alpha!r}")
            table, batch, width = (
                _concentrations(given, spec.single),
                given.shape[:-1],
                given.shape[-1],
            )
            if batch:
                call.batch_shape({"alpha": batch}, (width,))
                spec = declared.dirichlet.choices["each", spec.results[0]]
                own = rows.lookup(rows.apart_from_out(call, table), spec.results[0])
                return call.run(spec, (rows.numbers(call, batch), own), (width,), 2 * width)
            largest = LARGEST_PLAIN_SINGLE if spec.single else LARGEST_PLAIN
            unit = SMALL_UNIT if table.max(initial=0) > largest else 1.0
            return call.run(spec, (Resident(table.astype(spec.results[0])), unit), (width,), width)

    def categorical(
        self,
        p: ArrayLike | None = None,
        size: Size = None,
        *,
        logits: ArrayLike | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Draw one index for each row of probabilities or of logits.

        Index i has the probability p[..., i]. Give exactly one of `p` and `logits`.

        Parameters
        ----------
        p : array_like of shape (..., k), optional
            Probabilities, of which each row sums to 1. An entry of 0 is never drawn.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        logits : array_like of shape (..., k), optional
            The logarithms of the probabilities, plus any constant for each row. They may be minus
            infinity, but not all of a row.
        dtype : dtype, optional
            An integer dtype. By default that of `out`, or else int64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        int or ndarray
            Indices from 0 to k - 1. By default there is one for each row.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.categorical([[0.1, 0.9, 0], [0, 0.5, 0.5], [1, 0, 0]])
        array([1, 1, 0])
        >>> rng.categorical(logits=[900, 899, -np.inf], size=6)
        array([0, 1, 0, 1, 0, 1])
        """
        with naming("categorical"):
            if (p is None) == (logits is None):
                raise ValueError("give exactly one of p and logits")
            call, (name, given) = (
                Call(self, size, dtype, out, device),
                ("logits", logits) if p is None else ("p", p),
            )
            return batches.categorical(call, name, rows.pinned(call, name, given))

    def multinomial(
        self,
        n: ArrayLike,
        pvals: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Draw how often each category occurs in `n` independent trials.

        Parameters
        ----------
        n : int or array_like
            The number of trials, from 0 to 2^63 - 1.
        pvals : array_like of shape (..., k)
            The probability of each category, from 0 to 1. The last category gets what the others
            leave. Leading axes broadcast with `n`.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {int64, int32}, optional
            By default that of `out`, or else int64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        ndarray
            The axes of the batch come first, and then those of one sample, which has shape (k,).

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.multinomial(100, [0.2, 0.3, 0.5], size=2)
        array([[24, 29, 47],
               [25, 26, 49]])
        """
        return self._multinomial(n, pvals, size, dtype, out, device)

    @compiled(entries.multinomial)
    def _multinomial(self, n: Any, pvals: Any, size: Any, dtype: Any, out: Any, device: Any) -> Any:
        with naming("multinomial"):
            call = Call(self, size, dtype, out, device)
            given = call.setup_array("pvals", pvals)
            if given.ndim == 0 or given.shape[-1] == 0:
                raise ValueError(f"pvals must have at least one category, got shape {given.shape}")
            *batch, width = given.shape
            call.batch_shape({"n": real_array("n", n).shape, "pvals": tuple(batch)}, (width,))
            chances = conditional_chances(
                satisfying("pvals", given, PROBABILITY), sum_tolerance(given.dtype)
            )
            starts = call.anywhere(np.arange(math.prod(batch)).reshape(batch) * 2 * width)
            return call.run(declared.multinomial.spec, (n, starts, Resident(chances)), (width,))

    def multivariate_hypergeometric(
        self,
        colors: ArrayLike,
        nsample: int,
        size: Size = None,
        method: str = "marginals",
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Draw how many items of each colour are in a sample that is taken without replacement.

        Parameters
        ----------
        colors : array_like of ints, of shape (k,)
            How many items of each colour there are. Each is at least 0, and their sum is below
            2^63.
        nsample : int
            How many items are taken, from 0 to that sum.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        method : {"marginals", "count"}
            Accepted because NumPy has it. Both give the same values.
        dtype : {int64, int32}, optional
            By default that of `out`, or else int64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        ndarray
            The axes of the batch come first, and then those of one sample, which has shape (k,).

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.multivariate_hypergeometric([16, 8, 4], 6, size=2)
        array([[5, 1, 0],
               [4, 1, 1]])
        """
        return self._multivariate_hypergeometric(colors, nsample, size, method, dtype, out, device)

    @compiled(entries.multivariate_hypergeometric)
    def _multivariate_hypergeometric(
        self, colors: Any, nsample: Any, size: Any, method: Any, dtype: Any, out: Any, device: Any
    ) -> Any:
        with naming("multivariate_hypergeometric"):
            call = Call(self, size, dtype, out, device)
            one_of("method", method, ("marginals", "count"))
            counts = vector("colors", call.setup_array("colors", colors, real_array))
            if counts.size and counts.dtype.kind not in "iu":
                raise ValueError(f"colors must hold integers below 2**63, got {counts.dtype}")
            require("colors", counts, COUNT.low, COUNT.high, COUNT.wording)
            if (total := sum(counts.tolist())) > COUNT.high:
                raise ValueError(f"colors must sum to less than 2**63, got {total}")
            try:
                drawn = whole_number("nsample", nsample, 0, total)
            except TypeError as error:
                raise ValueError(*error.args) from None  # as in NumPy
            spec = declared.multivariate_hypergeometric.spec
            return call.run(spec, (drawn, total, Resident(counts, np.int64)), counts.shape)
