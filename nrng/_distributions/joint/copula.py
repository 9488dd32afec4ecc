"""Gaussian and Student copulas, and the constructor of all copulas."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from nrng_kernels.specs import copula as specs

from ..._arguments.arrays import Array, Location, location_of, module_at
from ..._arguments.conversion import Shape, one_of
from ..._arguments.errors import naming
from ..._public import public
from ..._runtime.cursor import Cursor
from ..._runtime.staged import launch
from ..._typing import Doubles
from ..base import Distribution
from ..fitting.functions import Floats
from ..line.quantile_table import QuantileTable
from ..scipy.array_parameters import standard_law
from .archimedean import FAMILIES, Archimedean, checked_theta
from .correlations import MEASURES, checked_degrees, latent_correlations
from .marginals import WithMarginals, checked_marginals, listed_marginals
from .normal_vector import NormalVector


class Copula(WithMarginals, kind="copula"):
    """`ppf` takes a uniform for each component, and for a Student copula one more, for the common scale."""

    corr: Floats
    df: float | None
    _student: QuantileTable | None  # the law of a component before its marginal is applied
    _latent: NormalVector

    def __init__(
        self,
        marginals: Sequence[Distribution],
        corr: Floats,
        df: float | None,
        student: QuantileTable | None,
    ) -> None:
        latent = NormalVector(np.zeros(len(corr)), corr, "corr")
        self._set(marginals=tuple(marginals), corr=latent.cov, df=df, _student=student)
        self._set(shape=latent.shape, _latent=latent)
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
        for j in range(len(self.corr)):
            z[:, j] = self._at_signed_tails(j, tails[j :: len(self.corr)])
        return z

    def _draw(self, cursor: Cursor, count: int, location: Location) -> Array:
        df = () if self.df is None else (self.df,)
        return self._with_marginals(self._latent._draw(cursor, count, location, *df))

    @property
    def _uniforms(self) -> Shape:
        return (len(self.corr) + (self.df is not None),)

    def _inverse(self, u: Array, upper: bool) -> Array:
        xp, z = module_at(location_of(u)), self._latent._inverse(u, upper)
        if self.df is not None:
            last = xp.clip(u[:, -1], specs.RAREST, 1 - 2.0**-53)
            squares = standard_law("chi2", self.df)._inverse(last, upper)
            z /= xp.sqrt(xp.maximum(squares / self.df, specs.RAREST))[:, None]
        return self._with_marginals(z)


def _family(given: Any, corr: Any, df: Any, theta: Any, measure: str) -> str:
    """Each family must get its own arguments, and no others."""
    default = "gaussian" if df is None else "student"
    family = one_of(
        "family", default if given is None else given, ("gaussian", "student", *FAMILIES)
    )
    arguments = {
        "corr": corr,
        "df": df,
        "theta": theta,
        "measure": None if measure == "pearson" else measure,
    }
    needed = {"gaussian": ["corr"], "student": ["corr", "df"]}.get(family, ["theta"])
    for name, x in arguments.items():
        if x is None and name in needed:
            raise TypeError(f"{name} must be given for the family {family!r}")
        if x is not None and name not in needed and (name != "measure" or family in FAMILIES):
            raise TypeError(
                f"{name} is not for the family {family!r}, which takes {' and '.join(needed)}"
            )
    return family


Family: TypeAlias = Literal["gaussian", "student", "clayton", "gumbel", "frank"]


@public
def copula(
    marginals: Sequence[Any] | Mapping[Any, Any],
    corr: ArrayLike | None = None,
    *,
    df: float | None = None,
    measure: Literal["pearson", "spearman", "kendall"] = "pearson",
    family: Family | None = None,
    theta: float | None = None,
) -> Distribution[Doubles]:
    """Make vectors with the given marginals, which depend on each other as a copula says.

    Parameters
    ----------
    marginals : list or dict of distributions
        Each is nrng's or SciPy's, continuous or discrete. Both of its tails keep their accuracy. A
        dict gives the components in its order.
    corr : matrix, DataFrame, or one number for every pair
        The correlations of a Gaussian or Student copula, which may be singular. With a dict of
        marginals, a DataFrame's rows and columns are found by the dict's keys.
    df : float, optional
        The degrees of freedom of a Student copula, from 0.1. Its extremes come together more often.
    measure : {"pearson", "spearman", "kendall"}
        What `corr` holds. By default those are the correlations of the latent normal or Student
        vector. The others are correlations of ranks, which continuous marginals then have exactly.
    family : {"gaussian", "student", "clayton", "gumbel", "frank"}, optional
        By default one of the first two. Clayton's extremes come together in the lower tail,
        Gumbel's in the upper, and Frank's in neither.
    theta : float, optional
        The parameter of the last three, up to 1e6. Kendall's tau is theta / (theta + 2) for
        Clayton's, from theta = -1 / (dim - 1); and 1 - 1 / theta for Gumbel's, from 1. Frank's is
        independent at 0, and can be negative in two dimensions.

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
        given, names = listed_marginals(marginals)
        kind = _family(family, corr, df, theta, one_of("measure", measure, MEASURES))
        if kind in FAMILIES:
            strength = checked_theta(kind, theta, len(given))
            return Archimedean.of(checked_marginals(given, names), kind, strength)
        degrees = checked_degrees(df)
        matrix = latent_correlations(corr, len(given), names, measure, degrees)
        student = None if degrees is None else cast(QuantileTable, standard_law("t", degrees))
        return Copula(checked_marginals(given, names), matrix, degrees, student)
