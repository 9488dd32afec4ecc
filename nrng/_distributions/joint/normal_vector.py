"""The multivariate normal as a distribution object. SciPy's becomes one, and a copula starts from one."""

import functools
import math
from typing import Any

import numpy as np

from nrng_kernels.resident import Resident
from nrng_kernels.routines.cholesky import DEFAULT_TOLERANCE
from nrng_kernels.specs.copula import RAREST
from nrng_kernels.specs.multivariate_normal import multivariate_normal, multivariate_t

from ..._arguments.arrays import Array, Location, location_of, module_at
from ..._arguments.covariance import factored
from ..._runtime.cursor import Cursor
from ..._runtime.staged import launch
from ..base import Distribution, frozen, through_host
from ..fitting.functions import Floats
from ..scipy.array_parameters import standard_law


class NormalVector(Distribution, kind="normal vector"):
    """`ppf` takes a uniform for each component."""

    centre: Floats
    cov: Floats
    _factor: tuple[Resident, Resident, int]

    def __init__(self, centre: Floats, cov: Floats, name: str = "cov") -> None:
        self._set(centre=frozen(centre), cov=frozen(cov), shape=(len(centre),))
        self._set(_factor=factored(name, cov, len(centre), "raise", DEFAULT_TOLERANCE))

    def _fields(self) -> dict[str, Any]:
        return {"centre": self.centre, "cov": self.cov}

    def _format(self) -> int:
        return 3

    def _summary(self) -> str:
        return f"{len(self.centre)} dimensions"

    @functools.cached_property
    def _square(self) -> Floats:
        """The factor, with its rows in the components' order, and columns of zeros beyond its rank."""
        (lower, order, rank), dim = self._factor, len(self.centre)
        square = np.zeros((dim, dim))
        square[order.host, :rank] = lower.host.reshape(dim, rank)
        return frozen(square)

    def _draw(self, cursor: Cursor, count: int, location: Location, *df: float) -> Array:
        """With `df`, Student's vectors."""
        spec, dim = multivariate_t if df else multivariate_normal, len(self.centre)
        arguments = *df, Resident(self.centre), *self._factor
        z = launch(
            spec, arguments, count, location, cursor, width=dim, room=dim, effort=1 + dim / 100
        )
        return z.reshape(count, dim)

    def _inverse(self, u: Array, upper: bool) -> Array:
        xp, rank = module_at(location_of(u)), self._factor[2]
        u = xp.clip(u, RAREST, 1 - 2.0**-53)
        normals = [standard_law("norm")._inverse(u[:, i], upper) for i in range(rank)]
        z = xp.zeros((len(u), *self.shape)) + xp.asarray(self.centre)
        for j, row in enumerate(self._square.tolist()):
            for entry, normal in zip(row, normals):
                z[:, j] += entry * normal
        return z

    def _density(self, x: Array) -> Array:
        sign, log_volume = np.linalg.slogdet(self._square)
        if not sign:
            raise self._lacks("density if its covariance is singular")

        def density(x: Floats) -> Floats:
            z = np.linalg.solve(self._square, (x - self.centre).T)
            squares = np.nan_to_num((z * z).sum(0), nan=np.inf)
            return np.exp(-0.5 * squares - log_volume - len(z) / 2 * math.log(math.tau))

        return through_host(density, x)
