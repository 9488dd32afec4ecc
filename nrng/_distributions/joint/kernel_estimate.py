"""Gaussian kernel estimates: a data point, chosen by its weight, plus normal noise."""

from __future__ import annotations

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nrng_kernels.constraints import FINITE, NON_NEGATIVE, POSITIVE
from nrng_kernels.entries.distributions import Recipe
from nrng_kernels.resident import Resident
from nrng_kernels.spec import Spec
from nrng_kernels.specs.kernel_estimate import in_dimension
from nrng_kernels.tables import alias as alias_table

from ..._arguments.arrays import Array, Location, to_host
from ..._arguments.checks import satisfying
from ..._arguments.conversion import float_array, one_of
from ..._arguments.covariance import square_factor
from ..._arguments.errors import naming
from ..._public import public
from ..._runtime.cursor import Cursor
from ..._runtime.staged import launch
from ..base import Distribution, frozen, through_host
from ..discrete.listed import MOST_WEIGHTS
from ..fitting.faults import SetupError, no_mass
from ..fitting.functions import Floats, OnArrays
from ..fitting.normal_sums import curve_of_sum, log_density_within
from ..fitting.quadrature import Integral
from ..line.from_functions import of_integral
from ..line.from_points import column
from ..line.quantile_table import DEFAULT_ERROR, QuantileTable

MOST_DIMENSIONS = 1024
PAIRS_AT_ONCE = 2**20  # of a point and a datum, in a sum for the density
RULE_BITS = (
    40  # a rule's factor is rounded to these, so that no library's last bit of a power decides
)


class KernelEstimate(Distribution, kind="kernel estimate"):
    """Sampling is exact. On the line, the CDF and its inverse come from a table that is made on demand."""

    _packed_spec = None
    data: Floats  # (n,) or (n, dim)
    weights: Floats
    factor: Floats  # (dim, dim): the noise is this times independent normals

    def __init__(self, data: Floats, weights: Floats, factor: Floats) -> None:
        self._set(
            data=frozen(data), weights=frozen(weights), factor=frozen(factor), shape=data.shape[1:]
        )

    def _fields(self) -> dict[str, Any]:
        return {"data": self.data, "weights": self.weights, "factor": self.factor}

    def _format(self) -> int:
        return 2

    def _summary(self) -> str:
        return f"{len(self.data):,} points"

    @functools.cached_property
    def _arguments(self) -> tuple[Any, ...]:
        return *alias_table.from_weights(self.weights), Resident(self.data), Resident(self.factor)

    def _kernel(self) -> tuple[Spec, tuple[Any, ...]]:
        return in_dimension(len(self.factor)), self._arguments

    def _recipe(self) -> Recipe | None:
        return super()._recipe() if self._kernel()[0].width else None

    def _draw(self, cursor: Cursor, count: int, location: Location) -> Array:
        samples = launch(*self._kernel(), count, location, cursor, width=len(self.factor))
        return samples.reshape(count, *self.shape)

    @functools.cached_property
    def table(self) -> QuantileTable:
        if self.shape:
            raise self._lacks("CDF, quantile function or truncation in several dimensions")
        with np.errstate(all="ignore"):
            return QuantileTable.fitted(
                curve_of_sum(*self._bumps), (-math.inf, math.inf), DEFAULT_ERROR
            )

    @property
    def _bumps(self) -> tuple[Floats, Floats, float]:
        return self.data, self.weights / self.weights.max(), self.factor.item()

    def _inverse(self, u: Array, upper: bool) -> Array:
        return self.table._inverse(u, upper)

    def _tail(self, x: Array, upper: bool) -> Array:
        return self.table._tail(x, upper)

    def _restricted(self, low: float, high: float) -> tuple[Distribution, float]:
        """A cut of the table goes first where it can be made, as seeds were released with its values."""
        try:
            return self.table._restricted(low, high)
        except SetupError:
            return self._from_its_kernels(low, high)

    def _from_its_kernels(self, low: float, high: float) -> tuple[QuantileTable, float]:
        if not low < high:
            raise no_mass(low, high)
        log_density, features = log_density_within(*self._bumps, low, high)
        function = OnArrays("the kernel estimate", log_density, trusted=True)
        integral = Integral(function, True, (low, high), (), DEFAULT_ERROR, features)
        table = of_integral(integral)

        def restrict(*ends: float) -> tuple[QuantileTable, float]:
            part, log_mass = self._from_its_kernels(*ends)
            return part, log_mass - integral.log_total

        table._set(_restrict=restrict, _exact=lambda x: np.exp(function(x) - integral.log_total))
        return table, integral.log_total

    def _density(self, x: Array) -> Array:
        dim, (sign, log_volume) = len(self.factor), np.linalg.slogdet(self.factor)
        if not sign:
            raise self._lacks("density if its bandwidth is singular")
        data, weights = self.data.reshape(-1, dim), self.weights / self.weights.max()
        whitening, step = np.linalg.inv(self.factor).T, max(PAIRS_AT_ONCE // data.size, 1)

        def density(points: Floats) -> Floats:
            sums = np.empty(len(points))
            for at in range(0, len(points), step):
                z = (points[at : at + step].reshape(-1, 1, dim) - data) @ whitening
                squares = np.nan_to_num(np.einsum("ijk,ijk->ij", z, z), nan=np.inf)
                sums[at : at + step] = np.exp(-0.5 * squares - log_volume) @ weights
            return sums / weights.sum() / math.tau ** (dim / 2)

        return through_host(density, x)

    def _affine(self, scale: Any, shift: Any) -> Distribution:
        if not np.isfinite(data := self.data * scale + shift).all():
            raise OverflowError("the distribution would reach beyond the range of floats")
        return KernelEstimate(data, self.weights, self.factor * abs(scale))


def _by_rule(rule: str, points: Floats, weights: Floats) -> Floats:
    """The noise's factor by one of SciPy's rules. Plain sums give the same bits on every machine."""
    shares, dim = weights / weights.sum(), points.shape[1]
    squares = (shares * shares).sum()
    centred = np.array([x - x[0] - (shares * (x - x[0])).sum() for x in points.T])
    units = 2.0 ** np.frexp(np.abs(centred).max(1, keepdims=True))[1]  # so that no square overflows
    centred /= units
    covariance = np.array([(centred * (shares * x)).sum(1) for x in centred]) / (1 - squares)
    if not (np.isfinite(covariance).all() and covariance.any()):
        raise ValueError("data have no spread for a rule to go by; give a number as the bandwidth")
    effective = 1 / squares * ((dim + 2) / 4 if rule == "silverman" else 1)
    fraction, exponent = math.frexp(effective ** (-1 / (dim + 4)))
    shrinkage = math.ldexp(round(fraction * 2**RULE_BITS), exponent - RULE_BITS)
    return shrinkage * units * square_factor("the covariance of data", covariance)


def _noise_factor(bandwidth: Any, points: Floats, weights: Floats) -> Floats:
    dim = points.shape[1]
    if bandwidth is None or isinstance(bandwidth, str):
        rule = one_of(
            "bandwidth", "scott" if bandwidth is None else bandwidth, ("scott", "silverman")
        )
        return _by_rule(rule, points, weights)
    given = to_host(float_array("bandwidth", bandwidth))
    if given.shape == (dim, dim):
        factor = square_factor("bandwidth", given)
        if not factor.any():
            raise ValueError(
                "bandwidth must not be all zero; nrng.discrete resamples data as they are"
            )
        return factor
    if given.shape not in ((), (dim,)):
        raise ValueError(
            f"bandwidth must have shape (), {(dim,)} or {(dim, dim)}, got {given.shape}"
        )
    return np.diag(np.broadcast_to(satisfying("bandwidth", given, POSITIVE), dim))


@public
def from_samples(
    data: ArrayLike, weights: ArrayLike | None = None, *, bandwidth: ArrayLike | str | None = None
) -> Distribution:
    """A smooth distribution that resembles these samples: a Gaussian kernel estimate.

    A sample is one of the data, chosen at random, plus normal noise.

    Parameters
    ----------
    data : array of shape (n,) or (n, dim)
        Each row is a point. That is the transpose of what `scipy.stats.gaussian_kde` takes.
    weights : array of shape (n,), optional
        They need not sum to 1.
    bandwidth : number, array, "scott" or "silverman", optional
        The noise's standard deviation in the data's own units, or one for each axis, or its covariance
        matrix. The two rules scale the data's covariance as SciPy does, and Scott's is the default.

    Returns
    -------
    Distribution
        It has `pdf`. For data of shape (n,) it also has `cdf`, `ppf` and `truncate`.

    Examples
    --------
    >>> rng = nrng.default_rng(1)
    >>> d = nrng.from_samples([[0.0, 1.0], [1.0, 3.0], [2.0, 2.0]], bandwidth=0.1)
    >>> rng.sample(d, 5).shape
    (5, 2)
    """
    with naming("from_samples"), np.errstate(all="ignore"):
        given = to_host(float_array("data", data))
        points = given[:, None] if given.ndim == 1 else given
        if (
            points.ndim != 2
            or not 0 < len(points) <= MOST_WEIGHTS
            or not 0 < points.shape[1] <= MOST_DIMENSIONS
        ):
            raise ValueError(
                f"data must have shape (n,) or (n, dim), with 1 to {MOST_WEIGHTS:,} points in up to "
                f"{MOST_DIMENSIONS} dimensions, got shape {given.shape}"
            )
        given, mass = satisfying("data", given, FINITE), np.ones(len(points))
        if weights is not None:
            mass = column("weights", weights, NON_NEGATIVE, MOST_WEIGHTS)
        if len(mass) != len(points):
            raise ValueError(f"weights must have one entry for each of the {len(points)} points")
        if not mass.max() > 0:
            raise ValueError("weights are all zero")
        if bandwidth is None and 1 < len(points) < points.shape[1]:
            raise ValueError(
                f"data of shape {given.shape} have fewer points than dimensions; each row must be a "
                "point, so transpose them, or else give a bandwidth"
            )
        points = given.reshape(points.shape)
        return KernelEstimate(given, mass, _noise_factor(bandwidth, points, mass / mass.max()))


def of_scipys_estimate(kde: Any) -> Distribution:
    """From a `gaussian_kde`. In one dimension its samples are single numbers."""
    data = satisfying("its dataset", kde.dataset[0] if kde.d == 1 else kde.dataset.T, FINITE)
    weights = satisfying("its weights", kde.weights, NON_NEGATIVE)
    return KernelEstimate(data, weights, square_factor("its covariance", kde.covariance))
