"""One large Wishart matrix, with the bits of `specs.wishart`."""

from typing import Any

import numpy as np

from ..cpu.routine import routine
from ..language import Int, Pointer, Real, Table, Word, f64, i64, sqrt, u64, where
from ..language.lanes import iota
from ..primitives.counters import NeighbourSource
from ..spec import Variant, settle
from ..specs import chisquare, gamma
from ..specs.wishart import wishart
from .products import Floats, Triangles, add_product, padded

DRAWN = 16  # normals at a time


@routine(u64, u64, f64, Pointer(f64), i64, i64)
def bartlett(key: Word, position: Word, df: Real, triangle: Table, step: Int, rank: Int) -> None:
    source = NeighbourSource(f64, f64, key, Variant(wishart, "float64", ()).tag, position, 1, None)
    for i in range(rank):
        square = settle(source, gamma.attempt, chisquare.half(df - f64(i)), f64(2), blank=0.0)
        for j in range(0, i, DRAWN):
            columns = j + iota(i64, DRAWN)
            triangle.store(i * step + j, where(columns < i, source.normals_of_passes(columns), 0.0))
        triangle[i * step + i] = sqrt(square)


@routine(Pointer(f64), Pointer(f64), i64, Pointer(i64), i64)
def mirrored(out: Table, triangle: Table, step: Int, order: Table, n: Int) -> None:
    for i in range(n):
        for j in range(i + 1):
            out[order[i] * n + order[j]] = out[order[j] * n + order[i]] = triangle[i * step + j]


def matrix(key: int, position: int, df: float, lower: Floats, order: Any, threads: int) -> Floats:
    """`lower` is the scale's factor, in an array from `padded`."""
    (n, rank), triangles = lower.shape, Triangles.LEFT_LOWER | Triangles.ONLY_LOWER
    drawn, root, square, out = padded(rank, rank), padded(n, rank), padded(n, n), np.empty((n, n))
    bartlett(key, position, df, drawn, drawn.strides[0] // 8, rank)
    add_product(root, lower, drawn, triangles | Triangles.RIGHT_LOWER, threads)
    add_product(square, root, root.T, triangles | Triangles.RIGHT_UPPER, threads)
    mirrored(out, square, square.strides[0] // 8, order, n)
    return out
