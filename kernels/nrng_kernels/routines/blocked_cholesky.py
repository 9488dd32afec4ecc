"""The factor of `cholesky`, bit for bit, for large matrices.

As in LAPACK's dpstrf, a *panel* of columns is factored, and then subtracted from the rest of the matrix
as one product. The work array holds the upper triangle in the order of the pivots, so a column of the
factor is a row there, and its entries fill the lanes.
"""

from typing import Any

import numpy as np

from ..constraints import EPSILON
from ..cpu.routine import routine
from ..language import (
    Int,
    Pointer,
    Real,
    Table,
    clamp,
    f64,
    fma,
    i64,
    maximum,
    minimum,
    scalar,
    sqrt,
)
from .products import MARGIN, Floats, Triangles, add_product, padded

PANEL, LANES, SQUARE = 48, 16, 32


@routine(Pointer(f64), Pointer(f64), i64, i64, Pointer(f64))
def symmetrising(matrix: Table, work: Table, n: Int, step: Int, skew: Table) -> None:
    """The mean of the matrix and its transpose, and their largest difference, a square at a time."""
    largest = f64(0)
    for top in range(0, n, SQUARE):
        for side in range(top, n, SQUARE):
            for i in range(top, minimum(top + SQUARE, n)):
                for j in range(side, minimum(side + SQUARE, n)):
                    upper, lower = matrix[i * n + j], matrix[j * n + i]
                    work[i * step + j] = 0.5 * upper + 0.5 * lower
                    if upper != lower:
                        scale = sqrt(abs(matrix[i * (n + 1)])) * sqrt(abs(matrix[j * (n + 1)]))
                        largest = maximum(largest, abs(upper - lower) / scale)
    skew[0] = largest


def _swap(table: Table, a: Int, b: Int) -> None:
    table[a], table[b] = table[b], table[a]


@scalar
def _exchange(work: Table, step: Int, n: Int, first: Int, k: Int, best: Int) -> None:
    """Exchange two variables in the panel's finished rows, and in the triangle that is left."""
    for j in range(first, k):
        _swap(work, j * step + k, j * step + best)
    _swap(work, k * (step + 1), best * (step + 1))
    for j in range(k + 1, best):
        _swap(work, k * step + j, j * step + best)
    for j in range(best + 1, n):
        _swap(work, k * step + j, best * step + j)


@routine(*[Pointer(f64)] * 4, Pointer(i64), i64, i64, f64, Pointer(i64))
def panel(
    work: Table, lower: Table, left: Table, whole: Table, order: Table, n: Int, step: Int, noise: Real,
    done: Table,
) -> None:  # fmt: skip
    """The next columns. `left` and `whole` are each place's unexplained variance and its whole one."""
    first = k = done[0]
    stop = minimum(first + PANEL, n)
    while k < stop:
        best, largest = i64(-1), noise if noise > 0 else 4 * f64(n) * EPSILON
        for at in range(k, n):
            scale = 1.0 if noise > 0 else whole[at]
            share = left[at] / scale
            if scale > 0 and share > largest:
                best, largest = at, share
        if best < 0:
            stop = k
        else:
            for table in order, left, whole:
                _swap(table, k, best)
            _exchange(work, step, n, first, k, best)
            deviation = sqrt(left[k])
            for at in range(k, n, LANES):
                entry, variance = work.load(k * step + at, LANES), left.load(at, LANES)
                for j in range(first, k):
                    entry = fma(-work.load(j * step + at, LANES), work[j * step + k], entry)
                limit = sqrt(maximum(fma(whole.load(at, LANES), 8 * EPSILON, variance), 0.0))
                entry = clamp(entry / deviation, -limit, limit)
                work.store(k * step + at, entry)
                left.store(at, fma(-entry, entry, variance))
            k += 1
    for at in range(first, n):
        for j in range(first, minimum(k, at + 1)):
            lower[order[at] * n + j] = work[j * step + at]
    done[0] = k


def factor(matrix: Floats, noise: float, threads: int) -> tuple[Floats, Any, float]:
    """As `cholesky.factor` of the symmetric part; and the asymmetry, in the variables' own scales."""
    matrix, n = np.ascontiguousarray(matrix, np.float64), len(matrix)
    work, lower, order = padded(n, n), np.zeros((n, n)), np.arange(n, dtype=np.int64)
    step, skew, done, stop = work.strides[0] // 8, np.zeros(1), np.zeros(1, np.int64), 0
    symmetrising(matrix, work, n, step, skew)
    left, whole = (np.append(work.diagonal(), np.zeros(MARGIN)) for _ in range(2))
    while done[0] == stop < n:
        if stop:
            rows = work[stop - PANEL : stop, stop:]
            add_product(work[stop:, stop:], rows.T, -rows, Triangles.ONLY_UPPER, threads)
        panel(work, lower, left, whole, order, n, step, noise, done)
        stop = min(stop + PANEL, n)
    return lower[:, : done[0]], order, float(skew[0])
