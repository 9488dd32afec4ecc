"""Points in regions, and directions. The sample axes come first: `size=n` gives shape (n, dim)."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels.batch import unrolled
from nrng_kernels.constraints import FINITE
from nrng_kernels.resident import Resident
from nrng_kernels.spec import Spec
from nrng_kernels.specs import directions, regions
from nrng_kernels.tables import alias

from ..._arguments.checks import require
from ..._arguments.conversion import Size, broadcast, float_array, one_of, whole_number
from ..._arguments.errors import naming
from ..._runtime.call import Call
from ..core import Core
from ..geometry import (
    MOST_DIMENSIONS,
    face_corners,
    points,
    relative_areas,
    single_vector,
    spanning,
)

MOST_UNROLLED = 4


def _run(call: Call, spec: Spec, values: tuple[Any, ...], dim: int) -> Any:
    return call.run(unrolled(spec, dim) if dim <= MOST_UNROLLED else spec, values, (dim,))


def _components(call: Call, name: str, given: Any, dim: int) -> list[Any]:
    """One parameter for each axis. A vector for each sample stays on its device."""
    if given is None:
        return [0.0] * dim
    array = float_array(name, given)
    if array.shape[-1:] != (dim,):
        raise ValueError(
            f"{name} must have {dim} coordinates in its last axis, got shape {array.shape}"
        )
    if array.ndim == 1:
        return single_vector(call, name, array, dim).tolist()
    require(name, array, FINITE.low, FINITE.high, FINITE.wording)
    call.pin(name, given, array)
    return [call.anywhere(array[..., axis]) for axis in range(dim)]


def _centre(call: Call, given: Any, dim: int) -> Resident:
    return Resident(np.zeros(dim) if given is None else single_vector(call, "center", given, dim))


class ShapeMethods(Core):
    def box(
        self,
        low: ArrayLike,
        high: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Uniform points with low <= x < high in each coordinate."""
        with naming("box"):
            call = Call(self, size, dtype, out, device)
            ends = {"low": call.setup_array("low", low), "high": call.setup_array("high", high)}
            shape = broadcast({name: x.shape for name, x in ends.items()}) or (1,)
            a, b = (
                single_vector(call, name, np.broadcast_to(x, shape), shape[-1])
                for name, x in ends.items()
            )
            if (a > b).any():
                at = (a > b).argmax()
                raise ValueError(
                    f"low must be <= high, got low={a[at]}, high={b[at]} at index {at}"
                )
            if (0.5 * b - 0.5 * a > 0.5 * FINITE.high).any():
                raise OverflowError("high - low must be finite")
            return _run(call, regions.box, (Resident(a), Resident(b)), len(a))

    def disk(
        self,
        size: Size = None,
        *,
        radius: ArrayLike = 1.0,
        inner: ArrayLike = 0.0,
        center: ArrayLike | None = None,
        method: str = "inversion",
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Uniform points in a disk, or in the ring outside `inner`.

        Parameters
        ----------
        method : {"inversion", "rejection"}
            The algorithm. Each gives different values.
        """
        with naming("disk"):
            call = Call(self, size, dtype, out, device)
            specs = {"inversion": regions.disk, "rejection": regions.disk_rejection}
            spec = specs[one_of("method", method, specs)]
            return call.run(spec, (radius, inner, *_components(call, "center", center, 2)), (2,))

    def ball(
        self,
        dim: int,
        size: Size = None,
        *,
        radius: ArrayLike = 1.0,
        inner: ArrayLike = 0.0,
        center: ArrayLike | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Uniform points in a ball of `dim` dimensions, or in the shell outside `inner`."""
        with naming("ball"):
            call, dim = (
                Call(self, size, dtype, out, device),
                whole_number("dim", dim, 1, MOST_DIMENSIONS),
            )
            if spec := {2: regions.disk, 3: regions.ball_3d}.get(dim):
                return call.run(
                    spec, (radius, inner, *_components(call, "center", center, dim)), (dim,)
                )
            return _run(call, regions.ball, (radius, inner, _centre(call, center, dim)), dim)

    def sphere(
        self,
        dim: int,
        size: Size = None,
        *,
        radius: ArrayLike = 1.0,
        center: ArrayLike | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Uniform points on the sphere in `dim` dimensions: 2 is the circle, 3 the usual sphere."""
        with naming("sphere"):
            call, dim = (
                Call(self, size, dtype, out, device),
                whole_number("dim", dim, 1, MOST_DIMENSIONS),
            )
            if spec := {2: directions.sphere_2d, 3: directions.sphere_3d}.get(dim):
                return call.run(spec, (radius, *_components(call, "center", center, dim)), (dim,))
            return _run(call, directions.sphere, (radius, _centre(call, center, dim)), dim)

    def hemisphere(
        self,
        size: Size = None,
        *,
        normal: ArrayLike = (0, 0, 1),
        cosine: bool = False,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Unit vectors on the side of `normal`, uniform or weighted by the cosine to it.

        `normal` may have any length but 0, and shape (..., 3) to give each sample its own.
        """
        with naming("hemisphere"):
            call = Call(self, size, dtype, out, device)
            axis = _components(call, "normal", normal, 3)
            return call.run(directions.hemisphere, (*axis, int(bool(cosine))), (3,))

    def vonmises_fisher(
        self,
        mu: ArrayLike,
        kappa: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Unit vectors with density proportional to exp(kappa mu . x). `mu` is normalised first."""
        with naming("vonmises_fisher"):
            call, shape = Call(self, size, dtype, out, device), float_array("mu", mu).shape
            if shape[-1:] == (3,):
                return call.run(
                    directions.vonmises_fisher_3d, (*_components(call, "mu", mu, 3), kappa), (3,)
                )
            if not shape or shape[-1] < 2:
                raise ValueError(f"mu must have at least 2 coordinates, got shape {shape}")
            axis = single_vector(call, "mu", mu, shape[-1])
            if not axis.any():
                raise ValueError("mu must not be the zero vector")
            axis = axis / np.abs(axis).max()
            unit = Resident(axis / math.sqrt(math.fsum(axis * axis)))
            return _run(call, directions.vonmises_fisher, (unit, kappa), len(axis))

    def triangle(
        self,
        vertices: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Uniform points in a triangle, whose vertices have shape (3, 2) or (3, 3)."""
        with naming("triangle"):
            call = Call(self, size, dtype, out, device)
            corners = points(call, "vertices", vertices)
            if corners.shape not in ((3, 2), (3, 3)):
                raise ValueError(f"vertices must have shape (3, 2) or (3, 3), got {corners.shape}")
            spec = regions.TRIANGLE[corners.shape[1]]
            return call.run(spec, corners.ravel().tolist(), corners.shape[1:])

    def simplex(
        self,
        vertices: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Uniform points in a simplex. `vertices` has a row for each, at most one more than columns."""
        with naming("simplex"):
            call = Call(self, size, dtype, out, device)
            corners = spanning(points(call, "vertices", vertices))
            (count, dim), extent = corners.shape, np.ptp(corners, 0).max()
            values = Resident(corners), count, np.abs(corners).max(), extent
            return call.run(regions.simplex, values, (dim,), count, 1 + count / 20)

    def mesh(
        self,
        vertices: ArrayLike,
        faces: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Uniform points on the surface of a triangle mesh in 2 or 3 dimensions.

        `faces` has three indices into `vertices` in each row. Faces without area are never chosen.
        """
        with naming("mesh"):
            call = Call(self, size, dtype, out, device)
            corners = face_corners(call, points(call, "vertices", vertices), faces)
            table, dim = alias.from_weights(relative_areas(corners)), corners.shape[-1]
            return call.run(regions.MESH[dim], (Resident(corners), *table), (dim,))
