"""Gaussian and Student copulas: correlated vectors, each component sent through its marginal's quantiles."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from nrng_kernels.constraints import FINITE, Parameter
from nrng_kernels.resident import Resident
from nrng_kernels.routines.cholesky import DEFAULT_TOLERANCE
from nrng_kernels.specs import copula as specs
from nrng_kernels.specs.multivariate_normal import multivariate_normal, multivariate_t

from ..._arguments.arrays import Array, Location, location_of, module_at, to_host
from ..._arguments.checks import number, satisfying
from ..._arguments.conversion import Shape, float_array
from ..._arguments.covariance import SINGLE_TOLERANCE, factored
from ..._arguments.errors import naming
from ..._public import public
from ..._runtime.cursor import Cursor
from ..._runtime.staged import launch
from ..base import Distribution, frozen, warn_of_rounding
from ..fitting.functions import Floats
from ..line.quantile_table import QuantileTable
from ..scipy.array_parameters import standard_law
from ..scipy.conversion import as_distribution
from .kernel_estimate import KernelEstimate

# With fewer degrees of freedom, a noticeable share of Student's samples is beyond the range of floats.
DEGREES = Parameter(0.1, np.inf, ">= 0.1")
AS_GAUSSIAN = 1e12  # degrees of freedom from which no sample can tell the two copulas apart


def _at_signed_tails(d: Distribution, tails: Array) -> Array:
    """The marginal's quantiles. `specs.copula` defines signed tails."""
    if isinstance(d, QuantileTable):
        return launch(specs.table_at_signed_tail, (tails, d._table), tails.size, location_of(tails))
    x, upper = module_at(location_of(tails)).empty(tails.size), tails < 0
    x[upper], x[~upper] = d._inverse(-tails[upper], True), d._inverse(tails[~upper], False)
    return x


class Copula(Distribution, kind="copula"):
    """`ppf` takes a uniform for each component, and for a Student copula one more, for the common scale."""

    marginals: tuple[Distribution, ...]
    corr: Floats
    df: float | None
    _student: QuantileTable | None  # the law of a component before its marginal is applied
    _factor: tuple[Resident, Resident, int]

    def __init__(
        self,
        marginals: Sequence[Distribution],
        corr: Floats,
        df: float | None,
        student: QuantileTable | None,
    ) -> None:
        self._set(marginals=tuple(marginals), corr=frozen(corr), df=df, _student=student)
        self._set(
            shape=(len(corr),),
            _factor=factored("corr", corr, len(corr), "raise", DEFAULT_TOLERANCE),
        )
        self._set(
            u_error=max(d.u_error for d in marginals) + (student.pieces_error if student else 0)
        )

    def _fields(self) -> dict[str, Any]:
        return {
            "marginals": self.marginals,
            "corr": self.corr,
            "df": self.df,
            "student": self._student,
        }

    def _format(self) -> int:
        return 2

    def _summary(self) -> str:
        family = "Gaussian" if self.df is None else f"Student with df={self.df:g}"
        return f"{family}, in {len(self.corr)} dimensions"

    def _ends(self) -> tuple[Any, Any]:
        low, high = np.array([d._ends() for d in self.marginals]).T
        return low, high

    @functools.cached_property
    def _origin(self) -> Resident:
        return Resident(np.zeros(len(self.corr)))

    def _with_marginals(self, z: Array) -> Array:
        """`z` has a row for each sample. It is overwritten."""
        location, flat = location_of(z), z.reshape(-1)
        if self._student is None:
            tails = launch(specs.normal_signed_tail, (flat,), z.size, location)
        else:
            tails = launch(
                specs.symmetric_signed_tail,
                (flat, self._student._table, self._student._index),
                z.size,
                location,
            )
        for j, d in enumerate(self.marginals):
            z[:, j] = _at_signed_tails(d, tails[j :: len(self.corr)])
        return z

    def _draw(self, cursor: Cursor, count: int, location: Location) -> Array:
        spec, df = (multivariate_normal, ()) if self.df is None else (multivariate_t, (self.df,))
        dim, arguments = len(self.corr), (*df, self._origin, *self._factor)
        z = launch(
            spec, arguments, count, location, cursor, width=dim, room=dim, effort=1 + dim / 100
        )
        return self._with_marginals(z.reshape(count, dim))

    @property
    def _uniforms(self) -> Shape:
        return (len(self.corr) + (self.df is not None),)

    def _inverse(self, u: Array, upper: bool) -> Array:
        xp, dim, (lower, order, rank) = module_at(location_of(u)), len(self.corr), self._factor
        u = xp.clip(u, specs.RAREST, 1 - 2.0**-53)
        normals = [standard_law("norm")._inverse(u[:, i], upper) for i in range(rank)]
        z = xp.zeros((len(u), dim))
        for j, row in zip(order.host, lower.host.reshape(dim, rank).tolist()):
            for entry, normal in zip(row, normals):
                z[:, j] += entry * normal
        if self.df is not None:
            squares = standard_law("chi2", self.df)._inverse(u[:, dim], upper)
            z /= xp.sqrt(xp.maximum(squares / self.df, specs.RAREST))[:, None]
        return self._with_marginals(z)


def _marginal(name: str, given: Any) -> Distribution:
    d = as_distribution(name, given)
    try:
        x = None if d.shape else d._inverse(np.array([0.5]), False)
    except TypeError as error:
        raise TypeError(f"{name} needs a quantile function, but {error}") from None
    if x is None or x.dtype.kind not in "biuf":
        raise TypeError(f"{name} must be a distribution of single real numbers, got {d}")
    warn_of_rounding(name, d, "copula: the samples")
    return d.table if isinstance(d, KernelEstimate) else d


def _correlations(given: Any, dim: int) -> Floats:
    array = to_host(float_array("corr", given))
    matrix = satisfying("corr", array, FINITE)
    if matrix.ndim == 0:
        matrix = np.where(np.eye(dim), 1.0, matrix)
    if matrix.shape != (dim, dim):
        raise ValueError(f"corr must be a number or have shape {(dim, dim)}, got {matrix.shape}")
    if (off := abs(matrix.diagonal() - 1) > SINGLE_TOLERANCE).any():
        at = int(off.argmax())
        raise ValueError(
            f"corr must have 1 on its diagonal, got {matrix[at, at]} at index {(at, at)}"
        )
    if array.dtype == np.float32:  # its rounding may leave it slightly asymmetric
        factored("corr", matrix, dim, "raise", SINGLE_TOLERANCE)
        matrix = 0.5 * matrix + 0.5 * matrix.T
    return np.where(np.eye(dim), 1.0, matrix)


@public
def copula(marginals: Sequence[Any], corr: ArrayLike, *, df: float | None = None) -> Distribution:
    """Vectors with the given marginals, which depend on each other as a normal or Student vector's do.

    Parameters
    ----------
    marginals : list of distributions
        Each is nrng's or SciPy's, continuous or discrete. Both of its tails keep their accuracy.
    corr : matrix, or one number for every pair
        The correlations of the normal or Student vector, which may be singular. A pair of continuous
        marginals then has Kendall's tau of 2 arcsin(corr) / pi.
    df : float, optional
        The degrees of freedom of a Student copula, from 0.1. Its extremes come together more often.

    Returns
    -------
    Distribution
        Its samples are vectors of floats.

    Examples
    --------
    >>> rng = nrng.default_rng(1)
    >>> from scipy import stats
    >>> d = nrng.copula([stats.expon(), stats.poisson(4)], 0.7, df=5)
    >>> rng.sample(d, 1000).shape
    (1000, 2)
    """
    with naming("copula"), np.errstate(all="ignore"):
        if not np.iterable(marginals) or not (given := list(marginals)):
            raise ValueError(f"marginals must be a list of distributions, got {marginals!r}")
        matrix = _correlations(corr, len(given))
        degrees = np.inf if df is None else number("df", df, DEGREES)
        parts = [_marginal(f"marginals[{i}]", d) for i, d in enumerate(given)]
        if degrees >= AS_GAUSSIAN:
            return Copula(parts, matrix, None, None)
        return Copula(parts, matrix, degrees, cast(QuantileTable, standard_law("t", degrees)))
