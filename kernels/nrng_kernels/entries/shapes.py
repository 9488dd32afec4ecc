"""Entries for points in regions, and for directions."""

from typing import Any

from .. import declared
from ..constraints import FLOAT32_MAX, HUGE
from ..declared import MOST_UNROLLED, Method
from ..language import (
    Int,
    Real,
    Table,
    f64,
    fma,
    from_bits,
    i64,
    maximum,
    minimum,
    scalar,
    sqrt,
    to_bits,
    u64,
)
from ..language.structs import Struct
from ..specs.regions import COORDINATE, FINITE_WIDTH, ORDERED
from ..tables import alias
from . import objects, reading
from .entry import entry
from .frame import MOST_ELEMENTS, Frame, Operand, record_of, room
from .linking import call_routine, constant, local_struct, require, routine_address, subroutine
from .objects import NONE, floats, is_one_of, text, tuple_items, words
from .vectors import LARGEST_MATRIX, conclude, factor, set_sample

# A simplex is plainly solid if no direction holds less than this share of its squared edges.
SOLID = 1e-10


def _by_dimension(name: str, method: Method) -> Any:
    """In traced code, the result gives the spec for a dimension."""
    dims = range(MOST_UNROLLED + 2)
    specs = constant(f"specs_{name}", tuple(method.choices.get(dim, method.spec) for dim in dims))
    return lambda dim: tuple_items(specs())[minimum(dim, dims[-1])]


_BOX, _BALL, _SPHERE, _FISHER, _TRIANGLE, _MESH = (
    _by_dimension(name, declared.METHODS[name])
    for name in ("box", "ball", "sphere", "vonmises_fisher", "triangle", "mesh")
)
_BY_INVERSION, _BY_REJECTION = (
    constant(f"spec_disk_{name}", declared.disk.choices[name])
    for name in ("inversion", "rejection")
)
_HEMISPHERE = constant("spec_hemisphere", declared.hemisphere.spec)
_SIMPLEX = constant("spec_simplex", declared.simplex.spec)
_INVERSION, _REJECTION = text("inversion"), text("rejection")


@scalar
def _require_storable(frame: Struct, operand: Struct, largest: float = HUGE) -> None:
    limit = FLOAT32_MAX if record_of(frame).itemsize == 4 else f64(largest)
    reading.require_within(operand, -limit, limit)


@subroutine(Frame, i64, Operand, i64)
def _bind_coordinates(frame: Struct, first: Int, given: Struct, dim: Int) -> None:
    """One parameter for each coordinate, of one vector or of a vector for each sample."""
    require(given.ndim > 0 and given.size > 0)
    require(given.shape[given.ndim - 1] == dim)
    _require_storable(frame, given)
    for j in range(dim):
        operand = frame.operands[first + j]
        reading.set_number(operand, floats(given.data)[j] + 0.0)
        if given.ndim > 1:
            operand.size, operand.ndim = given.size // dim, given.ndim - 1
            operand.data = room(frame, operand.size)
            for axis in range(operand.ndim):
                operand.shape[axis] = given.shape[axis]
            for i in range(operand.size):
                floats(operand.data)[i] = floats(given.data)[i * dim + j]


@subroutine(Frame, i64, i64, i64)
def _bind_centre(frame: Struct, first: Int, centre: Int, dim: Int) -> None:
    """As a table, or as coordinates, whichever the spec takes. None is the origin."""
    given = local_struct(Operand)
    if centre == NONE():
        given.data, given.size, given.ndim, given.shape[0] = room(frame, dim), dim, 1, dim
        for j in range(dim):
            floats(given.data)[j] = 0.0
    else:
        reading.read_floats(frame, given, centre)
    if record_of(frame).count > first + 1:
        _bind_coordinates(frame, first, given, dim)
    else:
        require(given.ndim == 1 and given.size == dim)
        _require_storable(frame, given)
        reading.set_number(frame.operands[first], given.data)
    set_sample(frame, dim)


@entry(declared.disk)
def disk(
    frame: Struct, generator: Int, size: Int, radius: Int, inner: Int, center: Int, method: Int,
    dtype: Int, out: Int, device: Int,
) -> Int:  # fmt: skip
    reading.begin(frame, generator, out, device)
    require(is_one_of(method, _INVERSION, _REJECTION))
    reading.select(frame, _BY_INVERSION() if method == _INVERSION() else _BY_REJECTION(), dtype)
    reading.bind(frame, 0, radius)
    reading.bind(frame, 1, inner)
    _bind_centre(frame, 2, center, 2)
    return conclude(frame, size)


@entry(declared.ball)
def ball(
    frame: Struct, generator: Int, dimension: Int, size: Int, radius: Int, inner: Int, center: Int,
    dtype: Int, out: Int, device: Int,
) -> Int:  # fmt: skip
    reading.begin(frame, generator, out, device)
    dim = reading.integer(frame, dimension, 1, MOST_ELEMENTS)
    reading.select(frame, _BALL(dim), dtype)
    reading.bind(frame, 0, radius)
    reading.bind(frame, 1, inner)
    _bind_centre(frame, 2, center, dim)
    return conclude(frame, size)


@entry(declared.sphere)
def sphere(
    frame: Struct, generator: Int, dimension: Int, size: Int, radius: Int, center: Int, dtype: Int,
    out: Int, device: Int,
) -> Int:  # fmt: skip
    reading.begin(frame, generator, out, device)
    dim = reading.integer(frame, dimension, 1, MOST_ELEMENTS)
    reading.select(frame, _SPHERE(dim), dtype)
    reading.bind(frame, 0, radius)
    _bind_centre(frame, 1, center, dim)
    return conclude(frame, size)


@entry(declared.hemisphere)
def hemisphere(
    frame: Struct, generator: Int, size: Int, normal: Int, cosine: Int, dtype: Int, out: Int,
    device: Int,
) -> Int:  # fmt: skip
    reading.begin(frame, generator, out, device)
    reading.select(frame, _HEMISPHERE(), dtype)
    _bind_centre(frame, 0, normal, 3)
    reading.pass_values(frame, 3, i64(objects.truth(cosine)))
    return conclude(frame, size)


def _two_sum(a: Real, b: Real) -> tuple[Real, Real]:
    """The rounded sum, and exactly what rounding lost: Knuth's algorithm."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


@scalar
def _normalised(frame: Struct, given: Struct) -> Table:
    """The general route rounds the sum of squares once. This declines unless it has that sum."""
    vector, unit, largest = floats(given.data), floats(room(frame, given.size)), 0.0
    for j in range(given.size):
        largest = maximum(abs(vector[j]), largest)
    require(largest > 0)
    total, lost, doubt = 0.0, 0.0, 0.0
    for j in range(given.size):
        unit[j] = x = vector[j] / largest
        total, error = _two_sum(total, x * x)
        lost, error = _two_sum(lost, error)
        doubt += abs(error)
    margin = fma(abs(lost), 2.0**-50, 4 * doubt) if doubt > 0 else 0.0
    require(total + (lost - margin) == total + (lost + margin))
    for j in range(given.size):
        unit[j] /= sqrt(total + lost)
    return unit


@entry(declared.vonmises_fisher)
def vonmises_fisher(
    frame: Struct, generator: Int, mu: Int, kappa: Int, size: Int, dtype: Int, out: Int, device: Int
) -> Int:
    reading.begin(frame, generator, out, device)
    reading.read_floats(frame, given := local_struct(Operand), mu)
    require(given.ndim > 0)
    dim = given.shape[given.ndim - 1]
    reading.select(frame, _FISHER(dim), dtype)
    if dim == 3:
        _bind_coordinates(frame, 0, given, dim)
    else:
        require(given.ndim == 1 and dim > 1)
        _require_storable(frame, given)
        reading.pass_values(frame, 0, _normalised(frame, given))
    reading.bind(frame, record_of(frame).count - 1, kappa)
    set_sample(frame, dim)
    return conclude(frame, size)


@entry(declared.box)
def box(
    frame: Struct, generator: Int, low: Int, high: Int, size: Int, dtype: Int, out: Int, device: Int
) -> Int:
    reading.begin(frame, generator, out, device)
    ends = local_struct(Operand), local_struct(Operand)
    reading.read_floats(frame, ends[0], low)
    reading.read_floats(frame, ends[1], high)
    dim = maximum(ends[0].size, ends[1].size)
    reading.select(frame, _BOX(dim), dtype)
    corners = floats(room(frame, dim)), floats(room(frame, dim))
    for side in range(2):
        end = ends[side]
        require(end.ndim <= 1 and end.size > 0 and (end.size == dim or end.size == 1))
        _require_storable(frame, end)
        for j in range(dim):
            corners[side][j] = floats(end.data)[j if end.size > 1 else 0]
    for j in range(dim):
        for rule in ORDERED, FINITE_WIDTH:
            require(rule.holds(low=corners[0][j], high=corners[1][j]))
    reading.pass_values(frame, 0, *corners)
    set_sample(frame, dim)
    return conclude(frame, size)


def _read_points(frame: Struct, vertices: Int, spec_for: Any, dtype: Int) -> Struct:
    """Also selects the spec, by the number of columns."""
    reading.read_table(frame, points := local_struct(Operand), vertices, 2)
    reading.select(frame, spec_for(points.shape[1]), dtype)
    _require_storable(frame, points, COORDINATE.high)
    return points


@entry(declared.triangle)
def triangle(
    frame: Struct, generator: Int, vertices: Int, size: Int, dtype: Int, out: Int, device: Int
) -> Int:
    reading.begin(frame, generator, out, device)
    points = _read_points(frame, vertices, _TRIANGLE, dtype)
    require(points.shape[0] == 3 and points.size == record_of(frame).count)
    for i in range(points.size):
        reading.set_number(frame.operands[i], floats(points.data)[i] + 0.0)
    set_sample(frame, points.shape[1])
    return conclude(frame, size)


@scalar
def _require_solid(frame: Struct, corners: Table, count: Int, dim: Int) -> None:
    """The products of the scaled edges must stay positive definite, less a share of their trace."""
    n = count - 1
    edges, products, trace = floats(room(frame, n * dim)), floats(room(frame, n * n)), 0.0
    for j in range(dim):
        scale = 0.0
        for i in range(n):
            edges[i * dim + j] = corners[(i + 1) * dim + j] - corners[j]
            scale = maximum(abs(edges[i * dim + j]), scale)
        for i in range(n):
            edges[i * dim + j] /= scale if scale > 0 else 1.0
            trace = fma(edges[i * dim + j], edges[i * dim + j], trace)
    for a in range(n):
        for b in range(n):
            product = -SOLID * trace if a == b else 0.0
            for j in range(dim):
                product = fma(edges[a * dim + j], edges[b * dim + j], product)
            products[a * n + b] = product
    require(factor(frame, products, n)[2] == n)


@entry(declared.simplex)
def simplex(
    frame: Struct, generator: Int, vertices: Int, size: Int, dtype: Int, out: Int, device: Int
) -> Int:
    reading.begin(frame, generator, out, device)
    points = _read_points(frame, vertices, lambda dim: _SIMPLEX(), dtype)
    corners, count, dim = floats(points.data), points.shape[0], points.shape[1]
    require(count > 1 and count <= dim + 1 and dim <= LARGEST_MATRIX)
    _require_solid(frame, corners, count, dim)
    reach, extent = 0.0, 0.0
    for j in range(dim):
        least, most = corners[j], corners[j]
        for i in range(count):
            least, most = minimum(corners[i * dim + j], least), maximum(corners[i * dim + j], most)
        reach, extent = (
            maximum(maximum(abs(least), abs(most)), reach),
            maximum(most - least, extent),
        )
    reading.pass_values(frame, 0, corners, count, reach, extent)
    set_sample(frame, dim, scratch=count, effort=1 + f64(count) / 20)
    return conclude(frame, size)


@scalar
def _relative_areas(corners: Table, faces: Int, dim: Int, areas: Table) -> None:
    """The same numbers as the general route's, whose edges are scaled by a power of two."""

    def edge(face: Int, side: Int, j: Int) -> Real:
        return corners[(3 * face + side) * dim + j] - corners[3 * face * dim + j]

    longest = 0.0
    for face in range(faces):
        for j in range(dim):
            longest = maximum(maximum(abs(edge(face, 1, j)), abs(edge(face, 2, j))), longest)
    require(longest >= 2.0**-1022)
    scale, largest = from_bits(u64(2 * 1022 + 1) - (to_bits(longest) >> 52) << 52), 0.0
    for face in range(faces):
        square = 0.0
        for j in range(3 if dim == 3 else i64(1)):
            before = j - 1 if j > 0 else dim - 1
            u, v = ([edge(face, side, at) * scale for at in (j, before)] for side in (1, 2))
            minor = u[0] * v[1] - u[1] * v[0]
            square += minor * minor
        areas[face], largest = sqrt(square), maximum(square, largest)
    require(largest > 0)


@entry(declared.mesh, routines=(alias.build,))
def mesh(
    frame: Struct, generator: Int, vertices: Int, faces: Int, size: Int, dtype: Int, out: Int,
    device: Int,
) -> Int:  # fmt: skip
    reading.begin(frame, generator, out, device)
    points = _read_points(frame, vertices, _MESH, dtype)
    reading.read_array(frame, indices := local_struct(Operand), faces)
    dim, count = points.shape[1], indices.size // 3
    require((dim == 2 or dim == 3) and indices.ndim == 2 and indices.is_float == 0 and count > 0)
    require(indices.shape[1] == 3)
    corners = floats(room(frame, indices.size * dim))
    for i in range(indices.size):
        vertex = words(indices.data)[i]
        require(vertex >= 0 and vertex < points.shape[0])
        for j in range(dim):
            corners[i * dim + j] = floats(points.data)[vertex * dim + j]
    bits = alias.bits_for(count)
    areas, entries = floats(room(frame, 1 << bits)), room(frame, 1 << bits)
    _relative_areas(corners, count, dim, areas)
    call_routine(routine_address(alias.build), areas, entries, count, bits)
    reading.pass_values(frame, 0, corners, entries, bits)
    set_sample(frame, dim)
    return conclude(frame, size)
