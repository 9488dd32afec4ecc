"""Distributions of vectors. The sample axes come first: `size=n` gives shape (n, dim)."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels import declared
from nrng_kernels.constraints import COUNT, FINITE, NON_NEGATIVE, NORMAL_FLOAT32, PROBABILITY
from nrng_kernels.entries import vectors as entries
from nrng_kernels.resident import Resident
from nrng_kernels.routines.chances import conditional_chances, sum_tolerance
from nrng_kernels.routines.cholesky import DEFAULT_TOLERANCE, METHODS, REACTIONS
from nrng_kernels.spec import Spec
from nrng_kernels.specs.dirichlet import LARGEST_PLAIN, LARGEST_PLAIN_SINGLE

from ..._arguments.checks import FLOAT32_MAX, checked, require, satisfying
from ..._arguments.conversion import Size, one_of, real_array, whole_number
from ..._arguments.errors import naming
from ..._runtime.call import Call, chosen_spec
from ..._runtime.compiled import compiled
from ..core import Core
from ..covariance import factored


def vector(name: str, array: Any) -> Any:
    if array.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, got shape {array.shape}")
    return array


def _centre(call: Call, name: str, given: Any) -> Any:
    if not len(centre := vector(name, call.setup_array(name, given))):
        raise ValueError(f"{name} is empty")
    return satisfying(name, centre, FINITE)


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
        """Normal vectors with the given mean and covariance, which may be singular.

        Parameters
        ----------
        check_valid : {"warn", "raise", "ignore"}
            What to do if `cov` is not symmetric positive-semidefinite, within `tol` relative to
            the standard deviations.
        method : {"cholesky", "svd", "eigh"}
            Accepted for NumPy's sake. All use Cholesky with pivoting, and give the same values.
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
            centre = _centre(call, "mean", mean)
            dim, tol = len(centre), float(checked("tol", tol, NON_NEGATIVE))
            factor = factored("cov", call.setup_array("cov", cov), dim, check_valid, tol)
            spec = declared.multivariate_normal.spec
            return call.run(spec, (Resident(centre), *factor), (dim,), dim, 1 + dim / 100)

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
        """Student's t vectors about `loc`. The covariance is shape * df / (df - 2)."""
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
        """Vectors that sum to 1, with density proportional to the product of x^(alpha - 1).

        Parameters
        ----------
        method : {"float64", "float32"}
            The precision that it computes in. "float32" gives other values, as float32, and is for
            cards whose float64 is slow.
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
            shapes = satisfying(
                "alpha", vector("alpha", call.setup_array("alpha", alpha)), NON_NEGATIVE
            )
            if shapes.size and not shapes.any():
                raise ValueError("alpha must have an entry above 0")
            largest, table = LARGEST_PLAIN, shapes + 0.0
            if spec.single:
                wording = "0, or a normal float32 for method='float32'"
                require(
                    "alpha", np.where(shapes, shapes, 1), NORMAL_FLOAT32.low, FLOAT32_MAX, wording
                )
                largest, table = LARGEST_PLAIN_SINGLE, table.astype(np.float32)
            unit = 2.0**-64 if shapes.max(initial=0) > largest else 1.0
            return call.run(spec, (Resident(table), unit), shapes.shape, len(shapes))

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
        """How often each category occurs in `n` trials.

        The last axis of `pvals` holds the probabilities; its others broadcast with `n`. The last
        category gets what the others leave.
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
        """How many of each colour are among `nsample` items drawn without replacement.

        Parameters
        ----------
        colors : the number of items of each colour
        method : {"marginals", "count"}
            Accepted for NumPy's sake. Both give the same values.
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
