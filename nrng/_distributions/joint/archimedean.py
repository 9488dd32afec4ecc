"""Clayton's, Gumbel's and Frank's copulas. `specs.archimedean` has the method."""

import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from nrng_kernels.constraints import Parameter
from nrng_kernels.specs.copula import RAREST
from nrng_kernels.specs.uniform import RANDOM
from nrng_kernels.streams.parts import part

from ..._arguments.arrays import Array, Location, location_of, module_at
from ..._arguments.checks import number
from ..._runtime.cursor import Cursor
from ..._runtime.staged import launch
from ..base import Distribution
from ..fitting.functions import Floats, OnArrays
from ..line.from_functions import of_density
from ..line.quantile_table import DEFAULT_ERROR, QuantileTable
from .marginals import WithMarginals

FAMILIES = "clayton", "gumbel", "frank"
STRONGEST = (
    1e6  # theta; Kendall's tau is then above 0.999996, and a float's rounding starts to show
)
WEAKEST = 1e-18  # theta, below which no float can tell the components from independent ones
MOST_COMPONENTS = 10_000  # of Gumbel's and Frank's, whose set-up grows with its square
TERMS_AT_ONCE = 2**20


def checked_theta(family: str, given: Any, dim: int) -> float:
    """Within the range in which the family is a copula of so many components."""
    if family != "clayton" and dim > MOST_COMPONENTS:
        raise ValueError(
            f"marginals must be at most {MOST_COMPONENTS:,} for {family!r}, got {dim:,}"
        )
    least = {
        "clayton": -1 / max(dim - 1, 1),
        "gumbel": 1.0,
        "frank": -STRONGEST if dim <= 2 else 0.0,
    }
    wording = f"from {least[family]:g} to {STRONGEST:g}, for {family!r} in {dim} dimensions"
    return float(number("theta", given, Parameter(least[family], STRONGEST, wording)))


def _log_triangle(dim: int, from_left: Any, from_above: Any) -> Floats:
    """The logarithms of row `dim` of a[n + 1][j] = from_left(n, j) a[n][j - 1] + from_above(n, j) a[n][j]."""
    row = np.zeros(1)
    for n in range(1, dim):
        j = np.arange(n + 1)
        left, above = np.log(from_left(n, j[1:])) + row, np.log(from_above(n, j[:-1])) + row
        row = np.logaddexp(np.r_[-np.inf, left], np.r_[above, -np.inf])
    return row


def _log_polynomial(log_terms: Floats, log_x: Floats) -> Floats:
    """Of one with positive coefficients, from the lowest power up."""
    powers, found = np.flatnonzero(log_terms > -np.inf), np.empty(log_x.size)
    step = max(TERMS_AT_ONCE // len(powers), 1)
    for start in range(0, log_x.size, step):
        terms = (
            log_terms[powers]
            + np.clip(log_x.ravel()[start : start + step, None], -1e300, 1e300) * powers
        )
        top = terms.max(1)
        found[start : start + step] = top + np.log(np.exp(terms - top[:, None]).sum(1))
    return found.reshape(log_x.shape)


def _gumbel(theta: float, dim: int) -> tuple[Any, list[float]]:
    """The log-density of w = log(R) / theta. Its exponential is a mixture of gammas of shapes 1 to dim."""
    alpha = 1 / theta
    terms = _log_triangle(dim, lambda n, j: alpha + 0 * j, lambda n, j: n - alpha * (j + 1))
    return lambda w: _log_polynomial(terms, np.minimum(w, 700)) + w - np.exp(w), [
        0.0,
        math.log(dim),
    ]


def _frank(theta: float, dim: int) -> tuple[Any, list[float]]:
    """The log-density of w = log R. The derivatives of psi are made of Euler's polynomials."""
    terms = _log_triangle(max(dim - 1, 1), lambda n, j: n + 1 - j, lambda n, j: j + 1)
    # Of -log(1 - exp(-theta)), which is what psi adds to its argument.
    log_shift = -theta if theta > 37 else math.log(-math.log(-math.expm1(-theta)))
    if 1 < theta <= 37:
        log_shift = math.log(-math.log1p(-math.exp(-theta)))

    def log_density(w: Floats) -> Floats:
        log_m = np.logaddexp(w, log_shift)
        m = np.exp(np.minimum(log_m, 700))
        log_gap = np.where(log_m < -37, log_m, np.log(-np.expm1(-m)))
        return dim * (w - log_gap) - m + _log_polynomial(terms, -m)

    return log_density, [min(log_shift, 0.0), 0.0, math.log(dim)]


@functools.lru_cache(16)
def radial_law(family: str, theta: float, dim: int) -> QuantileTable:
    """Of the first carry."""
    log_density, points = (_gumbel if family == "gumbel" else _frank)(theta, dim)
    function = OnArrays("the copula's radial law", log_density, trusted=True)
    return of_density(function, True, (-math.inf, math.inf), sorted(set(points)), DEFAULT_ERROR)[0]


class Archimedean(WithMarginals, kind="archimedean copula"):
    """`ppf` takes a uniform for each component."""

    family: str
    theta: float
    _radial: QuantileTable | None
    _method: str  # the family whose spec serves; Clayton's with a tiny theta gives independence
    _parameter: float  # that spec's theta
    _last_sign: (
        float  # Frank's copula of a theta below 0 mirrors the second component of that of -theta
    )

    def __init__(
        self, marginals: Sequence[Distribution], family: str, theta: float, radial: QuantileTable | None
    ) -> None:  # fmt: skip
        self._set(marginals=tuple(marginals), shape=(len(marginals),), family=family, theta=theta)
        own = theta if family == "clayton" and abs(theta) > WEAKEST else WEAKEST
        self._set(_method=family if radial else "clayton", _parameter=abs(theta) if radial else own)
        self._set(_radial=radial, _last_sign=-1.0 if radial and theta < 0 else 1.0)
        self._set(
            u_error=max(d.u_error for d in marginals) + (radial.pieces_error if radial else 0)
        )

    @staticmethod
    def of(marginals: Sequence[Distribution], family: str, theta: float) -> "Archimedean":
        is_independent = len(marginals) == 1 or abs(theta - (family == "gumbel")) <= WEAKEST
        if family == "clayton" or is_independent:
            return Archimedean(marginals, family, theta, None)
        return Archimedean(marginals, family, theta, radial_law(family, abs(theta), len(marginals)))

    def _fields(self) -> dict[str, Any]:
        return {
            "marginals": self.marginals, "family": self.family, "theta": self.theta, "radial": self._radial,
        }  # fmt: skip

    def _format(self) -> int:
        return 3

    def _summary(self) -> str:
        return (
            f"{self.family.title()} with theta={self.theta:g}, in {len(self.marginals)} dimensions"
        )

    def _from_uniforms(self, uniform: Any, count: int, location: Location) -> Array:
        """`uniform(j)` gives those of one axis."""
        xp, dim, spec = module_at(location), len(self.marginals), part((self._method,))
        x = xp.empty((count, dim))
        carry = self._radial._looked_up(u := uniform(0), True) if self._radial else xp.zeros(count)
        for j in range(dim):
            if self._radial is None or j < dim - 1:
                u = uniform(j + 1 if self._radial else j)
            others = float(dim - 1 - j if self._radial else j)
            both = launch(spec, (carry, u, self._parameter, others), count, location)
            carry, tails = both[::2], both[1::2]
            x[:, j] = self._at_signed_tails(
                j, -tails if j == dim - 1 and self._last_sign < 0 else tails
            )
        return x

    def _draw(self, cursor: Cursor, count: int, location: Location) -> Array:
        def uniform(j: int) -> Array:
            return launch(RANDOM["(0,1)"], (), count, location, cursor.branch(j))

        return self._from_uniforms(uniform, count, location)

    def _inverse(self, u: Array, upper: bool) -> Array:
        u = module_at(location := location_of(u)).clip(1 - u if upper else u, RAREST, 1 - 2.0**-53)
        return self._from_uniforms(lambda j: u[:, j], len(u), location)
