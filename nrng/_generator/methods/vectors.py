"""Distributions of vectors. The sample axes come first: `size=n` gives shape (n, dim)."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels import declared
from nrng_kernels.constraints import (
    ANY,
    COUNT,
    FINITE,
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
from ..._arguments.checks import FLOAT32_MAX, at_index, check_rules, checked, require, satisfying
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
        """Normal vectors with the given mean and covariance, which may be singular.

        Any axes before the last of `mean` and the last two of `cov` broadcast, and give each sample its
        own parameters. It then has the value that those alone would give.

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
        """Normal vectors given that low <= x <= high in every component. They are exact and independent.

        `cov` must be positive definite. Each bound is a vector or one number, and may be infinite. The
        method is rejection, by Botev's minimax tilting, which works far into the tails. If fewer than 1
        in 10,000 proposals would be accepted, as can happen in many dimensions, the call is refused.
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

        Any axes before the last of `alpha` give each sample its own parameters.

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
        """One index along the last axis, for each row of probabilities or of logits.

        Parameters
        ----------
        p : array
            Each row sums to 1. An entry of 0 is never drawn.
        logits : array
            In the place of `p`: their logarithms, plus any constant for each row. They may be -inf.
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
