"""Uniform points in boxes, balls, simplices and on meshes.

Points keep a few roundings away from the boundary, so that they are still inside once stored.
"""

from collections.abc import Sequence
from functools import reduce
from typing import Any

from ..batch import Row
from ..constraints import HUGE, LAYOUT, NON_NEGATIVE, Lookup, Parameter, Rule
from ..language import Int, Real, Table, clamp, f64, fma, maximum, minimum, sqrt, where
from ..primitives.arithmetic import confine, dot, epsilon, step_towards
from ..primitives.explog import exp, expm1, log, log1p
from ..primitives.source import Source
from ..primitives.uniforms import closed_open
from ..spec import Attempt, Spec, sampler
from .alias import pick
from .directions import Point, coordinates, direction, normals, placed

SHELL = {"radius": NON_NEGATIVE, "inner": NON_NEGATIVE}
NESTED = (Rule(lambda radius, inner, **centre: inner <= radius, "inner must be <= radius"),)
COORDINATE = Parameter(-1e150, 1e150, "finite, and at most 1e150 in size")  # so that areas are too
# These two rules hold along each axis of a box.
ORDERED = Rule(lambda low, high: low <= high, "low must be <= high")
FINITE_WIDTH = Rule(
    lambda low, high: 0.5 * high - 0.5 * low <= 0.5 * HUGE,
    "high - low must be finite",
    OverflowError,
)
MOST_SHRINK = 2.0**-12  # of a simplex that is tiny beside its distance from the origin


@sampler({"low": Lookup("float64"), "high": Lookup("float64")}, width=None, cost=1.5)
def box(source: Source, row: Row, low: Any, high: Any) -> None:
    for j in range(row.width):
        x = fma(closed_open(source.word()), high[j] - low[j], low[j])
        row[j] = f64(confine(source.result, x, low[j], step_towards(high[j], low[j])))


def _within(source: Source, r: Real, radius: Real, inner: Real, offset: Real) -> Real:
    """`offset` is at least the centre's distance from the origin."""
    margin = minimum(fma(radius, 4.0, offset) * epsilon(source.result), 0.5 * (radius - inner))
    return clamp(r, where(inner > 0, inner + margin, 0.0), radius - margin)


def _offset(centre: Sequence[Real]) -> Real:
    return sum(map(abs, centre[1:]), abs(centre[0]))


def _disk_radius(source: Source, u: Real, radius: Real, inner: Real, centre: Point) -> Real:
    hole = where(inner > 0, inner / radius, 0.0)
    r = radius * sqrt(fma(u, (1 - hole) * (1 + hole), hole * hole))
    return _within(source, r, radius, inner, _offset(centre))


@sampler({**SHELL, **coordinates("center", 2)}, rules=NESTED, width=2, cost=2, single=True)
def disk(source: Source, radius: Real, inner: Real, *centre: Real) -> Point:
    r = _disk_radius(source, source.uniform(), radius, inner, centre)
    return placed(direction(source, 2), r, centre)


@sampler({**SHELL, **coordinates("center", 2)}, rules=NESTED, width=2, cost=3, single=True)
def disk_rejection(source: Source, radius: Real, inner: Real, *centre: Real) -> Attempt:
    """From the square. The point is then moved along its ray, so a thin ring costs no more."""
    point = [fma(source.uniform(), 2.0, -1.0) for _ in centre]
    square = dot(point, point)
    r = _disk_radius(source, square, radius, inner, centre)
    return Attempt(placed(tuple(point), r / sqrt(square), centre), square < 1)


def _ball_radius(source: Source, dim: Real, radius: Real, inner: Real, offset: Real) -> Real:
    shell = -expm1(dim * log(where(inner > 0, inner / radius, 0.0)))  # its share of the volume
    r = radius * exp(log1p(-source.uniform() * shell) / dim)
    return _within(source, r, radius, inner, offset)


@sampler({**SHELL, **coordinates("center", 3)}, rules=NESTED, width=3, cost=3)
def ball_3d(source: Source, radius: Real, inner: Real, *centre: Real) -> Point:
    r = _ball_radius(source, f64(3), radius, inner, _offset(centre))
    return placed(direction(source, 3), r, centre)


@sampler({**SHELL, "center": Lookup("float64")}, rules=NESTED, width=None, cost=6)
def ball(source: Source, row: Row, radius: Real, inner: Real, centre: Table) -> None:
    offset = 0.0
    for j in range(row.width):
        offset += abs(centre[j])
    r = _ball_radius(source, f64(row.width), radius, inner, offset)
    length = normals(source, row, row.width)
    for j in range(row.width):
        row[j] = fma(row[j] / length, r, centre[j])


def _shrink(source: Source, reach: Real, extent: Real) -> Real:
    """The share by which a simplex is shrunk about its centroid, given its largest coordinate."""
    return minimum(16 * epsilon(source.result) * (reach / extent), MOST_SHRINK)


def _in_triangle(source: Source, corners: Sequence[Real], shrink: Real) -> Point:
    """A point of the parallelogram, folded over its diagonal. `corners` are a, then b, then c."""
    u, v = source.uniform(), source.uniform()
    folded = u > 1 - v
    u, v = (fma(where(folded, 1 - w, w), 1 - shrink, shrink * (1 / 3)) for w in (u, v))
    dim = len(corners) // 3
    a, b, c = (corners[at * dim : at * dim + dim] for at in range(3))
    return tuple(fma(u, y - x, fma(v, z - x, x)) for x, y, z in zip(a, b, c))


def _has_area(**corners: Real) -> Any:
    a, b, c = ([x for name, x in corners.items() if name[0] == corner] for corner in "abc")
    u, v = ([y - x for x, y in zip(a, other)] for other in (b, c))
    return reduce(lambda p, q: p | q, (u[i] * v[i - 1] != u[i - 1] * v[i] for i in range(len(a))))


def _triangle(dim: int) -> Spec:
    corners = {name: COORDINATE for corner in "abc" for name in coordinates(corner, dim)}
    rule = Rule(_has_area, "vertices must not lie on one line")

    @sampler(corners, name=f"triangle_{dim}d", rules=(rule,), width=dim, cost=1.5)
    def draw(source: Source, *corners: Real) -> Point:
        sides = [abs(x - corners[at - dim]) for at, x in enumerate(corners)]
        shrink = _shrink(source, reduce(maximum, map(abs, corners)), reduce(maximum, sides))
        return _in_triangle(source, corners, shrink)

    return draw


def _mesh(dim: int) -> Spec:
    tables = {"corners": Lookup("float64"), "entries": Lookup("uint64")}

    @sampler({**tables, "bits": LAYOUT}, name=f"mesh_{dim}d", width=dim, cost=3)
    def draw(source: Source, corners: Table, entries: Table, bits: Int) -> Point:
        face = pick(source, entries, bits)
        return _in_triangle(
            source, corners.record(face * (3 * dim), 3 * dim), _shrink(source, f64(1), 1.0)
        )

    return draw


TRIANGLE, MESH = ({dim: make(dim) for dim in (2, 3)} for make in (_triangle, _mesh))


@sampler(
    {"vertices": Lookup("float64"), "count": LAYOUT, "reach": NON_NEGATIVE, "extent": NON_NEGATIVE},
    width=None,
    cost=5,
)
def simplex(
    source: Source, row: Row, vertices: Table, count: Int, reach: Real, extent: Real
) -> None:
    """The barycentric coordinates are exponentials over their sum. They take `count` of room."""
    total, shrink = 0.0, minimum(_shrink(source, reach, extent) * f64(count), MOST_SHRINK)
    for i in range(count):
        row[row.width + i] = weight = source.exponential()
        total += weight
    for i in range(count):
        row[row.width + i] = fma(row[row.width + i] / total, 1 - shrink, shrink / f64(count))
    for j in range(row.width):
        x = 0.0
        for i in range(1, count):
            x = fma(row[row.width + i], vertices[i * row.width + j] - vertices[j], x)
        row[j] = vertices[j] + x
