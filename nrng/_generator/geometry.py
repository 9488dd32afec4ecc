"""Checks of points, simplices and meshes."""

from typing import Any

import numpy as np

from nrng_kernels.constraints import FINITE, FLOAT32_MAX
from nrng_kernels.specs.regions import COORDINATE

from .._arguments.checks import require, satisfying
from .._arguments.conversion import real_array, result_type
from .._runtime.call import Call

MOST_DIMENSIONS = 2**24
Floats = np.ndarray[Any, np.dtype[Any]]


def _storable(call: Call, name: str, array: Floats) -> Floats:
    if result_type(call.dtype, ("float64", "float32"), call.out) == "float32":
        require(
            name, array, -FLOAT32_MAX, FLOAT32_MAX, "within the range of float32, for that dtype"
        )
    return array


def single_vector(call: Call, name: str, given: Any, dim: int) -> Floats:
    array = call.setup_array(name, given)
    if array.shape != (dim,) or dim == 0:
        raise ValueError(
            f"{name} must be one vector of {dim or 'some'} coordinates, got shape {array.shape}"
        )
    return _storable(call, name, satisfying(name, array, FINITE))


def points(call: Call, name: str, given: Any) -> Floats:
    array = call.setup_array(name, given)
    if array.ndim != 2 or array.size == 0:
        raise ValueError(f"{name} must have a row for each point, got shape {array.shape}")
    return _storable(call, name, satisfying(name, array, COORDINATE))


def spanning(corners: Floats) -> Floats:
    edges = corners[1:] - corners[0]
    scales = np.abs(edges).max(0, initial=0)
    if not len(edges) or np.linalg.matrix_rank(edges / np.where(scales > 0, scales, 1)) < len(
        edges
    ):
        raise ValueError(
            f"vertices must span a simplex with volume; these {len(corners)} in {corners.shape[1]} "
            "dimensions do not"
        )
    return corners


def face_corners(call: Call, vertices: Floats, faces: Any) -> Floats:
    """Shape (faces, 3, dim)."""
    if vertices.shape[1] not in (2, 3):
        raise ValueError(f"vertices must have 2 or 3 columns, got shape {vertices.shape}")
    indices = call.setup_array("faces", faces, real_array)
    if indices.ndim != 2 or indices.shape[1] != 3:
        raise ValueError(f"faces must have shape (count, 3), got {indices.shape}")
    require("faces", indices, 0, len(vertices) - 1, f"indices from 0 to {len(vertices) - 1}")
    if (indices % 1 != 0).any():
        raise ValueError("faces must hold whole numbers")
    return vertices.take(indices.astype(np.int64), 0)


def relative_areas(corners: Floats) -> Floats:
    edges = (corners[:, 1:] - corners[:, :1]).T
    edges = np.ldexp(edges, -np.frexp(np.abs(edges).max(initial=0))[1])
    u, v = edges[:, 0], edges[:, 1]
    minors = [u[i] * v[i - 1] - u[i - 1] * v[i] for i in range(3 if len(u) == 3 else 1)]
    areas = np.sqrt(sum(minor * minor for minor in minors))
    if not areas.any():
        raise ValueError("the mesh has no area: no row of faces spans a triangle of vertices")
    return areas
