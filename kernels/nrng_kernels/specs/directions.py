"""Directions: spheres, hemispheres and the von Mises-Fisher distribution."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from ..batch import Row
from ..constraints import COUNT, FINITE, NON_NEGATIVE, Lookup, Parameter, Rule
from ..language import Int, Real, Table, copysign, f64, fma, maximum, scalar, sqrt
from ..primitives.arithmetic import dot, epsilon
from ..primitives.explog import expm1, log1p
from ..primitives.source import Source
from ..primitives.trig import circle_point
from ..spec import Attempt, sampler, settle
from . import gamma

Point = tuple[Real, ...]
FLAT = 2.0**-53  # a concentration below which the distribution is uniform to the last bit


def coordinates(name: str, dim: int) -> dict[str, Parameter]:
    """A vector as one parameter for each axis, so that every sample may have its own."""
    return {f"{name}_{axis}": FINITE for axis in "xyz"[:dim]}


def _not_zero(name: str) -> Rule:
    def holds(**values: Real) -> Real:
        return (values[f"{name}_x"] != 0) | (values[f"{name}_y"] != 0) | (values[f"{name}_z"] != 0)

    return Rule(holds, f"{name} must not be the zero vector")


def direction(source: Source, dim: int) -> Point:
    """In 3 dimensions the height is uniform, as Archimedes showed."""
    if dim == 2:
        return circle_point(source.word(), source.real(1))
    u = source.uniform()
    return *circle_point(source.word(), 2 * sqrt(u * (1 - u))), fma(u, 2.0, -1.0)


def placed(unit: Point, radius: Real, centre: Sequence[Real]) -> Point:
    return tuple(fma(x, radius, c) for x, c in zip(unit, centre))


@sampler({"radius": NON_NEGATIVE, **coordinates("center", 2)}, width=2, cost=1.3, single=True)
def sphere_2d(source: Source, radius: Real, *centre: Real) -> Point:
    return placed(direction(source, 2), radius, centre)


@sampler({"radius": NON_NEGATIVE, **coordinates("center", 3)}, width=3, cost=1.5, single=True)
def sphere_3d(source: Source, radius: Real, *centre: Real) -> Point:
    return placed(direction(source, 3), radius, centre)


@scalar
def normals(source: Source, row: Row, count: Int) -> Real:
    """Fills the row's first `count` places, and returns their length, which is never 0."""
    total, lost = 0.0, 0.0
    for j in range(count):  # Kahan's sum: the length is right to rounding in any dimension
        row[j] = z = source.normal()
        term = fma(z, z, -lost)
        total, lost = total + term, (total + term) - total - term
    return sqrt(total)


@sampler({"radius": NON_NEGATIVE, "center": Lookup("float64")}, width=None, cost=5)
def sphere(source: Source, row: Row, radius: Real, centre: Table) -> None:
    """Muller (1959)."""
    length = normals(source, row, row.width)
    for j in range(row.width):
        row[j] = fma(row[j] / length, radius, centre[j])


def _unit(vector: Sequence[Real]) -> Point:
    largest = reduce(maximum, map(abs, vector))
    scaled = [x / largest for x in vector]
    length = sqrt(dot(scaled, scaled))
    return tuple(x / length for x in scaled)


def _around(source: Source, axis: Point, height: Real, radius: Real) -> Point:
    """A point on a circle about the axis. One reflection takes the plane z = 0 to its own."""
    x, y = circle_point(source.word(), radius)
    along = fma(axis[0], x, axis[1] * y)
    lean = height - along / (1 + abs(axis[2]))
    z = fma(height, axis[2], -copysign(1.0, axis[2]) * along)
    return fma(lean, axis[0], x), fma(lean, axis[1], y), z


@sampler(
    {**coordinates("normal", 3), "cosine": COUNT},
    prepare=lambda x, y, z, cosine: (_unit((x, y, z)), cosine),
    rules=(_not_zero("normal"),),
    width=3,
    cost=2,
)
def hemisphere(source: Source, k: tuple[Point, Int]) -> Point:
    axis, cosine = k
    # Rounding must not tip a grazing direction below the horizon.
    u = maximum(source.uniform(), 4 * epsilon(source.result))
    height, radius = u, sqrt((1 - u) * (1 + u))
    if cosine != 0:
        height, radius = sqrt(u), sqrt(1 - u)
    return _around(source, axis, height, radius)


@sampler(
    {**coordinates("mu", 3), "kappa": NON_NEGATIVE},
    prepare=lambda x, y, z, kappa: (_unit((x, y, z)), kappa, expm1(-2 * kappa)),
    rules=(_not_zero("mu"),),
    width=3,
    cost=3,
)
def vonmises_fisher_3d(source: Source, k: tuple[Point, Real, Real]) -> Point:
    """The depth below the pole is a truncated exponential."""
    axis, kappa, mass = k
    u = source.uniform()
    depth = 2 * u if kappa < FLAT else -log1p(u * mass) / kappa
    return _around(source, axis, 1 - depth, sqrt(maximum(depth * (2 - depth), 0.0)))


class Wood(NamedTuple):
    m: Real  # the dimension, less 1
    b: Real
    kappa: Real
    half: gamma.Gamma


def _wood(source: Source, k: Wood) -> Attempt:
    """Cosine and sine of the angle to the pole: Wood (1994), rearranged so that nothing cancels."""
    (x, first), (y, second) = (gamma.attempt(source, k.half, f64(1)) for _ in range(2))
    total = fma(k.b, x, y)
    excess = (x - y) / total  # the depth over that of the hat's point of contact, less 1
    bound = fma(k.m, log1p(0.5 * (1 - k.b) * excess), -2 * (k.kappa * k.b) / (1 + k.b) * excess)
    accepted = first & second & (source.exponential() > -bound)
    return Attempt((fma(-k.b, x, y) / total, 2 * sqrt(k.b) * sqrt(x * y) / total), accepted)


@sampler({"mu": Lookup("float64"), "kappa": NON_NEGATIVE}, width=None, cost=10)
def vonmises_fisher(source: Source, row: Row, mu: Table, kappa: Real) -> None:
    """`mu` has unit length."""
    last = row.width - 1
    m = f64(last)
    root = kappa if kappa > 1e100 else sqrt(fma(kappa, kappa, 0.25 * m * m))
    k = Wood(m, 0.25 * m / (0.5 * kappa + 0.5 * root), kappa, gamma.prepare(0.5 * m))
    height, radius = settle(source, _wood, k, blank=(0.0, 0.0))
    scale, along = radius / normals(source, row, last), 0.0
    for j in range(last):
        along = fma(row[j] * scale, mu[j], along)
    lean = height - along / (1 + abs(mu[last]))
    for j in range(last):
        row[j] = fma(lean, mu[j], row[j] * scale)
    row[last] = fma(height, mu[last], -copysign(1.0, mu[last]) * along)
