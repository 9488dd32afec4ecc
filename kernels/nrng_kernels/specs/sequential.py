"""Densities on a grid in d dimensions, by sequential inversion: Rosenblatt (1952).

The density is constant in each cell, or multilinear between nodes. Each coordinate inverts its
distribution given those before it, which in the multilinear case is a blend of 2^j rows.

`layout` has, for each axis, its number of nodes and three offsets into `data`: of the nodes, of
the cumulative masses of each row, and of the densities of each row.
"""

import functools
from collections.abc import Sequence

from ..constraints import PROBABILITY, Lookup, Parameters
from ..elementary.hyperbolic import sinh
from ..language import Int, Kind, Real, Table, clamp, f64, fma, i64, maximum, minimum, scalar, sqrt
from ..primitives.arithmetic import confine_below, dot
from ..primitives.source import Source
from ..spec import Spec, sampler

GRID: Parameters = {"layout": Lookup("int64"), "data": Lookup("float64")}
Rows = list[tuple[Int, Real]]  # each row's number and weight


def _blend(table: Table, rows: Rows, length: Int, at: Int) -> list[Real]:
    """The entries at `at` and after it."""
    sums = [f64(0), f64(0)]
    for row, weight in rows:
        sums = [fma(x, weight, s) for x, s in zip(table.record(row * length + at, 2), sums)]
    return sums


@scalar
def _cell(masses: Table, rows: Rows, nodes: Int, u: Real) -> tuple[Int, Real]:
    """The cell in which the share u of the mass is reached, and how far through its own mass."""
    target = maximum(u * _blend(masses, rows, nodes, nodes - 2)[1], 5e-324)
    cell, span = i64(0), nodes - 1
    while span > 1:
        half = span >> 1
        passed = _blend(masses, rows, nodes, cell + half)[0] < target
        cell, span = cell + half if passed else cell, span - half
    before, after = _blend(masses, rows, nodes, cell)
    return cell, clamp((target - before) / (after - before), 0.0, 1.0)


def _invert(kind: Kind, us: Sequence[Real], linear: bool, layout: Table, data: Table) -> Real:
    rows: Rows = [(i64(0), f64(1))]
    point = []
    for axis, u in enumerate(us):
        nodes, *offsets = (layout[4 * axis + i] for i in range(4))
        edges, masses, densities = map(data.shifted, offsets)
        cell, share = _cell(masses, rows, nodes, u)
        if linear:
            a, b = _blend(densities, rows, nodes, cell)
            a, b = a / (a + b), b / (a + b)
            share = clamp(share / (a + sqrt(fma(share, b - a, a * a))), 0.0, 1.0)
            # On a node of zero density, the next conditional would be undefined.
            weight = clamp(share, 2.0**-53, 1 - 2.0**-53)
            rows = [
                (row * nodes + cell + side, w * factor)
                for row, w in rows
                for side, factor in enumerate((1 - weight, weight))
            ]
        else:
            rows = [(rows[0][0] * (nodes - 1) + cell, f64(1))]
        left, right = edges.record(cell, 2)
        x = minimum(fma(share, right - left, left), right)
        point.append(confine_below(kind, x, edges[0], edges[nodes - 1]))
    return tuple(point)


@functools.cache
def sequential(dim: int, linear: bool, given: bool = False) -> Spec:
    """The sampler, or if `given`, the map from uniforms that the caller gives."""
    uniforms = {f"u{axis}": PROBABILITY for axis in range(dim * given)}
    name = f"{'multilinear' if linear else 'grid'}_{dim}d{'_inverse' * given}"

    @sampler({**GRID, **uniforms}, name=name, width=dim, cost=15 * 2 ** (dim * linear) / dim)
    def draw(source: Source, layout: Table, data: Table, *us: Real) -> Real:
        return _invert(
            source.result, us or [source.uniform() for _ in range(dim)], linear, layout, data
        )

    return draw


@functools.cache
def warped(dim: int, given: bool = False) -> Spec:
    """The same for a multilinear grid in t, whose points become centre + matrix sinh(t).

    `warp` has a row for each axis: that of the matrix, the centre, and the lower and upper bound.
    """
    uniforms = {f"u{axis}": PROBABILITY for axis in range(dim * given)}
    parameters = {**GRID, "warp": Lookup("float64"), **uniforms}

    @sampler(
        parameters, name=f"warped_{dim}d{'_inverse' * given}", width=dim, cost=15 * 2**dim / dim + 5
    )
    def draw(source: Source, layout: Table, data: Table, warp: Table, *us: Real) -> Real:
        t = _invert(f64, us or [source.uniform() for _ in range(dim)], True, layout, data)
        stretched, rows = (
            [sinh(x) for x in t],
            [warp.record(j * (dim + 3), dim + 3) for j in range(dim)],
        )
        return tuple(
            confine_below(source.result, dot(r[:dim], stretched) + r[dim], *r[-2:]) for r in rows
        )

    return draw


USUAL: dict[tuple[int, bool | str], Spec] = {
    **{(dim, linear): sequential(dim, linear) for dim in (2, 3) for linear in (False, True)},
    (2, "warped"): warped(2),
}
