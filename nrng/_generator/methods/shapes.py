"""Points in regions, and directions. The sample axes come first: `size=n` gives shape (n, dim)."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels import declared
from nrng_kernels.constraints import FINITE
from nrng_kernels.entries import shapes as entries
from nrng_kernels.resident import Resident
from nrng_kernels.spec import Spec
from nrng_kernels.specs import regions
from nrng_kernels.tables import alias

from ..._arguments.checks import require
from ..._arguments.conversion import Size, broadcast, float_array, one_of, whole_number
from ..._arguments.errors import naming
from ..._runtime.call import Call
from ..._runtime.compiled import compiled
from ..core import Core
from ..geometry import (
    MOST_DIMENSIONS,
    face_corners,
    points,
    relative_areas,
    single_vector,
    spanning,
)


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


def _round(call: Call, spec: Spec, radii: tuple[Any, ...], centre: Any, dim: int) -> Any:
    """A ball or a sphere. The closed forms take the centre's coordinates, and the others a table."""
    if "center" not in spec.parameters:
        return call.run(spec, (*radii, *_components(call, "center", centre, dim)), (dim,))
    table = np.zeros(dim) if centre is None else single_vector(call, "center", centre, dim)
    return call.run(spec, (*radii, Resident(table)), (dim,))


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
        """Draw points that are uniform in a box, with low <= x < high in each coordinate.

        Parameters
        ----------
        low, high : array_like of shape (dim,)
            Opposite corners, finite and with low <= high. A number stands for all coordinates.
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
        >>> rng.box([0, 10], [1, 20], size=2).round(3)
        array([[ 0.732, 10.205],
               [ 0.65 , 18.275]])
        """
        return self._box(low, high, size, dtype, out, device)

    @compiled(entries.box)
    def _box(self, low: Any, high: Any, size: Any, dtype: Any, out: Any, device: Any) -> Any:
        with naming("box"):
            call = Call(self, size, dtype, out, device)
            ends = {"low": call.setup_array("low", low), "high": call.setup_array("high", high)}
            shape = broadcast({name: x.shape for name, x in ends.items()}) or (1,)
            a, b = (
                single_vector(call, name, np.broadcast_to(x, shape), shape[-1])
                for name, x in ends.items()
            )
            if not (ordered := regions.ORDERED.holds(a, b)).all():
                at = ordered.argmin()
                got = f"got low={a[at]}, high={b[at]} at index {at}"
                raise ValueError(f"{regions.ORDERED.wording}, {got}")
            if not regions.FINITE_WIDTH.holds(a, b).all():
                raise regions.FINITE_WIDTH.error(regions.FINITE_WIDTH.wording)
            return call.run(declared.box.in_dimension(len(a)), (Resident(a), Resident(b)), a.shape)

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
        """Draw points that are uniform in a disk or a ring.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        radius : float or array_like
            The outer radius, finite and at least 0.
        inner : float or array_like
            The radius of the hole, from 0 to `radius`.
        center : array_like of shape (..., 2), optional
            By default the origin. Leading axes give each sample its own.
        method : {"inversion", "rejection"}
            The algorithm. Each gives different values.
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
            The axes of the batch come first, and then those of one sample, which has shape (2,).

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.disk(2, radius=3, inner=2).round(3)
        array([[ 0.003,  2.144],
               [ 0.049, -2.249]])
        """
        return self._disk(size, radius, inner, center, method, dtype, out, device)

    @compiled(entries.disk)
    def _disk(
        self,
        size: Any,
        radius: Any,
        inner: Any,
        center: Any,
        method: Any,
        dtype: Any,
        out: Any,
        device: Any,
    ) -> Any:
        with naming("disk"):
            call = Call(self, size, dtype, out, device)
            spec = declared.disk.choices[one_of("method", method, declared.disk.choices)]
            return _round(call, spec, (radius, inner), center, 2)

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
        """Draw points that are uniform in a ball or a spherical shell.

        Parameters
        ----------
        dim : int
            The number of dimensions, from 1 to 2^24.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        radius : float or array_like
            The outer radius, finite and at least 0.
        inner : float or array_like
            The radius of the hollow, from 0 to `radius`.
        center : array_like of shape (dim,), optional
            By default the origin. In 2 and 3 dimensions, leading axes give each sample its own.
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
        >>> rng.ball(3, size=2).round(3)
        array([[-0.324, -0.918,  0.082],
               [-0.567,  0.001, -0.47 ]])
        """
        return self._ball(dim, size, radius, inner, center, dtype, out, device)

    @compiled(entries.ball)
    def _ball(
        self,
        dim: Any,
        size: Any,
        radius: Any,
        inner: Any,
        center: Any,
        dtype: Any,
        out: Any,
        device: Any,
    ) -> Any:
        with naming("ball"):
            call, dim = (
                Call(self, size, dtype, out, device),
                whole_number("dim", dim, 1, MOST_DIMENSIONS),
            )
            return _round(call, declared.ball.in_dimension(dim), (radius, inner), center, dim)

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
        """Draw points that are uniform on the surface of a sphere.

        Parameters
        ----------
        dim : int
            The number of coordinates, from 1 to 2^24. So 2 gives the circle, and 3 the usual
            sphere.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        radius : float or array_like
            The radius, finite and at least 0.
        center : array_like of shape (dim,), optional
            By default the origin. In 2 and 3 dimensions, leading axes give each sample its own.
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
        >>> rng.sphere(3, size=2).round(3)
        array([[ 0.444, -0.387, -0.808],
               [-0.071,  0.369,  0.927]])
        """
        return self._sphere(dim, size, radius, center, dtype, out, device)

    @compiled(entries.sphere)
    def _sphere(
        self, dim: Any, size: Any, radius: Any, center: Any, dtype: Any, out: Any, device: Any
    ) -> Any:
        with naming("sphere"):
            call, dim = (
                Call(self, size, dtype, out, device),
                whole_number("dim", dim, 1, MOST_DIMENSIONS),
            )
            return _round(call, declared.sphere.in_dimension(dim), (radius,), center, dim)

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
        """Draw unit vectors in 3 dimensions, on the side of a surface that its normal points to.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        normal : array_like of shape (..., 3)
            A finite vector of any length but 0. Leading axes give each sample its own.
        cosine : bool
            Whether the density is proportional to the cosine of the angle to `normal`, as for
            diffuse reflection. Otherwise it is uniform.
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
            The axes of the batch come first, and then those of one sample, which has shape (3,).

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.hemisphere(2, cosine=True).round(3)
        array([[-0.667,  0.678,  0.308],
               [ 0.492,  0.602,  0.629]])
        """
        return self._hemisphere(size, normal, cosine, dtype, out, device)

    @compiled(entries.hemisphere)
    def _hemisphere(
        self, size: Any, normal: Any, cosine: Any, dtype: Any, out: Any, device: Any
    ) -> Any:
        with naming("hemisphere"):
            call = Call(self, size, dtype, out, device)
            axis = _components(call, "normal", normal, 3)
            return call.run(declared.hemisphere.spec, (*axis, int(bool(cosine))), (3,))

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
        """Draw unit vectors from the von Mises-Fisher distribution.

        The density is proportional to exp(kappa c), where c is the cosine of the angle to `mu`.

        Parameters
        ----------
        mu : array_like of shape (dim,)
            The likeliest direction: a finite vector of any length but 0, with at least 2
            coordinates. In 3 dimensions, leading axes give each sample its own.
        kappa : float or array_like
            The concentration, finite and at least 0. With 0, all directions are equally likely.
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
        >>> rng.vonmises_fisher([0, 0, 1], 50, size=2).round(3)
        array([[-0.305, -0.144,  0.942],
               [-0.089,  0.139,  0.986]])
        """
        return self._vonmises_fisher(mu, kappa, size, dtype, out, device)

    @compiled(entries.vonmises_fisher)
    def _vonmises_fisher(
        self, mu: Any, kappa: Any, size: Any, dtype: Any, out: Any, device: Any
    ) -> Any:
        with naming("vonmises_fisher"):
            call, shape = Call(self, size, dtype, out, device), float_array("mu", mu).shape
            if shape[-1:] == (3,):
                return call.run(
                    declared.vonmises_fisher.in_dimension(3),
                    (*_components(call, "mu", mu, 3), kappa),
                    (3,),
                )
            if not shape or shape[-1] < 2:
                raise ValueError(f"mu must have at least 2 coordinates, got shape {shape}")
            axis = single_vector(call, "mu", mu, shape[-1])
            if not axis.any():
                raise ValueError("mu must not be the zero vector")
            axis = axis / np.abs(axis).max()
            unit = Resident(axis / math.sqrt(math.fsum(axis * axis)))
            spec = declared.vonmises_fisher.in_dimension(len(axis))
            return call.run(spec, (unit, kappa), axis.shape)

    def triangle(
        self,
        vertices: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Draw points that are uniform in a triangle.

        Parameters
        ----------
        vertices : array_like of shape (3, dim)
            A finite row for each corner. There are 2 or 3 dimensions.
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
        >>> rng.triangle([[0, 0], [2, 0], [0, 1]], size=2).round(3)
        array([[0.077, 0.949],
               [0.29 , 0.193]])
        """
        return self._triangle(vertices, size, dtype, out, device)

    @compiled(entries.triangle)
    def _triangle(self, vertices: Any, size: Any, dtype: Any, out: Any, device: Any) -> Any:
        with naming("triangle"):
            call = Call(self, size, dtype, out, device)
            corners = points(call, "vertices", vertices)
            if corners.shape not in ((3, 2), (3, 3)):
                raise ValueError(f"vertices must have shape (3, 2) or (3, 3), got {corners.shape}")
            spec = declared.triangle.choices[corners.shape[1]]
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
        """Draw points that are uniform in a simplex, such as a segment, a triangle or a tetrahedron.

        Parameters
        ----------
        vertices : array_like of shape (k, dim)
            A finite row for each corner. There are at most dim + 1 of them.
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
        >>> rng.simplex(np.eye(3), size=2).round(3)
        array([[0.602, 0.136, 0.261],
               [0.797, 0.005, 0.198]])
        """
        return self._simplex(vertices, size, dtype, out, device)

    @compiled(entries.simplex)
    def _simplex(self, vertices: Any, size: Any, dtype: Any, out: Any, device: Any) -> Any:
        with naming("simplex"):
            call = Call(self, size, dtype, out, device)
            corners = spanning(points(call, "vertices", vertices))
            (count, dim), extent = corners.shape, np.ptp(corners, 0).max()
            values = Resident(corners), count, np.abs(corners).max(), extent
            return call.run(declared.simplex.spec, values, (dim,), count, 1 + count / 20)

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
        """Draw points that are uniform on the surface of a mesh of triangles.

        Parameters
        ----------
        vertices : array_like of shape (n, dim)
            A finite row for each vertex. There are 2 or 3 dimensions.
        faces : array_like of ints, of shape (m, 3)
            The rows of `vertices` that make each triangle. A face without area is never chosen.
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
        >>> rng.mesh([[0, 0], [1, 0], [1, 1], [0, 1]], [[0, 1, 2], [0, 2, 3]], size=2).round(3)
        array([[0.998, 0.222],
               [0.256, 0.311]])
        """
        return self._mesh(vertices, faces, size, dtype, out, device)

    @compiled(entries.mesh)
    def _mesh(self, vertices: Any, faces: Any, size: Any, dtype: Any, out: Any, device: Any) -> Any:
        with naming("mesh"):
            call = Call(self, size, dtype, out, device)
            corners = face_corners(call, points(call, "vertices", vertices), faces)
            table, dim = alias.from_weights(relative_areas(corners)), corners.shape[-1]
            return call.run(declared.mesh.choices[dim], (Resident(corners), *table), (dim,))
